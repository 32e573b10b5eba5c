"""Finds the header among a sheet's rows, and gives each cell its place for messages."""

import logging
import re
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from difflib import get_close_matches
from typing import Any, NamedTuple
from unicodedata import normalize

from cpmodels.base.errors import InputError, located, quote

_MOST_TITLE_ROWS = 50
_BRACKETED = re.compile(r"(.*?)\s*[(\[](.*)[)\]]")
_NOTHING = ("-", "\u2013", "\u2014", "n/a", "na", "none", "null", "nan")


class Unreadable(NamedTuple):
    """In place of a cell's value. It is a fault only if the cell is used."""

    cause: str


@dataclass(frozen=True)
class Sheet:
    """Rows of values, each with its number. Only a sheet from CSV has a `delimiter`."""

    name: str | None
    rows: Sequence[tuple[Any, Sequence[Any]]]
    delimiter: str | None = None
    from_frame: bool = False

    def place(self, row: Any, column: int, title: str) -> str:
        sheet = f"sheet {self.name!r}, " if self.name else ""
        if self.from_frame:
            return f"{sheet}row {row}, column {title!r}"
        line = f"line {row}, " if self.delimiter else ""
        return f"{sheet}{line}cell {letters(column)}{row}" + (f" ({title})" if title else "")


@dataclass(frozen=True)
class Layout:
    """The columns of one kind of sheet, and other titles that they may have."""

    required: tuple[str, ...]
    optional: tuple[str, ...] = ()
    aliases: Mapping[str, str] = field(default_factory=dict)

    def columns_in(self, row: Sequence[Any]) -> dict[str, list[int]]:
        """A column's own name wins over an alias."""
        own = {key_of(name): name for name in (*self.required, *self.optional)}
        found: dict[str, list[int]] = {}
        keys = [key_of(_BRACKETED.sub(r"\1", text_of(value)[:100])) for value in row]
        for names in (self.aliases, own):
            hits = [(names[key], at) for at, key in enumerate(keys) if key in names]
            found |= {name: [at for other, at in hits if other == name] for name, _ in hits}
        return found

    def header_in(self, sheet: Sheet) -> tuple[int, int]:
        """How many required columns the likeliest header has, and its position."""
        counts = [
            len(self.columns_in(row).keys() & set(self.required))
            for _, row in sheet.rows[:_MOST_TITLE_ROWS]
        ]
        return (max(counts), counts.index(max(counts))) if counts else (0, 0)


class Cell(NamedTuple):
    value: Any  # None if the cell is empty; text is trimmed.
    table: "Table"
    row: Any
    column: str

    @property
    def is_blank(self) -> bool:
        """Whether it is empty, or holds a placeholder such as a dash or n/a."""
        return self.value is None or (
            isinstance(self.value, str) and self.value.lower() in _NOTHING
        )

    @property
    def place(self) -> str:
        return self.table.sheet.place(self.row, self.table.columns.get(self.column, 0), self.column)

    def error(self, cause: object) -> InputError:
        return InputError(f"{self.place}: {cause}")

    @contextmanager
    def located(self) -> Iterator[Any]:
        """Gives the value, and puts the cell's place in front of any complaint."""
        try:
            if isinstance(self.value, Unreadable):
                raise InputError(self.value.cause)
            if self.value is None:
                raise InputError("it is empty")
            yield self.value
        except InputError as error:
            raise self.error(error) from None


