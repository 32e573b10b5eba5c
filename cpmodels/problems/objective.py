"""The names of the criteria, and the forms that an objective and its limits take."""

from collections.abc import Callable, Mapping, Sequence
from functools import partial
from typing import Annotated, Any, TypeAlias

from immutabledict import immutabledict
from pydantic import PlainValidator

from cpmodels.problems.errors import InputError, located, quote, unknown
from cpmodels.problems.numbers import Number, exact, non_negative, show, whole_if_possible

CONSUMPTION = "consumption:"
DUE_DATE_CRITERIA = (
    "max_lateness",
    "max_tardiness",
    "total_tardiness",
    "tardy_jobs",
    "total_earliness",
)
JOB_CRITERIA = (*DUE_DATE_CRITERIA, "total_completion", "total_flow")
CRITERIA = ("makespan", *JOB_CRITERIA, "cost", "overload", "feasibility")

Weights: TypeAlias = Mapping[str, Number]
Goal: TypeAlias = str | Weights | tuple[str, ...]  # The last is in lexicographic order.


def criterion(name: object) -> str:
    if isinstance(name, str) and (name in CRITERIA or name.startswith(CONSUMPTION)):
        return name
    raise unknown("criterion", name, [*CRITERIA, f"{CONSUMPTION}RESOURCE"])


def weights_of(objective: Goal) -> Weights:
    if isinstance(objective, tuple):
        return dict.fromkeys(objective, 1)
    return {objective: 1} if isinstance(objective, str) else objective


def objective_in_words(objective: Goal | None) -> str:
    """
    >>> objective_in_words("cost"), objective_in_words({"makespan": 1, "cost": 2})
    ('cost', '(makespan + 2 x cost)')
    """
    if objective is None or isinstance(objective, str):
        return objective or "objective"
    if isinstance(objective, tuple):
        return f"({', then '.join(objective)})"
    terms = [name if by == 1 else f"{show(by)} x {name}" for name, by in objective.items()]
    return f"({' + '.join(terms)})"


def objective_value(objective: Goal, criteria: Weights) -> Any:
    """A number, or a tuple of them for a list of criteria."""
    if isinstance(objective, tuple):
        return tuple(criteria[name] for name in objective)
    weights = weights_of(objective)
    return whole_if_possible(sum(weight * criteria[name] for name, weight in weights.items()))


def value_in_words(value: Number | tuple[Number, ...]) -> str:
    return f"({', '.join(map(show, value))})" if isinstance(value, tuple) else show(value)


def objective_among(*criteria: str) -> PlainValidator:
    """Validates a criterion, or weights by criterion, for a kind that has these."""
    return PlainValidator(lambda given: _objective(given, partial(_one_of, criteria)))


def ranking_among(*criteria: str) -> PlainValidator:
    """Validates a criterion, or a list of them in lexicographic order."""
    return PlainValidator(partial(_ranking, criteria))


def any_objective(given: object) -> Goal:
    """Of any form, and with any names."""
    return tuple(map(str, given)) if isinstance(given, list | tuple) else _objective(given, str)


def _one_of(criteria: Sequence[str], name: object) -> str:
    if isinstance(name, str) and name in criteria:
        return name
    raise unknown("criterion", name, criteria)


def _ranking(criteria: Sequence[str], given: object) -> str | tuple[str, ...]:
    if isinstance(given, str):
        return _one_of(criteria, given)
    if not (isinstance(given, list | tuple) and given):
        raise InputError(f"expected a criterion, or a list of them, got {quote(given)}")
    names = tuple(_one_of(criteria, name) for name in given)
    if len(set(names)) < len(names):
        raise InputError("a criterion appears twice")
    return names


def _objective(given: object, known: Callable[[object], str]) -> str | Weights:
    if isinstance(given, str):
        return known(given)
    if not (isinstance(given, Mapping) and given):
        raise InputError(f"expected a criterion, or weights by criterion, got {quote(given)}")
    return immutabledict(_entry(known(name), by, non_negative) for name, by in given.items())


def _limits(given: object) -> Weights:
    if not isinstance(given, Mapping):
        raise InputError(f"expected upper limits by criterion, got {quote(given)}")
    return immutabledict(_entry(criterion(name), most, exact) for name, most in given.items())


def _entry(name: str, value: object, read: Callable[[object], Number]) -> tuple[str, Number]:
    with located(name):
        return name, read(value)


Objective = Annotated[str | Weights, PlainValidator(lambda given: _objective(given, criterion))]
Limits = Annotated[Weights, PlainValidator(_limits)]
