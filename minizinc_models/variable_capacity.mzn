% The shop with machine groups whose size changes over time.
%
% A task needs machines of one group for a given time, within its window and at given lags from
% other tasks. A group may have a price for overtime: for work beyond the machines that it has.
%
% Every task has a single mode here, so only the starts are to be chosen.

% First, so that edited data stop here. See lib/solution.mzn.
bool: unedited = as_exported("variable_capacity",
  network_digests ++ objective_digests ++ criteria_digests ++ lags_digests ++ resources_digests ++
  calendars_digests
);

include "lib/network.mzn";
include "lib/tasks.mzn";
include "lib/fixed_durations.mzn";
include "lib/objective.mzn";
include "lib/criteria.mzn";
include "lib/solution.mzn";
include "lib/lags.mzn";
include "lib/resources.mzn";
include "lib/calendars.mzn";

constraint precedences();
constraint lags();
constraint calendars();

solve :: seq_search([int_search([start[t] | t in TASK], dom_w_deg, indomain_split), least_overtime])
      :: restart_luby(100) minimize objective;

output [task_line(t, mode_in_words(t, fix(mode[t]))) | t in TASK];
output [objective_line(fix(objective))];
