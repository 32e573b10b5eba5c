"""The batches of ovens and the like, as the checker judges them."""

from collections.abc import Iterator

from cpmodels.base.errors import listed
from cpmodels.base.numbers import Number, show
from cpmodels.checking.placement import Placement, ShopRulePlacement
from cpmodels.checking.violation import Violation
from cpmodels.problems.problem import Problem
from cpmodels.problems.resources import Resource


def batched_tasks(problem: Problem, placement: Placement) -> set[int]:
    """Those whose end depends on their batch."""
    ovens = (each for each in problem.resources if each.batch)
    durations = problem._columns.duration
    return {t for oven in ovens for t in placement.users(oven)[0] if durations[placement.mode[t]]}


def batches(problem: Problem, placement: ShopRulePlacement) -> Iterator[Violation]:
    for oven in (each for each in problem.resources if each.batch):
        for batch in batches_on(oven, placement):
            names = tuple(problem.tasks[task].name for task in batch)
            if fault := _fault(problem, placement, batch):
                yield Violation(
                    rule="batch",
                    message=f"the batch of {listed(names)} on {oven.name!r} {fault}",
                    tasks=names,
                    resource=oven.name,
                    time=placement.start[batch[0]],
                )


def batches_on(oven: Resource, placement: ShopRulePlacement) -> list[list[int]]:
    """The sets of tasks that overlap, in the order of their starts."""
    lasting = (task for task in placement.users(oven)[0] if placement.mode_of(task).duration)
    found: list[list[int]] = []
    busy_until: Number = 0
    for task in sorted(lasting, key=placement.start.__getitem__):
        if not found or placement.start[task] >= busy_until:
            found.append([])
        found[-1].append(task)
        busy_until = max(busy_until, placement.leaves[task])
    return found


def _fault(problem: Problem, placement: ShopRulePlacement, batch: list[int]) -> str | None:
    if len({placement.start[task] for task in batch}) > 1:
        return "does not start together"
    if len({placement.end[task] for task in batch}) > 1:
        return "does not end together"
    if len({problem.tasks[task].family for task in batch}) > 1:
        return "is not of one family"
    start, end = placement.start[batch[0]], placement.end[batch[0]]
    done = [_work_done(placement, task) for task in batch]
    if None in done:
        return f"runs from {show(start)} to {show(end)}, which is too short for its longest task"
    if any(placement.working(task)[0][0] != start for task in batch):
        return f"starts at {show(start)}, when a resource that it uses is closed"
    if (last := max(filter(None, done), default=0)) != end:
        return f"ends at {show(end)} but its longest task is done at {show(last)}"
    return None


def _work_done(placement: ShopRulePlacement, task: int) -> Number | None:
    """When, if that is by its end."""
    left = placement.mode_of(task).duration
    for since, until in placement.working(task):
        if left <= until - since:
            return since + left
        left -= until - since
    return None
