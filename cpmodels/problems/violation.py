"""A broken rule, as the checker reports it."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass

from cpmodels.problems.numbers import Number, show


@dataclass(frozen=True, kw_only=True)
class Violation:
    """One broken `rule`, with the tasks, the resource and the time that it concerns."""

    rule: str
    message: str
    tasks: tuple[str, ...] = ()
    resource: str | None = None
    time: Number | None = None

    def __str__(self) -> str:
        return self.message


def above_limits(values: Mapping[str, Number], limits: Mapping[str, Number]) -> Iterator[Violation]:
    for name, limit in limits.items():
        if values[name] > limit:
            message = f"{name} is {show(values[name])}, above its limit {show(limit)}"
            yield Violation(rule="limit", message=message)


def listed(names: Sequence[str], most: int = 8) -> str:
    shown = ", ".join(map(repr, names[:most]))
    return shown if len(names) <= most else f"{shown} and {len(names) - most} more"
