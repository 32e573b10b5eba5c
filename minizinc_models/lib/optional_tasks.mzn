% Tasks that may be left out, and the selections among them, for rich_shop.mzn.

array[TASK] of bool: optional;
array[TASK] of int: run_release;   % it starts no sooner if it runs

% This mode takes no time and uses nothing. It lies at time 0, where it delays no job.
function int: left_out(int: t) = max(modes(t));

predicate optional_tasks() = forall(t in TASK where optional[t])(
  (runs(t) -> start[t] >= run_release[t]) /\ (not runs(t) -> start[t] = 0)
);

array[int] of int: selection_rule;
int: ONE = 0;
int: AT_LEAST_ONE = 1;             % the third rule is all or none
array[int] of int: first_selected;
array[int] of int: selected;

predicate selections() = forall(s in index_set(selection_rule))(
  let {
    array[int] of var bool: run =
      [runs(selected[i]) | i in first_selected[s]..first_selected[s + 1] - 1];
  } in
  if selection_rule[s] = ONE then sum(run) = 1
  elseif selection_rule[s] = AT_LEAST_ONE then exists(run)
  else forall(i in 2..length(run))(run[i] = run[1])
  endif
);

array[int] of int: optional_tasks_digests = [
  digest(optional), digest(run_release), digest(selection_rule), digest(first_selected),
  digest(selected)
];
