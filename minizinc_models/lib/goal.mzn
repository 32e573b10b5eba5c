% The objective, the limits and the budgets, for the models that include tasks.mzn.
%
% Minimise a weighted sum of terms, each of which has a most. A criterion depends on the times. An
% account adds up a charge for each chosen mode: the cost, or one resource's consumption.

array[1..2] of int: objective_step;

array[int] of string: criterion;
set of int: CRITERION = index_set(criterion);
array[CRITERION] of int: criterion_weight;
array[CRITERION] of int: criterion_most;

array[int] of string: account;
set of int: ACCOUNT = index_set(account);
array[ACCOUNT] of int: account_weight;
array[ACCOUNT] of int: account_most;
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
function var int: lateness(int: j) = completion[j] - job_due[j];

var int: overload;                 % each model says what it is

function var int: measure(string: name) =
  if name = "makespan" then makespan
  elseif name = "max_lateness" then max(j in DATED)(lateness(j))
  elseif name = "max_tardiness" then max([0] ++ [lateness(j) | j in DATED])
  elseif name = "total_tardiness" then sum(j in DATED)(job_weight[j] * max(lateness(j), 0))
  elseif name = "total_earliness" then sum(j in DATED)(job_weight[j] * max(-lateness(j), 0))
  elseif name = "tardy_jobs" then sum(j in DATED)(job_weight[j] * (lateness(j) > 0))
  elseif name = "total_completion" then sum(j in JOB)(job_weight[j] * completion[j])
  elseif name = "total_flow" then sum(j in JOB)(job_weight[j] * (completion[j] - job_release[j]))
  else overload
  endif;

function var int: spent(int: a) = sum(t in TASK)(
  in_mode(t, [charge[a * card(MODE) + m] | m in modes(t)])
);

constraint forall(c in CRITERION)(measure(criterion[c]) <= criterion_most[c]);
constraint forall(a in ACCOUNT)(spent(a) <= account_most[a]);

var int: objective =
  sum(c in CRITERION)(criterion_weight[c] * measure(criterion[c])) +
  sum(a in ACCOUNT)(account_weight[a] * spent(a));
