"""Model data as MiniZinc data text: every field under its own name."""

from collections.abc import Iterator, Sequence
from dataclasses import fields, is_dataclass
from fractions import Fraction
from typing import Any

import numpy as np
from numpy.typing import NDArray

from cpmodels.base.numbers import show
from cpmodels.problems import batch_lab, level
from cpmodels.problems.objective import PEAK
from cpmodels.translators.parts.criteria import TIMED
from cpmodels.translators.parts.flat_lists import NOT_FOR_MODELS

_WIDTH = 100
_ESCAPES = str.maketrans({"\\": "\\\\", '"': '\\"', "\n": "\\n", "\t": "\\t"})
_PRIME, _SHIFT = 1_000_000_007, 1_618_033_988
# As the models list them. Stored checksums depend on each one's place.
_COMMON_CRITERIA = (*TIMED, "preemptions")
_OWN_CRITERIA = {"level": level.CRITERIA, "batch_lab": batch_lab.CRITERIA}


def to_dzn(data: Any) -> str:
    """Arrays count from 0, as in Python. A fraction is the pair [numerator, denominator]."""
    lines = [
        f"% Data for {data.variant}.mzn, written by cpmodels.",
        f"% Times count steps of {show(data.time_step)} in the problem's unit. "
        "In a constraint, write a time T as steps(T).",
        "% Not for editing: the horizon and the bounds hold only for this problem as it stands.",
    ]
    lines += [f"{name} = {_value(value)};" for name, value in _flat_fields(data)]
    return "\n".join([*lines, f"checksum = {_checksum(data)};\n"])


def largest_number(data: Any) -> int:
    """The size of the largest whole number that a solver will be given."""
    values = (value if isinstance(value, list) else [value] for _, value in _flat_fields(data))
    return max(abs(item) for items in values for item in items if isinstance(item, int))


def _flat_fields(data: Any) -> Iterator[tuple[str, Any]]:
    """MiniZinc 2.6 has no records, so the fields of a nested record stand beside the others."""
    for field in fields(data):
        value = getattr(data, field.name)
        if field.metadata != NOT_FOR_MODELS:
            yield from _flat_fields(value) if is_dataclass(value) else [(field.name, value)]


def _checksum(data: Any) -> int:
    """The digest of the fields' digests, as lib/solution.mzn works it out."""
    criteria, digests = _criteria(data), []
    for name, value in _flat_fields(data):
        if isinstance(value, list):
            known = criteria if name in ("criterion", "term_name") else ()
            digests.append(_digest([_number(item, known) for item in value], first=0))
        else:
            digests.append(
                _digest(value.as_integer_ratio() if isinstance(value, Fraction) else [value])
            )
    return _digest(digests)


def _criteria(data: Any) -> Sequence[str]:
    if data.variant != "rich_shop":
        return _OWN_CRITERIA.get(data.variant, _COMMON_CRITERIA)
    resources = data.demands.resource_name[: data.shop_rules.held_resources]
    return [*_COMMON_CRITERIA, "total_span", "skipped", *(PEAK + name for name in resources)]


def _number(item: int | str, criteria: Sequence[str]) -> int:
    """A criterion counts as its place in the list, and any other name as 0."""
    if isinstance(item, str):
        return criteria.index(item) + 1 if item in criteria else 0
    return item


def _digest(numbers: Sequence[int], first: int = 1) -> int:
    """Of an array whose indices count from `first`."""
    values = np.array([number % _PRIME for number in numbers], dtype=np.int64)
    indices = np.arange(first, first + len(values), dtype=np.int64)
    return int(_scrambled(values + _scrambled(indices)).sum()) % _PRIME


def _scrambled(numbers: NDArray[np.int64]) -> NDArray[np.int64]:
    shifted = numbers % _PRIME + _SHIFT
    return shifted * shifted % _PRIME * shifted % _PRIME


def _value(value: object) -> str:
    if isinstance(value, list):
        return f"array1d(0..{len(value) - 1}, [{_wrapped([_value(item) for item in value])}])"
    if isinstance(value, Fraction):
        return f"[{value.numerator}, {value.denominator}]"
    if isinstance(value, str):
        return f'"{value.translate(_ESCAPES)}"'
    return str(value).lower()


def _wrapped(items: list[str]) -> str:
    per_line = max(1, (_WIDTH - 2) // (max(map(len, items), default=0) + 2))
    if 2 * len(items) <= per_line:
        return ", ".join(items)
    lines = (", ".join(items[at : at + per_line]) for at in range(0, len(items), per_line))
    return "\n  " + ",\n  ".join(lines) + "\n"
