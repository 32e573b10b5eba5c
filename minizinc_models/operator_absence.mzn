% Independent tasks on machines whose operator is sometimes away.
%
% A resource is so many identical machines, and a task takes one of them, in one of its modes. A
% machine runs on through an unattended period, but no task may start or end inside one.

% First, so that edited data stop here. See lib/solution.mzn.
bool: unedited = as_exported("operator_absence",
  network_digests ++ objective_digests ++ criteria_digests ++ resources_digests ++
  unattended_digests ++ [digest(tells_sides)]
);

include "lib/network.mzn";
include "lib/tasks.mzn";
include "lib/fixed_durations.mzn";
include "lib/objective.mzn";
include "lib/criteria.mzn";
include "lib/solution.mzn";
include "lib/resources.mzn";
include "lib/unattended.mzn";

bool: tells_sides;                 % whether the problem is small enough for `packing`

constraint capacities();
constraint attendance();
constraint redundant_constraint(
  forall(r in RESOURCE where tells_sides /\ card(uses(r)) > 0)(packing(r))
);

overload = 0;

function var int: work_if(int: r, array[int] of var bool: counted) =
  sum(u in uses(r))(duration[use_mode[u]] * (chosen[use_mode[u]] /\ counted[user(u)]));
function var int: work_before(int: r, int: time) =
  work_if(r, array1d(TASK, [finish[t] <= time | t in TASK]));
function var int: work_after(int: r, int: time) =
  work_if(r, array1d(TASK, [start[t] >= time | t in TASK]));

% Redundant: the work between two periods, or after one, must fit there.
predicate packing(int: r) =
  let { set of int: AWAY = absences(rota[use_mode[first_use[r]]]) } in
  forall(a in AWAY)(
    let {
      int: since = if a - 1 in AWAY then absence_end[a - 1] else 0 endif;
      var int: after = work_after(r, absence_end[a]);
    } in
    work_after(r, since) + work_before(r, absence_start[a]) - work_after(r, 0) <=
      capacity[r] * (absence_start[a] - since) /\
    capacity[r] * absence_end[a] * (after > 0) + after <= capacity[r] * makespan
  );

solve :: modes_then_starts :: restart_luby(100) minimize objective;

output [task_line(t, mode_in_words(t, fix(mode[t]))) | t in TASK];
output [objective_line(fix(objective))];
