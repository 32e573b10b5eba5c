% Precedences of optional tasks, and lags in working time, for rich_shop.mzn.

array[int] of int: side_before;
set of int: SIDE_LAG = index_set(side_before);
array[SIDE_LAG] of int: side_after;
array[SIDE_LAG] of bool: side_from_end;
array[SIDE_LAG] of bool: side_to_end;
array[SIDE_LAG] of int: side_least;
array[SIDE_LAG] of int: side_clock;  % the resource whose working time counts; -1 for real time

function var int: on_clock(int: l, var int: time) =
  if side_clock[l] in RESOURCE then working_time(side_clock[l], time) else time endif;

predicate side_lags() = forall(l in SIDE_LAG)(
  runs(side_before[l]) /\ runs(side_after[l]) ->
    on_clock(l, event(side_before[l], side_from_end[l])) + side_least[l] <=
    on_clock(l, event(side_after[l], side_to_end[l]))
);

array[int] of int: side_lags_digests = [
  digest(side_before), digest(side_after), digest(side_from_end), digest(side_to_end),
  digest(side_least), digest(side_clock)
];
