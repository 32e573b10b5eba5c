% Set-ups between direct neighbours, for the models that include resources.mzn and shop_rules.mzn.

include "all_different.mzn";

array[int] of int: use_family;
array[RESOURCE] of int: family_count;  % 0 for a resource without set-ups
array[int] of int: first_setup;
array[int] of int: setup_time;     % a row for each family before, and last the opening set-ups

% The clock by which a machine's set-ups run.
function var int: setup_clock(int: r, var int: time) =
  let { int: k = setup_timetable[r] } in
  time - sum(c in first_closure[k]..first_closure[k + 1] - 1)(
    min(max(time, closure_start[c]), closure_end[c]) - closure_start[c]
  );

int: OPENING = -1;
set of int: SET_UP = {r | r in RESOURCE where family_count[r] > 0};
array[int] of int: turn_use = [u | r in SET_UP, u in uses(r)];
array[int] of int: turn_machine = [r | r in SET_UP, u in uses(r)];
set of int: TURN = index_set(turn_use);

% The use that comes just before. One whose mode is not chosen follows itself.
array[TURN] of var OPENING..length(use_mode): previous;
array[TURN] of var 0..max([0] ++ setup_time): setup;

function set of int: turns(int: r) = {k | k in TURN where turn_machine[k] = r};
function set of int: may_precede(int: k) =
  ({OPENING} union uses(turn_machine[k])) diff {turn_use[k]};

% Where the set-up between use p and turn k stands in `setup_time`.
function int: setup_place(int: p, int: k) =
  let {
    int: r = turn_machine[k];
    int: row = if p = OPENING then family_count[r] else use_family[p] endif;
  } in first_setup[r] + row * family_count[r] + use_family[turn_use[k]];

predicate setups() = forall(r in SET_UP)(tour(r));

% No two follow the same use, and each starts after the one that it follows: so they form a chain.
% The builder for CP-SAT has a circuit, which that solver propagates natively with optional nodes.
predicate tour(int: r) =
  all_different([previous[k] | k in turns(r)]) /\
  forall(k in turns(r))(
    let { int: u = turn_use[k] } in
    previous[k] in {OPENING} union uses(r) /\
    (previous[k] = u <-> not chosen[use_mode[u]]) /\ (previous[k] = u -> setup[k] = 0) /\
    forall(p in may_precede(k))(arc(r, p, k))
  );

% If use p comes just before turn k, the set-up lies between them.
predicate arc(int: r, int: p, int: k) =
  let { int: u = turn_use[k]; int: time = setup_time[setup_place(p, k)] } in
  previous[k] = p -> setup[k] = time /\
    if p = OPENING then true else leaves[user(p)] <= start[user(u)] endif /\
    if p = OPENING then 0 else setup_clock(r, leaves[user(p)]) endif + time
      <= setup_clock(r, start[user(u)]);

function var int: total_setup() = sum(setup);

ann: short_setups = seq_search([
  int_search(setup, dom_w_deg, indomain_min), int_search(previous, dom_w_deg, indomain_min)
]);

array[int] of int: setups_digests = [
  digest(use_family), digest(family_count), digest(first_setup), digest(setup_time)
];
