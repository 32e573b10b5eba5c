% Machines that jobs pass in one order, for rich_shop.mzn.
%
% An order ties two machines. It has a passage for each job that may visit both, with the job's
% modes and seats on the one, `here`, and on the other, `there`.

array[int] of int: first_passage;
set of int: ORDER = 0..length(first_passage) - 2;
array[int] of int: first_here;
array[int] of int: here;
array[int] of int: first_there;
array[int] of int: there;

function set of int: passages(int: o) = first_passage[o]..first_passage[o + 1] - 1;
function array[int] of int: visits_here(int: p) =
  [here[i] | i in first_here[p]..first_here[p + 1] - 1];
function array[int] of int: visits_there(int: p) =
  [there[i] | i in first_there[p]..first_there[p + 1] - 1];

function var bool: passes(int: p) = in_any(visits_here(p)) /\ in_any(visits_there(p));
function var bool: all_before(array[int] of int: ours, array[int] of int: theirs) =
  forall(a in ours, b in theirs)(chosen[a] /\ chosen[b] -> finish[owner[a]] <= start[owner[b]]);
function var bool: ahead(int: p, int: q) =
  all_before(visits_here(p), visits_here(q)) /\ all_before(visits_there(p), visits_there(q));

% Of two jobs that both visit both machines, one is ahead on both.
predicate job_orders() = forall(o in ORDER, p, q in passages(o) where p < q)(
  passes(p) /\ passes(q) -> ahead(p, q) \/ ahead(q, p)
);

array[int] of int: job_orders_digests = [
  digest(first_passage), digest(first_here), digest(here), digest(first_there), digest(there)
];
