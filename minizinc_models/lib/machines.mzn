% The machines of a shop, and its printed schedule.

array[int] of string: machine_name;
set of int: MACHINE = index_set(machine_name);
array[MODE] of int: machine;       % -1 for a mode that takes no time

array[MACHINE] of set of MODE: on_machine =
  array1d(MACHINE, [{m | m in MODE where machine[m] = k} | k in MACHINE]);

constraint overload = 0;

function string: machine_of(int: m) =
  if machine[m] in MACHINE then " on " ++ machine_name[machine[m]] else "" endif;

output [task_line(t, machine_of(fix(mode[t]))) | t in TASK];
output [objective_line(fix(objective))];
