"""The load and the capacity of each resource over time. Each profile ends in a step at `NEVER`."""

from cpmodels.algorithms.arrays import NEVER
from cpmodels.algorithms.compiled import portable
from cpmodels.algorithms.rich.tables import Resource, Shop


@portable
def step_at(shop: Shop, resource: Resource, time: int) -> int:
    low, high = resource.first_step, resource.end_step - 1
    while high - low > 1:
        middle = (low + high) >> 1
        if shop.steps[middle].time <= time:
            low = middle
        else:
            high = middle
    return low


@portable
def period_at(shop: Shop, resource: Resource, time: int) -> int:
    low, high = resource.first_period, resource.end_period - 1
    while high - low > 1:
        middle = (low + high) >> 1
        if shop.periods[middle].start <= time:
            low = middle
        else:
            high = middle
    return low


@portable
def first_fit(
    shop: Shop, number: int, since: int, length: int, amount: int, overtime: bool, pauses: bool
) -> int:
    """The first start with room for an amount. What `pauses` needs none in a break. Its length
    depends on its start, so it is only told when the first obstacle ends."""
    resource = shop.resources[number]
    step, period = step_at(shop, resource, since), period_at(shop, resource, since)
    extra, ceiling = resource.overtime if overtime else 0, shop.ceiling[number]
    start = time = since
    while time < start + length and time < NEVER:
        capacity = shop.periods[period].capacity
        step_end, period_end = shop.steps[step + 1].time, shop.periods[period + 1].start
        time = min(step_end, period_end)
        is_full = shop.steps[step].load + amount > min(capacity + extra, ceiling)
        if is_full and (capacity > 0 or not pauses):
            if pauses:
                return time
            start = time
        step += step_end == time
        period += period_end == time
    return start


@portable
def calm_from(shop: Shop, resource: Resource, since: int, level: int) -> int:
    """The first time from which the load stays at or below a level for good."""
    step = resource.end_step - 2
    while shop.steps[step].load <= level:
        if shop.steps[step].time <= since:
            return since
        step -= 1
    return shop.steps[step + 1].time


@portable
def room_for_good(shop: Shop, number: int, since: int, amount: int) -> int:
    """For what is held until further notice. Its calendar is checked when the end is known."""
    resource = shop.resources[number]
    return calm_from(shop, resource, since, min(resource.most, shop.ceiling[number]) - amount)


@portable
def worked_by(shop: Shop, resource: Resource, time: int) -> int:
    period = shop.periods[period_at(shop, resource, time)]
    return period.worked + (time - period.start if period.capacity else 0)


@portable
def after_working(shop: Shop, resource: Resource, since: int, work: int) -> int:
    """The first time by which a resource has been open for some more `work`, which may be less."""
    goal = worked_by(shop, resource, since) + work
    low, high = resource.first_period, resource.end_period - 1
    while high - low > 1:
        middle = (low + high) >> 1
        if shop.periods[middle].worked < goal:
            low = middle
        else:
            high = middle
    period = shop.periods[low]
    if goal <= 0:
        return 0
    return period.start + goal - period.worked if period.capacity else NEVER


@portable
def gap_after(shop: Shop, first: int, end: int, time: int) -> int:
    """The first of some gaps that ends after a time, or else `end`."""
    while first < end:
        middle = (first + end) >> 1
        if shop.gaps[middle].end <= time:
            first = middle + 1
        else:
            end = middle
    return first


@portable
def change_load(shop: Shop, number: int, since: int, until: int, amount: int, use: int) -> None:
    """With a record on the trail."""
    status, resource = shop.status[0], shop.resources[number]
    change = shop.trail[status.changes]
    change.resource, change.since, change.until = number, since, until
    change.amount, change.use, change.last = amount, use, resource.last
    status.changes += 1
    _add(shop, resource, since, until, amount)


@portable
def undo_changes(shop: Shop, mark: int) -> None:
    status = shop.status[0]
    while status.changes > mark:
        status.changes -= 1
        change = shop.trail[status.changes]
        resource = shop.resources[change.resource]
        resource.last = change.last
        _add(shop, resource, change.since, change.until, -change.amount)


@portable
def _add(shop: Shop, resource: Resource, since: int, until: int, amount: int) -> None:
    if amount == 0 or until <= since:
        return
    first = _split(shop, resource, since)
    end = _split(shop, resource, until) if until < NEVER else resource.end_step - 1
    for step in range(first, end):
        shop.steps[step].load += amount
    if until < NEVER:
        _merge(shop, resource, end)
    _merge(shop, resource, first)


@portable
def _split(shop: Shop, resource: Resource, time: int) -> int:
    """The step that begins at a time, which is made if need be."""
    step = step_at(shop, resource, time)
    if shop.steps[step].time == time:
        return step
    for at in range(resource.end_step, step, -1):
        moved, source = shop.steps[at], shop.steps[at - 1]
        moved.time, moved.load = source.time, source.load
    resource.end_step += 1
    shop.steps[step + 1].time = time
    return step + 1


@portable
def _merge(shop: Shop, resource: Resource, step: int) -> None:
    """Drop a step that changes nothing."""
    if step > resource.first_step and shop.steps[step].load == shop.steps[step - 1].load:
        resource.end_step -= 1
        for at in range(step, resource.end_step):
            moved, source = shop.steps[at], shop.steps[at + 1]
            moved.time, moved.load = source.time, source.load
