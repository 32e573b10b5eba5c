"""The size of a pool as a constraint, which more members relax."""

from itertools import chain

from cpmodels.base.numbers import Number
from cpmodels.explaining.relaxations import HIDDEN, Fields, Relaxable, change
from cpmodels.problems.problem import Problem
from cpmodels.problems.resources import Resource


class PoolSize(Relaxable):
    """A new member has no calendar and no rules, and costs as much as the cheapest."""

    def __init__(self, problem: Problem, at: int) -> None:
        self._at, self._pool = at, problem.resources[at]
        name, size = self._pool.name, len(self._pool.members)
        members = [each for each in problem.resources if each.name in self._pool.members]
        self._cost = min(each.unit_cost for each in members)
        self._is_plain = all(
            each.to_dict().keys() <= {"name", "unit_cost"} and each.name not in problem._setups
            for each in members
        )
        takes = {t.name: int(max(m.uses.get(name, 0) for m in t.modes)) for t in problem.tasks}
        apart = (sum(map(takes.__getitem__, x.tasks)) for x in problem.groups if x.different)
        self.step, self.most, self._at_once = (
            1,
            sum(takes.values()),
            max(0, *takes.values(), *apart),
        )
        self._describe("pool", name, size, f"pool {name!r} has {_members(size)}")

    def relax(self, fields: Fields, by: Number | None) -> None:
        """To remove the limit, a few members who can do all at once keep the model small."""
        count, capacity = (self._at_once, self.most) if by is None else (int(by), 1)
        names = [f"{HIDDEN}{self._pool.name} {number}" for number in range(count)]
        change(fields, "resources", self._at, members=[*self._pool.members, *names])
        fields["resources"] += [
            Resource(name=name, capacity=capacity, unit_cost=self._cost) for name in names
        ]

    def advice(self, value: int) -> str:
        proviso = "" if self._is_plain else ", free of the others' calendars and rules"
        return f"add {_members(value - len(self._pool.members))} to {self._pool.name!r}{proviso}"


def is_only_a_member(problem: Problem, resource: Resource) -> bool:
    """Whether it is one of many, so that the size of its pools speaks for its capacity."""
    name, columns = resource.name, problem._columns
    if resource._peak != 1 or not any(name in each.members for each in problem.resources):
        return False
    named = chain(
        (mode.uses for mode in columns.modes),
        (members for task in problem.tasks for members in task.assigned.values()),
        (setup.uses for setup in problem.setups),
        (group.holds for group in problem.groups),
    )
    return not (resource.batch or any(name in each for each in named))


def _members(count: int) -> str:
    return f"{count} member{'s' * (count != 1)}"
