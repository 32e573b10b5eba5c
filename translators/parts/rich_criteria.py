"""What the criteria of a rich shop need beyond `CriteriaData`."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import count

from cpmodels.problems.objective import PEAK
from cpmodels.problems.problem import Problem
from cpmodels.translators.parts.resources import Demands

NO_RESOURCE = -1


@dataclass(frozen=True, kw_only=True)
class RichCriteria:
    """A criterion that is a peak has its `criterion_resource`. Each task has its `task_job`. The
    jobs are numbered as in `Jobs`, also where that is empty."""

    criterion_resource: list[int]
    task_job: list[int]

    @cached_property
    def tasks(self) -> list[list[int]]:
        """By job."""
        tasks: list[list[int]] = [[] for _ in set(self.task_job)]
        for task, job in enumerate(self.task_job):
            tasks[job].append(task)
        return tasks


def rich_criteria_of(problem: Problem, demands: Demands, criteria: Sequence[str]) -> RichCriteria:
    with_tasks = set(problem._columns.job)
    named = [job.name for job in problem.jobs if job.name in with_tasks]
    number, own_job = {name: at for at, name in enumerate(named)}, count(len(named))
    return RichCriteria(
        criterion_resource=[
            demands.number[name.removeprefix(PEAK)] if name.startswith(PEAK) else NO_RESOURCE
            for name in criteria
        ],
        task_job=[number[job] if job else next(own_job) for job in problem._columns.job],
    )
