"""The moves that change the order of the list.

None needs to respect the precedences: the decoder passes over a task until it can be placed.
"""

from cpmodels.algorithms.arrays import NONE
from cpmodels.algorithms.compiled import subroutine
from cpmodels.algorithms.random_numbers import random_below, random_share
from cpmodels.algorithms.rich.tables import Shop
from cpmodels.algorithms.rich.walk import Walk

_FARTHEST = 400.0  # Places.


@subroutine
def random_distance(walk: Walk, most: float) -> int:
    """In either direction, and as likely in each order of magnitude."""
    size = int((most + 1) ** random_share(walk.random))
    return size if random_below(walk.random, 2) else -size


@subroutine
def _relocate(shop: Shop, source: int, target: int) -> int:
    target = min(max(target, 0), len(shop.order) - 1)
    task, step = shop.order[source], 1 if source < target else -1
    for at in range(source, target, step):
        shop.order[at] = shop.order[at + step]
    shop.order[target] = task
    return min(source, target) if source != target else NONE


@subroutine
def rival(walk: Walk, place: int, machine: int, distance: int) -> int:
    """The place of a task on a machine, so many of those away. Or else that of the last one."""
    found, step = NONE, 1 if distance > 0 else -1
    while distance and 0 <= place + step < len(walk.kept.order):
        place += step
        if walk.kept.tasks[walk.kept.order[place]].machine == machine:
            found, distance = place, distance - step
    return found


@subroutine
def overtake(walk: Walk, task: int) -> int:
    """Past some tasks of its machine, or past any."""
    kept = walk.kept.tasks[task]
    target = rival(walk, kept.place, kept.machine, random_distance(walk, 4))
    if target == NONE or random_below(walk.random, 3) == 0:
        target = kept.place + random_distance(walk, min(len(walk.kept.order), _FARTHEST / 8))
    return carry(walk, task, target)


@subroutine
def carry(walk: Walk, task: int, target: int) -> int:
    """Move a task. If it goes forward, the tasks of its job that it passes go along."""
    shop, source = walk.shop, walk.kept.tasks[task].place
    if target >= source:
        return _relocate(shop, source, target)
    target, moved = max(target, 0), 0
    for at in range(target, source + 1):
        if shop.tasks[shop.order[at]].job == shop.tasks[task].job:
            _relocate(shop, at, target + moved)
            moved += 1
    return target


@subroutine
def shift_job(walk: Walk, task: int) -> int:
    """All its tasks, or those from this one on, or those up to it."""
    shop, size, place = walk.shop, len(walk.shop.order), walk.kept.tasks[task].place
    distance, part = random_distance(walk, min(size, _FARTHEST)), random_below(walk.random, 3)
    since, until = place if part == 1 else 0, place + 1 if part == 2 else size
    first, free = size, 0 if distance < 0 else size - 1
    for at in range(since, until) if distance < 0 else range(until - 1, since - 1, -1):
        if shop.tasks[shop.order[at]].job == shop.tasks[task].job:
            target = max(at + distance, free) if distance < 0 else min(at + distance, free)
            _relocate(shop, at, target)
            first, free = min(first, at, target), target + (1 if distance < 0 else -1)
    return first


@subroutine
def swap_jobs(walk: Walk, task: int) -> int:
    """Two jobs trade their places, task by task."""
    shop, size = walk.shop, len(walk.shop.order)
    near = walk.kept.tasks[task].place + random_distance(walk, min(size, _FARTHEST / 2))
    ours = shop.jobs[shop.tasks[task].job]
    theirs = shop.jobs[shop.tasks[shop.order[min(max(near, 0), size - 1)]].job]
    if ours.first_task == theirs.first_task:
        return NONE
    first = size
    for at in range(min(ours.end_task - ours.first_task, theirs.end_task - theirs.first_task)):
        one, other = shop.items[ours.first_task + at], shop.items[theirs.first_task + at]
        here, there = walk.kept.tasks[one].place, walk.kept.tasks[other].place
        shop.order[here], shop.order[there], first = other, one, min(first, here, there)
    return first
