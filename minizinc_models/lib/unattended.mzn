% Periods in which a task may neither start nor end, for the models that include tasks.mzn.

array[MODE] of int: rota;          % the periods of all the resources that the mode uses
array[int] of int: first_absence;  % by rota
array[int] of int: absence_start;  % the intervals are open
array[int] of int: absence_end;

function set of int: absences(int: r) = first_absence[r]..first_absence[r + 1] - 1;

function set of int: attended_starts(int: m, int: lasting) =
  (0..horizon) diff array_union([
    absence_start[a] - shift + 1..absence_end[a] - shift - 1
    | a in absences(rota[m]), shift in {0, lasting}
  ]);

predicate attendance() = forall(m in MODE where card(absences(rota[m])) > 0)(
  chosen[m] -> if may_stretch(m) then
    among(start[owner[m]], attended_starts(m, 0)) /\
    among(finish[owner[m]], attended_starts(m, 0))
  else
    among(start[owner[m]], attended_starts(m, duration[m]))
  endif
);

array[int] of int: unattended_digests = [
  digest(rota), digest(first_absence), digest(absence_start), digest(absence_end)
];
