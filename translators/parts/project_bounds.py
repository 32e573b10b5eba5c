"""What the resources prove without search: a bound on the makespan, or that nothing fits."""

from collections import defaultdict
from collections.abc import Sequence
from operator import mul

from cpmodels.base.numbers import show
from cpmodels.translators.parts.resources import HARD, Calendars, Demands
from cpmodels.translators.parts.tasks import TaskData


def task_that_fits_nowhere(
    data: TaskData, demands: Demands, calendars: Calendars, pauses: Sequence[bool]
) -> str | None:
    """In words, a task for which some resource has no room in any mode, even with no other task."""
    refusals: dict[int, int] = {}
    for resource in _hard(calendars):
        lowest = min(calendars.capacities[resource])
        for mode, amount in zip(
            demands.modes_on(resource), demands.amounts_of(resource), strict=True
        ):
            if pauses[mode] and amount <= demands.capacity[resource]:
                continue
            if amount > lowest and not _has_room(data, calendars, resource, mode, amount):
                refusals.setdefault(mode, resource)
    for task in sorted({data.owner[mode] for mode in refusals}):
        if all(mode in refusals for mode in data.modes(task)):
            causes = (_refusal(data, demands, refusals[mode], mode) for mode in data.modes(task))
            return f"task {data.task_name[task]!r} fits no resource: " + "; ".join(
                dict.fromkeys(causes)
            )
    return None


def energy_bound(data: TaskData, demands: Demands, calendars: Calendars) -> tuple[int, str | None]:
    """When the busiest resource can have done its least work; and in words, if that is too late."""
    bound, tails = 0, data.network.tails(data.shortest)
    for resource in _hard(calendars):
        tasks, left = _least_work(data, demands, resource)
        if not tasks:
            continue
        since, until = min(data.earliest[t] for t in tasks), max(data.latest[t] for t in tasks)
        for start, end, capacity in calendars.periods(resource, since, until):
            if left <= (end - start) * capacity:
                bound = max(bound, start - (-left // capacity) + min(tails[t] for t in tasks))
                break
            left -= (end - start) * capacity
        else:
            name = demands.resource_name[resource]
            return 0, f"resource {name!r} has too little capacity for its work in the time allowed"
    return bound, None


def _hard(calendars: Calendars) -> list[int]:
    return [resource for resource, price in enumerate(calendars.overtime_price) if price == HARD]


def _has_room(data: TaskData, calendars: Calendars, resource: int, mode: int, amount: int) -> bool:
    task = data.owner[mode]
    since = data.earliest[task]
    for _, end, capacity in calendars.periods(resource, since, data.latest[task]):
        if capacity < amount:
            since = end
        elif end - since >= data.duration[mode]:
            return True
    return False


def _refusal(data: TaskData, demands: Demands, resource: int, mode: int) -> str:
    name = demands.resource_name[resource]
    if dict(demands.users[resource])[mode] > demands.capacity[resource]:
        return f"it needs more of {name!r} than there ever is"
    length = show(data.duration[mode] * data.time_step)
    return f"{name!r} never has room for an unbroken {length} in its window; it is not pausable"


def _least_work(data: TaskData, demands: Demands, resource: int) -> tuple[list[int], int]:
    """The tasks that need the resource in every mode, and the least of amount times duration."""
    modes = [mode for mode in demands.modes_on(resource) if mode < data.first_mode[-1]]  # No seats.
    tasks = list(map(data.owner.__getitem__, modes))
    work = map(mul, demands.amounts_of(resource), map(data.duration.__getitem__, modes))
    if len(data.duration) == data.size:
        return tasks, sum(work)
    options = defaultdict(list)
    for task, each in zip(tasks, work, strict=True):
        options[task].append(each)
    bound = [task for task, each in options.items() if len(each) == len(data.modes(task))]
    return bound, sum(min(options[task]) for task in bound)
