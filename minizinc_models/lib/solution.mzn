% Between a model and its user: the check of the data, and numbers in the user's units.

% The data hold bounds that were worked out from the rest, so after an edit a proof may be wrong.
% Their checksum is the digest of the digests of all parameters, in the order of the data file.
opt int: checksum;                 % data from release 0.1.0 have none

test as_exported(string: variant, array[int] of int: digests) = assert(
  if absent(checksum) then true else deopt(checksum) = digest(digests) endif,
  "These data were edited after export, so the bounds in them may be wrong. " ++
  if variant = "general" \/ variant = "rich_shop" then "Edit the problem and export it again." else
    "For data that you can edit, use minizinc_models/standalone/" ++ variant ++ ".mzn, " ++
    "with `cpmodels export --to standalone`."
  endif
);

% Cubing permutes the remainders of this prime, so a change to one number changes the digest.
int: PRIME = 1000000007;
function int: scrambled(int: n) =
  let { int: x = n mod PRIME + 1618033988 } in x * x mod PRIME * x mod PRIME;

function int: digest(array[int] of int: values) =
  sum(i in index_set(values))(scrambled(values[i] + scrambled(i))) mod PRIME;
function int: digest(int: value) = digest([value]);
% Names are only printed, but their number matters.
function int: digest(array[int] of string: names) =
  digest(array1d(index_set(names), [0 | name in names]));

% A time in the user's unit, for a side constraint such as `start[t] >= steps(6.5)`.
function int: steps(float: time) =
  let { float: exact = time * time_step[2] / time_step[1] } in
  assert(abs(exact - round(exact)) < 0.000001,
         show(time) ++ " is no multiple of the time step " ++ in_units(1, time_step) ++
         "; export with a finer --time-step.",
         round(exact));

function int: common_divisor(int: a, int: b) =
  if b = 0 then a else common_divisor(b, a mod b) endif;

function int: without_factor(int: n, int: factor) =
  if n mod factor = 0 then without_factor(n div factor, factor) else n endif;

function string: decimals(int: rest, int: denominator) =
  if rest = 0 then "" else
    show(10 * rest div denominator) ++ decimals(10 * rest mod denominator, denominator)
  endif;

% A number of steps, exactly: as a decimal if it has one, or else as p/q.
function string: in_units(int: steps, array[1..2] of int: step) =
  let {
    int: divisor = common_divisor(abs(steps), step[2]);
    int: p = abs(steps) div divisor * step[1];
    int: q = step[2] div divisor;
  } in
  if steps < 0 then "-" else "" endif ++
  if q = 1 then show(p)
  elseif without_factor(without_factor(q, 2), 5) = 1 then show(p div q) ++ "." ++ decimals(p mod q, q)
  else show(p) ++ "/" ++ show(q)
  endif;

function string: objective_line(int: value) =
  "objective = " ++ in_units(value, objective_step) ++ "\n";
