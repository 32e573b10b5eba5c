"""A schedule: the answer to a problem of any kind, as a list of entries."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from functools import cache, cached_property
from operator import attrgetter
from typing import TYPE_CHECKING, Any, Generic, Self, TypeAlias, cast

from pydantic import create_model
from typing_extensions import TypeVar

from cpmodels.base.display import MOST_ROWS, html_paragraph, html_records
from cpmodels.base.errors import InputError, quote
from cpmodels.base.record import Record
from cpmodels.problems.description import Description
from cpmodels.problems.problem import Problem
from cpmodels.results.entries import SHAPES, Entry, Row
from cpmodels.results.tables import left_out_in_words, rows_for_a_reader

if TYPE_CHECKING:
    import pandas as pd

Shape = TypeVar("Shape", bound=Row, default=Entry)
Entries: TypeAlias = Iterable[Row | Mapping[str, Any]]


class Schedule(Generic[Shape]):
    """An immutable list of entries. Look one up by its position or by its task's name.

    Args:
        entries: Entries, or dictionaries with their fields.
        problem: If given, it lets `to_frame` show more, such as each task's job.

    Examples:
        >>> import cpmodels as cm
        >>> schedule = cm.Schedule([{"task": "cut", "start": 0, "end": 2}])
        >>> schedule["cut"].end
        2
    """

    def __init__(self, entries: Entries = (), problem: Description | None = None) -> None:
        if isinstance(entries, str | Mapping) or not isinstance(entries, Iterable):
            raise InputError(f"schedule: expected a list of entries, got {quote(entries)}")
        listed: tuple[Any, ...] = tuple(entries)
        self._shape, self._problem = _shape_of(listed, problem), problem
        if set(map(type, listed)) - {self._shape}:
            listed = _validator(self._shape)(schedule=listed).schedule
        self._entries, self._length = listed, len(listed)

    @classmethod
    def _of_columns(cls, problem: Description, **columns: list[Any]) -> Self:
        """From a list for each field that has values, which the package itself has made. A large
        schedule is checked and stored without an object for each entry."""
        schedule = cls((), problem)
        del schedule._entries
        schedule._length = len(next(iter(columns.values())))
        empty = [None] * schedule._length
        schedule._columns = {n: columns.get(n, empty) for n in schedule._shape.model_fields}
        return schedule

    @cached_property
    def _entries(self) -> tuple[Shape, ...]:
        fields, shape = list(self._columns), cast(type[Shape], self._shape)
        rows = zip(*self._columns.values(), strict=True)
        return tuple(shape._trusted(**dict(zip(fields, row, strict=True))) for row in rows)

    @cached_property
    def _columns(self) -> dict[str, list[Any]]:
        return {name: list(map(attrgetter(name), self)) for name in self._shape.model_fields}

    def __iter__(self) -> Iterator[Shape]:
        return iter(self._entries)

    def __len__(self) -> int:
        return self._length

    def __getitem__(self, key: int | str) -> Shape:
        return self._by_name[key] if isinstance(key, str) else self._entries[key]

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Schedule) and self._entries == other._entries

    def __hash__(self) -> int:
        return hash(self._entries)

    def __repr__(self) -> str:
        return f"<Schedule with {len(self):,} entries>"

    def _repr_html_(self) -> str:
        rows = table_of(Schedule(self._entries[:MOST_ROWS], self._problem))
        remark = left_out_in_words(self._problem, self.left_out)
        return html_records(rows, len(self)) + (remark and html_paragraph(remark))

    @property
    def left_out(self) -> list[str]:
        """The names of the optional tasks that have no entry, if the schedule knows its problem."""
        return left_out_of(self._problem, self)

    @cached_property
    def _by_name(self) -> dict[str, Shape]:
        return {name: entry for entry in self._entries for name in entry._names()}

    def pieces(self, task: str) -> list[Shape]:
        """All the entries of a task that may be interrupted. `schedule[task]` is only the last.

        Args:
            task: The task's name.
        """
        if task not in self._by_name:
            raise KeyError(task)
        return [entry for entry in self._entries if task in entry._names()]

    def to_list(self) -> list[dict[str, Any]]:
        """The entries as dictionaries, as they stand in a result file."""
        return [entry.to_dict() for entry in self]

    def to_frame(self) -> "pd.DataFrame":
        """One row per entry, with each task's job and resources too. Times stay exact.

        Tasks that are left out have no row. The frame's ``attrs["left_out"]`` then names them.
        """
        import pandas as pd

        rows = table_of(self)
        frame = pd.DataFrame(rows, columns=None if self else [*self._shape.model_fields])
        if "setup_start" in frame:  # Beside a gap, pandas would turn whole numbers into floats.
            frame["setup_start"] = pd.Series([row.get("setup_start") for row in rows], dtype=object)
        if left_out := self.left_out:
            frame.attrs["left_out"] = left_out
        return frame


def table_of(schedule: Schedule[Any]) -> list[dict[str, Any]]:
    """The entries, with what their problem adds to them if the schedule knows it."""
    return rows_for_a_reader(schedule._problem, schedule)


def left_out_of(problem: Description | None, schedule: Schedule[Any]) -> list[str]:
    if not (isinstance(problem, Problem) and any(problem._columns.optional)):
        return []
    present = set(schedule._columns["task"])
    return [task.name for task in problem.tasks if task.optional and task.name not in present]


def _shape_of(entries: Sequence[Any], problem: Description | None) -> type[Row]:
    """That of the problem; or without one, the shape that the first entry is most like."""
    first = entries[0] if entries else None
    fields = set(dict(first)) if isinstance(first, Row | Mapping) else set()
    expected = SHAPES[problem.kind] if problem else Entry
    shape = max((expected, *SHAPES.values()), key=lambda each: _likeness(fields, each))
    if problem is None:
        return shape
    if _likeness(fields, shape)[0] > _likeness(fields, expected)[0]:
        raise InputError(
            f"schedule: its entries are those of another kind of problem; for a {problem.kind!r} "
            f"problem they have the fields {', '.join(expected.model_fields)}"
        )
    return expected


def _likeness(fields: set[str], shape: type[Row]) -> tuple[int, int]:
    needed = {name for name, field in shape.model_fields.items() if field.is_required()}
    return len(fields & shape.model_fields.keys()), -len(needed - fields)


@cache
def _validator(shape: Any) -> Any:
    return create_model("Rows", __base__=Record, schedule=(tuple[shape, ...], ...))
