"""Reads the sheets of resources, calendars and set-ups."""

import re
from collections.abc import Iterable, Mapping
from datetime import datetime, timedelta
from itertools import pairwise
from typing import Any

from cpmodels.base.errors import InputError, listed, unknown
from cpmodels.problems.resources import Period
from cpmodels.problems.shifts import read_days
from cpmodels.problems.timeline import time_of
from cpmodels.translators.files.sheets.cell_reader import CellReader
from cpmodels.translators.files.sheets.operations import Fields, split_list
from cpmodels.translators.files.sheets.table import Cell, Layout, Row, Table, notify, text_of
from cpmodels.translators.files.sheets.values import clock, looks_like_date

RESOURCES = Layout(
    ("resource",),
    ("capacity", "unit_cost", "overtime_cost"),
    {"machine": "resource", "name": "resource"},
)
CALENDARS = Layout(
    ("resource", "from", "to"),
    ("days", "capacity"),
    {"machine": "resource", "start": "from", "end": "to", "day": "days", "date": "days"},
)
SETUPS = Layout(("machine", "from", "to", "duration"), aliases={"resource": "machine"})


def resources_of(
    table: Table | None, used: Mapping[str, Cell], reader: CellReader
) -> dict[str, Fields]:
    """The resources in their sheet, which must list all that are used; or else just those used."""
    if table is None or not table.rows:
        for name, cell in used.items():
            if re.search("[;,]", name):
                raise cell.error(
                    f"{name!r} looks like several machines; give each a row of its own, "
                    "or list the name in the sheet 'resources'"
                )
        return {name: {"name": name} for name in sorted(used, key=_naturally)}
    resources: dict[str, Fields] = {}
    for row in table.rows:
        name = reader.name(row["resource"], among="resource")
        if name in resources:
            raise row["resource"].error(f"{name!r} is listed twice")
        given = (column for column in RESOURCES.optional if not row[column].is_blank)
        resources[name] = {"name": name, **{column: reader.number(row[column]) for column in given}}
    for name, cell in used.items():
        if name not in resources:
            raise cell.error(
                f"{unknown('resource', name, resources)} (see the sheet {table.sheet.name!r})"
            )
    return resources


def _naturally(name: str) -> list[str]:
    """M2 comes before M10."""
    return [part.zfill(20) if part.isdigit() else part for part in re.split(r"(\d+)", name.lower())]


def add_calendars(table: Table, resources: dict[str, Fields], reader: CellReader) -> None:
    """A break wins over the rows that give a resource capacity, wherever it stands."""
    _require_explicit_all(table, "resource")
    for row in sorted(table.rows, key=lambda row: _is_break(row, reader)):
        field, entry = _calendar_entry(row, reader)
        for name in _named(row["resource"], resources):
            resources[name].setdefault(field, []).append(entry)


def _is_break(row: Row, reader: CellReader) -> bool:
    return not row["capacity"].is_blank and not reader.number(row["capacity"])


def _require_explicit_all(table: Table, column: str) -> None:
    """Refuse an empty cell below a name: it could mean all resources, or that name again."""
    for above, row in pairwise(table.rows):
        if row[column].value is None and text_of(above[column].value).lower() not in ("", "all"):
            raise row[column].error("it is empty; write a name, or 'all'")


def _calendar_entry(row: Row, reader: CellReader) -> tuple[str, Any]:
    """A weekly shift, a holiday, or a period with another capacity."""
    days, since, until = row["days"], row["from"], row["to"]
    if days.is_blank:
        times = reader.time(since, "release"), reader.time(until, "due")
        return "calendar", _period(row, *times, reader)
    with days.located() as value:
        timeline = reader.require_timeline("a shift or a holiday")
        day = reader.date(days) if looks_like_date(value) else None
        week = None if day else read_days(text_of(value))
    if day and since.is_blank and until.is_blank:
        if isinstance(day, datetime) or not (row["capacity"].is_blank or _is_break(row, reader)):
            raise days.error("a day alone is a holiday; for anything else, fill in 'from' and 'to'")
        return "holidays", day
    with since.located() as value:
        start = clock(value)
    with until.located() as value:
        end = clock(value)
    if day is None:
        capacity = None if row["capacity"].is_blank else reader.number(row["capacity"])
        return "shifts", {"days": week, "start": start, "end": end, "capacity": capacity}
    with days.located():
        last = datetime.combine(day + timedelta(days=end <= start), end)
        times = time_of(timeline, "release", datetime.combine(day, start)), timeline.time(last)
    return "calendar", _period(row, *times, reader)


def _period(row: Row, start: Any, end: Any, reader: CellReader) -> Period:
    if row["capacity"].is_blank:
        raise row["to"].error(
            "a period needs a capacity: 0 if the resource is down, or else how many work"
        )
    capacity = reader.number(row["capacity"])
    with row["to"].located():
        if max(end, 0) < start:
            raise InputError("the period ends before it starts")
        return Period(start=start, end=max(end, 0), capacity=capacity)


def setups_of(
    table: Table, resources: dict[str, Fields], tasks: list[Fields], reader: CellReader
) -> list[Fields]:
    """A row for one machine wins over a row for all. Those for absent families are left out."""
    families = {task.get("family", task["name"]) for task in tasks}
    machines = _machines(resources, tasks)
    _require_explicit_all(table, "machine")
    found: dict[tuple[str, str | None, str], dict[bool, Any]] = {}
    absent: dict[str, None] = {}
    for row in table.rows:
        before = None if row["from"].is_blank else reader.name(row["from"], among="family")
        after, duration = reader.name(row["to"], among="family"), reader.duration(row["duration"])
        missing = [name for name in (before or after, after) if name not in families]
        absent |= dict.fromkeys(missing)
        specific = not _means_all(row["machine"], resources)
        for machine in _named(row["machine"], resources) if specific else machines:
            if not _is_unary(resources[machine]):
                raise row["machine"].error(
                    f"{machine!r} can serve several at once, so it has no set-ups"
                )
            durations = {} if missing else found.setdefault((machine, before, after), {})
            if durations.setdefault(specific, duration) != duration:
                raise row["duration"].error("an earlier row gives this set-up another duration")
    if absent:
        notify(f"sheet {table.sheet.name!r}: no operation has the family {listed([*absent])}")
    return [
        {"resource": machine, "from": before, "to": after, "duration": durations[max(durations)]}
        for (machine, before, after), durations in found.items()
    ]


def _machines(resources: dict[str, Fields], tasks: list[Fields]) -> list[str]:
    """Those in the column `machine`, as against the crews and tools that operations need."""
    named = {next(iter(mode["uses"])) for task in tasks for mode in task["modes"]}
    return [name for name in resources if name in named and _is_unary(resources[name])]


def _is_unary(resource: Fields) -> bool:
    return resource.get("capacity", 1) <= 1 and "overtime_cost" not in resource


def _means_all(cell: Cell, resources: Mapping[str, Fields]) -> bool:
    text = text_of(cell.value)
    return text not in resources and text.lower() in ("", "all", "*")


def _named(cell: Cell, resources: Mapping[str, Fields]) -> Iterable[str]:
    if _means_all(cell, resources):
        return resources
    with cell.located() as value:
        text = text_of(value)
        names = [text] if text in resources else split_list(cell) or [text]
        for name in names:
            if name not in resources:
                raise unknown("resource", name, resources)
    return names
