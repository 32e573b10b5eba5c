"""Numbers, durations and dates as people type them. What could mean two things is refused."""

import re
from collections.abc import Iterable
from dataclasses import dataclass
from datetime import date, datetime, time, timedelta
from fractions import Fraction
from typing import Any, Literal
from unicodedata import normalize

from cpmodels.base.errors import InputError, quote, unknown
from cpmodels.base.numbers import Number, exact, whole_if_possible
from cpmodels.problems.shifts import read_clock
from cpmodels.problems.timeline import SECONDS, read_date
from cpmodels.translators.files.sheets.excel_cells import Timestamp

DateOrder = Literal["dmy", "mdy"]
Mark = Literal[".", ","]

UNITS = {
    **dict.fromkeys(["s", "sec", "secs", "second", "seconds"], "seconds"),
    **dict.fromkeys(["m", "min", "mins", "minute", "minutes"], "minutes"),
    **dict.fromkeys(["h", "hr", "hrs", "hour", "hours"], "hours"),
    **dict.fromkeys(["d", "day", "days"], "days"),
}
HOURS_AND_MINUTES = re.compile(r"(\d{1,9}):([0-5]\d)(?::([0-5]\d))?")

_MONTHS = "january february march april may june july august september october november december"
_FLAGS = {
    **dict.fromkeys(["yes", "y", "true", "x", "1"], True),
    **dict.fromkeys(["no", "n", "false", "0"], False),
}
_AMBIGUOUS = re.compile(r"[+-]?[1-9]\d{0,2}[.,]\d{3}")
_GROUPED = re.compile(r"([+-]?[1-9]\d{0,2}([ .,'\u2019])\d{3}(?:\2\d{3})*)(?:(?!\2)[.,](\d+))?")
_AMOUNT = re.compile(r"([\d.,/]+) ?([a-z]+) ?")
_CLOCK = re.compile(r"(\d\d?)(?:[:h](\d\d)(?::(\d\d))?)? ?([ap]m)?")
_DAY_AND_CLOCK = re.compile(r"(.*?\d),? (\d\d?(?::\d\d.*| ?[ap]m))")
_YEAR_FIRST = re.compile(r"(\d{4})([-/.])(\d\d?)\2(\d\d?)")
_YEAR_LAST = re.compile(r"(\d\d?)([-/.]) ?(\d\d?)\2 ?(\d{4}|\d\d)")
_WITH_MONTH = re.compile(r"(?:(\d\d?)\.?[ -]([a-z]{3,9})\.?|([a-z]{3,9})\.? (\d\d?)),?[ -](\d{4})")


@dataclass(frozen=True)
class Style:
    """How a file writes its values: as stated, or as its other cells show."""

    unit: str = "hours"
    decimal: Mark | None = None
    date_order: DateOrder | None = None
    whole_seconds: bool = True

    def number(self, value: object) -> Number:
        if not isinstance(value, str):
            return _snapped(exact(value))
        text = _plain(value)
        if _AMBIGUOUS.fullmatch(text) and not self.decimal:
            small, large = text.replace(",", "."), re.sub("[.,]", "", text)
            raise InputError(
                f"{quote(value)} is ambiguous: it may be {float(small):g} or {large}; name the "
                "decimal mark with --decimal . or --decimal , (decimal= in Python)"
            )
        grouped = _GROUPED.fullmatch(text)
        if grouped and not (_AMBIGUOUS.fullmatch(text) and grouped[2] == self.decimal):
            text = f"{grouped[1].replace(grouped[2], '')}.{grouped[3] or 0}"
        if not re.fullmatch(r"[+-]?(\d+[.,]?\d*|[.,]\d+)(e[+-]?\d+)?|\d+/\d+", text):
            raise InputError(f"expected a number, got {quote(value)}")
        return _snapped(exact(text.replace(",", ".")))

    def duration(self, value: object, unit: str | None = None) -> Number:
        """In the plan's unit. A bare number counts in its column's `unit`, if that has one."""
        seconds = self._seconds(value)
        if seconds is None:
            seconds = self.number(value) * SECONDS[unit or self.unit]
        return whole_if_possible(Fraction(seconds, SECONDS[self.unit]))

    def date(self, value: object) -> date:
        if not isinstance(value, str):
            rounds = self.whole_seconds and isinstance(value, datetime)
            return read_date(_to_the_second(read_date(value)) if rounds else value)
        if re.fullmatch(r"\d{4}-\d\d-\d\d[T ]\d\d:\d\d[\d:.]*(Z|[+-][\d:]+)?", value):
            return read_date(value)
        both = _DAY_AND_CLOCK.fullmatch(text := _plain(value))
        numbers = self._day(both[1] if both else text)
        try:
            day = date(*numbers)
        except ValueError as error:
            raise InputError(f"{quote(value)} is no date: {error}") from None
        return read_date(datetime.combine(day, clock(both[2])) if both else day)

    def _day(self, text: str) -> tuple[int, int, int]:
        if found := _YEAR_FIRST.fullmatch(text):
            return int(found[1]), int(found[3]), int(found[4])
        if found := _WITH_MONTH.fullmatch(text):
            return int(found[5]), _month(found[2] or found[3]), int(found[1] or found[4])
        if not (found := _YEAR_LAST.fullmatch(text)):
            raise InputError(f"expected a date such as 2027-03-01 06:00, got {quote(text)}")
        first, second, year = int(found[1]), int(found[3]), int(found[4])
        short = len(found[4]) == 2  # Then the year might come first, too.
        order = self.date_order or (None if short else _order_of(text))
        if order is None and (short or first != second):
            raise InputError(
                f"{quote(text)} is ambiguous: either the day or the month may come first; say "
                "which with --date-order dmy or --date-order mdy (date_order= in Python)"
            )
        return year + 2000 * short, *((first, second) if order == "mdy" else (second, first))

    def _seconds(self, value: object) -> Number | None:
        """None for a bare number."""
        if isinstance(value, date) and value.year in (1900, 1904):
            value = _since_day_0(value)
        if isinstance(value, time):
            value = datetime.combine(date.min, value.replace(tzinfo=None)) - datetime.min
        if isinstance(value, timedelta):
            return whole_if_possible(Fraction(round(value / timedelta(milliseconds=1)), 1000))
        if isinstance(value, date):
            raise InputError(f"expected a duration, but the cell holds the date {value:%Y-%m-%d}")
        text = _plain(value) if isinstance(value, str) else ""
        if found := HOURS_AND_MINUTES.fullmatch(text):
            return int(found[1]) * 3600 + int(found[2]) * 60 + int(found[3] or 0)
        text = re.sub(r"^(\d+ ?h) ?([0-5]\d)$", r"\1\2m", text)
        parts = _AMOUNT.findall(text) if len(text) < 50 and not _AMOUNT.sub("", text) else []
        seconds = [self.number(n) * SECONDS[read_unit(unit)] for n, unit in parts]
        return sum(seconds) if seconds else None


