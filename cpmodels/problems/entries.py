"""The entries of a schedule, in a shape for each kind of problem."""

from collections.abc import Iterable
from typing import Any

from cpmodels.problems.numbers import Exact, Whole
from cpmodels.problems.record import Name, Record, plain


class Row(Record):
    """An entry of any shape. Its JSON form has every field."""

    def to_dict(self) -> dict[str, Any]:
        return {name: plain(value) for name, value in vars(self).items()}

    def _names(self) -> Iterable[str]:
        """What it can be looked up by."""
        return ()


class Entry(Row):
    """A task runs during [start, end) in one of its modes, counted from 0."""

    task: Name
    mode: Whole = 0
    start: Exact
    end: Exact

    def _names(self) -> Iterable[str]:
        return (self.task,)


class Batch(Row):
    """Experiments that share a `bar`, counted from 1, with the times of its four steps."""

    bar: Whole
    experiments: tuple[Name, ...]
    fill_start: Exact
    fill_end: Exact
    cook_start: Exact
    cook_end: Exact
    filter_start: Exact
    filter_end: Exact
    wash_start: Exact
    wash_end: Exact

    def _names(self) -> Iterable[str]:
        return self.experiments


SHAPES: tuple[type[Row], ...] = (Entry, Batch)
