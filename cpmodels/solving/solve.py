"""The one entry point for solving."""

from collections.abc import Callable
from fractions import Fraction
from functools import partial
from typing import Any

from cpmodels.algorithms.left_shift import left_shifted
from cpmodels.algorithms.rich import following
from cpmodels.base.errors import InputError, located
from cpmodels.base.garbage_collection import collector_paused
from cpmodels.base.numbers import Number
from cpmodels.problems.description import Description, require_problem
from cpmodels.problems.multi_criteria import MultiCriteria
from cpmodels.problems.problem import Problem
from cpmodels.results.result import Result
from cpmodels.results.schedule import Entries, Schedule
from cpmodels.solving.initial import no_worse_than, valid_schedule
from cpmodels.solving.lexicographic import held_by, in_turn, stages_of, with_objective
from cpmodels.solving.methods import read_method, require_fit
from cpmodels.solving.proofs.long_calendars import shortened
from cpmodels.solving.proofs.off_grid import extend_proof, look_between
from cpmodels.solving.proofs.pauses import extend_proof_over_pauses
from cpmodels.solving.run import Progress, Run
from cpmodels.solving.variants import Case
from cpmodels.translators.parts.rounding import PAUSES


def solve(
    problem: Description,
    method: str = "auto",
    time_limit: float | None = None,
    workers: int | None = None,
    seed: int = 0,
    *,
    initial: Result | Schedule[Any] | Entries | None = None,
    progress: Callable[[Progress], object] | None = None,
) -> Result:
    """Solve a problem and check the answer. Ctrl-C returns the best schedule so far.

    Args:
        problem: What to solve, as from `read`, `example` or `Builder.build`.
        method: A name from `methods`, with any options: ``"h4:repeats=10"``.
        time_limit: Seconds for the whole call; 60 by default.
        workers: Threads to use; one for each core by default.
        seed: Sets every random choice.
        initial: A valid schedule, or a result with one. The answer is never worse.
        progress: Called about ten times a second, from the calling thread.

    Raises:
        InputError: An argument is wrong, or the method does not fit the problem.

    Examples:
        >>> import cpmodels as cm
        >>> cm.solve(cm.example("ft06"), "h1").objective
        88
    """
    run = Run(time_limit, workers, seed, progress)
    if initial is None:
        return solve_within(run, problem, method)
    with located("initial"):
        start = valid_schedule(require_problem(problem), initial)
    return no_worse_than(start, solve_within(run, problem, method, start))


def solve_within(
    run: Run, problem: Description, method: str, start: Schedule[Any] | None = None
) -> Result:
    """A `start` is a valid schedule, to be improved."""
    require_problem(problem)
    if isinstance(problem, Problem) and (
        result := _on_short_calendars(run, problem, method, start)
    ):
        return result
    return _solve_in_stages(run, problem, method, start)


def _on_short_calendars(
    run: Run, problem: Problem, method: str, start: Schedule[Any] | None
) -> Result | None:
    """None unless a first schedule ends well within them, and the last one too."""
    if not (found := shortened(problem)):
        return None
    short, until = found

    def ends_by(time: Number, schedule: Schedule[Any] | None) -> bool:
        return schedule is not None and all(entry.end <= time for entry in schedule)

    first = (
        start
        or _solve_one(
            with_objective(short, "feasibility"), "serial", run.part(0.1, quiet=True)
        ).schedule
    )
    if first and not ends_by(until // 2, first):
        return None
    result = _solve_in_stages(run, short, method, start and Schedule(start, short))
    if result.schedule is None or ends_by(until, result.schedule):
        schedule = None if result.schedule is None else Schedule(result.schedule, problem)
        return result.replace(problem=problem, timeline=problem.timeline, schedule=schedule)
    return None


def _solve_in_stages(
    run: Run, problem: Description, method: str, start: Schedule[Any] | None
) -> Result:
    if not isinstance(problem.objective, tuple):
        return _solve_one(problem, method, run, start)
    require_fit(read_method(method, problem.kind), *map(Case, stages_of(problem)))
    at_best: set[str] = set()

    def stage(each: MultiCriteria, share: float, earlier: Schedule[Any] | None) -> Result:
        part = run.part(share, patient=earlier is None)
        part.at_best = frozenset(at_best)
        result = _solve_one(each, method, part, start if earlier is None else earlier)
        if result.status == "optimal" and not part.off_grid_causes:
            at_best.update(held_by(each))
        return result

    return in_turn(problem, stage).replace(seconds=round(run.elapsed, 4))


def _solve_one(
    problem: Description,
    method: str,
    run: Run,
    start: Schedule[Any] | None = None,
    step: Fraction | None = None,
) -> Result:
    with collector_paused():
        chosen = read_method(method, problem.kind)
        case = Case(problem, step or chosen.options.get("time_step"))
        require_fit(chosen, case)
        data = case.data()
    can_shift = not (case.misfit("general") and case.misfit("rich_shop"))
    shift_left = partial(_without_waiting, case) if chosen.may_wait and can_shift else None
    result = run.execute(partial(chosen.run, case), problem, data, method, start, shift_left)
    if run.finished_the_grid and result.status not in ("optimal", "infeasible"):
        result = _for_all_times(result, case, method, run)
    return result.replace(seconds=round(run.elapsed, 4), interrupted=run.interrupted)


def _for_all_times(result: Result, case: Case, method: str, run: Run) -> Result:
    """`result` is the last word on the grid."""
    problem, data = case.problem, case.data()

    def solved(related: Problem, step: Fraction | None) -> Result | None:
        part = run.part(1, quiet=True, patient=result.schedule is None)
        part.keeps_to_the_grid |= step is not None
        if run.interrupted or not part.has_time:
            return None
        try:
            found = _solve_one(related, method, part, step=step)
        except InputError:  # The method does not fit it, or its numbers are too large.
            return None
        run.interrupted = found.interrupted
        return found

    if run.off_grid_causes == [PAUSES]:
        result = extend_proof_over_pauses(result, data, run)
    elif result.schedule is not None and PAUSES not in run.off_grid_causes:
        result = extend_proof(result, problem, data.time_step, solved)
    if result.status == "unknown" and not run.keeps_to_the_grid:
        return look_between(result, problem, data.time_step, solved)
    return result


def _without_waiting(case: Case, solution: Any, in_time: Callable[[], bool]) -> Any:
    if "total_earliness" in case.data().objective.criterion:
        return solution
    if case.misfit("general"):
        return following.left_shifted(case.data(), solution, in_time)
    return left_shifted(case.data("general"), solution, in_time)
