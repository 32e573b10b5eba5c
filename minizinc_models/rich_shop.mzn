% The general variant with pools, stocks, batches, groups, setters and optional tasks.
%
% A task may be left out, take members of pools, take from stocks and give to them, and share an
% oven with others. The tasks of a group may have to use the same or different resources, hold a
% fixture, or follow one another directly. A set-up may need a setter or be forbidden. A machine may
% have to run without a gap, or take the jobs in the order of another. Lags may count working time.

% First, so that edited data stop here. See lib/solution.mzn.
bool: unedited = as_exported("rich_shop",
  network_digests ++ objective_digests ++ criteria_digests ++ lags_digests ++ resources_digests ++
  calendars_digests ++ unattended_digests ++ shop_rules_digests ++ setups_digests ++
  pools_digests ++ optional_tasks_digests ++ side_lags_digests ++ stocks_digests ++
  batches_digests ++ sharing_digests ++ holds_digests ++ neighbours_digests ++ setters_digests ++
  job_orders_digests ++ [digest(overtime_limit)] ++ rich_criteria_digests
);

include "lib/network.mzn";
include "lib/tasks.mzn";
include "lib/objective.mzn";
include "lib/criteria.mzn";
include "lib/solution.mzn";
include "lib/lags.mzn";
include "lib/resources.mzn";
include "lib/calendars.mzn";
include "lib/unattended.mzn";
include "lib/shop_rules.mzn";
include "lib/setups.mzn";
include "lib/rich_tasks.mzn";
include "lib/pools.mzn";
include "lib/optional_tasks.mzn";
include "lib/side_lags.mzn";
include "lib/stocks.mzn";
include "lib/batches.mzn";
include "lib/sharing.mzn";
include "lib/holds.mzn";
include "lib/neighbours.mzn";
include "lib/setters.mzn";
include "lib/job_orders.mzn";
include "lib/rich_criteria.mzn";

array[RESOURCE] of int: overtime_limit;  % -1 where there is none

constraint pins();
constraint optional_tasks();
constraint selections();
constraint pools();
constraint sharings();
constraint elastic_tasks();
constraint batches();
constraint precedences();
constraint lags();
constraint side_lags();
constraint attendance();
constraint stocks();
constraint setups();
constraint forbidden();
constraint no_idle();
constraint consecutive();
constraint job_orders();
constraint setters();
constraint holds();
constraint calendars() /\ forall(c in CELL where overtime_limit[cell_resource[c]] >= 0)(
  extra[c] <= overtime_limit[cell_resource[c]]
);

solve :: seq_search([starts_then_people, least_overtime, low_peaks])
      :: restart_luby(100) minimize objective;

output [
  task_line(t, how(t) ++ members_in_words(t) ++ setup_in_words(t))
  | t in TASK where not optional[t] \/ fix(mode[t]) != left_out(t)
];
output [objective_line(fix(objective))];
