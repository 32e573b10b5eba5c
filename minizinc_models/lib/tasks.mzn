% Tasks, modes and precedences: the data and variables that the models have in common.
% Everything counts from 0, and times are whole numbers of `time_step`.

array[1..2] of int: time_step;     % in the user's unit, as [numerator, denominator]
int: horizon;                      % some optimal schedule ends by then
int: least_makespan;               % none ends sooner

array[int] of string: task_name;
set of int: TASK = index_set(task_name);
array[TASK] of int: earliest;      % start
array[TASK] of int: latest;        % end
array[int] of int: first_mode;     % modes are numbered through all the tasks

array[int] of int: duration;
set of int: MODE = index_set(duration);
function set of int: modes(int: t) = first_mode[t]..first_mode[t + 1] - 1;
array[MODE] of int: owner = array1d(MODE, [t | t in TASK, m in modes(t)]);

array[int] of int: arc_before;
set of int: ARC = index_set(arc_before);
array[ARC] of int: arc_after;

array[TASK] of var 0..horizon: start :: add_to_output;
array[TASK] of var MODE: mode :: add_to_output;
array[TASK] of var 0..horizon: finish;
array[MODE] of var bool: chosen = array1d(MODE, [mode[owner[m]] = m | m in MODE]);
var int: makespan = max([0] ++ [finish[t] | t in TASK]);

% Of one value for each of a task's modes, that of the chosen one.
function var int: in_mode(int: t, array[int] of int: values) =
  if length(values) = 1 then values[1] else array1d(modes(t), values)[mode[t]] endif;

array[TASK] of var int: span = array1d(TASK, [in_mode(t, [duration[m] | m in modes(t)]) | t in TASK]);

constraint forall(t in TASK)(
  mode[t] in modes(t) /\ finish[t] = start[t] + span[t] /\
  earliest[t] <= start[t] /\ finish[t] <= latest[t]
);
constraint makespan >= least_makespan;

% Choose fast modes, then halve the ranges of modes and starts, the most troublesome first.
% Halving takes few steps whatever the unit of time, and the restarts grow, so proofs still come.
ann: modes_then_starts = seq_search([
  int_search([span[t] | t in TASK], dom_w_deg, indomain_split),
  int_search(mode ++ start, dom_w_deg, indomain_split)
]);

predicate precedences() = forall(a in ARC)(finish[arc_before[a]] <= start[arc_after[a]]);

% One line for a task. `place` says where or how it runs.
function string: task_line(int: t, int: start_time, int: chosen_mode, string: place) =
  task_name[t] ++ ": " ++ in_units(start_time, time_step) ++ " to " ++
  in_units(start_time + duration[chosen_mode], time_step) ++ place ++ "\n";
