% The resources that the tasks of a group must share, or may not, for rich_shop.mzn.
%
% A sharing is a group's rule about one resource. Each of its sharers is a task, and a sharer's
% claims are its modes and seats that use the resource.

array[int] of bool: sharing_is_same;
array[int] of int: first_sharer;
array[int] of int: sharer_task;
array[int] of int: first_claim;
array[int] of int: claim_mode;

function set of int: sharers(int: s) = first_sharer[s]..first_sharer[s + 1] - 1;
function var bool: claims(int: k) =
  in_any([claim_mode[i] | i in first_claim[k]..first_claim[k + 1] - 1]);

predicate sharings() = forall(s in index_set(sharing_is_same))(
  if sharing_is_same[s] then
    let { var bool: is_used = exists(k in sharers(s))(claims(k)) } in
    forall(k in sharers(s))(is_used /\ runs(sharer_task[k]) -> claims(k))
  else
    sum(k in sharers(s))(claims(k)) <= 1
  endif
);

array[int] of int: sharing_digests = [
  digest(sharing_is_same), digest(first_sharer), digest(sharer_task), digest(first_claim),
  digest(claim_mode)
];
