% The tasks of a rich shop: what the other parts of rich_shop.mzn share, and what it tells those
% that it has in common with general.mzn.

% The length of an elastic task depends on more than its mode and its start: on its batch, or on
% the breaks of the members that it takes. Its own work is `done` by its end.
set of int: ELASTIC = BATCHED union {owner[s] | s in SEAT where pauses[s]};
test elastic(int: t) = t in ELASTIC;
array[TASK] of var 0..horizon: done = array1d(TASK, [
  if t in BATCHED then let { var 0..horizon: own } in own else finish[t] endif | t in TASK
]);

function var bool: runs(int: t) = if optional[t] then mode[t] != left_out(t) else true endif;

function var bool: in_any(array[int] of int: candidates) = exists(m in candidates)(chosen[m]);

% The first start and the last end of those that run. If none does, they are the horizon and 0.
function var int: first_start(set of int: tasks) =
  min(t in tasks)(start[t] + horizon * (not runs(t)));
function var int: last_end(set of int: tasks) = max(t in tasks)(finish[t]);

% Groups and set-ups take up resources, too.
function array[int] of var int: other_load(int: r) = hold_load(r) ++ crew_load(r);
function int: most_other_load(int: r) = most_hold_load(r) + most_crew_load(r);

% For how long a resource has been open by some time.
function var int: working_time(int: r, var int: time) =
  sum(p in periods(r) where period_capacity[p] > 0 /\ period_start[p] < horizon)(
    min(max(time, period_start[p]), period_end(r, p)) - period_start[p]
  );

% Halve the ranges, the most troublesome first. The orders on the machines are among them, since
% without these the starts run into set-ups too late. Members and setters then fit in.
ann: starts_then_people = seq_search([
  int_search([span[t] | t in TASK] ++ mode ++ previous ++ start, dom_w_deg, indomain_split),
  int_search([bool2int(taken[s]) | s in SEAT] ++ setup_start, dom_w_deg, indomain_split),
  int_search(done ++ finish, input_order, indomain_min)
]);

% To be left out is no mode to the user.
function string: how(int: t) =
  if card(modes(t)) > 1 + optional[t] then mode_in_words(t, fix(mode[t])) else "" endif;
