% The criteria of a rich shop, for rich_shop.mzn. They pass over the jobs of which nothing runs.

CRITERIA = COMMON_CRITERIA ++ ["total_span", "skipped"] ++
           ["peak:" ++ resource_name[r] | r in RESOURCE where r < held_resources];

array[int] of int: criterion_resource;  % -1 unless the criterion is a peak
array[TASK] of int: task_job;

function set of int: tasks_of(int: j) = {t | t in TASK where task_job[t] = j};
array[JOB] of var bool: job_runs = array1d(JOB, [exists(t in tasks_of(j))(runs(t)) | j in JOB]);

int: highest_peak = max([0] ++ [everyone(r) | r in criterion_resource where r in RESOURCE]);
% By criterion. It is at least the highest load, and can equal it.
array[index_set(criterion)] of var 0..highest_peak: peak;
constraint forall(c in index_set(criterion))(
  let { int: r = criterion_resource[c] } in
  if r in RESOURCE then cumulative(r, uses(r), peak[c]) else peak[c] = 0 endif
);
ann: low_peaks = int_search(peak, input_order, indomain_min);

% A job that is left out counts as earlier than any other can be. It is 0 if all are left out.
function var int: max_lateness() =
  let { int: lowest = -max([0] ++ [job_due[j] | j in DATED]) } in
  max([lowest * exists(j in DATED)(job_runs[j])] ++
      [lateness(j, job_runs) + lowest * (not job_runs[j]) | j in DATED]);

function var int: rich_measure(int: c) =
  if criterion_resource[c] in RESOURCE then peak[c]
  elseif criterion[c] = "max_lateness" then max_lateness()
  elseif criterion[c] = "skipped" then sum(j in JOB)(job_weight[j] * (not job_runs[j]))
  elseif criterion[c] = "total_span" then
    sum(j in JOB)(job_weight[j] * max(completion[j] - first_start(tasks_of(j)), 0))
  else measure(criterion[c], job_runs)
  endif;

basic = [rich_measure(c) | c in index_set(criterion)] ++
        [spent(a) + spent_on_crews(a) | a in ACCOUNT];

array[int] of int: rich_criteria_digests = [digest(criterion_resource), digest(task_job)];
