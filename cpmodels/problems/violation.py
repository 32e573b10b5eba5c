"""A broken rule, as the checker reports it."""

from collections.abc import Sequence
from dataclasses import dataclass

from cpmodels.problems.numbers import Number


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


def listed(names: Sequence[str], most: int = 8) -> str:
    shown = ", ".join(map(repr, names[:most]))
    return shown if len(names) <= most else f"{shown} and {len(names) - most} more"


def about(task: str, rule: str, fault: str, time: Number | None = None) -> Violation:
    return Violation(rule=rule, message=f"task {task!r} {fault}", tasks=(task,), time=time)
