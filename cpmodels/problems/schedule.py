"""A schedule: when each task runs, and in which mode."""

from collections.abc import Iterable, Iterator, Mapping
from functools import cached_property
from typing import TYPE_CHECKING, Any, TypeAlias

from cpmodels.problems.description import Problem
from cpmodels.problems.display import MOST_ROWS, html_records, uses_in_words
from cpmodels.problems.errors import InputError, quote
from cpmodels.problems.numbers import Exact, Whole
from cpmodels.problems.record import Name, Record

if TYPE_CHECKING:
    import pandas as pd


class Entry(Record):
    """A task runs during [start, end) in one of its modes, counted from 0."""

    task: Name
    mode: Whole = 0
    start: Exact
    end: Exact

    def to_dict(self) -> dict[str, Any]:
        return dict(self)


Entries: TypeAlias = Iterable[Entry | Mapping[str, Any]]


class _Rows(Record):
    schedule: tuple[Entry, ...]


class Schedule:
    """An immutable list of entries. Look one up by its position or by its task's name.

    >>> schedule = Schedule([{"task": "cut", "start": 0, "end": 2}])
    >>> schedule["cut"].end
    2
    """

    def __init__(self, entries: Entries = (), problem: Problem | None = None) -> None:
        """`problem`, if given, lets `to_frame` show each task's job and resources."""
        if isinstance(entries, str | Mapping) or not isinstance(entries, Iterable):
            raise InputError(f"schedule: expected a list of entries, got {quote(entries)}")
        self._entries = _Rows(schedule=tuple(entries)).schedule  # type: ignore[arg-type]
        self._problem = problem

    def __iter__(self) -> Iterator[Entry]:
        return iter(self._entries)

    def __len__(self) -> int:
        return len(self._entries)

    def __getitem__(self, key: int | str) -> Entry:
        return self._by_task[key] if isinstance(key, str) else self._entries[key]

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Schedule) and self._entries == other._entries

    def __hash__(self) -> int:
        return hash(self._entries)

    def __repr__(self) -> str:
        return f"<Schedule with {len(self):,} entries>"

    def _repr_html_(self) -> str:
        rows = described_rows(Schedule(self._entries[:MOST_ROWS], self._problem))
        return html_records(rows, COLUMNS, len(self))

    @cached_property
    def _by_task(self) -> dict[str, Entry]:
        return {entry.task: entry for entry in self._entries}

    def to_list(self) -> list[dict[str, Any]]:
        """The entries as dictionaries, as they stand in a result file."""
        return [entry.to_dict() for entry in self._entries]

    def to_frame(self) -> "pd.DataFrame":
        """One row per entry: task, job, mode, resources, start, end. Times stay exact."""
        import pandas as pd

        return pd.DataFrame(described_rows(self), columns=COLUMNS)


COLUMNS = ["task", "job", "mode", "resources", "start", "end"]


def described_rows(schedule: Schedule) -> list[dict[str, Any]]:
    """The entries, each with its job and resources where the schedule knows its problem."""
    tasks = {task.name: task for task in schedule._problem.tasks} if schedule._problem else {}
    rows = schedule.to_list()
    for row in rows:
        task = tasks.get(row["task"])
        known = task is not None and 0 <= row["mode"] < len(task.modes)
        row["job"] = task.job if task else None
        row["resources"] = uses_in_words(task.modes[row["mode"]]) if task and known else None
    return rows
