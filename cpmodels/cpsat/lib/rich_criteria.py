"""The criteria of a rich shop. Compare lib/rich_criteria.mzn."""

from functools import cached_property
from typing import Any

from ortools.sat.python.cp_model import CpModel, LinearExpr, LinearExprT

from cpmodels.cpsat.lib.criteria import Criteria
from cpmodels.cpsat.lib.resources import load_of
from cpmodels.cpsat.lib.rich_tasks import RichTasks, negation
from cpmodels.cpsat.lib.setters import Crews
from cpmodels.translators.parts.rich_criteria import NO_RESOURCE


def peaks(model: CpModel, tasks: RichTasks) -> dict[str, LinearExprT]:
    """By criterion."""
    data, found = tasks.data, dict[str, LinearExprT]()
    judged = zip(data.objective.criterion, data.rich_criteria.criterion_resource, strict=True)
    for (name, resource), most in zip(judged, data.objective.term_most, strict=False):
        if resource != NO_RESOURCE:
            load = load_of(model, tasks, resource, data.demands.users[resource])
            found[name] = model.new_int_var(0, max(most, 0), "")
            model.add_cumulative([x for x, _ in load], [amount for _, amount in load], found[name])
    return found


class RichCriteria(Criteria):
    """A job of which nothing runs is complete at time 0, and is neither late nor early."""

    _tasks: RichTasks

    def __init__(self, model: CpModel, tasks: RichTasks, crews: Crews) -> None:
        super().__init__(model, tasks)
        self._crews = crews

    def max_lateness(self) -> LinearExprT:
        latest, runs = self._at_least(-self._span), [self._runs[job] for job in self._jobs.dated]
        for late, its_job_runs in zip(self._lateness, runs, strict=True):
            self._model.add(latest >= late).only_enforce_if(its_job_runs)
        self._model.add(latest >= 0).only_enforce_if(list(map(negation, runs)))
        return latest

    def total_span(self) -> LinearExprT:
        tasks, spans = self._tasks, []
        for job, own in enumerate(tasks.data.rich_criteria.tasks):
            spans.append(span := self._at_least(0))
            for task in (t for t in own if not set(own) & set(tasks.data.network.predecessors[t])):
                covers = self._model.add(tasks.start[task] + span >= self._completion[job])
                covers.only_enforce_if(tasks.runs(task))
        return LinearExpr.weighted_sum(spans, self._jobs.job_weight)

    def skipped(self) -> LinearExprT:
        return LinearExpr.weighted_sum(list(map(negation, self._runs)), self._jobs.job_weight)

    def spent(self, account: int) -> LinearExprT:
        crews, called = self._tasks.data.setters.crews, self._crews.called
        charges = [crews[crew].charges[account] for _, crew in called]
        return LinearExpr.weighted_sum([super().spent(account), *called.values()], [1, *charges])

    def _since(self, job: int, time: int) -> LinearExprT:
        since: LinearExprT = self._completion[job] - time * self._runs[job]
        return since

    @cached_property
    def _runs(self) -> list[Any]:
        """By job."""
        tasks = self._tasks
        return [tasks.any_of(list(map(tasks.runs, own))) for own in tasks.data.rich_criteria.tasks]
