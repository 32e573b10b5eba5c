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
