"""The jobs that the criteria judge."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from typing import Any

from cpmodels.problems.multi_criteria import named_criteria
from cpmodels.problems.objective import DUE_DATE_CRITERIA, JOB_CRITERIA
from cpmodels.problems.parts import Job, Task
from cpmodels.problems.problem import Problem
from cpmodels.translators.parts.flat_lists import joined, offsets, split
from cpmodels.translators.parts.grid import weight_step
from cpmodels.translators.parts.network import Network
from cpmodels.translators.parts.units import in_steps

RICH_JOB_CRITERIA = frozenset({"total_span", "skipped"})


@dataclass(frozen=True, kw_only=True)
class Jobs:
    """Empty unless a criterion over jobs is in use. A task without a job is one.

    The *closers* of a job are those of its tasks that may be the last to end.
    """

    first_closer: list[int]
    closer: list[int]
    job_release: list[int]
    job_has_due: list[bool]
    job_due: list[int]
    job_weight: list[int]

    @cached_property
    def closers(self) -> list[list[int]]:
        return split(self.closer, self.first_closer)

    @cached_property
    def dated(self) -> list[int]:
        """The jobs that have a due date."""
        return [job for job, has_due in enumerate(self.job_has_due) if has_due]

    def only(self, jobs: Sequence[int]) -> "Jobs":
        """Some of the jobs."""
        closers = [self.closers[job] for job in jobs]
        lists = ("job_release", "job_has_due", "job_due", "job_weight")
        own = {name: [getattr(self, name)[job] for job in jobs] for name in lists}
        return Jobs(first_closer=offsets(closers), closer=joined(closers), **own)

    def measure(self, criterion: str, end: Sequence[Any]) -> Any:
        """The value of a criterion over jobs, given each task's end. It is whole if those are."""
        done = [max(end[task] for task in closers) for closers in self.closers]
        if criterion in ("total_completion", "total_flow"):
            since = self.job_release if criterion == "total_flow" else [0] * len(done)
            jobs = zip(self.job_weight, done, since, strict=True)
            return sum(weight * (time - origin) for weight, time, origin in jobs)
        late = [(self.job_weight[job], done[job] - self.job_due[job]) for job in self.dated]
        match criterion:
            case "max_lateness":
                return max((by for _, by in late), default=0)
            case "max_tardiness":
                return max([0, *(by for _, by in late)])
            case "total_tardiness":
                return sum(weight * max(by, 0) for weight, by in late)
            case "total_earliness":
                return sum(weight * max(-by, 0) for weight, by in late)
        return sum(weight for weight, by in late if by > 0)


def jobs_of(problem: Problem, step: Fraction, network: Network) -> Jobs:
    named = named_criteria(problem)
    judged = named.intersection(JOB_CRITERIA) or (problem._rich_rule and named & RICH_JOB_CRITERIA)
    found = _closers(problem, network) if judged else []
    jobs, closers = [job for job, _ in found], [tasks for _, tasks in found]
    dated = bool(named.intersection(DUE_DATE_CRITERIA))
    return Jobs(
        first_closer=offsets(closers),
        closer=joined(closers),
        job_release=in_steps((job.release for job in jobs), step),
        job_has_due=[dated and job.due is not None for job in jobs],
        job_due=in_steps(((job.due or 0) if dated else 0 for job in jobs), step),
        job_weight=in_steps((job.weight for job in jobs), weight_step(problem)) if jobs else [],
    )


def _closers(problem: Problem, network: Network) -> list[tuple[Job | Task, list[int]]]:
    tasks, closers = problem.tasks, defaultdict(list)
    for number, task in enumerate(tasks):
        if all(tasks[after].job != task.job for after in network.successors[number]):
            closers[task.job].append(number)
    return [
        *((job, closers[job.name]) for job in problem.jobs if job.name in closers),
        *((task, [number]) for number, task in enumerate(tasks) if not task.job),
    ]
