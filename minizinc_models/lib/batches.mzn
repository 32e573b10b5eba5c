% Batch machines, for rich_shop.mzn. The calendars see to their capacity.

array[int] of int: oven;
array[TASK] of int: batch_family;

function set of int: users(int: r) = {user(u) | u in uses(r)};
set of int: BATCHED = array_union([users(r) | r in oven]);

function var bool: is_on(int: r, int: t) = in_any([use_mode[u] | u in uses(r) where user(u) = t]);
function var bool: together(int: r, int: a, int: b) =
  batch_family[a] = batch_family[b] /\ is_on(r, a) /\ is_on(r, b) /\ start[a] = start[b];

% A task ends when the last of its batch is done. The builder for CP-SAT has that one lead the
% batch, as that solver propagates optional intervals natively.
predicate batches() =
  forall(r in oven)(oven(r)) /\
  forall(t in BATCHED)(finish[t] = max([done[t]] ++ [
    done[other] * together(r, min(t, other), max(t, other))
    | r in oven where t in users(r), other in users(r) where other != t
  ]));

% Two tasks on it are in one batch, or one has left before the other starts.
predicate oven(int: r) = forall(a, b in users(r) where a < b)(
  is_on(r, a) /\ is_on(r, b) -> together(r, a, b) \/ leaves[a] <= start[b] \/ leaves[b] <= start[a]
);

array[int] of int: batches_digests = [digest(oven), digest(batch_family)];
