"""The method `genetic`: populations of activity lists, each child improved forward and backward."""

from functools import cache, partial
from math import inf
from typing import TYPE_CHECKING

import numpy as np
from pydantic import PositiveInt

from cpmodels.algorithms.compiled import Kernels
from cpmodels.algorithms.project.outline import Outline
from cpmodels.algorithms.project.serial import generate
from cpmodels.algorithms.search import Search
from cpmodels.translators.models.project import GeneralData

if TYPE_CHECKING:
    from cpmodels.algorithms.project.breeder import Breeder

KERNELS = Kernels("cpmodels.algorithms.project.breeder")

_WORK_PER_CALL = 20_000  # Children times modes: about 10 ms between two looks at the clock.
_MEMBERS = 60
_FLOOR_GENES = 3000  # Members times tasks. Without a backward pass, a large herd learns too slowly.
_FIRST_ERA = 3000  # Children.
_ERA_GROWTH = 4


def genetic(data: GeneralData, search: Search, *, iterations: PositiveInt | None = None) -> None:
    """`iterations` limits each worker's children; with one worker the result is then repeatable."""
    outline = cache(partial(Outline, data))
    if search.best is None:
        generate(outline(), search)
    if KERNELS.load(search) and all(outline().options):
        _breed(outline(), search, iterations)
    if search.best is None and not search.cut_short:
        search.obstacle = "the genetic search found no schedule that meets all the constraints"


def _breed(outline: Outline, search: Search, iterations: int | None) -> None:
    """One child of 100,000 tasks takes seconds, so the kernels are told when the time is up."""
    from cpmodels.algorithms.project.breeder import Breeder, layout_of

    layout, randoms = layout_of(outline), np.random.default_rng(search.seed).spawn(search.workers)
    with search.raising_at_the_end(layout[0].project.halt):
        search.side_by_side(
            partial(_work, outline, search, worker, Breeder(outline, layout, random), iterations)
            for worker, random in enumerate(randoms)
        )


def _work(
    outline: Outline, search: Search, worker: int, breeder: "Breeder", iterations: int | None
) -> None:
    """Each era starts afresh, but for the best schedule, and lasts longer than the one before.

    Members are kept apart by a distance that shrinks to nothing by the era's end.
    """
    data, left, era = outline.data, iterations or inf, _FIRST_ERA
    batch = max(1, _WORK_PER_CALL // len(data.duration))
    members = min(_MEMBERS, 1 + _FLOOR_GENES // data.size) if data.floor.in_use else _MEMBERS
    while left and search.turn(worker):
        best = search.best
        first_modes = [options[0] for options in outline.options]
        breeder.begin(members, *(best[1:] if best else (first_modes, data.latest)))
        born, spread = 0, 0
        while left and born < era and search.turn(worker):
            children = int(min(batch, left))
            if not spread and born >= members:
                spread = breeder.spread
            breeder.advance(children, int(spread / 2 * (1 - born / era)))
            born, left = born + children, left - children
            if found := breeder.best():
                search.offer(found)
        era *= _ERA_GROWTH
