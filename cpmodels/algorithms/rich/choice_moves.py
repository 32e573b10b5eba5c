"""The moves that change what is chosen for a task: its mode, its members, and when it runs."""

from cpmodels.algorithms.arrays import NEVER, NONE
from cpmodels.algorithms.compiled import subroutine
from cpmodels.algorithms.random_numbers import random_below
from cpmodels.algorithms.rich.order_moves import carry, random_distance, rival
from cpmodels.algorithms.rich.selections import decide
from cpmodels.algorithms.rich.tables import Shop
from cpmodels.algorithms.rich.walk import Walk


@subroutine
def _allow_only(shop: Shop, number: int, mode: int) -> None:
    """Or all modes, if it is `NONE`."""
    for at in range(shop.tasks[number].first_mode, shop.tasks[number].end_mode):
        shop.banned[at] = shop.options[at].unusable or (mode != NONE and at != mode)


@subroutine
def _other_mode(walk: Walk, number: int) -> int:
    task = walk.shop.tasks[number]
    mode = task.first_mode + random_below(walk.random, task.end_mode - task.first_mode)
    return NONE if walk.shop.options[mode].unusable else mode


@subroutine
def change_mode(walk: Walk, task: int) -> int:
    """Fix another mode, or leave the choice to the decoder. Tasks that must use the same are left
    to follow."""
    shop, mode, first = walk.shop, _other_mode(walk, task), walk.kept.tasks[task].place
    if shop.tasks[task].end_mode - shop.tasks[task].first_mode == 1:
        return NONE
    job = shop.jobs[shop.tasks[task].job]
    for at in range(job.first_task, job.end_task if shop.tasks[task].has_favourites else 0):
        if shop.tasks[shop.items[at]].has_favourites:
            _allow_only(shop, shop.items[at], NONE)
            first = min(first, walk.kept.tasks[shop.items[at]].place)
    _allow_only(shop, task, NONE if mode == walk.kept.tasks[task].mode else mode)
    return first


@subroutine
def follow(walk: Walk, task: int) -> int:
    """Go to any of its machines, next to a task there, which is best of the same family."""
    shop, mode, place = walk.shop, _other_mode(walk, task), walk.kept.tasks[task].place
    if mode == NONE:
        return NONE
    machine, distance, target = machine_of(shop, mode), random_distance(walk, 6), NONE
    step, at = 1 if distance > 0 else -1, place
    for _ in range(abs(distance) + 3):
        at = rival(walk, at, machine, step)
        if at == NONE:
            break
        if target == NONE or shop.tasks[shop.order[at]].family == shop.tasks[task].family:
            target = at
            if shop.tasks[shop.order[at]].family == shop.tasks[task].family:
                break
    if target == NONE:
        return NONE
    _allow_only(shop, task, mode)
    first = carry(walk, task, target + (target < place) - random_below(walk.random, 2))
    return place if first == NONE else first


@subroutine
def machine_of(shop: Shop, mode: int) -> int:
    option = shop.options[mode]
    return shop.uses[option.first_use].resource if option.first_use < option.end_use else NONE


@subroutine
def change_seat(walk: Walk, task: int) -> int:
    """Ban a member that it takes, and perhaps lift the earlier bans."""
    shop, mode = walk.shop, walk.shop.options[walk.kept.tasks[task].mode]
    if mode.first_need == mode.end_need:
        return NONE
    need = shop.needs[mode.first_need + random_below(walk.random, mode.end_need - mode.first_need)]
    lifts, turn, left = random_below(walk.random, 2), random_below(walk.random, need.count + 1), 0
    for at in range(need.first_seat, need.end_seat):
        seat = shop.items[at]
        shop.banned[seat] = shop.options[seat].unusable if lifts else shop.banned[seat]
        turn -= walk.kept.taken[seat]
        shop.banned[seat] |= walk.kept.taken[seat] and turn == 0
        left += not shop.banned[seat]
    return walk.kept.tasks[task].place if left >= need.count else NONE


@subroutine
def flip(walk: Walk, task: int) -> int:
    """Let an optional task run or not. Half the time, another one does the opposite."""
    shop, size = walk.shop, len(walk.shop.order)
    if shop.tasks[task].left_out == NONE:
        return NONE
    runs = not shop.choices[task].runs
    decide(shop, task, runs, random_below(walk.random, size))
    for _ in range(20 * random_below(walk.random, 2)):
        other = random_below(walk.random, size)
        if shop.tasks[other].left_out != NONE and walk.kept.choices[other].runs == runs:
            decide(shop, other, not runs, random_below(walk.random, size))
            break
    return 0


@subroutine
def wait(walk: Walk, task: int) -> int:
    """Start a little sooner or later, or as soon as it can."""
    choice, kept = walk.shop.choices[task], walk.kept.tasks[task]
    if choice.not_before and random_below(walk.random, 3) == 0:
        choice.not_before = 0
    else:
        choice.not_before = max(
            kept.start + random_distance(walk, 4.0 * walk.progress[0].typical), 0
        )
    return kept.place


@subroutine
def close_up(walk: Walk, number: int) -> int:
    """Delay the tasks of a job until each ends as the next starts, or as the job is due. Or stop
    delaying them."""
    shop, kept, job = walk.shop, walk.kept.tasks, walk.shop.jobs[walk.shop.tasks[number].job]
    kind, first = random_below(walk.random, 4), NEVER
    until = job.due if kind == 1 and job.due < NEVER else NEVER
    for at in range(job.end_task - 1, job.first_task - 1, -1):
        task = shop.items[at]
        if shop.choices[task].runs and (kind < 2 or kept[task].start <= kept[number].start):
            length = kept[task].finish - kept[task].start
            until = kept[task].start if until == NEVER else max(until - length, kept[task].start)
            shop.choices[task].not_before = until if kind else 0
            first = min(first, kept[task].place)
    return first if first < NEVER else NONE


@subroutine
def change_batch(walk: Walk, task: int) -> int:
    """Plan for the longest of its family or not, or wait for a later task of its oven."""
    shop, kept = walk.shop, walk.kept.tasks[task]
    if not _is_batched(walk, task):
        return NONE
    kind, other = (
        random_below(walk.random, 3),
        rival(walk, kept.place, kept.machine, abs(random_distance(walk, 4))),
    )
    if kind == 0 or other == NONE:
        shop.choices[task].pads = not shop.choices[task].pads
    elif kind == 1 and shop.choices[task].not_before:
        shop.choices[task].not_before = 0
    else:
        later = shop.tasks[shop.order[other]]
        shop.choices[task].not_before = later.release
        for at in range(later.first_link, later.end_link):
            if shop.links[at].orders:
                ready = walk.kept.tasks[shop.links[at].other].finish
                shop.choices[task].not_before = max(shop.choices[task].not_before, ready)
    return kept.place


@subroutine
def _is_batched(walk: Walk, task: int) -> bool:
    mode, found = walk.shop.options[walk.kept.tasks[task].mode], False
    for at in range(mode.first_team, mode.end_team):
        found = found or walk.shop.options[walk.shop.items[at]].oven != NONE
    return found


@subroutine
def change_ceiling(walk: Walk) -> int:
    """To a little below the peak or above it. The plan that is kept has its peaks as ceilings."""
    resource = walk.peaks[random_below(walk.random, len(walk.peaks))]
    peak = walk.kept.ceiling[resource]
    walk.shop.ceiling[resource] = max(
        peak + random_distance(walk, 1 + min(peak, NEVER // 8) / 4), 0
    )
    return 0
