"""A resource's load or a stock's level over time, for the picture and for the page alike."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from fractions import Fraction
from itertools import pairwise
from math import inf
from typing import NamedTuple

from cpmodels.base.numbers import Number
from cpmodels.checking.load import stretches
from cpmodels.checking.placement import Placement, ShopRulePlacement
from cpmodels.checking.stocks import level_of
from cpmodels.problems.problem import Problem, allows_overtime
from cpmodels.problems.resources import Resource


class Step(NamedTuple):
    """A time in which nothing changes. A pool's members may be busy with `other` work too."""

    start: Number
    end: Number
    load: Number
    capacity: Number
    other: Number = 0


class Profile(NamedTuple):
    """The load of a stock is its level. `deliveries` are times with amounts."""

    steps: list[Step]
    overtime_limit: Number | None = None
    deliveries: Sequence[tuple[Number, Number]] = ()

    @property
    def highest(self) -> Number:
        """Of all that there is to draw, and never 0."""
        loads = (step.load + step.other for step in self.steps)
        limits = (x.capacity + (self.overtime_limit or 0) for x in self.steps if x.capacity < inf)
        return max([*loads, *limits, *(amount for _, amount in self.deliveries)]) or 1


def profile_end(resources: Iterable[Resource], placement: Placement) -> Number:
    """With a stock it is a little after the last task, to show what that task gives."""
    end = max(placement.end, default=0) or 1
    return end * Fraction(51, 50) if any(each.kind == "stock" for each in resources) else end


def profile_of(problem: Problem, resource: Resource, placement: Placement, end: Number) -> Profile:
    if resource.kind == "renewable":
        steps = [Step(*each[:4]) for each in stretches(resource, placement.held(resource), end)]
        limit = resource.overtime_limit if allows_overtime(problem, resource) else None
        return Profile(steps, limit)
    assert isinstance(placement, ShopRulePlacement)
    if resource.kind == "stock":
        return _of_stock(resource, placement, end)
    return _of_pool(problem, resource, placement, end)


def _of_stock(stock: Resource, placement: ShopRulePlacement, end: Number) -> Profile:
    levels = [(time, level) for time, level in level_of(stock, placement) if time < end]
    steps = [
        Step(since, until, level, stock.capacity)
        for (since, level), (until, _) in pairwise([*levels, (end, 0)])
    ]
    return Profile(steps, deliveries=[(x.time, x.amount) for x in stock.deliveries if x.time < end])


def _of_pool(
    problem: Problem, pool: Resource, placement: ShopRulePlacement, end: Number
) -> Profile:
    """The sum of its members' profiles."""
    changes: dict[Number, list[Number]] = defaultdict(lambda: [0, 0, 0])
    for member in (each for each in problem._resources if each.name in pool.members):
        served = {
            problem.tasks[task].name
            for task, assigned in placement.assigned.items()
            if member.name in assigned.get(pool.name, ())
        }
        for since, until, load, capacity, tasks in stretches(member, placement.held(member), end):
            own = len(served.intersection(tasks))
            for at, amount in enumerate((own, capacity, load - own)):
                changes[since][at] += amount
                changes[until][at] -= amount
    steps, totals = [], list[Number]([0, 0, 0])
    for since, until in pairwise(sorted(changes)):
        totals = [total + change for total, change in zip(totals, changes[since], strict=True)]
        steps.append(Step(since, until, *totals))
    return Profile(steps)
