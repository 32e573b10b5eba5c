"""Batch machines in whole numbers."""

from dataclasses import dataclass

from cpmodels.problems.problem import Problem
from cpmodels.translators.parts.resources import Demands


@dataclass(frozen=True, kw_only=True)
class Batches:
    """On an `oven`, tasks of one `batch_family` may start and end together."""

    oven: list[int]
    batch_family: list[int]  # By task.


def batches_of(problem: Problem, demands: Demands) -> Batches:
    families: dict[str | None, int] = {}
    return Batches(
        oven=[demands.number[each.name] for each in problem.resources if each.batch],
        batch_family=[families.setdefault(task.family, len(families)) for task in problem.tasks],
    )


def longest_in_batches(problem: Problem, longest: list[int]) -> list[int]:
    """Each task may last as long as any other on its ovens."""
    columns, found = problem._columns, list(longest)
    for oven in (each for each in problem.resources if each.batch):
        tasks = columns.tasks_on(oven.name)
        most = max(map(longest.__getitem__, tasks), default=0)
        for task in tasks:
            found[task] = max(found[task], most)
    return found
