"""Nepomiastchy's coordinate descent, compiled: move one task at a time to its cheapest start."""

from typing import NamedTuple

from cpmodels.algorithms.arrays import Ints, Nodes
from cpmodels.algorithms.chance import random_below
from cpmodels.algorithms.compiled import inner, kernel

# Places in `Plan.state`, after that of the random numbers.
SHORTAGE, OVERLOAD = 1, 2


class Links(NamedTuple):
    """Task t starts at least ``gap[k]`` from ``other[k]``, for k from ``first[t]`` to the next."""

    first: Nodes
    other: Nodes
    gap: Ints


class Factory(NamedTuple):
    duration: Ints
    first_use: Nodes
    resource: Nodes
    amount: Ints
    price: Ints  # By resource; below 0 where the capacity is hard.
    hard_price: int
    before: Links
    after: Links


class Plan(NamedTuple):
    state: Ints
    start: Ints
    earliest: Ints
    latest: Ints  # Start.
    free: Ints  # By resource and step: the capacity less the load.
    cost: Ints  # By step, for the task being moved: the paper's Z.


@kernel
def load(factory: Factory, plan: Plan, tasks: Nodes, sign: int) -> None:
    """Put tasks on their resources, or take them off."""
    for task in tasks:
        _load(factory, plan, task, sign)


@kernel
def sweep(factory: Factory, plan: Plan, tasks: Nodes) -> None:
    """Move each task once, in a random order."""
    for at in range(len(tasks)):
        other = at + random_below(plan.state, len(tasks) - at)
        tasks[at], tasks[other] = tasks[other], tasks[at]
        task = tasks[at]
        first, last = _window(factory, plan, task)
        if first < last and factory.duration[task]:
            _load(factory, plan, task, -1)
            plan.start[task] = _cheapest_start(factory, plan, task, first, last)
            _load(factory, plan, task, 1)
        elif first < last:
            plan.start[task] = first if random_below(plan.state, 2) else last


@inner
def _window(factory: Factory, plan: Plan, task: int) -> tuple[int, int]:
    first, last = plan.earliest[task], plan.latest[task]
    before, after = factory.before, factory.after
    for link in range(before.first[task], before.first[task + 1]):
        first = max(first, plan.start[before.other[link]] + before.gap[link])
    for link in range(after.first[task], after.first[task + 1]):
        last = min(last, plan.start[after.other[link]] - after.gap[link])
    return first, last


@inner
def _cheapest_start(factory: Factory, plan: Plan, task: int, first: int, last: int) -> int:
    """Slide the task along: each step adds one cost and drops one. A coin settles ties."""
    duration, cost = factory.duration[task], plan.cost
    for time in range(first, last + duration):
        cost[time] = 0
    for use in range(factory.first_use[task], factory.first_use[task + 1]):
        resource, amount = factory.resource[use], factory.amount[use]
        price = factory.price[resource] if factory.price[resource] >= 0 else factory.hard_price
        for time in range(first, last + duration):
            cost[time] += price * min(max(amount - plan.free[resource, time], 0), amount)
    prefers_late = random_below(plan.state, 2)
    best, total, least = first, 0, 0  # Only differences matter, so the first start counts as 0.
    for start in range(first + 1, last + 1):
        total += cost[start + duration - 1] - cost[start - 1]
        if total < least + prefers_late:
            best, least = start, total
    return best


@inner
def _load(factory: Factory, plan: Plan, task: int, sign: int) -> None:
    for use in range(factory.first_use[task], factory.first_use[task + 1]):
        resource, growth = factory.resource[use], 0
        for time in range(plan.start[task], plan.start[task] + factory.duration[task]):
            growth += min(plan.free[resource, time], 0)
            plan.free[resource, time] -= sign * factory.amount[use]
            growth -= min(plan.free[resource, time], 0)
        if factory.price[resource] < 0:
            plan.state[SHORTAGE] += growth
        else:
            plan.state[OVERLOAD] += factory.price[resource] * growth
