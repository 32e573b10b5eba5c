% Any mix of machines, crews, budgets, shifts, lags and shop-floor rules.
%
% A task runs in one of its modes, which sets its duration and what it needs of any number of
% resources. Their capacities change over time, and some may be exceeded at a price. Budgets are
% accounts in lib/criteria.mzn. Precedences may have minimum and maximum lags. A task may neither start
% nor end while one of its resources is unattended. It may be pinned, pause while a resource is
% closed, block its resources until its successors start, and need a set-up after its neighbour.

% First, so that edited data stop here. See lib/solution.mzn.
bool: unedited = as_exported("general",
  network_digests ++ objective_digests ++ criteria_digests ++ lags_digests ++ resources_digests ++
  calendars_digests ++ unattended_digests ++ shop_rules_digests ++ setups_digests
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

% None of the rules of rich_shop.mzn.
seat_owner = [];
CRITERIA = COMMON_CRITERIA;
basic = common_terms();
function array[int] of var int: other_load(int: r) = [];
function int: most_other_load(int: r) = 0;
test runs(int: t) = true;
test elastic(int: t) = false;

constraint pins();
constraint precedences();
constraint lags();
constraint attendance();
constraint calendars();
constraint setups();

solve :: seq_search([modes_then_starts, least_overtime, short_setups])
      :: restart_luby(100) minimize objective;

output [task_line(t, mode_in_words(t, fix(mode[t]))) | t in TASK];
output [objective_line(fix(objective))];
