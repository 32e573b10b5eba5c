"""The names of the criteria, and the forms that an objective and its limits take."""

from collections.abc import Callable, Mapping
from typing import Annotated, TypeAlias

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


def criterion(name: object) -> str:
    if isinstance(name, str) and (name in CRITERIA or name.startswith(CONSUMPTION)):
        return name
    raise unknown("criterion", name, [*CRITERIA, f"{CONSUMPTION}RESOURCE"])


def weights_of(objective: str | Weights) -> Weights:
    return {objective: 1} if isinstance(objective, str) else objective


def objective_in_words(objective: str | Weights | None) -> str:
    """
    >>> objective_in_words("cost"), objective_in_words({"makespan": 1, "cost": 2})
    ('cost', '(makespan + 2 x cost)')
    """
    if objective is None or isinstance(objective, str):
        return objective or "objective"
    terms = [name if by == 1 else f"{show(by)} x {name}" for name, by in objective.items()]
    return f"({' + '.join(terms)})"


def objective_value(objective: str | Weights, criteria: Weights) -> Number:
    weights = weights_of(objective)
    return whole_if_possible(sum(weight * criteria[name] for name, weight in weights.items()))


def objective_among(*criteria: str) -> PlainValidator:
    """Validates the objective of a kind that has these criteria; with none, any name will do."""

    def known(name: object) -> str:
        if isinstance(name, str) and (name in criteria or not criteria):
            return name
        raise unknown("criterion", name, criteria)

    return PlainValidator(lambda given: _objective(given, known))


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
