% Renewable resources of any capacity, for the models that include tasks.mzn. An exclusive job is
% one more resource. A mode that takes no time uses nothing.
%
% Each model says what else takes up a resource. Its `other_load` lists three numbers for each such
% thing: the start, the length and the amount. Together they never need more than `most_other_load`.

include "cumulative.mzn";

array[int] of string: resource_name;
set of int: RESOURCE = index_set(resource_name);
array[RESOURCE] of int: capacity;  % the most that it ever has
array[int] of int: first_use;
array[int] of int: use_mode;
array[int] of int: use_amount;

function set of int: uses(int: r) = first_use[r]..first_use[r + 1] - 1;
function int: user(int: u) = owner[use_mode[u]];

% Neither the load nor the capacity is ever higher.
function int: everyone(int: r) =
  max(sum(u in uses(r))(use_amount[u]) + most_other_load(r), capacity[r]);

predicate capacities() = forall(r in RESOURCE)(cumulative(r, uses(r), capacity[r]));

% The global constraint: the chosen ones of some uses of a resource need at most `most` at a time.
predicate cumulative(int: r, set of int: own, var int: most) = cumulative(r, own, most, [], [], []);

% The same with fillers, which stand for what is missing.
predicate cumulative(
  int: r, set of int: own, var int: most,
  array[int] of int: filler_start, array[int] of int: filler_length, array[int] of var int: filler
) =
  let {
    array[int] of var int: other = other_load(r);
    set of int: OTHER = 1..length(other) div 3;
    array[int] of var int: amount =
      [use_amount[u] * chosen[use_mode[u]] | u in own] ++ [other[3 * o] | o in OTHER] ++ filler;
  } in
  forall(i in index_set(amount))(amount[i] <= most) /\
  if card(own) + card(OTHER) = 0 \/ length(amount) < 2 then true else
    cumulative([start[user(u)] | u in own] ++ [other[3 * o - 2] | o in OTHER] ++ filler_start,
               [held(r, use_mode[u]) | u in own] ++ [other[3 * o - 1] | o in OTHER] ++ filler_length,
               amount, most)
  endif;

array[int] of int: resources_digests = [
  digest(resource_name), digest(capacity), digest(first_use), digest(use_mode), digest(use_amount)
];
