% Pauses, blocking and pins, for the models that include tasks.mzn and resources.mzn.
%
% Each model says whether a task `runs`, and whether it is `elastic`: then other rules set its end.

array[MODE] of bool: pauses;
array[MODE] of int: timetable;     % the times in which one of the mode's resources has capacity 0
array[RESOURCE] of int: setup_timetable;  % the breaks in which its set-ups pause
array[int] of int: first_closure;  % by timetable
array[int] of int: closure_start;
array[int] of int: closure_end;

test pausing(int: m) = pauses[m];
test may_pause(int: t) = exists(m in modes(t))(pauses[m]);
% A seat is taken up for as long as its mode's other resources are.
test may_stretch(int: m) =
  elastic(owner[m]) \/ if m in SEAT then may_pause(owner[m]) else pauses[m] endif;

function set of int: closures(int: m) = {
  c | c in first_closure[timetable[m]]..first_closure[timetable[m] + 1] - 1 where
      pauses[m] /\ earliest[owner[m]] < closure_end[c] /\ closure_start[c] < latest[owner[m]]
};

constraint forall(t in TASK where not elastic(t))(
  if may_pause(t) then pausing_task(t) else finish[t] = start[t] + span[t] endif
);

% Neither the first step of a task nor its last is closed, and it waits out the breaks between.
% CP-SAT's intervals need a length, so its builder lists the lengths, each with its starts.
predicate pausing_task(int: t) =
  start[t] + span[t] <= finish[t] /\
  forall(m in modes(t))(
    let {
      set of int: CLOSED = array_union([closure_start[c]..closure_end[c] - 1 | c in closures(m)]);
      set of int: NO_END = array_union([closure_start[c] + 1..closure_end[c] | c in closures(m)]);
    } in
    chosen[m] ->
      among(start[t], (0..horizon) diff CLOSED) /\ among(finish[t], (0..horizon) diff NO_END) /\
      finish[t] = start[t] + duration[m] + sum(c in closures(m))(
        (closure_end[c] - closure_start[c]) *
        ((closure_start[c] < finish[t]) - (closure_start[c] < start[t]))
      )
  );

array[int] of int: first_awaited;  % a blocking task leaves its resources when these have started
array[int] of int: awaited;
int: held_resources;               % the others stand for exclusive jobs

function set of int: awaits(int: t) = first_awaited[t]..first_awaited[t + 1] - 1;
array[TASK] of var int: leaves =
  array1d(TASK, [max([finish[t]] ++ [start[awaited[a]] | a in awaits(t)]) | t in TASK]);

function var int: since_start(int: t, var int: time) =
  let { var 0..horizon: passed; constraint start[t] + passed = time } in passed;

% For how long a mode takes up a resource.
function var int: held(int: r, int: m) =
  let { int: t = owner[m] } in
  if r < held_resources /\ card(awaits(t)) > 0 then since_start(t, leaves[t])
  elseif may_stretch(m) then since_start(t, finish[t])
  else duration[m]
  endif;

array[TASK] of int: pinned_start;  % -1 where there is no pin
array[TASK] of int: pinned_mode;

predicate pins() = forall(t in TASK)(runs(t) ->
  (pinned_start[t] >= 0 -> start[t] = pinned_start[t]) /\
  (pinned_mode[t] >= 0 -> mode[t] = pinned_mode[t])
);

array[int] of int: shop_rules_digests = [
  digest(pinned_start), digest(pinned_mode), digest(first_awaited), digest(awaited),
  digest(held_resources), digest(pauses), digest(timetable), digest(setup_timetable),
  digest(first_closure), digest(closure_start), digest(closure_end)
];
