"""Tries a task, and places it. A task that an earlier one cannot wait for delays that one."""

from cpmodels.algorithms.arrays import NEVER, NONE
from cpmodels.algorithms.compiled import portable
from cpmodels.algorithms.rich.machines import is_pending, is_running, leaves
from cpmodels.algorithms.rich.profiles import (
    after_working,
    change_load,
    first_fit,
    room_for_good,
    undo_changes,
)
from cpmodels.algorithms.rich.tables import (
    FROM_END,
    HELD,
    Group,
    Link,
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
    _release_blockers(shop, number)
    task.mode, best = NONE, 2.0 * NEVER
    for at in range(task.first_mode, task.end_mode):
        mode = shop.options[at]
        work = shop.rule[0].by_duration * mode.duration
        if shop.banned[at] or since + mode.duration + work >= best:
            continue
        mode.start = try_mode(shop, number, mode, since, least_end)
        if mode.start < NEVER:
            score = mode.end + work + (NEVER if _lateness(task, mode.start, mode.end) else 0)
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
        _release_blockers(shop, number)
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
    first = min(_keep_links(shop, number), _keep_blockers(shop, number), _keep_holds(shop, number))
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
def delay(shop: Shop, number: int, by: int, blamed: int) -> int:
    """Have a placed task start later, and return its place. If it cannot, a task is `blamed`,
    or else the whole schedule."""
    task, status = shop.tasks[number], shop.status[0]
    start = task.start + min(by, NEVER)
    if _lateness(task, start, start + task.shortest) or status.effort > status.most_effort:
        if blamed == NONE:
            status.excess += min(by, task.latest + 1)
        else:
            shop.tasks[blamed].excess += min(by, task.latest + 1)
        return NEVER
    task.delayed_to = max(task.delayed_to, start)
    return task.place


@portable
def lateness(task: Task) -> int:
    return _lateness(task, task.start, task.finish)


@portable
def _lateness(task: Task, start: int, end: int) -> int:
    return max(end - task.latest, 0) + (0 if task.pin == NONE else start - task.pin)


@portable
def _earliest(shop: Shop, number: int) -> tuple[int, int]:
    """Its start and its end, as far as its links and its holds go."""
    task = shop.tasks[number]
    start, end = max(task.release, task.delayed_to), 0
    if task.pin == NONE:
        start = max(start, shop.choices[number].not_before)
    for at in range(task.first_link, task.end_link):
        link = shop.links[at]
        if link.is_incoming and is_running(shop, link.other):
            time = _after(shop, link, shop.tasks[link.other])
            start, end = (start, max(end, time)) if link.to_end else (max(start, time), end)
    for at in range(task.first_hold, task.end_hold):
        hold = shop.holds[shop.items[at]]
        opener = _opener(shop, hold)
        if opener == NONE:
            start = room_for_good(shop, hold.resource, start, hold.amount)
        else:
            start = max(start, shop.tasks[opener].start)
    return (NEVER if end >= NEVER else start), end


@portable
def _after(shop: Shop, link: Link, before: Task) -> int:
    time = before.end if link.from_end else before.start
    if link.clock == NONE:
        return time + link.least
    return after_working(shop, shop.resources[link.clock], time, link.least)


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
        for at in range(crew.first_use, crew.end_use):
            use, since = shop.uses[at], task.setup_start
            change_load(shop, use.resource, since, since + crew.duration, use.amount, NONE)


@portable
def _keep_links(shop: Shop, number: int) -> int:
    """Those to tasks that are placed already. Like the next two, it returns the first place of a
    task that it has delayed."""
    task, first = shop.tasks[number], NEVER
    for at in range(task.first_link, task.end_link):
        link = shop.links[at]
        if not link.is_incoming and is_running(shop, link.other):
            other = shop.tasks[link.other]
            short = _after(shop, link, task) - (other.end if link.to_end else other.start)
            if short > 0:
                first = min(first, delay(shop, link.other, short, number))
    return first


@portable
def _release_blockers(shop: Shop, number: int) -> None:
    """A blocking task holds its resources for good, until the last task that it awaits has its
    turn. That one may need them."""
    task = shop.tasks[number]
    for at in range(task.first_blocker, task.end_blocker):
        blocker = shop.items[at]
        if is_running(shop, blocker):
            _change_stay(shop, blocker, leaves(shop, blocker, number), NEVER, -1)


@portable
def _change_stay(shop: Shop, blocker: int, since: int, until: int, sign: int) -> None:
    place = shop.tasks[blocker].place
    for at in range(shop.marks[place], shop.marks[place + 1] if since < until else 0):
        use = shop.trail[at].use
        if use != NONE and shop.uses[use].blocks:
            change_load(
                shop, shop.uses[use].resource, since, until, sign * shop.uses[use].amount, NONE
            )


@portable
def _keep_blockers(shop: Shop, number: int) -> int:
    """Each stays until its real leaving, if that is known now. This task may be one itself."""
    task, first = shop.tasks[number], NEVER
    for at in range(task.first_blocker, task.end_blocker):
        blocker = shop.items[at]
        if blocker != number and is_running(shop, blocker):
            _change_stay(
                shop, blocker, leaves(shop, blocker, number), leaves(shop, blocker, NONE), 1
            )
            first = min(first, _check_stay(shop, blocker, number))
    if task.first_awaited < task.end_awaited:
        _change_stay(shop, number, leaves(shop, number, NONE), NEVER, -1)
        first = min(first, _check_stay(shop, number, number))
    return first


@portable
def _check_stay(shop: Shop, blocker: int, blamed: int) -> int:
    """A stay that meets a break is shortened, by starting later."""
    task, until = shop.tasks[blocker], leaves(shop, blocker, NONE)
    for at in range(
        shop.marks[task.place], shop.marks[task.place + 1] if task.end < until < NEVER else 0
    ):
        if shop.trail[at].use != NONE and shop.uses[shop.trail[at].use].blocks:
            use = shop.uses[shop.trail[at].use]
            if (
                first_fit(shop, use.resource, task.end, until - task.end, 0, True, use.pauses)
                > task.end
            ):
                return delay(shop, blocker, until - task.end, blamed)
    return NEVER


@portable
def _opener(shop: Shop, hold: Group) -> int:
    """The task that was placed first. No other starts before it."""
    found = NONE
    for at in range(hold.first_task, hold.end_task):
        task = shop.items[at]
        if is_running(shop, task) and (
            found == NONE or shop.tasks[task].place < shop.tasks[found].place
        ):
            found = task
    return found


@portable
def _keep_holds(shop: Shop, number: int) -> int:
    """The first task of a group takes what it holds for good, and the last one gives it back."""
    task, first = shop.tasks[number], NEVER
    for at in range(task.first_hold, task.end_hold):
        hold, until = shop.holds[shop.items[at]], 0
        opener = _opener(shop, hold)
        since = shop.tasks[opener].start
        for holder in range(hold.first_task, hold.end_task):
            other = shop.items[holder]
            if shop.choices[other].runs:
                until = max(until, NEVER if is_pending(shop, other) else shop.tasks[other].end)
        if opener == number:
            change_load(shop, hold.resource, since, NEVER, hold.amount, NONE)
        if until < NEVER:
            change_load(shop, hold.resource, until, NEVER, -hold.amount, NONE)
            later = first_fit(shop, hold.resource, since, until - since, 0, True, False)
            if later > since:
                first = min(first, delay(shop, opener, later - since, number))
    return first
