% The criteria of the common description, for the models that include network.mzn and objective.mzn.
%
% A basic term is a criterion, which depends on the times, or after those an account, which adds up
% a charge for each chosen mode: the cost, or one resource's consumption.

array[int] of string: COMMON_CRITERIA = [
  "makespan", "max_lateness", "max_tardiness", "total_tardiness", "tardy_jobs", "total_earliness",
  "total_completion", "total_flow", "overload", "total_setup", "preemptions"
];
array[int] of string: criterion;
function array[int] of string: named_criteria() =
  [name | name in criterion] ++ [term_name[k] | k in TERM where k < length(criterion)];

set of int: ACCOUNT = 0..card(BASIC) - length(criterion) - 1;
array[int] of int: charge;         % the first account's for every mode, then the second's

array[int] of int: job_weight;     % there are jobs only if a criterion judges them
set of int: JOB = index_set(job_weight);
array[JOB] of int: job_release;
array[JOB] of bool: job_has_due;
array[JOB] of int: job_due;
array[int] of int: first_closer;
array[int] of int: closer;         % the tasks that may be the last of their job to end

set of int: DATED = {j | j in JOB where job_has_due[j]};
array[JOB] of var int: completion = array1d(JOB, [
  max(i in first_closer[j]..first_closer[j + 1] - 1)(finish[closer[i]]) | j in JOB
]);

% A job of which nothing runs is complete at time 0, and is neither late nor early.
function var int: since(int: j, int: time, var bool: runs) = completion[j] - time * runs;
function var int: lateness(int: j, array[int] of var bool: runs) = since(j, job_due[j], runs[j]);

var int: overload;                 % each model says what it is

function var int: measure(string: name, array[int] of var bool: runs) =
  if name = "makespan" then makespan
  elseif name = "max_lateness" then max(j in DATED)(lateness(j, runs))
  elseif name = "max_tardiness" then max([0] ++ [lateness(j, runs) | j in DATED])
  elseif name = "total_tardiness" then sum(j in DATED)(job_weight[j] * max(lateness(j, runs), 0))
  elseif name = "total_earliness" then sum(j in DATED)(job_weight[j] * max(-lateness(j, runs), 0))
  elseif name = "tardy_jobs" then sum(j in DATED)(job_weight[j] * (lateness(j, runs) > 0))
  elseif name = "total_completion" then sum(j in JOB)(job_weight[j] * completion[j])
  elseif name = "total_flow" then sum(j in JOB)(job_weight[j] * since(j, job_release[j], runs[j]))
  elseif name = "preemptions" then preemptions()
  elseif name = "total_setup" then total_setup()
  else overload
  endif;

function var int: spent(int: a) = charged(array1d(MODE, [charge[a * card(MODE) + m] | m in MODE]));

function array[int] of var int: common_terms() =
  let { array[JOB] of bool: all_run = array1d(JOB, [true | j in JOB]) } in
  [measure(name, all_run) | name in criterion] ++ [spent(a) | a in ACCOUNT];

% Each model says what they are: the common ones, or those of rich_criteria.mzn.
array[int] of string: CRITERIA;
array[int] of var int: basic;

constraint limits(basic);
var int: objective = weighted(basic);

array[int] of int: criteria_digests = [
  criteria_digest(criterion), digest(charge), digest(first_closer), digest(closer),
  digest(job_release), digest(job_has_due), digest(job_due), digest(job_weight)
];
