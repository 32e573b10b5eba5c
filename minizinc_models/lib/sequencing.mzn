% Tasks that may not overlap, for the models that include tasks.mzn.

include "cumulative.mzn";
include "disjunctive.mzn";

% The chosen ones among some modes run one at a time. What takes no time occupies nothing.
predicate one_at_a_time(set of int: candidates) =
  let { array[int] of int: busy = [m | m in candidates where duration[m] > 0] } in
  if length(busy) < 2 then
    true
  elseif forall(m in busy)(card(modes(owner[m])) = 1) then
    disjunctive([start[owner[m]] | m in busy], [duration[m] | m in busy])
  else
    cumulative([start[owner[m]] | m in busy], [duration[m] | m in busy],
               [bool2int(chosen[m]) | m in busy], 1)
  endif;

% For the search: which of two rival modes comes first. Branching on this takes the same number
% of steps whatever the unit of time, which branching on start times does not.
function array[int] of var bool: orders(array[int] of set of int: rivals) =
  [comes_first(m, n) | among in rivals, m, n in among
    where owner[m] < owner[n] /\ duration[m] > 0 /\ duration[n] > 0];

function var bool: comes_first(int: m, int: n) :: promise_total =
  let {
    var bool: first;
    var bool: both = chosen[m] /\ chosen[n];
    constraint first -> both /\ start[owner[m]] + duration[m] <= start[owner[n]];
    constraint both /\ not first -> start[owner[n]] + duration[n] <= start[owner[m]];
  } in first;
