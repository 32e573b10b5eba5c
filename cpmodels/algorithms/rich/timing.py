"""The first time at which a team fits: its pauses, its batch, its attendance and its loads."""

from cpmodels.algorithms.arrays import NEVER, NONE
from cpmodels.algorithms.compiled import portable
from cpmodels.algorithms.rich.profiles import calm_from, first_fit, gap_after
from cpmodels.algorithms.rich.tables import HELD, Option, Shop


@portable
def fit(shop: Shop, task: int, option: Option, size: int, since: int) -> int:
    """For the first `size` of an option's team. It sets the option's `end` and `leader`."""
    while since < NEVER:
        later = _first_obstacle(shop, task, option, option.first_team + size, since)
        if later == since:
            return since
        since = later
    return NEVER


@portable
def _first_obstacle(shop: Shop, task: int, option: Option, end_team: int, start: int) -> int:
    """The next start that is worth a try: this one, if it fits."""
    option.end, option.leader = start + option.duration, task
    if shop.tasks[task].pauses:
        later = _wait_out_breaks(shop, option, end_team, start)
        if later > start:
            return later
    for at in range(option.first_team, end_team):
        oven = shop.options[shop.items[at]].oven
        later = start if oven == NONE else _find_batch(shop, task, option, oven, start)
        if later > start:
            return later
    if option.end < option.least_end:
        return min(start + option.least_end - option.end, NEVER)
    for at in range(option.first_team, end_team):
        later = _room_for(shop, task, shop.options[shop.items[at]], start, option.end)
        if later > start:
            return later
    return start


@portable
def _wait_out_breaks(shop: Shop, option: Option, end_team: int, start: int) -> int:
    """Set the option's end. If it would start in a break, return that one's end instead."""
    time, left = start, option.duration
    while True:
        closes = reopens = NEVER
        for at in range(option.first_team, end_team):
            each = shop.options[shop.items[at]]
            gap = gap_after(shop, each.first_break, each.end_break, time)
            if gap < each.end_break and shop.gaps[gap].start < closes:
                closes, reopens = shop.gaps[gap].start, shop.gaps[gap].end
        if closes <= start and time == start:
            return reopens
        if time + left <= closes:
            option.end = time + left
            return start
        time, left = reopens, left - max(closes - time, 0)


@portable
def _find_batch(shop: Shop, number: int, option: Option, oven: int, start: int) -> int:
    """The start of the first batch that it can join, or else of a new one after all others."""
    task, use = shop.tasks[number], shop.uses[oven]
    resource, found = shop.resources[use.resource], NONE
    at = resource.last
    while at != NONE and shop.tasks[shop.uses[at].task].start >= start:
        leader = shop.tasks[shop.uses[at].task]
        done = option.end if leader.start == start else leader.start + option.duration
        if leader.family == task.family and done <= leader.end:
            overtime = may_work_overtime(shop, number)
            fits = first_fit(shop, use.resource, leader.start, 1, use.amount, overtime, True)
            found = shop.uses[at].task if fits == leader.start else found
        at = NONE if use.blocks else shop.uses[at].earlier  # It might stay into the next batch.
    if found != NONE:
        option.end, option.leader = shop.tasks[found].end, found
        return shop.tasks[found].start
    if shop.choices[number].pads:
        option.end = max(option.end, start + task.longest_in_family)
    if resource.last != NONE:
        start = max(start, shop.tasks[shop.uses[resource.last].task].end)
    return calm_from(shop, resource, start, 0)


@portable
def _room_for(shop: Shop, task: int, option: Option, start: int, end: int) -> int:
    if option.first_absence < option.end_absence:
        wait = max(_until_attended(shop, option, start), _until_attended(shop, option, end))
        if wait:
            return start + wait
    overtime = may_work_overtime(shop, task)
    for at in range(option.first_use, option.end_use):
        use = shop.uses[at]
        if use.kind == HELD:
            later = first_fit(
                shop, use.resource, start, end - start, use.amount, overtime, use.pauses
            )
            if later > start:
                return later
    return start


@portable
def _until_attended(shop: Shop, option: Option, time: int) -> int:
    gap = gap_after(shop, option.first_absence, option.end_absence, time)
    is_inside = gap < option.end_absence and shop.gaps[gap].start < time
    return shop.gaps[gap].end - time if is_inside else 0


@portable
def may_work_overtime(shop: Shop, task: int) -> bool:
    return shop.choices[task].overtime or shop.status[0].is_stuck
