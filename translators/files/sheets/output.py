"""Tables as CSV text and as Excel workbooks, in which a name never becomes a formula."""

import csv
import re
from collections.abc import Iterable, Mapping, Sequence
from datetime import date, datetime, time
from fractions import Fraction
from io import BytesIO, StringIO
from typing import Any, NamedTuple

from cpmodels.base.display import guarded

_FORMATS = {datetime: "ddd yyyy-mm-dd hh:mm", date: "ddd yyyy-mm-dd", time: "hh:mm"}
_LONGEST_TITLE = 31
_NOT_IN_XML = re.compile("[\ufffe\uffff]")


class OutputSheet(NamedTuple):
    """A sheet to be written. The first row is the header, and the `remarks` stand above it."""

    title: str
    rows: Sequence[Sequence[Any]]
    remarks: Sequence[str] = ()


def rows_of(columns: Sequence[str], records: Iterable[Mapping[str, Any]]) -> list[list[Any]]:
    return [list(columns), *(list(map(record.get, columns)) for record in records)]


def as_csv(sheet: OutputSheet) -> bytes:
    """Excel needs a byte order mark to know UTF-8. Others dislike it, so plain ASCII has none."""
    text = StringIO()
    plain, quoted = (
        csv.writer(text, lineterminator="\n", quoting=how)
        for how in (csv.QUOTE_MINIMAL, csv.QUOTE_ALL)
    )
    for row in ([*map(_as_text, row)] for row in sheet.rows):
        # A space after a comma is not read as part of the cell.
        (quoted if any(str(each).startswith(" ") for each in row) else plain).writerow(row)
    return text.getvalue().encode("ascii" if text.getvalue().isascii() else "utf-8-sig")


def _as_text(value: Any) -> Any:
    if isinstance(value, datetime):
        return value.isoformat(" ", "auto" if value.second or value.microsecond else "minutes")
    return f"{float(value):.15g}" if isinstance(value, Fraction) else guarded(_joined(value))


def _joined(value: Any) -> Any:
    return ", ".join(map(str, value)) if isinstance(value, list) else value


def as_workbook(sheets: Iterable[OutputSheet]) -> bytes:
    from openpyxl import Workbook
    from openpyxl.styles import Font, PatternFill
    from openpyxl.utils import get_column_letter

    book, taken = Workbook(write_only=True), {"history"}  # Excel keeps that name for itself.
    heading = {"font": Font(bold=True), "fill": PatternFill("solid", fgColor="DDE7F3")}
    for title, rows, remarks in sheets:
        sheet = book.create_sheet(_free_title(title, taken))
        sheet.freeze_panes = f"A{len(remarks) + 2}"
        for at, column in enumerate(zip(*rows[:200], strict=True), start=1):
            width = max(21 if isinstance(v, date) else len(str(_as_text(v))) for v in column)
            sheet.column_dimensions[get_column_letter(at)].width = min(max(width + 2, 9), 50)
        for remark in remarks:
            sheet.append([_cell(sheet, remark, font=Font(italic=True, color="666666"))])
        for number, row in enumerate(rows):
            sheet.append([_cell(sheet, value, **({} if number else heading)) for value in row])
    content = BytesIO()
    book.save(content)
    return content.getvalue()


def _cell(sheet: Any, value: Any, **style: Any) -> Any:
    from openpyxl.cell import WriteOnlyCell

    value = _joined(value)
    if isinstance(value, Fraction | dict):
        value = float(value) if isinstance(value, Fraction) else str(value)
    cell = WriteOnlyCell(sheet, _escaped(value) if isinstance(value, str) else value)
    if isinstance(value, str):
        cell.data_type = "s"
        cell.quotePrefix = guarded(value) != value  # It then stays text when it is edited, too.
    cell.number_format = _FORMATS.get(type(value), "General")
    for name, setting in style.items():
        setattr(cell, name, setting)
    return cell


def _escaped(text: str) -> str:
    """Excel's way to write what XML cannot hold."""
    return _NOT_IN_XML.sub(lambda found: f"_x{ord(found[0]):04X}_", text)


def unescaped(text: str) -> str:
    return re.sub("_x(FFF[EF])_", lambda found: chr(int(found[1], 16)), text)


def _cut(title: str, units: int) -> str:
    """Excel counts in UTF-16, in which an emoji is two."""
    return title.encode("utf-16-le")[: 2 * units].decode("utf-16-le", "ignore").strip(" '")


def _free_title(wanted: str, taken: set[str]) -> str:
    """Excel wants it short, unique in any case, and without some characters."""
    allowed = re.sub(r"[\\/*?:\[\]\s]+", " ", _NOT_IN_XML.sub(" ", wanted))
    stem = _cut(allowed, _LONGEST_TITLE) or "resource"
    title, number = stem, 1
    while title.casefold() in taken:
        number += 1
        title = f"{_cut(stem, _LONGEST_TITLE - 9)} ({number})"
    taken.add(title.casefold())
    return title
