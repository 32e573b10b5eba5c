"""One walk through the lists of a rich shop, as Python sees it."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from cpmodels.algorithms.arrays import NONE, Ints, column, ints, table, zeros
from cpmodels.algorithms.objective import FIRST_ACCOUNT, INVALID, objective_of
from cpmodels.algorithms.random_numbers import counters
from cpmodels.algorithms.rich import kernels
from cpmodels.algorithms.rich.layout.options import charges_of
from cpmodels.algorithms.rich.tables import Shop
from cpmodels.algorithms.rich.walk import Kept, Plan, Progress, Walk
from cpmodels.algorithms.scales import typical_duration, unit_slope
from cpmodels.algorithms.search import Search
from cpmodels.translators.parts.criteria import TIMED
from cpmodels.translators.variants.rich_shop import RichData
from cpmodels.translators.variants.rich_shop.parts import RichSolution

GENES = ("order", "choices", "banned", "ceiling", "rule")  # What a plan shares with a shop.

_TIE = 1.0  # What the mean end of the tasks counts, against the end of one job.
_WORK_PER_CALL = 10_000  # Tasks placed: about 10 ms.
_DISPATCHING = 8  # It takes so many times as long to place a task.


class Walker:
    """With a `window` it dispatches by priorities. Without, it keeps to its list."""

    def __init__(
        self, data: RichData, shop: Shop, halt: Ints, random: np.random.Generator, window: int
    ) -> None:
        self._data, self._window = data, window
        self._shop = own = Shop(*(each.copy() for each in shop))  # type: ignore[arg-type]
        self._told = INVALID
        plans = [
            Plan(
                *(getattr(own, name).copy() for name in GENES),
                table(Kept, data.size),
                zeros(len(own.options)),
            )  # type: ignore[call-arg]
            for _ in range(2)
        ]
        self._walk = Walk(
            shop=own,
            objective=objective_of(data, data.rich_criteria.tasks),
            kept=plans[0],
            best=plans[1],
            charges=ints(charges_of(data)).ravel(),  # type: ignore[arg-type]
            peaks=ints([at for at in data.rich_criteria.criterion_resource if at != NONE]),
            moves=zeros(1),
            progress=_progress(data),
            random=counters(random),
            halt=halt,
        )

    @property
    def best(self) -> int:
        return int(column(self._walk.progress, "best")[0])

    @property
    def best_plan(self) -> Plan:
        return self._walk.best

    def take_up(self, genes: Any) -> int:
        """Go on from a shop's or a plan's list and choices. Returns their value."""
        for name in GENES:
            getattr(self._shop, name)[:] = getattr(genes, name)
        column(self._shop.rule, "window")[0] = self._window
        column(self._walk.progress, "intact")[0] = 0
        kernels.iterate(self._walk, 0, 1, 0.0)
        return int(column(self._walk.progress, "value")[0])

    def use_moves(self, moves: Mapping[int, int]) -> None:
        """Each kind, with how often it is drawn."""
        self._walk = self._walk._replace(moves=ints([*moves]).repeat([*moves.values()]))

    def iterate(self, steps: int, heat: float) -> int:
        work = _WORK_PER_CALL // (_DISPATCHING if self._window else 1)
        return kernels.iterate(self._walk, steps, work, heat)

    def has_news(self, search: Search[Any]) -> bool:
        """Whether its best schedule may be the best of all, and has not been asked for."""
        is_new, self._told = self.best < self._told, min(self.best, self._told)
        return is_new and (bool(self._data.soft) or search.would_improve(self.best))

    def solution(self) -> RichSolution | None:
        """The best. Its kernel may have overrated a load."""
        data, (mode, start, finish, setup_start) = (
            self._data,
            (
                column(self._walk.best.tasks, name).tolist()
                for name in ("mode", "start", "finish", "setup_start")
            ),
        )
        taken = np.flatnonzero(self._walk.best.taken)
        found = RichSolution(
            self.best,
            mode,
            start,
            finish,
            taken[taken >= data.first_mode[-1]].tolist(),
            setup_start,
        )
        return data.within_limits(found) if data.soft or len(self._walk.peaks) else found


def _progress(data: RichData) -> Any:
    """The criteria that are not `TIMED` have their places in the order of their names: the peaks
    come first."""
    others = [name for name in data.objective.criterion if name not in TIMED]
    place = {name: at for at, name in enumerate(others, start=FIRST_ACCOUNT)}
    return table(
        Progress,
        1,
        best=2 * INVALID,
        tie_weight=_tie_weight(data),
        typical=typical_duration(data),
        span=place.get("total_span", NONE),
        skipped=place.get("skipped", NONE),
        first_peak=FIRST_ACCOUNT,
        first_account=FIRST_ACCOUNT + len(others),
    )


def _tie_weight(data: RichData) -> float:
    """Of the sum of the ends. Where time is not in the objective, it never outweighs that."""
    named = set(data.objective.criterion)
    if not named.isdisjoint({"total_earliness", "total_span"}):
        return 0
    if set(data.objective.minimised).isdisjoint(TIMED) and not data.objective.composites:
        return 1 / (data.size * (data.horizon + 1) + 1)
    return _TIE * unit_slope(data) / data.size
