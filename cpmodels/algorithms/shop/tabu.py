"""The method `tabu`: walks that start between the best schedules found so far."""

from functools import partial
from os import environ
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
_POOL = int(environ.get("POOL", 6))
_PATIENCE = int(environ.get("PAT", 10000))
_NEAR = float(environ.get("NEAR", 0.02))


class _Elite(NamedTuple):
    value: int
    mode: np.ndarray
    start: np.ndarray


def tabu(data: JobShopData, search: Search, *, iterations: PositiveInt | None = None) -> None:
    """`iterations` limits each worker's steps; with one worker the result is then repeatable."""
    first = greedy_solution(data)
    search.offer(first)
    if search.finished or not KERNELS.load(search):
        return
    from cpmodels.algorithms.shop.walker import Layout, Walker

    layout, pool = Layout(data), _Pool(data, first)
    randoms = np.random.default_rng(search.seed).spawn(search.workers)
    search.side_by_side(
        partial(_work, data, search, worker, Walker(layout, int(random.integers(2**62))), pool, random, iterations)
        for worker, random in enumerate(randoms)
    )


def _work(data, search, worker, walker, pool, random, iterations):
    left = iterations or 2**62
    batch = max(1, min(2000, _WORK_PER_CALL // len(data.duration)))
    while left and not search.finished:
        walker.begin(*pool.starting_point(random))
        while left and walker.steps_since_best < _PATIENCE and search.turn(worker):
            walker.advance(min(batch, left))
            left -= min(batch, left)
            if search.would_improve(walker.best_value):
                mode, start = walker.best()
                search.offer(data.solution(mode.tolist(), start.tolist()))
        pool.add(_Elite(walker.best_value, *walker.best()))


class _Pool:
    """Good schedules that differ from one another."""

    def __init__(self, data: JobShopData, first: Solution) -> None:
        self._first = _Elite(first.value, np.array(first.mode), np.array(first.start))
        self._members: list[_Elite] = []
        self._lock = Lock()
        self._machine = np.array(data.machine)
        self._duration = np.array(data.duration)
        self.adds = 0

    def starting_point(self, random: np.random.Generator) -> tuple[np.ndarray, np.ndarray]:
        members = self._members
        if len(members) < _POOL:
            return self._first.mode, self._first.start
        one, other = (members[at] for at in random.choice(len(members), 2, replace=False))
        share = random.uniform(0.3, 0.7)
        mode = np.where(random.random(len(one.mode)) < share, one.mode, other.mode)
        return mode, share * one.start + (1 - share) * other.start

    def distance(self, a, b):
        return (np.abs(a.start - b.start).mean() / a.value) + (a.mode != b.mode).mean() * 0.1

    def add(self, new: _Elite) -> None:
        with self._lock:
            members = sorted([new, *self._members], key=lambda member: member.value)
            if len(members) > _POOL:
                near = [m for m in self._members if self.distance(m, new) < _NEAR]
                if near:
                    close = min(near, key=lambda m: self.distance(m, new))
                    loser = new if new.value > close.value else close
                else:
                    loser = members[-1]
                members = [m for m in members if m is not loser]
            self._members = members
