"""The entries of a schedule, in a shape for each kind of problem."""

from collections.abc import Iterable
from typing import Annotated, Any, Literal

from pydantic import Field

from cpmodels.base.numbers import Exact, Positive, Whole
from cpmodels.base.record import Name, Record, plain
from cpmodels.problems.parts import Assigned


class Row(Record):
    """An entry of any shape. Its JSON form has every field that has a value."""

    def to_dict(self) -> dict[str, Any]:
        """The fields of the JSON form, as plain lists and dictionaries."""
        return {name: plain(value) for name, value in vars(self).items() if value is not None}

    def _names(self) -> Iterable[str]:
        """What it can be looked up by."""
        return ()


class Entry(Row):
    """A task, or a piece of it, runs during [start, end) in one of its modes, counted from 0.

    Attributes:
        assigned: The members that it takes from each pool.
        setup_start: When the set-up before it starts, if that set-up has `uses`.
    """

    task: Name
    mode: Whole = 0
    start: Exact
    end: Exact
    operator: Name | None = None
    assigned: Assigned | None = None
    setup_start: Exact | None = None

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


class Slot(Row):
    """The type of `part` that is made at a `position`, counted from 1."""

    position: Whole
    part: Name


class Activity(Row):
    """A machine processes a part, or the robot moves it on from a place.

    The `place` is 0 for IN, and the machines count from 1.
    """

    part: Name
    action: Literal["process", "move"]
    place: Whole
    start: Exact
    end: Exact


class Form(Record):
    """A cycle of coupled tasks as a word in their operations, of which a is the longer.

    Each gap holds a `run` of single operations and so many `pairs`: the thesis's alpha and beta.
    """

    run: Annotated[Whole, Field(ge=0)]
    pairs: Annotated[Whole, Field(ge=0)]
    repeats: Annotated[Whole, Field(ge=1)]

    def __str__(self) -> str:
        run, pairs = self.run + 1, self.pairs
        word = f"a^{run} (ba)^{pairs} b^{run} (ab)^{pairs}" if self.run else "ab"
        return f"({word})^{self.repeats}"


class Coupling(Row):
    """A coupled task's `start`. In a cycle it comes again `every` so long.

    With a `form`, it stands for a whole cycle that is too long to list.
    """

    task: Name
    start: Exact
    every: Positive | None = None
    form: Form | None = None


SHAPES: dict[str, type[Row]] = {
    "schedule": Entry,
    "batch_lab": Batch,
    "level": Slot,
    "robot_cell": Activity,
    "coupled_tasks": Coupling,
}
