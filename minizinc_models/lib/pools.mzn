% The members that tasks take from pools, and the pauses that they cause, for rich_shop.mzn.
%
% A need is a mode's call for some members of one pool. It has a seat for each member that it may
% take. To the other parts a seat is one more mode, which uses a unit of that member.

array[int] of int: need_mode;
set of int: NEED = index_set(need_mode);
array[NEED] of int: need_count;
array[int] of int: first_seat;
array[int] of int: seat_member;    % these two count from the first seat
array[int] of bool: seat_pinned;

function set of int: seats(int: n) = first_seat[n]..first_seat[n + 1] - 1;
function int: member_in(int: s) = seat_member[s - first_seat[0]];

array[int] of int: mode_owner = [t | t in TASK, m in modes(t)];
seat_owner = [mode_owner[need_mode[n] + 1] | n in NEED, s in seats(n)];
array[TASK] of set of int: task_seats =
  array1d(TASK, [array_union([seats(n) | n in NEED where owner[need_mode[n]] = t]) | t in TASK]);

% Each need is met, and no member serves a task twice.
predicate pools() =
  forall(n in NEED)(
    sum(s in seats(n))(taken[s]) = need_count[n] * chosen[need_mode[n]] /\
    forall(s in seats(n) where seat_pinned[s - first_seat[0]])(taken[s] = chosen[need_mode[n]])
  ) /\
  forall(t in TASK, r in {member_in(s) | s in task_seats[t]})(
    sum(s in task_seats[t] where member_in(s) = r)(taken[s]) <= 1
  );

predicate elastic_tasks() =
  forall(t in ELASTIC)(start[t] + span[t] <= done[t] /\ done[t] <= finish[t] /\ pauses(t));

% A task is done after its duration and the breaks that it waits out. A stretch in which a chosen
% resource is closed lies after the work, before it, or inside. That takes no list of the members'
% combinations.
predicate pauses(int: t) =
  let {
    set of int: OPTION = modes(t) union task_seats[t];
    set of int: OWN = array_union([closures(m) | m in OPTION]);
    array[int] of int: edge =
      [time | time in {closure_start[c] | c in OWN} union {closure_end[c] | c in OWN}];
    set of int: STRETCH = 1..length(edge) - 1;
    array[int] of var bool: closed =
      [in_any([m | m in OPTION where closed_at(m, edge[i])]) | i in STRETCH];
    array[int] of var bool: inside = [start[t] < edge[i] /\ edge[i + 1] < done[t] | i in STRETCH];
  } in
  forall(i in STRETCH)(closed[i] -> done[t] <= edge[i] \/ edge[i + 1] <= start[t] \/ inside[i]) /\
  done[t] = start[t] + span[t] +
    sum(i in STRETCH)((edge[i + 1] - edge[i]) * (closed[i] /\ inside[i]));

test closed_at(int: m, int: time) =
  exists(c in closures(m))(closure_start[c] <= time /\ time < closure_end[c]);

function string: members_in_words(int: t) =
  let {
    array[int] of string: names =
      [resource_name[member_in(s)] | s in task_seats[t] where fix(taken[s])];
  } in
  if length(names) > 0 then " with " ++ join(", ", names) else "" endif;

array[int] of int: pools_digests = [
  digest(need_mode), digest(need_count), digest(first_seat), digest(seat_member), digest(seat_pinned)
];
