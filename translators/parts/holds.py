"""What groups hold from their first start to their last end, in whole numbers."""

from collections.abc import Iterator
from dataclasses import dataclass

from cpmodels.base.errors import listed
from cpmodels.problems.problem import Problem, allows_overtime
from cpmodels.translators.parts.flat_lists import joined, offsets, split
from cpmodels.translators.parts.resources import Demands


@dataclass(frozen=True, kw_only=True)
class Holds:
    """Hold h is an amount of a resource, for the tasks from ``first_holder[h]`` to the next."""

    hold_resource: list[int]
    hold_amount: list[int]
    first_holder: list[int]
    holder: list[int]

    def __iter__(self) -> Iterator[tuple[int, int, list[int]]]:
        tasks = split(self.holder, self.first_holder)
        return zip(self.hold_resource, self.hold_amount, tasks, strict=True)


def holds_of(problem: Problem, demands: Demands) -> Holds:
    number = problem._columns.number
    holds = [(*use, group) for group in problem.groups for use in demands.in_steps(group.holds)]
    holders = [[number[name] for name in group.tasks] for _, _, group in holds]
    return Holds(
        hold_resource=[resource for resource, _, _ in holds],
        hold_amount=[amount for _, amount, _ in holds],
        first_holder=offsets(holders),
        holder=joined(holders),
    )


def oversized_hold(problem: Problem) -> str | None:
    """In words, a group that takes time and holds more than there ever is."""
    hard = {x.name: x._peak for x in problem.resources if not allows_overtime(problem, x)}
    for group in (group for group in problem.groups if group.holds):
        tasks = (problem.tasks[problem._columns.number[name]] for name in group.tasks)
        if any(not task.optional and all(x.duration for x in task.modes) for task in tasks):
            for name in (name for name, x in group.holds.items() if x > hard.get(name, x)):
                return f"the tasks {listed(group.tasks)} hold more of {name!r} than there ever is"
    return None
