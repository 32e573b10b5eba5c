% Any mix of machines, crews, budgets, shifts and lags.
%
% A task runs in one of its modes, which sets its duration and what it needs of any number of
% resources. Their capacities change over time, and some may be exceeded at a price. Budgets are
% accounts in lib/goal.mzn. Precedences may have minimum and maximum lags. A task may neither start
% nor end while one of its resources is unattended.

include "lib/frame.mzn";
include "lib/tasks.mzn";
include "lib/aim.mzn";
include "lib/goal.mzn";
include "lib/report.mzn";
include "lib/lags.mzn";
include "lib/demands.mzn";
include "lib/calendars.mzn";
include "lib/absences.mzn";

constraint precedences();
constraint lags();
constraint calendars();
constraint attendance();

solve :: seq_search([modes_then_starts, least_overtime]) :: restart_luby(100) minimize objective;
