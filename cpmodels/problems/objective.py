"""The names of the criteria, and the forms that an objective and its limits take."""

from collections.abc import Mapping
from typing import Annotated, TypeAlias

from immutabledict import immutabledict
from pydantic import PlainValidator

from cpmodels.problems.errors import InputError, located, quote, unknown
from cpmodels.problems.numbers import Number, exact, non_negative, show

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


def _objective(given: object) -> str | Weights:
    if isinstance(given, str):
        return criterion(given)
    if not (isinstance(given, Mapping) and given):
        raise InputError(f"expected a criterion, or weights by criterion, got {quote(given)}")
    return immutabledict(_entry(name, by, signed=False) for name, by in given.items())


def _limits(given: object) -> Weights:
    if not isinstance(given, Mapping):
        raise InputError(f"expected upper limits by criterion, got {quote(given)}")
    return immutabledict(_entry(name, limit, signed=True) for name, limit in given.items())


def _entry(name: object, value: object, signed: bool) -> tuple[str, Number]:
    known = criterion(name)
    with located(known):
        return known, exact(value) if signed else non_negative(value)


Objective = Annotated[str | Weights, PlainValidator(_objective)]
Limits = Annotated[Weights, PlainValidator(_limits)]
