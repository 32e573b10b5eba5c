"""The compiled search over lists: simulated annealing, with the decoder as its judge."""

from typing import Any

from cpmodels.algorithms.arrays import NONE
from cpmodels.algorithms.compiled import kernel, link_portable, subroutine
from cpmodels.algorithms.objective import INVALID
from cpmodels.algorithms.pointers import by_reference
from cpmodels.algorithms.random_numbers import random_below, tolerance
from cpmodels.algorithms.rich.choice_moves import machine_of
from cpmodels.algorithms.rich.decoder import advance, begin
from cpmodels.algorithms.rich.measuring import measure
from cpmodels.algorithms.rich.moves import move
from cpmodels.algorithms.rich.walk import Plan, Walk

link_portable()

_ADAPTING = 0.05
_SMALL = 0.2  # The share of the worsenings that count as small.
_STEPS = 20  # Between two looks at `halt`.
_SWEEP = 64  # Moves from the end of the list to its start.


@kernel
def iterate(walk: Walk, steps: int, work: int, heat: float) -> int:
    """Make moves until so many tasks have been placed, and return their number. With no `steps`,
    decode the shop's list and take that up.

    The temperature is `heat` times a small worsening, so it suits any objective.
    """
    walk = by_reference(walk)
    progress, status, done = walk.progress[0], walk.shop.status[0], 0
    while (done < steps or done == 0) and work > 0:
        first = _propose(walk) if steps else 0
        done, work = done + 1, work - 1
        if first == NONE:
            _copy(walk.kept, walk.shop)
            continue
        begin(walk.shop, min(first, progress.intact))
        while advance(walk.shop, _STEPS):
            if walk.halt[0]:
                return done
        value, guide = measure(walk)
        work -= status.effort
        if steps == 0 or _accepts(walk, value, guide, heat):
            _keep(walk, value, guide)
        else:
            _copy(walk.kept, walk.shop)
            progress.intact = status.lowest
    return done


@subroutine
def _propose(walk: Walk) -> int:
    """The moves sweep the list backward, so that each needs little more decoded than it changes.
    A schedule that breaks a rule is mostly changed near that."""
    progress, size = walk.progress[0], len(walk.shop.order)
    progress.cursor -= 1 + random_below(walk.random, 1 + 2 * size // _SWEEP)
    if progress.cursor < 0:
        progress.cursor = size - 1 - random_below(walk.random, 1 + size // _SWEEP)
    task = walk.kept.order[progress.cursor]
    if progress.culprit != NONE and random_below(walk.random, 3):
        job = walk.shop.jobs[walk.shop.tasks[progress.culprit].job]
        mate = walk.shop.items[
            job.first_task + random_below(walk.random, job.end_task - job.first_task)
        ]
        task = mate if random_below(walk.random, 2) else progress.culprit
    return move(walk, task)


@subroutine
def _accepts(walk: Walk, value: int, guide: float, heat: float) -> bool:
    progress = walk.progress[0]
    if (value < INVALID) != (progress.value < INVALID):
        progress.step *= value >= INVALID
        return value < INVALID
    worse = guide - progress.guide
    if worse <= 0:
        return True
    progress.step = progress.step or worse
    progress.step *= 1 + _ADAPTING * (_SMALL - (worse < progress.step))
    return worse < tolerance(walk.random, heat * progress.step)


@subroutine
def _keep(walk: Walk, value: int, guide: float) -> None:
    shop, progress = walk.shop, walk.progress[0]
    progress.value, progress.guide, progress.intact = value, guide, len(shop.order)
    progress.culprit = shop.status[0].culprit
    for at in range(len(walk.peaks) if value < INVALID else 0):
        shop.ceiling[walk.peaks[at]] = walk.objective.measure[progress.first_peak + at]
    _record(walk, walk.kept)
    if value < progress.best:
        progress.best = value
        _record(walk, walk.best)


@subroutine
def _record(walk: Walk, plan: Plan) -> None:
    shop = walk.shop
    _copy(shop, plan)
    for at in range(len(plan.taken)):
        plan.taken[at] = 0
    for place in range(len(shop.order)):
        task, kept = shop.tasks[shop.order[place]], plan.tasks[shop.order[place]]
        kept.place, kept.mode = place, task.mode if task.place != NONE else task.first_mode
        kept.start, kept.finish = task.start, task.finish
        kept.setup_start = NONE if task.crew == NONE else task.setup_start
        kept.machine = machine_of(shop, kept.mode)
        for at in range(shop.options[kept.mode].first_team, shop.options[kept.mode].end_team):
            plan.taken[shop.items[at]] = 1


@subroutine
def _copy(source: Any, target: Any) -> None:
    """Between shops and plans."""
    target.rule[0] = source.rule[0]
    for at in range(len(source.order)):
        target.order[at], target.choices[at] = source.order[at], source.choices[at]
    for at in range(len(source.banned)):
        target.banned[at] = source.banned[at]
    for at in range(len(source.ceiling)):
        target.ceiling[at] = source.ceiling[at]
