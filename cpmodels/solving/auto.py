"""The method `auto`: a first schedule, then local search and CP-SAT sharing the cores."""

from collections.abc import Iterable
from functools import partial
from time import monotonic

from cpmodels.algorithms.search import Search
from cpmodels.solving.cpsat_engine import Cpsat
from cpmodels.solving.method import Method
from cpmodels.solving.variants import Case

_SMALL = 60  # Up to this many tasks CP-SAT tries alone, before any kernel is loaded.
_HEAD_START = 0.3
_FIRST_ROUND = 0.5
_ROUND_GROWTH = 3
_SECONDS_PER_MODE = 1e-3  # With less time than this, CP-SAT gets little beyond reading its model.


def auto(case: Case, search: Search, methods: Iterable[Method]) -> None:
    fitting = [method for method in methods if method.role and not method.misfit(case)]
    starter = next((method for method in fitting if method.role == "starter"), None)
    improver = next((method for method in fitting if method.role == "improver"), None)
    if starter:
        starter.run(case, search)
    if search.finished:
        return
    exact = Cpsat(case.data(), search)
    if not improver:
        exact.run(search.workers)
        return
    if improver.kernels:
        improver.kernels.request()
    if len(case.data().tasks) <= _SMALL:
        exact.run(search.workers, seconds=_HEAD_START)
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
            exact.run(cores, length, until_overtaken=cores < search.workers)
        rested_until = monotonic() + length
        length *= _ROUND_GROWTH
