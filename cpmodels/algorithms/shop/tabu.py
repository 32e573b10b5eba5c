"""The method `tabu`: walks that start between the best schedules found so far."""

from functools import partial
from math import inf
from threading import Lock
from typing import TYPE_CHECKING, NamedTuple

import numpy as np
from pydantic import PositiveInt

from cpmodels.algorithms.compiled import Kernels
from cpmodels.algorithms.search import Search
from cpmodels.algorithms.shop.dispatch import greedy_solution
from cpmodels.translators.models.shop import JobShopData
from cpmodels.translators.models.tasks import Solution

if TYPE_CHECKING:
    from cpmodels.algorithms.shop.walker import Walker

KERNELS = Kernels("cpmodels.algorithms.shop.walker")

_WORK_PER_CALL = 3_000_000  # Steps times modes: about 10 ms between two looks at the clock.
_MOST_STEPS_PER_CALL = 2000
_PATIENCE = 20_000  # A walk ends after this many steps without a better schedule.
_POOL_SIZE = 5
_TOO_ALIKE = 0.02


class _Elite(NamedTuple):
    value: int
    mode: np.ndarray
    start: np.ndarray

    def distance(self, other: "_Elite") -> float:
        shift = np.abs(self.start - other.start).mean() / max(self.value, 1)
        return float(shift + 0.1 * (self.mode != other.mode).mean())


class _Pool:
    """Good schedules that differ from one another. The workers share it."""

    def __init__(self, first: Solution) -> None:
        self._first = np.array(first.mode), np.array(first.start)
        self._members: list[_Elite] = []
        self._lock = Lock()

    def starting_point(self, random: np.random.Generator) -> tuple[np.ndarray, np.ndarray]:
        """Modes and times. A blend of two members' times keeps every order that they share."""
        members = self._members
        if len(members) < _POOL_SIZE:
            return self._first
        one, other = (members[at] for at in random.choice(len(members), 2, replace=False))
        share = random.uniform(0.3, 0.7)
        mode = np.where(random.random(len(one.mode)) < share, one.mode, other.mode)
        return mode, share * one.start + (1 - share) * other.start

    def add(self, new: _Elite) -> None:
        """In a full pool it competes with a member that is much like it, or else the worst."""
        with self._lock:
            members = self._members
            if len(members) == _POOL_SIZE:
                rival = min(members, key=new.distance)
                if new.distance(rival) >= _TOO_ALIKE:
                    rival = max(members, key=lambda member: member.value)
                if new.value > rival.value:
                    return
                members = [member for member in members if member is not rival]
            self._members = [*members, new]


def tabu(data: JobShopData, search: Search, *, iterations: PositiveInt | None = None) -> None:
    """`iterations` limits each worker's steps; with one worker the result is then repeatable."""
    if search.best is None:
        search.offer(greedy_solution(data))
    if not (search.best and KERNELS.load(search)):
        return
    from cpmodels.algorithms.shop.walker import Layout, Walker

    layout, pool = Layout(data), _Pool(search.best)
    randoms = np.random.default_rng(search.seed).spawn(search.workers)
    search.side_by_side(
        partial(_work, data, search, worker, Walker(layout, random), pool, iterations or inf)
        for worker, random in enumerate(randoms)
    )


def _work(
    data: JobShopData, search: Search, worker: int, walker: "Walker", pool: _Pool, steps: float
) -> None:
    batch = max(1, min(_MOST_STEPS_PER_CALL, _WORK_PER_CALL // len(data.duration)))
    while steps and search.turn(worker):
        walker.begin(*pool.starting_point(walker.random))
        while steps and walker.steps_since_best < _PATIENCE and search.turn(worker):
            batch = int(min(batch, steps))
            walker.advance(batch)
            steps -= batch
            if search.would_improve(walker.best_value):
                mode, start = walker.best()
                search.offer(data.solution(mode.tolist(), start.tolist()))
        pool.add(_Elite(walker.best_value, *walker.best()))
