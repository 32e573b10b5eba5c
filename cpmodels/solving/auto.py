"""The method `auto`: an exact algorithm for a special case, or else a first schedule, and then
local search and CP-SAT sharing the cores."""

from collections.abc import Collection
from contextlib import nullcontext
from functools import partial
from time import monotonic
from typing import Any

from cpmodels.algorithms.search import Search
from cpmodels.solving.collector import collector_paused
from cpmodels.solving.conditions import model_fits
from cpmodels.solving.cpsat_engine import Cpsat
from cpmodels.solving.method import Method
from cpmodels.solving.options import options_of
from cpmodels.solving.variants import Case

_SMALL = 60  # Up to this many tasks CP-SAT tries alone, before any kernel is loaded.
_HEAD_START = 0.3
_FIRST_ROUND = 0.5
_ROUND_GROWTH = 3
SECONDS_PER_MODE = 1e-3  # With less time than this, CP-SAT gets little beyond reading its model.


def auto(
    case: Case, search: Search[Any], methods: Collection[Method], iterations: int | None = None
) -> None:
    def first(role: str) -> Method | None:
        fitting = (each for each in methods if each.role == role and not each.misfit(case))
        return next((each for each in fitting if each.suits(case)), None)

    for role in ("exact", "starter"):
        if method := first(role):
            with collector_paused() if role == "starter" else nullcontext():
                method.run(case, search)
            search.obstacle = None
            if search.settled or (search.best and search.finished):
                return
    if search.finished:
        return
    has_model = not (model_fits(case) or case.data().restriction)
    if iterations:
        _in_turn(case, search, first("improver"), has_model, iterations)
    else:
        _improve(case, search, first("improver"), has_model)


def _improve(case: Case, search: Search[Any], improver: Method | None, has_model: bool) -> None:
    if improver and has_model:
        _share_the_cores(case, search, improver)
    elif improver:
        improver.run(case, search)
        if not (search.finished or model_fits(case)):  # On its grid, it may still do better.
            Cpsat(case.data(), search).run(search.workers)
    elif has_model:
        Cpsat(case.data(), search).run(search.workers)


def _in_turn(
    case: Case, search: Search[Any], improver: Method | None, has_model: bool, iterations: int
) -> None:
    """Nothing here depends on the clock, so that one worker gives the same schedule every time."""
    if improver:
        counted = (
            {"iterations": iterations} if "iterations" in options_of(improver.function) else {}
        )
        improver.with_options({**improver.options, **counted}).run(case, search)
    if has_model and not search.finished and (not improver or case.data().size <= _SMALL):
        Cpsat(case.data(), search, conflicts=iterations).run(search.workers)


def _share_the_cores(case: Case, search: Search[Any], improver: Method) -> None:
    exact = Cpsat(case.data(), search)
    head_start = _HEAD_START if case.data().size <= _SMALL else 0

    def is_ready() -> bool:
        """The first call starts the compiler, so a problem that is settled sooner is spared it."""
        return not improver.kernels or improver.kernels.are_ready()

    if head_start or not (is_ready() or _too_late(search, case.data().choices)):
        exact.run(search.workers, head_start, then_until=is_ready)
    if not search.finished:
        rounds = partial(_prove_in_rounds, exact, search, case.data().choices)
        search.side_by_side([partial(improver.run, case, search), rounds])


def _prove_in_rounds(exact: Cpsat, search: Search[Any], modes: int) -> None:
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
        if _too_late(search, modes):
            return
        with search.lending(cores):
            exact.run(cores, length, then_until=lambda: cores == search.workers or exact.overtaken)
        rested_until = monotonic() + length
        length *= _ROUND_GROWTH


def _too_late(search: Search[Any], modes: int) -> bool:
    return bool(search.best) and search.seconds_left < modes * SECONDS_PER_MODE
