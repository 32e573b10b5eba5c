"""`to_cpsat`: the CP-SAT model itself, for a user to extend."""

from collections.abc import Callable
from fractions import Fraction
from typing import TYPE_CHECKING, Any

from cpmodels.algorithms.search import Search
from cpmodels.base.errors import InputError, located
from cpmodels.base.numbers import exact, non_negative, show, whole_if_possible
from cpmodels.problems.description import Description
from cpmodels.results.result import Result
from cpmodels.solving.conditions import require_model_fits, require_one_objective
from cpmodels.solving.engines.cpsat import Cpsat, build
from cpmodels.solving.engines.highspy_clash import require_ortools
from cpmodels.solving.run import Progress, Run
from cpmodels.solving.variants import Case
from cpmodels.translators.parts.model_data import Grid, ModelData
from cpmodels.translators.parts.units import common_step, require_small

if TYPE_CHECKING:
    from ortools.sat.python.cp_model import IntVar, LinearExprT, LiteralT


class CpsatModel:
    """A problem's CP-SAT model with its variables. Make one with `to_cpsat`.

    Attributes:
        model: The `CpModel`. Add constraints to it, then call `solve` or use your own solver.
        start, end: Each task's times, by its name, in units of `time_step`.
        chosen: Each task's literals, one for each mode; a single mode's is just True.
        runs: Each task's literal for whether it runs, or True. One that is left out lies at time 0.
        assigned: For each task that uses a pool, a literal for each member that it may take.
        setup_start: For each task whose set-up may have `uses`, when such a set-up starts.
        decisions: Lists of variables by name. A kind without tasks has only these.
        objective: The variable that the model minimises.
        time_step: 1 if all the problem's times are whole, or else a fraction that makes them so.
        horizon: The time by which every task must end, in the problem's own unit.
    """

    def __init__(self, problem: Description, data: ModelData) -> None:
        self._problem, self._data, self._built = problem, data, build(data)
        self.model = self._built.model
        self.objective = self._built.objective
        self.decisions = {name: list(each) for name, each in self._built.decisions.items()}
        by_task = self._built.by_task()
        self.start: dict[str, IntVar] = by_task["start"]
        self.end: dict[str, LinearExprT] = by_task["end"]
        self.chosen: dict[str, list[IntVar | bool]] = by_task["chosen"]
        self.runs: dict[str, LiteralT] = by_task.get("runs", dict.fromkeys(self.start, True))
        self.assigned: dict[str, dict[str, IntVar]] = by_task.get("assigned", {})
        self.setup_start: dict[str, IntVar] = by_task.get("setup_start", {})
        self.time_step = whole_if_possible(data.time_step)
        self.horizon = whole_if_possible(data.horizon * data.time_step)

    def steps(self, time: object) -> int:
        """A time in the problem's unit, as the whole number that the model needs.

        Args:
            time: A multiple of `time_step`.
        """
        steps = exact(time) / Fraction(self.time_step)
        if steps.denominator != 1:
            raise InputError(
                f"{show(exact(time))} is no multiple of the time step {show(self.time_step)}; "
                "give to_cpsat a finer time_step"
            )
        return int(steps)

    def solve(
        self,
        time_limit: float | None = None,
        workers: int | None = None,
        seed: int = 0,
        progress: Callable[[Progress], object] | None = None,
    ) -> Result:
        """Solve the model as it now stands. The status speaks of it, with its step and horizon.

        Args:
            time_limit: Seconds; 60 by default.
            workers: Threads to use; one for each core by default.
            seed: Sets every random choice.
            progress: Called with a `Progress` about ten times a second.
        """
        run = Run(time_limit, workers, seed, progress)
        return run.execute(self._search, self._problem, self._data, "cpsat")

    def _search(self, search: Search[Any]) -> None:
        # The user's own objective would give bounds on something else than the result reports.
        self.model.minimize(self.objective)
        Cpsat(self._data, search, self._built).run(search.workers)


def to_cpsat(
    problem: Description, *, horizon: object = None, time_step: object = None
) -> CpsatModel:
    """Build a problem's CP-SAT model, to which you can add constraints of your own.

    Args:
        problem: A problem with a single objective.
        horizon: The time by which every task must end. Further constraints may need more time
            than the problem does, so the default is ten times a safe horizon, and at least
            100,000 steps. Where that would enlarge the model, as with overtime, it is just
            the safe one.
        time_step: A time that the model must be able to express, such as 0.25.

    Examples:
        >>> import cpmodels as cm
        >>> live = cm.to_cpsat(cm.example("ft06"))
        >>> _ = live.model.add(live.start["J1.1"] >= 40)
        >>> live.solve().objective
        66
    """
    require_one_objective(problem, "a single model")
    require_ortools()
    case = Case(problem)
    own = case.data()
    with located("time_step"):
        step = common_step([own.time_step, 1 if time_step is None else non_negative(time_step)])
    with located("horizon"):
        least = -(-non_negative(horizon or 0) // step)
    if horizon is None and not own.grows_with_horizon:
        least = max(10 * own.horizon * own.time_step // step, 100_000)
    require_small(least, step, "horizon: it comes to")
    data = case.variant.translate(problem, Grid(step, least))
    require_model_fits(data)
    return CpsatModel(problem, data)
