"""The times of the set-ups that have `uses`, as the checker judges them."""

from collections.abc import Iterator

from cpmodels.base.numbers import show
from cpmodels.checking.placement import Changeover, ShopRulePlacement
from cpmodels.checking.violation import Violation, about
from cpmodels.problems.problem import Problem


def setup_times(problem: Problem, placement: ShopRulePlacement) -> Iterator[Violation]:
    """What they hold is checked with each resource's capacity."""
    for change in placement.attended:
        if fault := _fault(problem, placement, change):
            yield about(problem.tasks[change.task].name, "setup", fault, change.since)
    for task in sorted(placement.setup_start.keys() - {each.task for each in placement.attended}):
        fault = "has a 'setup_start', but no set-up with 'uses' comes before it"
        yield about(problem.tasks[task].name, "setup", fault, placement.setup_start[task])


def _fault(problem: Problem, placement: ShopRulePlacement, change: Changeover) -> str | None:
    task, start = problem.tasks[change.task], placement.setup_start.get(change.task)
    if start is None:
        return f"needs a 'setup_start' for its set-up on {change.machine!r}"
    has = f"has its set-up from {show(start)} to {show(start + change.duration)}"
    if start < change.since:
        return f"{has}, but {change.machine!r} is only free at {show(change.since)}"
    if start + change.duration > placement.start[change.task]:
        return f"{has}, but starts at {show(placement.start[change.task])}"
    if task.setup_start not in (None, start):
        return f"{has}, which is pinned at {show(task.setup_start or 0)}"
    if start < problem.now and task.start is None and task.setup_start is None:
        return f"{has}, in the past: it is now {show(problem.now)}"
    return None
