% The project with several modes.
%
% A task runs in one of its modes, which sets its duration and what it needs. Renewable resources
% have a constant capacity. Consumable and doubly constrained ones have a budget, which is an
% account in lib/criteria.mzn. Precedences may have minimum and maximum lags.

% First, so that edited data stop here. See lib/solution.mzn.
bool: unedited = as_exported("project",
  network_digests ++ objective_digests ++ criteria_digests ++ lags_digests ++ resources_digests
);

include "lib/network.mzn";
include "lib/tasks.mzn";
include "lib/fixed_durations.mzn";
include "lib/objective.mzn";
include "lib/criteria.mzn";
include "lib/solution.mzn";
include "lib/lags.mzn";
include "lib/resources.mzn";

constraint precedences();
constraint lags();
constraint capacities();

overload = 0;

% The pairs that need too much of a resource together, in a small project with one mode each.
set of int: CLASH = if card(TASK) > 70 \/ card(MODE) > card(TASK) then {} else {
  user(a) * card(TASK) + user(b) | r in RESOURCE, a, b in uses(r)
  where a < b /\ use_amount[a] + use_amount[b] > capacity[r]
} endif;
array[int] of var bool: order = [in_order(p div card(TASK), p mod card(TASK)) | p in CLASH];

solve :: orders_then_starts(order) :: restart_luby(if card(CLASH) > 0 then 1000 else 100 endif)
      minimize objective;

output [task_line(t, mode_in_words(t, fix(mode[t]))) | t in TASK];
output [objective_line(fix(objective))];
