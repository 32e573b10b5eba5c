"""Runs a CP-SAT model inside a search."""

from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor, wait
from functools import cached_property
from importlib import import_module
from math import ceil, inf, isfinite
from time import monotonic
from typing import TYPE_CHECKING, Any

from cpmodels.algorithms.search import Search
from cpmodels.problems.errors import InputError
from cpmodels.problems.numbers import Positive
from cpmodels.solving.variants import Case
from cpmodels.translators.models.data import ModelData

if TYPE_CHECKING:
    from ortools.sat.python.cp_model import CpSolver, CpSolverSolutionCallback

    from cpmodels.cpsat.built import Built

_POLL = 0.02
_BUILDING_PER_MODE = 5e-5  # Seconds. Building cannot be interrupted.
_MOST_OVERRUN = 0.5


def cpsat(case: Case, search: Search[Any], *, time_step: Positive | None = None) -> None:
    """`solve` has already laid the case on a grid with the `time_step`."""
    case.variant.lend_bound(case.data(), search)
    if search.seconds_left + _MOST_OVERRUN < case.data().choices * _BUILDING_PER_MODE:
        search.obstacle = "the time limit is too short to build a model of this size"
        return
    Cpsat(case.data(), search).run(search.workers)


def build(data: ModelData) -> "Built":
    built: Built = import_module(f"cpmodels.cpsat.{data.variant}").build(data)
    return built


class Cpsat:
    """CP-SAT at work on one problem. Each run starts from the search's best schedule."""

    def __init__(
        self,
        data: ModelData,
        search: Search[Any],
        built: "Built | None" = None,
        conflicts: int | None = None,
    ) -> None:
        self._data, self._search, self._given = data, search, built
        self._conflicts, self._own_best = conflicts, search.best

    @cached_property
    def _built(self) -> "Built":
        best = self._search.best
        return self._given or build(self._data.narrowed(best.value if best else None))

    @property
    def overtaken(self) -> bool:
        """Whether another method has found a better schedule during this run."""
        return self._search.best is not self._own_best

    def run(
        self, workers: int, seconds: float = inf, then_until: Callable[[], bool] = lambda: True
    ) -> None:
        """Search for some `seconds`, and then until a condition holds."""
        from ortools.sat.python import cp_model

        search, built = self._search, self._built
        self._own_best = search.best
        if search.best:
            built.demand(search.best.value)
            # Only further workers search near a hint. It slows a single one's proof severalfold.
            if workers > 1:
                built.hint(search.best)
        solver, until = self._solver(workers), monotonic() + seconds

        def enough() -> bool:
            return search.finished or (monotonic() >= until and then_until())

        status = self._solve(solver, enough)
        if status == cp_model.MODEL_INVALID:
            raise _invalid(built.model.validate())
        if self._data.restriction:
            search.caveat = search.obstacle = self._data.restriction
        elif status == cp_model.INFEASIBLE:
            search.rule_out("CP-SAT proved that no schedule meets all the constraints")
        elif status in (cp_model.OPTIMAL, cp_model.FEASIBLE):
            self._note_bound(solver.best_objective_bound)

    def _solver(self, workers: int) -> "CpSolver":
        from ortools.sat.python.cp_model import CpSolver

        solver = CpSolver()
        solver.best_bound_callback = self._note_bound
        parameters = solver.parameters
        parameters.num_workers = workers
        parameters.random_seed = self._search.seed % 2**31
        parameters.max_time_in_seconds = self._search.seconds_left
        parameters.catch_sigint_signal = False  # It would leave the process without a handler.
        parameters.absolute_gap_limit = 0
        if self._conflicts:
            parameters.max_number_of_conflicts = min(self._conflicts, 2**62)
        parameters.use_dynamic_precedence_in_disjunctive = self._built.plain_shop
        if not self._lp_helps and workers == 1:
            parameters.linearization_level = 0
        elif not self._lp_helps:
            first = parameters.subsolvers if workers < 4 else parameters.extra_subsolvers
            first.append("no_lp")
        return solver

    @property
    def _lp_helps(self) -> bool:
        """It guides a flexible shop's choice of machines, but slows a proof from a schedule."""
        flexible = self._built.plain_shop and self._data.choices > self._data.size
        return self._built.linear or (flexible and not self._search.best)

    def _solve(self, solver: "CpSolver", enough: Callable[[], bool]) -> object:
        with ThreadPoolExecutor(1) as thread:
            solving = thread.submit(solver.solve, self._built.model, self._listener())
            while not wait([solving], _POLL).done:
                if enough():
                    solver.stop_search()  # Repeated, because one that comes too early is lost.
        return solving.result()

    def _listener(self) -> "CpSolverSolutionCallback":
        from ortools.sat.python.cp_model import CpSolverSolutionCallback

        engine = self

        class Listener(CpSolverSolutionCallback):
            def on_solution_callback(self) -> None:
                solution = engine._built.read(self.value)
                if engine._search.offer(solution):
                    engine._own_best = solution

        return Listener()

    def _note_bound(self, bound: float) -> None:
        if isfinite(bound) and not self._data.restriction:
            self._search.raise_bound(ceil(bound - 1e-6))


def _invalid(report: str) -> Exception:
    if "overflow" in report or "int64" in report:
        return InputError(
            "the numbers are too large for CP-SAT, whose sums must fit in 64 bits; "
            "round them or use a larger unit"
        )
    return RuntimeError(f"CP-SAT refused the model: {report[:300]}")
