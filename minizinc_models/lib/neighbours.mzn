% Rules about direct neighbours on a machine, for rich_shop.mzn. They read the chains of setups.mzn.

array[int] of bool: setup_forbidden;  % as `setup_time`

predicate forbidden() =
  forall(k in TURN, p in may_precede(k) where setup_forbidden[setup_place(p, k)])(previous[k] != p);

array[RESOURCE] of bool: no_idle;

predicate no_idle() = forall(
  r in SET_UP where no_idle[r], k in turns(r), p in may_precede(k) diff {OPENING}
)(
  previous[k] = p ->
    setup_clock(r, leaves[user(p)]) + setup_time[setup_place(p, k)] =
    setup_clock(r, start[user(turn_use[k])])
);

array[int] of int: pair_machine;   % if both tasks of a pair take time on it, they are neighbours
set of int: PAIR = index_set(pair_machine);
array[PAIR] of int: pair_first;
array[PAIR] of int: pair_second;

predicate consecutive() = forall(
  i in PAIR,
  p in uses(pair_machine[i]) where user(p) = pair_first[i],
  k in turns(pair_machine[i]) where user(turn_use[k]) = pair_second[i]
)(chosen[use_mode[p]] /\ chosen[use_mode[turn_use[k]]] -> previous[k] = p);

array[int] of int: neighbours_digests = [
  digest(setup_forbidden), digest(no_idle), digest(pair_machine), digest(pair_first),
  digest(pair_second)
];
