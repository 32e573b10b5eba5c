% Tasks that may be interrupted at whole steps, for the models that include network.mzn.

array[TASK] of int: work;
array[MODE] of int: pace;          % the work that a mode does in one step

array[int] of string: resource_name;
set of int: RESOURCE = index_set(resource_name);
array[RESOURCE] of int: capacity;
array[int] of int: first_use;
array[int] of int: use_mode;
array[int] of int: use_amount;
function set of int: uses(int: r) = first_use[r]..first_use[r + 1] - 1;

int: IDLE = -1;
set of int: STEP = 0..horizon - 1;
function set of int: window(int: t) = if work[t] > 0 then earliest[t]..latest[t] - 1 else {} endif;

% The first task's mode in each step, then the second's.
array[0..card(TASK) * horizon - 1] of var IDLE..card(MODE) - 1: running :: add_to_output;
function var int: mode_at(int: t, int: s) = if s in STEP then running[t * horizon + s] else IDLE endif;
function var bool: runs(int: m, int: s) = s in window(owner[m]) /\ mode_at(owner[m], s) = m;
array[MODE] of var 0..horizon: steps_in =
  array1d(MODE, [sum(s in window(owner[m]))(runs(m, s)) | m in MODE]);

constraint forall(t in TASK, s in STEP)(
  mode_at(t, s) in {IDLE} union if s in window(t) then modes(t) else {} endif
);
constraint forall(t in TASK where work[t] > 0)(
  finish[t] = max([0] ++ [(s + 1) * (mode_at(t, s) != IDLE) | s in window(t)]) /\
  start[t] = horizon - max([0] ++ [(horizon - s) * (mode_at(t, s) != IDLE) | s in window(t)])
);

predicate all_work_done() = forall(t in TASK)(
  sum(m in modes(t))(pace[m] * steps_in[m]) = work[t] /\
  start[t] + sum(m in modes(t))(steps_in[m]) <= finish[t]
);

predicate capacities() = forall(r in RESOURCE)(
  forall(s in STEP)(sum(u in uses(r))(use_amount[u] * runs(use_mode[u], s)) <= capacity[r]) /\
  % Redundant: the work of the tasks that end by some time fits before it. CP-SAT has an LP
  % relaxation, so its builder says this only of the makespan.
  redundant_constraint(forall(time in [makespan] ++ [finish[t] | t in TASK where card(TASK) <= 12])(
    sum(u in uses(r))(
      use_amount[u] * steps_in[use_mode[u]] * (finish[owner[use_mode[u]]] <= time)
    ) <= capacity[r] * time
  ))
);

function var int: charged(array[int] of int: by_mode) =
  sum(m in MODE)(by_mode[m] * if duration[m] > 0 then steps_in[m] else 1 endif);

function var bool: begins(int: t, int: s) = mode_at(t, s) != IDLE /\ mode_at(t, s) != mode_at(t, s - 1);
function var int: preemptions() =
  sum(t in TASK where work[t] > 0)(max(sum(s in window(t))(begins(t, s)) - 1, 0));

overload = 0;
function var int: total_setup() = 0;

% None of the rules of rich_shop.mzn.
seat_owner = [];
CRITERIA = COMMON_CRITERIA;
basic = common_terms();

% Fill the steps in order, with as much work as fits. Then place the tasks that take no time.
ann: step_by_step = seq_search([
  int_search([mode_at(t, s) | s in STEP, t in TASK], input_order, indomain_max),
  int_search(finish ++ start, input_order, indomain_min)
]);

% A line for each piece. `place` says for each mode how it runs.
function array[int] of string: piece_lines(array[int] of int: fixed, array[int] of int: ends,
                                           array[int] of string: place) = [
  let { int: m = fixed[t * horizon + s] } in
  if m = IDLE \/ (s > 0 /\ m = fixed[t * horizon + max(s - 1, 0)]) then "" else
    piece_line(t, s, min([horizon] ++ [e | e in s..horizon - 1 where fixed[t * horizon + e] != m]),
               place[m])
  endif | t in TASK, s in STEP
] ++ [piece_line(t, ends[t], ends[t], "") | t in TASK where work[t] = 0];

array[int] of int: time_indexed_digests = [
  digest(resource_name), digest(capacity), digest(first_use), digest(use_mode), digest(use_amount),
  digest(work), digest(pace)
];
