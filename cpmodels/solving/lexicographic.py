"""A list of criteria: each is minimised in turn, and then becomes a limit for the next."""

from collections.abc import Callable
from typing import Any

from cpmodels.problems.base import Description
from cpmodels.problems.checker import measure
from cpmodels.problems.objective import objective_value
from cpmodels.problems.result import Result
from cpmodels.problems.schedule import Schedule

# Solves a problem in a share of the time that is left, from a valid schedule if there is one.
Stage = Callable[[Description, float, Schedule[Any] | None], Result]


def in_turn(problem: Any, solve_stage: Stage) -> Result:
    """A stage without a proof still fixes its value, so the result is then no proof either."""
    stages: list[Result] = []
    limits = dict(problem.limits)
    for at, name in enumerate(problem.objective):
        share, start = 1 / (len(problem.objective) - at), stages[-1].schedule if stages else None
        stage = solve_stage(problem.replace(objective=name, limits=limits), share, start)
        if stage.schedule is None:
            break
        stages.append(stage)
        limits[name] = stage.objective
        if stage.interrupted:
            break
    common = {"minimised": problem.objective, "problem": problem, "interrupted": stage.interrupted}
    if not stages:
        return stage.replace(bound=None, **common)
    last = stages[-1]
    assert last.schedule is not None
    criteria = measure(problem, last.schedule)
    value = objective_value(problem.objective, criteria)
    bound = _bound(stages, value)
    return last.replace(
        status="optimal" if bound == value else "feasible",
        objective=value,
        bound=bound,
        criteria=criteria,
        guarantee=None,
        certificate=None,
        **common,
    )


def _bound(stages: list[Result], value: tuple[Any, ...]) -> tuple[Any, ...]:
    """The bounds of the stages up to the first that is not met. Later ones rest on its value."""
    bounds = []
    for stage, reached in zip(stages, value, strict=False):
        bounds.append(stage.bound)
        if stage.bound != reached:
            break
    return tuple(bounds)
