"""One run of one method on one problem, timed and checked."""

import random
import traceback
from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import cache
from inspect import signature
from math import inf
from pathlib import Path
from typing import Any

import numpy as np

from cpmodels.algorithms.search import Search
from cpmodels.base.errors import InputError
from cpmodels.checking.checker import check, measure
from cpmodels.harness.methods import AnyMethod
from cpmodels.harness.plan import Outcome
from cpmodels.harness.stopwatch import Stopwatch
from cpmodels.problems.description import Description
from cpmodels.problems.objective import objective_value
from cpmodels.results.entries import SHAPES
from cpmodels.results.members import members_from_words
from cpmodels.results.result import Result
from cpmodels.results.schedule import Schedule
from cpmodels.solving.methods import MisfitError, kernels_of, read_method
from cpmodels.solving.run import InvalidScheduleError
from cpmodels.solving.solve import solve
from cpmodels.solving.variants import generate_small

_LONGEST_NOTE = 500


def warm_up(method: str, problem: Description, variant: str) -> None:
    """Compile and import what one of the package's methods needs, so that no run pays for it."""
    with suppress(InputError):  # The run itself will report what is wrong.
        # On a copy, since a problem remembers some of what the run has to work out.
        for kernels in kernels_of(read_method(method, problem.kind), problem.replace()):
            kernels.load(Search(inf, workers=1, seed=0))
    _solve_a_small_one(method, variant)


@cache
def _solve_a_small_one(method: str, variant: str) -> None:
    with suppress(Exception):
        solve(generate_small(variant, 0), method, time_limit=0.2, workers=1)


def run_once(
    method: AnyMethod,
    problem: Description,
    seed: int,
    time_limit: float,
    workers: int,
    stopwatch: Stopwatch,
) -> tuple[Outcome, Result | None]:
    """Whatever the method does, short of ending the process, comes back as an outcome."""
    try:
        with stopwatch.running():
            if isinstance(method, str):
                answer: object = solve(problem, method, time_limit, workers, seed)
            else:
                answer = _call(method, problem, seed=seed, time_limit=time_limit, workers=workers)
    except (Exception, SystemExit) as error:
        status, note = _failure(error, own=isinstance(method, str))
        return Outcome(status, seconds=stopwatch.seconds, note=note[:_LONGEST_NOTE]), None
    try:
        result = answer if isinstance(method, str) else _checked(answer, problem)
    except InputError as fault:
        return Outcome("invalid", seconds=stopwatch.seconds, note=str(fault)[:_LONGEST_NOTE]), None
    assert isinstance(result, Result)
    values = result.objective, result.bound, result.guarantee
    return Outcome(result.status, *values, stopwatch.seconds, result.reason), result


def _call(function: Callable[..., Any], problem: Description, **offered: Any) -> object:
    """A function gets those of the keywords that it names, and seeded global random numbers."""
    random.seed(offered["seed"])
    np.random.seed(offered["seed"] % 2**32)
    named = signature(function).parameters.keys() - getattr(function, "keywords", {}).keys()
    answer = function(problem, **{name: offered[name] for name in offered.keys() & named})
    return list(answer) if isinstance(answer, Iterator) else answer


def _checked(answer: Any, problem: Description) -> Result:
    """A user's answer as a result with the true objective. Its bound is only a claim."""
    claims = answer if isinstance(answer, Result) else Result(status="unknown")
    entries: Any = answer.schedule if isinstance(answer, Result) else answer
    if entries is None:
        if claims.status == "infeasible":
            return Result(status="infeasible", reason=claims.reason)
        return Result(status="unknown", bound=claims.bound, reason="it returned no schedule")
    if hasattr(entries, "to_dict") and hasattr(entries, "columns"):  # A DataFrame.
        entries = _entries_of(entries, problem)
    schedule = Schedule[Any](entries, problem)
    if violations := check(problem, schedule):
        others = f" (and {len(violations) - 1} more)" if violations[1:] else ""
        raise InputError(f"{violations[0]}{others}")
    criteria = measure(problem, schedule)
    value = objective_value(problem.objective, criteria)
    # Its proofs are worthless if they are about another objective.
    claims = claims if claims.minimised in (None, problem.objective) else Result(status="unknown")
    optimal = claims.status == "optimal"
    return Result(
        status="optimal" if optimal else "feasible",
        minimised=problem.objective,
        objective=value,
        bound=value if optimal else claims.bound,
        guarantee=claims.guarantee,
        criteria=criteria,
        schedule=schedule,
        problem=problem,
    )


def _entries_of(frame: Any, problem: Description) -> list[dict[str, Any]]:
    """Empty cells are passed over, and members may be in words, as `Schedule.to_frame` has them."""
    frame = frame[frame.columns.intersection(list(SHAPES[problem.kind].model_fields))]
    rows = zip(frame.to_dict("records"), frame.notna().to_dict("records"), strict=True)
    entries = [{name: x for name, x in row.items() if filled[name]} for row, filled in rows]
    for entry in (entry for entry in entries if isinstance(entry.get("assigned"), str)):
        entry["assigned"] = members_from_words(entry["assigned"])
    return entries


def _failure(error: BaseException, own: bool) -> tuple[str, str]:
    if isinstance(error, InvalidScheduleError):
        return "invalid", str(error)
    if isinstance(error, MisfitError):
        return "refused", error.reason
    if own and isinstance(error, InputError):
        return "error", str(error)
    frame = traceback.extract_tb(error.__traceback__)[-1]
    place = f"{frame.name}, {Path(frame.filename).name} line {frame.lineno}"
    return "error", f"{type(error).__name__}: {error} (in {place})"
