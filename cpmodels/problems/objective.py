"""The names of the criteria, and the forms that an objective takes."""

from collections.abc import Callable, Mapping
from typing import Any, TypeAlias

from immutabledict import immutabledict
from pydantic import PlainValidator

from cpmodels.base.errors import InputError, located, quote, unknown
from cpmodels.base.numbers import Number, exact, non_negative, show, whole_if_possible

CONSUMPTION = "consumption:"
PEAK = "peak:"
DUE_DATE_CRITERIA = (
    "max_lateness",
    "max_tardiness",
    "total_tardiness",
    "tardy_jobs",
    "total_earliness",
)
JOB_CRITERIA = (*DUE_DATE_CRITERIA, "total_completion", "total_flow")
CRITERIA = (
    "makespan",
    *JOB_CRITERIA,
    "cost",
    "overload",
    "total_setup",
    "preemptions",
    "feasibility",
    "total_span",
    "skipped",
)

Weights: TypeAlias = Mapping[str, Number]
Stage: TypeAlias = str | Weights
AnyObjective: TypeAlias = Stage | tuple[Stage, ...]  # The last is in lexicographic order.


def is_rich_criterion(name: str) -> bool:
    """Whether only the variant `rich_shop` has it."""
    return name in ("total_span", "skipped") or name.startswith(PEAK)


def weights_of(objective: AnyObjective) -> Weights:
    """Those of a list say only which criteria it names."""
    if isinstance(objective, tuple):
        return {name: 1 for stage in objective for name in weights_of(stage)}
    return {objective: 1} if isinstance(objective, str) else objective


def objective_in_words(objective: AnyObjective | None) -> str:
    """
    >>> objective_in_words("cost"), objective_in_words({"makespan": 1, "cost": 2})
    ('cost', '(makespan + 2 x cost)')
    """
    if objective is None or isinstance(objective, str):
        return objective or "objective"
    if isinstance(objective, tuple):
        return f"({', then '.join(map(objective_in_words, objective))})"
    terms = [name if by == 1 else f"{show(by)} x {name}" for name, by in objective.items()]
    return f"({' + '.join(terms)})"


def objective_value(objective: AnyObjective, criteria: Weights) -> Any:
    """A number, or a tuple of them for a list."""
    if isinstance(objective, tuple):
        return tuple(objective_value(stage, criteria) for stage in objective)
    weights = weights_of(objective)
    return whole_if_possible(sum(weight * criteria[name] for name, weight in weights.items()))


def value_in_words(
    value: Number | tuple[Number, ...], shown: Callable[[Number], str] = show
) -> str:
    return f"({', '.join(map(shown, value))})" if isinstance(value, tuple) else shown(value)


def objective_among(*criteria: str) -> PlainValidator:
    """Validates the objective of a kind that has no choice, or hardly any."""

    def known(name: object) -> str:
        if isinstance(name, str) and name in criteria:
            return name
        raise unknown("criterion", name, criteria)

    return PlainValidator(known)


def any_objective(given: object) -> AnyObjective:
    """Of any form, and with any names."""
    if not (isinstance(given, list | tuple) and given):
        return _stage(given)
    stages = tuple(map(_stage, given))
    if len(set(stages)) < len(stages):
        raise InputError("a criterion appears twice")
    return stages


def read_weights(given: object) -> Weights:
    if not given:
        raise InputError(f"expected weights by criterion, got {quote(given)}")
    return _by_criterion("weights", given, non_negative)


def read_limits(given: object) -> Weights:
    return _by_criterion("upper limits", given, exact)


def read_targets(given: object) -> Weights:
    return _by_criterion("targets", given, exact)


def _stage(given: object) -> Stage:
    if isinstance(given, str):
        return given
    if not (isinstance(given, Mapping) and given):
        forms = "a criterion, weights by criterion, or a list of these"
        raise InputError(f"expected {forms}, got {quote(given)}")
    return read_weights(given)


def _by_criterion(what: str, given: object, read: Callable[[object], Number]) -> Weights:
    if not isinstance(given, Mapping):
        raise InputError(f"expected {what} by criterion, got {quote(given)}")
    values = {}
    for name, value in given.items():
        with located(name):
            values[str(name)] = read(value)
    return immutabledict(values)


def objective_from_text(text: str) -> str | list[str] | dict[str, str]:
    """
    >>> objective_from_text("makespan, cost"), objective_from_text("makespan=1,cost=2")
    (['makespan', 'cost'], {'makespan': '1', 'cost': '2'})
    """
    if "," in text and "=" not in text:
        return [name.strip() for name in text.split(",")]
    return pairs_from_text(text) if "=" in text else text


def pairs_from_text(text: str) -> dict[str, str]:
    pairs = {}
    for part in text.split(","):
        name, _, value = (piece.strip() for piece in part.rpartition("="))
        if not name or name in pairs:
            raise InputError(f"expected NAME=VALUE, with each name once, got {part!r}")
        pairs[name] = value
    return pairs
