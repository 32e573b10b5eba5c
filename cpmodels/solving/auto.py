"""The method `auto`: a first schedule, then local search and CP-SAT sharing the cores."""

from collections.abc import Iterable
from functools import partial
from time import monotonic

from cpmodels.algorithms.search import Search
from cpmodels.solving.conditions import overtime_grid_fits
from cpmodels.solving.cpsat_engine import Cpsat
from cpmodels.solving.method import Method
from cpmodels.solving.variants import Case

_SMALL = 60  # Up to this many tasks CP-SAT tries alone, before any kernel is loaded.
_HEAD_START = 0.3
_FIRST_ROUND = 0.5
_ROUND_GROWTH = 3
_SECONDS_PER_MODE = 1e-3  # With less time than this, CP-SAT gets little beyond reading its model.


def auto(case: Case, search: Search, methods: Iterable[Method]) -> None:
    fitting = [each for each in methods if each.role and each.suits(case) and not each.misfit(case)]
    starter = next(method for method in fitting if method.role == "starter")
    improver = next(method for method in fitting if method.role == "improver")
    starter.run(case, search)
    search.obstacle = None
    if search.finished:
        return
    if improver.kernels:
        improver.kernels.request()
    if overtime_grid_fits(case) is not None:
        improver.run(case, search)
        return
    exact = Cpsat(case.data(), search)
    head_start = _HEAD_START if len(case.data().tasks) <= _SMALL else 0
    is_ready = improver.kernels.are_ready if improver.kernels else lambda: True
    if head_start or not is_ready():
        exact.run(search.workers, head_start, then_until=is_ready)
    if not search.finished:
        rounds = partial(_prove_in_rounds, exact, search, len(case.data().duration))
        search.side_by_side([partial(improver.run, case, search), rounds])


def _prove_in_rounds(exact: Cpsat, search: Search, modes: int) -> None:
    """Lend CP-SAT half the cores whenever the local search has stalled.

    A round goes on for as long as the local search finds nothing. If it does find something, it
    gets the cores back once the round has had its time, and the next round, a longer one,
    starts from the better schedule.
    """
    length, cores = _FIRST_ROUND, max(1, search.workers // 2)
    rested_until = monotonic() + length

    def stalled() -> bool:
        now = monotonic()
        return now >= rested_until and now - search.improved >= (now - search.began) / 2

    while search.wait_until(stalled):
        if search.best and search.seconds_left < modes * _SECONDS_PER_MODE:
            return
        with search.lending(cores):
            exact.run(cores, length, then_until=lambda: cores == search.workers or exact.overtaken)
        rested_until = monotonic() + length
        length *= _ROUND_GROWTH
