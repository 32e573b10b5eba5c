"""The method `auto`: an exact algorithm for a special case, or else a first schedule, and then
local searches and CP-SAT sharing the cores."""

from collections.abc import Collection
from functools import partial
from time import monotonic
from typing import Any

from cpmodels.algorithms.rounds import run_in_rounds
from cpmodels.algorithms.search import Search
from cpmodels.base.garbage_collection import collector_paused
from cpmodels.solving.conditions import model_fits, no_deadlines_or_limits
from cpmodels.solving.crews import start_without_crews
from cpmodels.solving.engines.cpsat import Cpsat
from cpmodels.solving.engines.highspy_clash import mention_once, ortools_clash
from cpmodels.solving.local_searches import LOCAL_SEARCHES, LocalSearch, has_usable_modes
from cpmodels.solving.method import Method
from cpmodels.solving.options import options_of
from cpmodels.solving.variants import Case
from cpmodels.translators.parts.shop_rules import FREE

_SMALL = 60  # Up to this many tasks CP-SAT tries alone, before any kernel is loaded.
_MODEST = 1000  # Up to this many modes CP-SAT works on the whole while the kernels compile.
_PROVABLE = 160  # Up to this many modes a proof is likely.
_LARGE = 3000  # Tasks.
_FIRST_LOOK = 0.05  # Seconds for CP-SAT before the priority rules.
_HEAD_START = 0.3  # Seconds for CP-SAT alone on a small problem.
_LONG_REST = 12  # Where a proof is unlikely, CP-SAT rests so many times its round's length.
_FIRST_ROUND = 0.5  # Seconds.
_ROUND_GROWTH = 3
SECONDS_PER_MODE = 1e-3  # With less time than this, CP-SAT gets little beyond reading its model.


def auto(
    case: Case, search: Search[Any], methods: Collection[Method], iterations: int | None = None
) -> None:
    def first_method(role: str) -> Method | None:
        fitting = (each for each in methods if each.role == role and not each.misfit(case))
        return next((each for each in fitting if each.suits(case)), None)

    if clash := ortools_clash():
        mention_once(clash)
    if exact := first_method("exact"):
        exact.run(case, search)
    if not (iterations or search.finished) and _is_small_with_lags(case):
        Cpsat(case.data(), search).run(search.workers, _FIRST_LOOK)
    if not (search.settled or (search.best and search.finished)):
        if not iterations and _starts_by_dispatching(case):
            _improve(case, search, None, None)
        if (starter := first_method("starter")) and not (search.best and search.finished):
            # Where a local search follows, it does more in the time than further rules would.
            hurried = not (iterations or (case.misfit("general") and case.misfit("rich_shop")))
            with collector_paused(), search.in_a_hurry(hurried, once=partial(_can_take_over, case)):
                starter.run(case, search)
    search.obstacle = None
    if not search.finished:
        _improve(case, search, first_method("improver"), iterations)


def _can_take_over(case: Case) -> bool:
    """A large rich shop has no search but the compiled ones. Asking starts the compiler."""
    if case.misfit("rich_shop") or case.data().size <= _SMALL:
        return True
    kernels = searches_for(case)[0].kernels(case)
    return kernels is None or kernels.are_ready()


def _is_small_with_lags(case: Case) -> bool:
    """Whether CP-SAT should look first. If the lags rule out every schedule, it proves that sooner
    than the priority rules give up."""
    if case.data().size > _SMALL or case.misfit("general") or not _cpsat_can_take(case):
        return False
    return bool(case.data("general").lags.links)


def _starts_by_dispatching(case: Case) -> bool:
    """On a large shop, the compiled rule of `annealing` is seconds quicker than `serial`.

    It always gives a schedule where there is no deadline, limit or pin to miss. Asking starts
    the compiler, which then works during `serial`.
    """
    if case.data().size <= _LARGE or case.misfit("general") or not case.problem._shop_rule:
        return False
    data, favourite = case.data(), searches_for(case)[0]
    kernels, pins = favourite.kernels(case), set(data.shop_rules.pinned_start) - {FREE}
    is_free = not (pins or data.objective.limits or no_deadlines_or_limits(case))
    return favourite.name == "annealing" and is_free and bool(kernels and kernels.are_ready())


