"""Tries a task in all its modes, places it, and takes it back."""

from cpmodels.algorithms.arrays import NEVER, NONE
from cpmodels.algorithms.compiled import portable
from cpmodels.algorithms.rich.machines import is_pending, is_running
from cpmodels.algorithms.rich.profiles import (
    change_load,
    room_for_good,
    undo_changes,
)
from cpmodels.algorithms.rich.repairs import (
    after_lag,
    lateness,
    opener_of,
    release_blockers,
    repair_after_task,
)
from cpmodels.algorithms.rich.tables import (
    FROM_END,
    HELD,
    Option,
    Shop,
    Task,
)
from cpmodels.algorithms.rich.teams import penalty, try_mode


@portable
def is_eligible(shop: Shop, task: Task) -> bool:
    """Whether all tasks that must be placed before it are."""
    for at in range(task.first_link, task.end_link):
        if shop.links[at].orders and is_pending(shop, shop.links[at].other):
            return False
    for at in range(task.first_visit, task.end_visit):
        if shop.visits[at].behind != NONE and is_pending(shop, shop.visits[at].behind):
            return False
    return True


@portable
def try_task(shop: Shop, number: int) -> bool:
    """Find its best mode, if it can be placed now."""
    task, mark = shop.tasks[number], shop.status[0].changes
    since, least_end = _earliest(shop, number)
    release_blockers(shop, number)
    task.mode, best = NONE, 2.0 * NEVER
    for at in range(task.first_mode, task.end_mode):
        mode = shop.options[at]
        work = shop.rule[0].by_duration * mode.duration
        if shop.banned[at] or since + mode.duration + work >= best:
            continue
        mode.start = try_mode(shop, number, mode, since, least_end)
        if mode.start < NEVER:
            score = mode.end + work + (NEVER if lateness(task, mode.start, mode.end) else 0)
            for member in range(mode.first_team, mode.end_team):
                score += penalty(shop, shop.options[shop.items[member]])
            if score < best or (best >= NEVER and mode.end < shop.options[task.mode].end):
                task.mode, best = at, score
    undo_changes(shop, mark)
    return task.mode != NONE


@portable
def place(shop: Shop, number: int) -> None:
    """In the mode that the last try found, at the next place of the list."""
    task, status = shop.tasks[number], shop.status[0]
    shop.marks[status.placed], task.excess, task.setup, task.crew = status.changes, 0, 0, NONE
    if shop.choices[number].runs:
        release_blockers(shop, number)
    task.place = status.placed
    status.placed += 1
    status.effort += 1
    if not shop.choices[number].runs:
        task.mode, task.start, task.end, task.leader = task.left_out, 0, 0, number
        return
    mode = shop.options[task.mode]
    task.start, task.end, task.leader = mode.start, mode.end, mode.leader
    for at in range(mode.first_team, mode.end_team):
        _take(shop, number, shop.options[shop.items[at]])
    shop.marks[status.placed] = status.changes
    first = repair_after_task(shop, number)
    if first < status.placed:
        take_back(shop, first)


@portable
def take_back(shop: Shop, first: int) -> None:
    """Undo the placing from a place on. The list may have been changed there."""
    status = shop.status[0]
    if first < status.placed:
        undo_changes(shop, shop.marks[first])
        for at in range(first, status.placed):
            shop.tasks[shop.order[at]].place = NONE
        status.placed = first
    status.lowest = min(status.lowest, first)


@portable
def _earliest(shop: Shop, number: int) -> tuple[int, int]:
    """Its start and its end, as far as its links and its holds go."""
    task = shop.tasks[number]
    start, end = max(task.release, task.delayed_to), 0
    if task.pin == NONE:
        start = max(start, shop.choices[number].not_before, task.begin)
    for at in range(task.first_link, task.end_link):
        link = shop.links[at]
        if link.is_incoming and is_running(shop, link.other):
            time = after_lag(shop, link, shop.tasks[link.other])
            start, end = (start, max(end, time)) if link.to_end else (max(start, time), end)
    for at in range(task.first_hold, task.end_hold):
        hold = shop.holds[shop.items[at]]
        opener = opener_of(shop, hold)
        if opener == NONE:
            start = room_for_good(shop, hold.resource, start, hold.amount)
        else:
            start = max(start, shop.tasks[opener].start)
    return (NEVER if end >= NEVER else start), end


@portable
def _take(shop: Shop, number: int, option: Option) -> None:
    task = shop.tasks[number]
    task.setup += option.setup
    for at in range(option.first_use, option.end_use):
        use = shop.uses[at]
        resource = shop.resources[use.resource]
        until = NEVER if use.kind != HELD or use.blocks else task.end
        change_load(
            shop,
            use.resource,
            task.end if use.kind == FROM_END else task.start,
            until,
            use.amount,
            at,
        )
        if at != option.oven or task.leader == number:
            use.earlier, resource.last = resource.last, at
    if option.crew != NONE:
        crew = shop.options[option.crew]
        task.crew, task.setup_start = option.crew, option.setup_start
        for at in range(crew.first_use, crew.end_use if task.crew != task.booked else 0):
            use, since = shop.uses[at], task.setup_start
            change_load(shop, use.resource, since, since + crew.duration, use.amount, NONE)
