"""Decodes a list of tasks into a schedule, by the serial scheme with unscheduling.

Each step places the first task of the list that can be placed, as early as it fits, and moves it
to the front. Rules that tie a task to later ones are repaired by delaying it and going on from
there.
"""

from cpmodels.algorithms.arrays import NEVER, NONE
from cpmodels.algorithms.compiled import portable
from cpmodels.algorithms.rich.placing import is_eligible, place, take_back, try_task
from cpmodels.algorithms.rich.repairs import lateness, repair_after_pass
from cpmodels.algorithms.rich.selections import is_kept
from cpmodels.algorithms.rich.tables import Shop

_MOST_TRIES = 60  # For one choice. Where all tasks share a pool, each choice changes every start.


@portable
def begin(shop: Shop, first: int) -> None:
    """Prepare to decode the list from a place on."""
    status = shop.status[0]
    first = status.lowest = min(first, status.placed, _queue_visits(shop))
    status.placed = len(shop.order) if first < status.placed else status.placed
    take_back(shop, first)
    for at in range(first, len(shop.order)):
        task = shop.tasks[shop.order[at]]
        task.delayed_to = task.begin = 0
    status.effort = status.excess = 0


@portable
def advance(shop: Shop, steps: int) -> bool:
    """Says whether there is more to do."""
    status = shop.status[0]
    for _ in range(steps):
        if status.placed == len(shop.order):
            first = repair_after_pass(shop)
            if first == NEVER:
                return False
            take_back(shop, first)
        elif not _place_next(shop):
            return False
    return True


@portable
def finish(shop: Shop) -> int:
    """Set the true ends. Returns by how much the schedule breaks the rules, but for the limits."""
    status = shop.status[0]
    status.culprit, excess = NONE, status.excess
    for at in range(status.placed):
        task = shop.tasks[shop.order[at]]
        task.finish, leader = task.end, shop.tasks[task.leader]
        if leader.longest_in_family:
            done = task.start + shop.options[task.mode].duration
            leader.finish = done if task.leader == shop.order[at] else max(leader.finish, done)
    for at in range(len(shop.order) - 1, -1, -1):
        number = shop.order[at]
        task = shop.tasks[number]
        task.finish = shop.tasks[task.leader].finish
        own = fault_of(shop, number)
        if own and (at < status.placed or is_eligible(shop, task)):
            status.culprit = number
        excess = min(excess + own, NEVER)
    for at in range(len(shop.selections)):
        if not is_kept(shop, shop.selections[at]):
            status.culprit = shop.items[shop.selections[at].first_task]
            excess = min(excess + shop.tasks[status.culprit].latest + 1, NEVER)
    return excess


@portable
def fault_of(shop: Shop, number: int) -> int:
    """By how much a task breaks the rules."""
    task = shop.tasks[number]
    if not shop.choices[number].runs:
        return 0
    return (
        task.latest + 1
        if task.place == NONE
        else task.excess + lateness(task, task.start, task.finish)
    )


@portable
def _place_next(shop: Shop) -> bool:
    status = shop.status[0]
    chosen = _choose(shop)
    if chosen == NONE:
        status.is_stuck = True
        chosen = _choose(shop)
        status.is_stuck = False
    if chosen == NONE:
        return False
    number = shop.order[chosen]
    for at in range(chosen, status.placed, -1):
        shop.order[at] = shop.order[at - 1]
    shop.order[status.placed] = number
    place(shop, number)
    return True


@portable
def _choose(shop: Shop) -> int:
    """The place of the next task."""
    rule, first = shop.rule[0], shop.status[0].placed
    chosen, best, tries = NONE, 2.0 * NEVER, 0
    for at in range(first, len(shop.order)):
        number = shop.order[at]
        task = shop.tasks[number]
        if not shop.choices[number].runs:
            return at
        if chosen != NONE and (at >= first + rule.window or tries >= _MOST_TRIES):
            break
        if not is_eligible(shop, task) or (chosen != NONE and _score(shop, number, 0) >= best):
            continue
        tries += 1
        if try_task(shop, number):
            if rule.window == 0:
                return at
            mode = shop.options[task.mode]
            task.begin = mode.start - mode.setup
            if _score(shop, number, mode.setup) < best:
                chosen, best = at, _score(shop, number, mode.setup)
    return chosen


@portable
def _score(shop: Shop, number: int, setup: int) -> float:
    """The priority is like the logarithm of the apparent tardiness cost with set-ups. A task can
    seldom begin sooner than at its last try, so without a set-up this is about a lower bound."""
    rule, task = shop.rule[0], shop.tasks[number]
    priority = (
        shop.choices[number].bias
        + rule.for_weight * task.urgency
        - rule.for_work_left * task.work_left
    )
    priority -= rule.for_duration * task.work
    priority -= rule.for_slack * max(task.due - task.begin, 0) + rule.for_setup * setup
    return task.begin - rule.patience * priority


@portable
def _queue_visits(shop: Shop) -> int:
    """Jobs pass the tied machines in the order of their first visits in the list. Returns the
    first place of a task that now waits behind another one."""
    first, status = NEVER, shop.status[0]
    if len(shop.visits) == 0:
        return first
    status.stamp += 1
    for at in range(len(shop.visits)):
        shop.stack[shop.visits[at].machine] = NONE
    for number in shop.order:
        task = shop.tasks[number]
        job = shop.jobs[task.job]
        if task.first_visit == task.end_visit or job.stamp == status.stamp:
            continue
        job.stamp = status.stamp
        for at in range(job.first_visit, job.end_visit):
            visit = shop.visits[shop.items[at]]
            if visit.behind != shop.stack[visit.machine] and shop.tasks[visit.task].place != NONE:
                first = min(first, shop.tasks[visit.task].place)
            visit.behind = shop.stack[visit.machine]
            if shop.choices[visit.task].runs:
                shop.stack[visit.machine] = visit.task
    return first