def _improve(
    case: Case, search: Search[Any], improver: Method | None, iterations: int | None
) -> None:
    """Improve on the first schedule. An `improver` is for a kind that no local search takes."""
    has_model = _cpsat_can_take(case) and not case.data().restriction
    searches = searches_for(case)
    if searches and not has_usable_modes(case, search):
        searches = []
    if iterations:
        compiled = (each for each in searches if each.kernels(case))
        _run_repeatably(case, search, improver or next(compiled, None), has_model, iterations)
    elif searches:
        _share_the_cores(case, search, searches, has_model)
    elif improver:
        improver.run(case, search)
        if not search.finished and _cpsat_can_take(case):  # On its grid, it may still do better.
            Cpsat(case.data(), search).run(search.workers)
    elif has_model:
        Cpsat(case.data(), search).run(search.workers)


def _cpsat_can_take(case: Case) -> bool:
    return not (model_fits(case) or ortools_clash())


def searches_for(case: Case) -> list[LocalSearch]:
    """The local searches that suit a problem, the most promising first."""
    if case.misfit("general"):
        return [each for each in LOCAL_SEARCHES if not each.misfit(case)]
    return [each for each in LOCAL_SEARCHES if each.suits(case) and not each.misfit(case)]


def _run_repeatably(
    case: Case, search: Search[Any], improver: Method | None, has_model: bool, iterations: int
) -> None:
    """Nothing here depends on the clock, so that one worker gives the same schedule every time."""
    if improver:
        is_counted = "iterations" in options_of(improver.function)
        counted = {"iterations": iterations} if is_counted else {}
        improver.with_options({**improver.options, **counted}).run(case, search)
    if has_model and not search.finished and (not improver or case.data().size <= _SMALL):
        Cpsat(case.data(), search, conflicts=iterations).run(search.workers)


def _share_the_cores(
    case: Case, search: Search[Any], searches: list[LocalSearch], has_model: bool
) -> None:
    data, candidates = case.data(), [each.candidate(case, search) for each in searches]
    exact, favourite = Cpsat(data, search), candidates[0]
    head_start = _HEAD_START if data.size <= _SMALL else 0
    if has_model and (head_start or data.choices <= _MODEST):
        if not favourite.kernels:  # Where it can hold the whole, CP-SAT frees parts by itself.
            exact.run(search.workers)
            return
        # Asking starts the compiler, so a problem that is settled sooner is spared it.
        if head_start or not (favourite.is_compiled() or _too_late_for_cpsat(search, data.choices)):
            exact.run(search.workers, head_start, then_until=favourite.is_compiled)
    if not search.finished and favourite.is_compiled():
        start_without_crews(case, search)
    if not search.finished:
        patient = head_start > 0 or data.choices <= _PROVABLE or not searches[0].cools
        proving = [partial(_prove_in_rounds, exact, search, data.choices, patient)] * has_model
        search.side_by_side([partial(run_in_rounds, candidates, search), *proving])


def _prove_in_rounds(exact: Cpsat, search: Search[Any], modes: int, patient: bool) -> None:
    """Lend CP-SAT half the cores whenever the local searches have stalled.

    A `patient` round goes on for as long as they find nothing. If they do find something, they get
    the cores back once the round has had its time, and the next round, a longer one, starts from
    the better schedule. Otherwise a proof is unlikely, and the rounds are few.
    """
    length, cores = _FIRST_ROUND, max(1, search.workers // 2)
    rest = 1 if patient else _LONG_REST
    rested_until = monotonic() + length * bool(search.best)

    def stalled() -> bool:
        now = monotonic()
        return now >= rested_until and now - search.improved >= (now - search.began) / 2

    def gives_way() -> bool:
        return cores == search.workers or exact.overtaken or not (patient or search.best is None)

    while search.wait_until(stalled):
        if _too_late_for_cpsat(search, modes):
            return
        with search.lending(cores):
            exact.run(cores, length, then_until=gives_way)
        rested_until = monotonic() + rest * length
        length *= _ROUND_GROWTH


def _too_late_for_cpsat(search: Search[Any], modes: int) -> bool:
    return bool(search.best) and search.seconds_left < modes * SECONDS_PER_MODE
