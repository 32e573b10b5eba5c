"""The rules that tie a task to later ones: maximum lags, stays, holds, full stocks and idle times.

A repair delays tasks that are placed already. It returns the first of their places, from which
decoding must go on, or `NEVER`.
"""

from cpmodels.algorithms.arrays import NEVER, NONE
from cpmodels.algorithms.compiled import portable
from cpmodels.algorithms.rich.machines import is_pending, is_running, leaves
from cpmodels.algorithms.rich.profiles import (
    after_working,
    change_load,
    first_fit,
    step_at,
    worked_by,
)
from cpmodels.algorithms.rich.tables import FROM_END, FROM_START, Group, Link, Resource, Shop, Task


@portable
def repair_after_task(shop: Shop, task: int) -> int:
    first = min(_keep_links(shop, task), _keep_blockers(shop, task))
    return min(first, _keep_holds(shop, task), _keep_stocks(shop, task))


@portable
def repair_after_pass(shop: Shop) -> int:
    first, shop.status[0].excess = NEVER, 0
    for at in range(len(shop.resources)):
        if shop.resources[at].no_idle:
            first = min(first, _close_gaps(shop, shop.resources[at]))
        elif shop.resources[at].is_level:
            first = min(first, _wait_for_room(shop, at, NEVER))
    return first


@portable
def _delay(shop: Shop, number: int, by: int, blamed: int) -> int:
    """Have a placed task start later, and return its place. If it cannot, a task is `blamed`,
    or else the whole schedule. That is forgiven unless it happens after the last pass."""
    task, status = shop.tasks[number], shop.status[0]
    start = task.start + min(by, NEVER)
    if lateness(task, start, start + task.shortest) or status.effort > status.most_effort:
        if blamed == NONE:
            status.excess += min(by, task.latest + 1)
        else:
            shop.tasks[blamed].excess += min(by, task.latest + 1)
        return NEVER
    task.delayed_to = max(task.delayed_to, start)
    return task.place


@portable
def lateness(task: Task, start: int, end: int) -> int:
    return max(end - task.latest, 0) + (0 if task.pin == NONE else start - task.pin)


@portable
def after_lag(shop: Shop, link: Link, before: Task) -> int:
    time = before.end if link.from_end else before.start
    if link.clock == NONE:
        return time + link.least
    return after_working(shop, shop.resources[link.clock], time, link.least)


@portable
def _keep_links(shop: Shop, number: int) -> int:
    """Those to tasks that are placed already."""
    task, first = shop.tasks[number], NEVER
    for at in range(task.first_link, task.end_link):
        link = shop.links[at]
        if not link.is_incoming and is_running(shop, link.other):
            other = shop.tasks[link.other]
            short = after_lag(shop, link, task) - (other.end if link.to_end else other.start)
            if short > 0:
                first = min(first, _delay(shop, link.other, short, number))
        elif link.orders and shop.rule[0].most_wait < NEVER and is_running(shop, link.other):
            other = shop.tasks[link.other]
            wait = task.start - after_lag(shop, link, other) - int(shop.rule[0].most_wait)
            if wait > 0 and other.job == task.job and not link.to_end:
                first = min(first, _delay(shop, link.other, wait, NONE))
    return first


@portable
def release_blockers(shop: Shop, number: int) -> None:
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
                return _delay(shop, blocker, until - task.end, blamed)
    return NEVER


@portable
def opener_of(shop: Shop, hold: Group) -> int:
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
        opener = opener_of(shop, hold)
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
                first = min(first, _delay(shop, opener, later - since, number))
    return first


@portable
def _keep_stocks(shop: Shop, number: int) -> int:
    """What is handed over waits for the task that takes it."""
    task, first = shop.tasks[number], NEVER
    for at in range(shop.options[task.mode].first_use, shop.options[task.mode].end_use):
        use = shop.uses[at]
        if use.kind == FROM_START and use.amount and shop.resources[use.resource].is_level:
            first = min(first, _wait_for_room(shop, use.resource, task.start))
    return first


@portable
def _wait_for_room(shop: Shop, number: int, before: int) -> int:
    """The task that overfills a stock ends when the level next changes. It looks at the step just
    `before` a time. If that is `NEVER` it looks at all, and what stays too full is a fault."""
    stock = shop.resources[number]
    first, end = stock.first_step, stock.end_step - 1
    if before < NEVER:
        first = step_at(shop, stock, before - 1)
        end = first + 1
    for step in range(first, end):
        if shop.steps[step].load > stock.most:
            since, until, at = shop.steps[step].time, shop.steps[step + 1].time, stock.last
            while at != NONE and until < NEVER:
                use = shop.uses[at]
                if use.kind == FROM_END and use.amount and shop.tasks[use.task].end == since:
                    return _delay(shop, use.task, until - since, NONE)
                at = use.earlier
            shop.status[0].excess += shop.steps[step].load - stock.most
    return NEVER


@portable
def _close_gaps(shop: Shop, machine: Resource) -> int:
    """Each task is delayed by all the idle time after it."""
    first, at, shift = NEVER, machine.last, 0
    while at != NONE and shop.uses[at].earlier != NONE:
        use = shop.uses[at]
        before = shop.uses[use.earlier].task
        since, until = leaves(shop, before, NONE), shop.tasks[use.task].start
        if machine.setups_pause:
            since, until = worked_by(shop, machine, since), worked_by(shop, machine, until)
        shift += until - since - use.setup
        if shift:
            first = min(first, _delay(shop, before, shift, NONE))
        at = use.earlier
    return first
