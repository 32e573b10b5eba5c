"""Turns cells into names, numbers and times, in the style and on the timeline of their file."""

import re
from collections.abc import Iterable, Mapping
from dataclasses import replace
from datetime import date, datetime
from typing import Any
from unicodedata import normalize

from cpmodels.base.errors import InputError, located, quote
from cpmodels.base.numbers import Number, non_negative
from cpmodels.problems.timeline import SECONDS, Timeline, time_of
from cpmodels.translators.files.sheets import values
from cpmodels.translators.files.sheets.table import Cell, Table, notify, text_of
from cpmodels.translators.files.sheets.values import Style

NUMBERS = ("duration", "min_wait", "max_wait", "weight", "capacity", "unit_cost", "overtime_cost")
TIMES = ("release", "due", "deadline", "pin", "days", "from", "to", "start", "end", "setup_start")

_CONTROL = re.compile("[\x00-\x1f\x7f\ud800-\udfff]")
_SERIAL_DATES = [(36_500, 73_000), (2000_01_01, 2100_01_01)]  # Excel's days, and 20270301.
_WHOLE_DAYS = "every time in this column is 00:00:00, so each stands for its whole day"
_NEEDS_START = "give it with --start-date (start_date= in Python), or in the sheet 'settings'"


class CellReader:
    """`options` are those of `read`, and None where they are not given."""

    def __init__(self, tables: Iterable[Table], options: Mapping[str, Any]) -> None:
        self._tables = list(tables)
        self._dated = {id(t) for t in self._tables if self._has_dates(t)}
        self._spellings: dict[tuple[object, str], tuple[str, Cell]] = {}
        self._holds_days: dict[tuple[int, str], bool] = {}
        self._mentioned: set[str] = set()
        self.style = self._style(options)
        self.timeline: Timeline | None = None

    def name(self, cell: Cell, among: object = None) -> str:
        """Two names `among` the same things may not differ in case or in a last full stop alone."""
        with cell.located() as value:
            name = text_of(value)
            if _CONTROL.search(name):
                raise InputError(f"the name {quote(name)} has a character that cannot be shown")
            spelling = among, normalize("NFKC", name).casefold().rstrip(".")
            first, other = self._spellings.setdefault(spelling, (name, cell))
            if among and first != name:
                raise InputError(f"{name!r} is spelt {first!r} in {other.place}; make them alike")
            return name

    def number(self, cell: Cell) -> Number:
        with cell.located() as value:
            return non_negative(self.style.number(value))

    def duration(self, cell: Cell) -> Number:
        with cell.located() as value:
            return non_negative(self.style.duration(value, unit_of(cell.table, cell.column)))

    def flag(self, cell: Cell) -> bool:
        with cell.located() as value:
            return values.flag(text_of(value))

    def date(self, cell: Cell) -> date:
        """A cell's date. If every date in its column has the time 00:00:00, it is a whole day.

        That is how a program writes days if it has no dates without a time.
        """
        day, column = self.style.date(cell.value), (id(cell.table), cell.column)
        if not (isinstance(day, datetime) and values.is_stamped_midnight(cell.value)):
            return day
        if column not in self._holds_days:
            others = (each.value for each in cell.table.cells(cell.column))
            dates = filter(values.looks_like_date, others)
            self._holds_days[column] = all(map(values.is_stamped_midnight, dates))
        return day.date() if self._holds_days[column] else day

    def time(self, cell: Cell, field: str) -> Number:
        """A date, or the time since the plan's start."""
        with cell.located() as value:
            if values.looks_like_date(value):
                day = self.date(cell)
                made_whole = values.is_stamped_midnight(value) and not isinstance(day, datetime)
                if made_whole and field in ("due", "deadline"):
                    self.mention("midnight", cell, _WHOLE_DAYS)
                return time_of(self.require_timeline("a date"), field, day)
            if id(cell.table) in self._dated:
                raise InputError(f"expected a date, as in the other cells, got {quote(value)}")
            if "/" in str(value) or (self.timeline and not values.is_bare(value)):
                forms = f"a whole date, or a number of {self.style.unit}"
                raise InputError(f"expected {forms}, got {quote(value)}")
            time = self.style.duration(value, unit_of(cell.table, cell.column))
            if values.is_bare(value):
                self._check_serial_date(cell, self.style.number(value))
            return time if field == "due" else non_negative(time)

    def mention(self, topic: str, cell: Cell, remark: str) -> None:
        """Log a remark, but only for the first cell of each topic."""
        if topic not in self._mentioned:
            self._mentioned.add(topic)
            notify(f"{cell.place}: {remark}")

    def _check_serial_date(self, cell: Cell, number: Number) -> None:
        """Refuse or mention a number that looks like a date: as a time it would lie years ahead."""
        if any(low <= number <= high for low, high in _SERIAL_DATES):
            remark = f"{quote(cell.value)} looks like a date that has lost its format"
            if self.timeline and number * SECONDS[self.style.unit] > 10**8:
                raise InputError(remark)
            self.mention("serial", cell, f"{remark}; it is read as a number")

    def require_timeline(self, needed_by: str) -> Timeline:
        if self.timeline is None:
            raise InputError(f"{needed_by} needs the plan's start; {_NEEDS_START}")
        return self.timeline

    def _style(self, options: Mapping[str, Any]) -> Style:
        cells = (cell for table in self._tables for cell in table.cells(*NUMBERS, *TIMES))
        texts = {cell.value for cell in cells if isinstance(cell.value, str)}
        marks, orders = values.decimal_shown_by(texts), values.orders_shown_by(texts)
        notes = (note.lower() for table in self._tables for note in table.notes.values())
        titled = (re.match(r"([dm])\1?[./-][dm]", note) for note in notes)
        orders = {"dmy" if each[1] == "d" else "mdy" for each in titled if each} or orders
        sheet = self._tables[0].sheet
        if (sheet.delimiter == "," or sheet.from_frame) and not any("," in text for text in texts):
            marks = {"."}
        style = Style(
            decimal=_chosen("decimal mark", options.get("decimal"), [".", ","], marks),
            date_order=_chosen("date order", options.get("date_order"), ["dmy", "mdy"], orders),
        )
        return replace(style, unit=self._unit(options.get("time_unit")))

    def _unit(self, stated: object) -> str:
        if stated is not None:
            return values.read_unit(stated)
        if unit := unit_of(self._tables[0], "duration"):
            return unit
        durations = [cell for table in self._tables for cell in table.cells("duration")]
        spelt = [cell for cell in durations if not values.is_bare(cell.value)]
        if spelt and _is_duration(spelt[0].value):
            notify(
                f"{spelt[0].place} has {quote(spelt[0].value)}, and plain numbers count as hours; "
                "--time-unit (time_unit= in Python) names another unit"
            )
        return "hours"

    @staticmethod
    def _has_dates(table: Table) -> bool:
        cells = table.cells("release", "due", "deadline", "pin", "from", "to")
        return any(values.looks_like_date(cell.value) for cell in cells)


def unit_of(table: Table, column: str) -> str | None:
    """The time unit in brackets after a column's title, if there is one."""
    note = table.notes.get(column)
    if note is None or re.fullmatch("(?i)hh?:mm(:ss)?", note):
        return None
    with located(f"the title of the column {column!r}"):
        return values.read_unit(note.lower().removeprefix("in "))


def _is_duration(value: object) -> bool:
    try:
        Style().duration(value)
    except InputError:
        return False
    return True


def _chosen(what: str, stated: Any, choices: list[str], shown: set[str]) -> Any:
    if stated is None:
        return min(shown) if len(shown) == 1 else None
    word = {"comma": ",", "point": ".", "dot": "."}.get(str(stated).lower(), str(stated).lower())
    if word not in choices:
        raise InputError(f"the {what} is {choices[0]!r} or {choices[1]!r}, not {quote(stated)}")
    return word
