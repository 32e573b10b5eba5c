% Set-ups that hold a setter or the like, for rich_shop.mzn. They read the chains of setups.mzn.
%
% A crew is what a set-up holds, and for how long.

array[int] of int: setup_crew;     % as `setup_time`; -1 where there is none
array[int] of int: crew_duration;
set of int: CREW = index_set(crew_duration);
array[int] of int: first_crew_use;
array[int] of int: crew_resource;
array[int] of int: crew_amount;
array[int] of int: crew_charge;    % the first account's for every crew, then the second's
array[TASK] of int: setup_release;
array[TASK] of int: setup_pin;     % -1 where there is no pin

function int: crew_between(int: p, int: k) = setup_crew[setup_place(p, k)];
function int: crew_needs(int: c, int: r) =
  sum(i in first_crew_use[c]..first_crew_use[c + 1] - 1 where crew_resource[i] = r)(crew_amount[i]);

array[TASK] of set of int: task_turns =
  array1d(TASK, [{k | k in TURN where user(turn_use[k]) = t} | t in TASK]);
% The crews that may set up for each task.
array[TASK] of set of int: crews = array1d(TASK, [
  {crew_between(p, k) | k in task_turns[t], p in may_precede(k)} intersect CREW | t in TASK
]);

function var bool: called(int: t, int: c) =
  exists(k in task_turns[t], p in may_precede(k) where crew_between(p, k) = c)(previous[k] = p);
array[TASK] of var bool: has_crew = array1d(TASK, [exists(c in crews[t])(called(t, c)) | t in TASK]);

array[TASK] of var 0..horizon: setup_start :: add_to_output;  % 0 without a crew

predicate setters() =
  forall(t in TASK)(not has_crew[t] -> setup_start[t] = 0) /\
  forall(k in TURN, p in may_precede(k) diff {OPENING} where crew_between(p, k) in CREW)(
    previous[k] = p -> leaves[user(p)] <= setup_start[user(turn_use[k])]
  ) /\
  forall(t in TASK, c in crews[t])(crew(t, c));

predicate crew(int: t, int: c) = called(t, c) ->
  setup_release[t] <= setup_start[t] /\ setup_start[t] + crew_duration[c] <= start[t] /\
  (setup_pin[t] >= 0 -> setup_start[t] = setup_pin[t]);

% Their part of `other_load`.
function array[int] of var int: crew_load(int: r) = [
  entry | t in TASK, c in crews[t] where crew_needs(c, r) > 0,
          entry in [setup_start[t], crew_duration[c], crew_needs(c, r) * called(t, c)]
];
function int: most_crew_load(int: r) = sum(t in TASK)(max([0] ++ [crew_needs(c, r) | c in crews[t]]));

function var int: spent_on_crews(int: a) =
  sum(t in TASK, c in crews[t])(crew_charge[a * card(CREW) + c] * called(t, c));

function string: setup_in_words(int: t) =
  if fix(has_crew[t]) then ", set up from " ++ in_units(fix(setup_start[t]), time_step) else "" endif;

array[int] of int: setters_digests = [
  digest(setup_crew), digest(crew_duration), digest(first_crew_use), digest(crew_resource),
  digest(crew_amount), digest(crew_charge), digest(setup_release), digest(setup_pin)
];
