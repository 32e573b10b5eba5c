"""The objective, the limits and the budgets. Compare lib/criteria.mzn."""

from collections.abc import Mapping
from functools import cached_property

from ortools.sat.python.cp_model import CpModel, IntVar, LinearExpr, LinearExprT

from cpmodels.cpsat.lib.network import Times
from cpmodels.cpsat.lib.objective import add_limits, at_least, minimise_weighted, terms_of
from cpmodels.cpsat.lib.tasks import TaskModel, Tasks


def minimise(
    model: CpModel, tasks: Tasks, overload: LinearExprT = 0, total_setup: LinearExprT = 0
) -> TaskModel:
    return TaskModel(
        model=model,
        data=tasks.data,
        tasks=tasks,
        objective=objective_of(model, tasks, {"overload": overload, "total_setup": total_setup}),
        decisions={"start": tasks.start},
        linear=tasks.data.objective.term_name != ["makespan"],
    )


def objective_of(
    model: CpModel, tasks: Times, own: Mapping[str, LinearExprT], criteria: "Criteria | None" = None
) -> IntVar:
    """Returns the objective. A model gives its `own` criteria, which are not about the ends."""
    objective, criteria = tasks.data.objective, criteria or Criteria(model, tasks)
    basic = [
        own[name] if name in own else getattr(criteria, name)() for name in objective.criterion
    ]
    basic += map(criteria.spent, range(len(objective.account)))
    terms = terms_of(model, objective, basic, least := tasks.data.least_terms)
    add_limits(model, objective, terms)
    return minimise_weighted(model, objective, terms, least)


class Criteria:
    """A method for each criterion. Its expression is at least the true value, and can equal it."""

    def __init__(self, model: CpModel, tasks: Times) -> None:
        self._model, self._tasks = model, tasks
        self._jobs = tasks.data.objective.jobs
        self._span = tasks.data.horizon + max(map(abs, self._jobs.job_due), default=0)

    def makespan(self) -> LinearExprT:
        return self._tasks.makespan

    def max_lateness(self) -> LinearExprT:
        return self._at_least(-self._span, *self._lateness)

    def max_tardiness(self) -> LinearExprT:
        return self._at_least(0, *self._lateness)

    def total_tardiness(self) -> LinearExprT:
        return self._weighted([self._at_least(0, late) for late in self._lateness])

    def total_earliness(self) -> LinearExprT:
        return self._weighted([self._at_least(0, -late) for late in self._lateness])

    def tardy_jobs(self) -> LinearExprT:
        tardy = [self._model.new_bool_var("") for _ in self._lateness]
        for literal, late in zip(tardy, self._lateness, strict=True):
            self._model.add(late <= 0).only_enforce_if(~literal)
        return self._weighted(tardy)

    def total_completion(self) -> LinearExprT:
        return LinearExpr.weighted_sum(self._completion, self._jobs.job_weight)

    def total_flow(self) -> LinearExprT:
        flows = [self._since(job, release) for job, release in enumerate(self._jobs.job_release)]
        return LinearExpr.weighted_sum(flows, self._jobs.job_weight)

    def spent(self, account: int) -> LinearExprT:
        charges = self._tasks.data.objective.charges[account]
        return LinearExpr.weighted_sum(self._tasks.charged, charges)

    def _since(self, job: int, time: int) -> LinearExprT:
        """From a time to a job's completion."""
        return self._completion[job] - time

    @cached_property
    def _completion(self) -> list[LinearExprT]:
        return [self._last([self._tasks.end[t] for t in tasks]) for tasks in self._jobs.closers]

    @cached_property
    def _lateness(self) -> list[LinearExprT]:
        return [self._since(job, self._jobs.job_due[job]) for job in self._jobs.dated]

    def _last(self, ends: list[LinearExprT]) -> LinearExprT:
        if len(ends) == 1:
            return ends[0]
        last = self._model.new_int_var(0, self._tasks.data.horizon, "")
        self._model.add_max_equality(last, ends)
        return last

    def _at_least(self, least: int, *values: LinearExprT) -> IntVar:
        return at_least(self._model, least, self._span, values)

    def _weighted(self, by_dated_job: list[IntVar]) -> LinearExprT:
        weights = [self._jobs.job_weight[job] for job in self._jobs.dated]
        return LinearExpr.weighted_sum(by_dated_job, weights)
