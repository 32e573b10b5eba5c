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

% After the tasks' own modes come any seats of pools.mzn. Each model says whose they are.
set of int: SEAT = first_mode[card(TASK)]..card(MODE) - 1;
array[int] of int: seat_owner;
array[MODE] of int: owner = array1d(MODE, [t | t in TASK, m in modes(t)] ++ seat_owner);

array[int] of int: arc_before;
set of int: ARC = index_set(arc_before);
array[ARC] of int: arc_after;

array[TASK] of var 0..horizon: start :: add_to_output;
array[TASK] of var 0..horizon: finish :: add_to_output;
var int: makespan = max([0] ++ [finish[t] | t in TASK]);

constraint forall(t in TASK)(earliest[t] <= start[t] /\ finish[t] <= latest[t]);
constraint makespan >= least_makespan;

predicate precedences() = forall(a in ARC)(finish[arc_before[a]] <= start[arc_after[a]]);

% One line for a task or a piece of it. `place` says where or how it runs.
function string: piece_line(int: t, int: since, int: until, string: place) =
  task_name[t] ++ ": " ++ in_units(since, time_step) ++ " to " ++ in_units(until, time_step) ++
  place ++ "\n";

function string: mode_in_words(int: t, int: m) =
  if card(modes(t)) > 1 then " in mode " ++ show(m - first_mode[t]) else "" endif;

array[int] of int: network_digests = [
  digest(time_step), digest(horizon), digest(least_makespan), digest(task_name), digest(earliest),
  digest(latest), digest(first_mode), digest(duration), digest(arc_before), digest(arc_after)
];
