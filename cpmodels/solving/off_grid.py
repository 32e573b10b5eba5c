"""Proofs for the problems whose best schedule may lie between the steps of the time grid.

A search then proves things about the grid alone. Related problems, for which the grid is known to
lose nothing, may extend the proof to all times.
"""

from collections.abc import Callable

from cpmodels.problems.description import Problem
from cpmodels.problems.numbers import Number, show, whole_if_possible
from cpmodels.problems.objective import weights_of
from cpmodels.problems.result import Result
from cpmodels.translators.models.data import ModelData
from cpmodels.translators.models.grid import MAXIMA, delicate_limits, time_step

Bound = Callable[[Problem], Number | None]


def extend_proof(result: Result, problem: Problem, bound_of: Bound) -> Result:
    """`result` is the best on the grid. `bound_of` gives a proven bound for another problem."""
    if result.objective is None or result.objective == result.bound:
        return result
    bounds = [result.bound, bound_of(_without_delicate_limits(problem))]
    if result.objective not in bounds:
        bounds.append(_bound_on_a_maximum(problem, result.objective, bound_of))
    bound = max(bound for bound in bounds if bound is not None)
    if bound == result.objective:
        return result.replace(status="optimal", bound=bound, reason=None)
    return result.replace(bound=bound)


def doubt(names: list[str], data: ModelData) -> str:
    """Why a finished search is no proof, given the delicate limits and composites."""
    return (
        f"the search covered all times that are multiples of {show(data.time_step)}, but because "
        f"of {' and '.join(names)} a schedule between them may do better"
    )


def _without_delicate_limits(problem: Problem) -> Problem:
    """A weight of 0 keeps overtime allowed."""
    delicate = delicate_limits(problem)
    return problem.replace(
        objective={**dict.fromkeys(delicate, 0), **weights_of(problem.objective)},
        limits={name: most for name, most in problem.limits.items() if name not in delicate},
    )


def _bound_on_a_maximum(problem: Problem, value: Number, bound_of: Bound) -> Number | None:
    """A schedule off the grid is an average of schedules on it, in its limited sum too.

    To beat `value` it needs among them one that is a step better, and so breaks the limit, and
    one that reaches `value` with room to spare.
    """
    limited, *others = delicate_limits(problem)
    if others or problem.objective not in MAXIMA:
        return None
    assert isinstance(problem.objective, str)
    spare = problem.replace(objective=limited, limits={**problem.limits, problem.objective: value})
    if bound_of(spare) == problem.limits[limited]:
        return value
    return whole_if_possible(value - time_step(problem))
