% Tasks that run in one piece and in one mode, for the models that include network.mzn.

array[TASK] of var MODE: mode :: add_to_output;
array[SEAT] of var bool: taken :: add_to_output;
array[MODE] of var bool: chosen =
  array1d(MODE, [mode[t] = m | t in TASK, m in modes(t)] ++ [taken[s] | s in SEAT]);

% Of one value for each of a task's modes, that of the chosen one.
function var int: in_mode(int: t, array[int] of int: values) =
  if length(values) = 1 then values[1] else array1d(modes(t), values)[mode[t]] endif;

array[TASK] of var int: span = array1d(TASK, [in_mode(t, [duration[m] | m in modes(t)]) | t in TASK]);

constraint forall(t in TASK)(mode[t] in modes(t));

% As `time in allowed`. Under a condition, Chuffed 0.14 takes 0 to be in any set with gaps.
function var bool: among(var int: time, set of int: allowed) =
  time in allowed /\ (0 in allowed \/ time != 0);

function var int: charged(array[int] of int: by_mode) =
  sum(t in TASK)(in_mode(t, [by_mode[m] | m in modes(t)])) + sum(s in SEAT)(by_mode[s] * taken[s]);
function var int: preemptions() = 0;

% Choose fast modes, then halve the ranges of modes and starts, the most troublesome first.
% Halving takes few steps whatever the unit of time, and the restarts grow, so proofs still come.
ann: modes_then_starts = seq_search([
  int_search([span[t] | t in TASK], dom_w_deg, indomain_split),
  int_search(mode ++ start, dom_w_deg, indomain_split)
]);

% Of two tasks that cannot overlap, whether the one that can start sooner goes first.
function var bool: in_order(int: a, int: b) :: promise_total =
  let {
    int: t = if earliest[a] <= earliest[b] then a else b endif;
    int: u = a + b - t;
    var bool: first = finish[t] <= start[u];
    constraint first != (finish[u] <= start[t]);
  } in first;

% Deciding such pairs first gives far shorter proofs. Chuffed fails on a constant among them.
function ann: orders_then_starts(array[int] of var bool: order) = seq_search([
  bool_search([first | first in order where not is_fixed(first)], dom_w_deg, indomain_max),
  modes_then_starts
]);

function string: task_line(int: t, string: place) =
  piece_line(t, fix(start[t]), fix(finish[t]), place);