class Table:
    """The `rows` below a header. `notes` has what stands in brackets after a column's title."""

    def __init__(self, sheet: Sheet, layout: Layout) -> None:
        self.sheet, self._layout = sheet, layout
        count, at = layout.header_in(sheet)
        with located(f"sheet {sheet.name!r}" if sheet.name else None):
            if not count:
                raise InputError(f"found no header with the columns {', '.join(layout.required)}")
            self._line, self._titles = sheet.rows[at][0], list(map(text_of, sheet.rows[at][1]))
            self.columns = self._columns()
        brackets = {name: _BRACKETED.fullmatch(self._titles[n]) for name, n in self.columns.items()}
        self.notes = {name: found[2] for name, found in brackets.items() if found}
        self._body = [each for each in sheet.rows[at + 1 :] if any(map(text_of, each[1]))]
        self._require_aligned()
        self.rows = [Row(self, number, values) for number, values in self._body]

    def cells(self, *columns: str) -> Iterator[Cell]:
        """Those that are not blank."""
        cells = (row[name] for name in columns if name in self.columns for row in self.rows)
        return (cell for cell in cells if not cell.is_blank)

    def mention_unused(self) -> None:
        filled = {at for _, row in self._body for at, value in enumerate(row) if text_of(value)}
        filled.update(at for at, title in enumerate(self._titles) if title)
        unused = [self._in_words(at) for at in sorted(filled - set(self.columns.values()))]
        if unused:
            sheet = f"sheet {self.sheet.name!r}: " if self.sheet.name else ""
            words = ("the columns", "are") if unused[1:] else ("the column", "is")
            notify(f"{sheet}{words[0]} {', '.join(unused)} {words[1]} not used")

    def _in_words(self, column: int) -> str:
        title = self._titles[column] if column < len(self._titles) else ""
        spare = [name for name in self._layout.optional if name not in self.columns]
        meant = get_close_matches(title.lower()[:100], spare, n=1, cutoff=0.7)
        return (quote(title) if title else letters(column)) + (f" ({meant[0]!r}?)" if meant else "")

    def _columns(self) -> dict[str, int]:
        found = self._layout.columns_in(self._titles)
        unit = "line" if self.sheet.delimiter else "row"
        where = "" if self.sheet.from_frame else f"{unit} {self._line}: "
        for name in self._layout.required:
            if name not in found:
                titles = ", ".join(map(quote, list(filter(None, self._titles))[:20]))
                raise InputError(f"{where}the header has no column {name!r}, only {titles}")
        for name, (first, *others) in found.items():
            if others:
                raise InputError(
                    f"{where}columns {letters(first)} and {letters(others[0])} are both {name!r}"
                )
        return {name: at for name, (at,) in found.items()}

    def _require_aligned(self) -> None:
        """A delimiter within a value moves all that follows to the wrong columns."""
        width, delimiter = len(self._titles), self.sheet.delimiter
        ragged = any(len(values) <= width for _, values in self._body)
        for line, values in self._body if delimiter else ():
            if len(values) > width and (ragged or any(map(text_of, values[width:]))):
                raise InputError(
                    f"line {line}: it has {len(values)} cells but the header has {width}; "
                    f"put a value that holds {delimiter!r} in quotes"
                )


@dataclass(frozen=True, slots=True)
class Row:
    table: Table
    number: Any
    values: Sequence[Any]

    def __getitem__(self, column: str) -> Cell:
        value = self.untrimmed(column)
        value = text_of(value) or None if isinstance(value, str) else value
        return Cell(value, self.table, self.number, column)

    def untrimmed(self, column: str) -> Any:
        at = self.table.columns.get(column, len(self.values))
        return self.values[at] if at < len(self.values) else None


def text_of(value: object) -> str:
    """Trimmed, with one kind of space, and with each accent in one form."""
    if value is None:
        return ""
    if isinstance(value, float) and value.is_integer():
        value = int(value)
    text = str(value)
    if not text.isascii():
        text = normalize("NFC", re.sub("[\u200b\ufeff]", "", text))
    return " ".join(text.split())


def key_of(title: str) -> str:
    return re.sub(r"[\W_]", "", normalize("NFKC", title).casefold())


def letters(column: int) -> str:
    """A column's letters in a spreadsheet.

    >>> letters(0), letters(27)
    ('A', 'AB')
    """
    rest, last = divmod(column, 26)
    return (letters(rest - 1) if rest else "") + chr(ord("A") + last)


def notify(message: str) -> None:
    logging.getLogger("cpmodels").warning("%s", message)
