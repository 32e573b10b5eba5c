% Capacities that change over time, and overtime, for the models that include resources.mzn.

array[int] of int: first_period;
array[int] of int: period_start;   % a resource's first period starts at 0, and its last goes on
array[int] of int: period_capacity;
array[RESOURCE] of int: overtime_price;  % per unit and step; -1 where the capacity is hard

function set of int: periods(int: r) = first_period[r]..first_period[r + 1] - 1;
function int: period_end(int: r, int: p) =
  if p + 1 in periods(r) then min(period_start[p + 1], horizon) else horizon endif;

% A cell is one step of a resource with overtime.
set of int: SOFT = {r | r in RESOURCE where overtime_price[r] >= 0};
array[int] of int: cell_resource = [r | r in SOFT, time in 0..horizon - 1];
array[int] of int: cell_time = [time | r in SOFT, time in 0..horizon - 1];
array[int] of int: cell_period =
  [p | r in SOFT, p in periods(r), time in period_start[p]..period_end(r, p) - 1];
array[int] of int: cell_room =
  [everyone(cell_resource[c]) - period_capacity[cell_period[c]] | c in index_set(cell_period)];
set of int: CELL = index_set(cell_time);
array[CELL] of var 0..max([0] ++ cell_room): extra;

predicate calendars() =
  forall(r in RESOURCE diff SOFT)(hard_calendar(r)) /\
  forall(r in SOFT)(overtime(r)) /\
  overload = sum(c in CELL)(overtime_price[cell_resource[c]] * extra[c]);

% Which uses count in which periods: one that pauses asks nothing of a closed resource.
function set of int: firm(int: r) = {u | u in uses(r) where not pausing(use_mode[u])};
function set of int: parts(int: r) = if firm(r) = uses(r) then 1..1 else 1..2 endif;
function set of int: uses(int: r, int: part) = if part = 1 then uses(r) else firm(r) endif;
function set of int: periods(int: r, int: part) =
  if card(parts(r)) = 1 then periods(r)
  else {p | p in periods(r) where (period_capacity[p] = 0) = (part = 2)}
  endif;

predicate hard_calendar(int: r) = forall(part in parts(r))(
  let {
    set of int: LOW = {p | p in periods(r, part) where
                       period_capacity[p] < capacity[r] /\ period_start[p] < period_end(r, p)};
  } in
  cumulative(r, uses(r, part), capacity[r], [period_start[p] | p in LOW],
             [period_end(r, p) - period_start[p] | p in LOW],
             [capacity[r] - period_capacity[p] | p in LOW])
);

% The resource could serve all its users at once, but at each step a filler takes up all that is
% neither capacity nor paid for as `extra`. Both have one unit more than that, because CP-SAT 9.15
% may rule out valid schedules if a demand can fall to 0.
predicate overtime(int: r) =
  forall(part in parts(r))(
    let {
      set of int: DURING = periods(r, part);
      set of int: OWN = {c | c in CELL where cell_period[c] in DURING};
    } in
    forall(c in OWN)(extra[c] <= cell_room[c]) /\
    cumulative(r, uses(r, part), everyone(r) + 1, [cell_time[c] | c in OWN], [1 | c in OWN],
               [let { var 1..cell_room[c] + 1: filler = cell_room[c] + 1 - extra[c] } in filler
                | c in OWN])
  ) /\
  % Redundant: the work that the regular capacity cannot hold is overtime.
  redundant_constraint(
    sum(c in CELL where cell_resource[c] = r)(extra[c] + everyone(r) - cell_room[c]) >=
    sum(u in uses(r))(use_amount[u] * duration[use_mode[u]] * chosen[use_mode[u]])
  );

ann: least_overtime = int_search(extra, input_order, indomain_min);

array[int] of int: calendars_digests = [
  digest(first_period), digest(period_start), digest(period_capacity), digest(overtime_price)
];