def _since_day_0(day: date) -> timedelta:
    """Libraries give Excel's times of over 24 hours as dates. Excel has a 29 February 1900."""
    moment = day if isinstance(day, datetime) else datetime.combine(day, time())
    if moment.year == 1904:
        return moment - datetime(1904, 1, 1)
    if moment.date() == date(1900, 2, 28):
        raise InputError("this may be 59 days or 60; give it as a number, or format it [h]:mm")
    return moment - datetime(1899, 12, 31 if moment.month < 3 else 30)


def is_stamped_midnight(value: object) -> bool:
    """Whether it is a day as a program writes one: with 00:00:00."""
    if isinstance(value, str):
        return bool(re.search(r"\d[ T]0?0:00:00(\.0+)?$", value))
    return isinstance(value, Timestamp)


def is_bare(value: object) -> bool:
    """Whether it can only be a number, without a unit."""
    if isinstance(value, str):
        return not re.search(r"[^\d\s.,'\u2019/eE+-]", value)
    return not isinstance(value, date | time | timedelta)


def looks_like_date(value: object) -> bool:
    if not isinstance(value, str):
        return isinstance(value, date)
    return any(form.match(_plain(value)) for form in (_YEAR_FIRST, _YEAR_LAST, _WITH_MONTH))


def clock(value: object) -> time:
    if isinstance(value, timedelta) and timedelta(0) <= value <= timedelta(days=1):
        value = datetime(1900, 1, 1) + value
    if isinstance(value, datetime) and value.year in (1900, 1904):
        value = value.time()
    found = _CLOCK.fullmatch(_plain(str(value))) if isinstance(value, str | int) else None
    if not found or (found[4] and not 1 <= int(found[1]) <= 12):
        return read_clock(value)
    hour = int(found[1]) % 12 + 12 * (found[4] == "pm") if found[4] else int(found[1])
    return read_clock(f"{hour}:{found[2] or '00'}:{found[3] or '00'}")


def flag(text: str) -> bool:
    if _plain(text) not in _FLAGS:
        raise InputError(f"expected yes or no, got {quote(text)}")
    return _FLAGS[_plain(text)]


def read_unit(given: object) -> str:
    if (word := _plain(str(given)).rstrip(".")) not in UNITS:
        raise unknown("time unit", given, SECONDS)
    return UNITS[word]


def decimal_shown_by(texts: Iterable[str]) -> set[str]:
    """The decimal marks of the numbers that cannot be read in two ways."""
    plain = (text for text in map(_plain, texts) if not _AMBIGUOUS.fullmatch(text))
    pattern = r"[+-]?\d*([.,])\d+|\d+[.,' ][\d.,' ]+([.,])\d\d?"
    found = (re.fullmatch(pattern, text) for text in plain)
    return {each[1] or each[2] for each in found if each}


def orders_shown_by(texts: Iterable[str]) -> set[str]:
    return set(filter(None, map(_order_of, map(_plain, texts))))


def _order_of(text: str) -> str | None:
    found = _YEAR_LAST.match(text)
    if not found or len(found[4]) < 4:
        return None
    if int(found[3]) > 12:
        return "mdy"
    return "dmy" if int(found[1]) > 12 or found[2] == "." else None


def _month(word: str) -> int:
    for number, name in enumerate(_MONTHS.split(), start=1):
        if name.startswith(word):
            return number
    raise InputError(f"unknown month {quote(word)}; write a date as 2027-03-01")


def _plain(text: str) -> str:
    return normalize("NFKC", text[:200]).replace("\u2212", "-").lower() + "..." * (len(text) > 200)


def _to_the_second(moment: Any) -> Any:
    """Excel keeps a time as a fraction of a day, which is seldom exact."""
    return moment.replace(microsecond=0) + timedelta(seconds=moment.microsecond >= 500_000)


def _snapped(number: Number) -> Number:
    """A spreadsheet's 0.333333333333333 is a third, and its 0.30000000000000004 is 0.3."""
    if number.denominator < 10**7:
        return number
    simple = Fraction(number).limit_denominator(10_000)
    return whole_if_possible(simple) if abs(simple - number) * 10**10 <= abs(simple) else number
