"""Real dates: the timeline that turns them into a problem's times, and back."""

import re
from collections.abc import Mapping
from datetime import UTC, date, datetime, timedelta, timezone, tzinfo
from fractions import Fraction
from functools import cache, cached_property
from typing import Annotated, Any, Literal
from zoneinfo import ZoneInfo, available_timezones

from pydantic import Field, PlainValidator, model_validator

from cpmodels.base.errors import InputError, located, quote, unknown
from cpmodels.base.numbers import Number, Whole, exact, show, whole_if_possible
from cpmodels.base.record import Record

SECONDS = {"seconds": 1, "minutes": 60, "hours": 3600, "days": 86_400}
MOST_WEEKS = 520

_ISO_DATE = re.compile(r"\d{4}-\d\d-\d\d")
_YEARS = range(1900, 2300)
_ENDS = ("due", "deadline", "end")  # A day without a time lasts until its midnight in these.
_NEVER_EARLY = ("release", "now")  # Before the plan's start, these mean its start.


def is_date(given: object) -> bool:
    return isinstance(given, date) or bool(isinstance(given, str) and _ISO_DATE.match(given))


def read_date(given: object) -> date:
    """A day, or a `datetime` if there is a time of day."""
    found = given
    if isinstance(given, str) and _ISO_DATE.match(given):
        try:
            found = (date if _ISO_DATE.fullmatch(given) else datetime).fromisoformat(given)
        except ValueError as error:
            raise InputError(f"{quote(given)} is no date: {error}") from None
    if not isinstance(found, date):
        raise InputError(f'expected a date such as "2027-03-01 06:00", got {quote(given)}')
    if found.year not in _YEARS:
        raise InputError(f"the year {found.year} is not from {_YEARS[0]} to {_YEARS[-1]}")
    return found


def _first_moment(given: object) -> datetime:
    day = read_date(given)
    if isinstance(day, datetime):  # A plain one, where pandas has its own subclass.
        moment = datetime.combine(day.date(), day.timetz())
        if day.tzinfo is None or isinstance(day.tzinfo, ZoneInfo):
            return moment
        # A zone of pytz would keep this day's offset on every other day.
        fixed = moment.replace(tzinfo=timezone(day.utcoffset() or timedelta(0)))
        return fixed.astimezone(ZoneInfo(zone)) if (zone := _zone_of(day.tzinfo)) else fixed
    return datetime(day.year, day.month, day.day)


@cache
def _zones() -> dict[str, str]:
    return {name.lower(): name for name in available_timezones()}


def _zone_of(clock: tzinfo | None) -> str | None:
    """Its name, which zoneinfo, pytz and dateutil each keep in their own way."""
    if key := getattr(clock, "key", None) or getattr(clock, "zone", None):
        return str(key)
    parts = re.split(r"[/\\]", str(getattr(clock, "_filename", "")).lower())
    names = ("/".join(parts[at:]) for at in range(len(parts)))
    return next(filter(None, map(_zones().get, names)), None) if any(parts) else None


def read_zone(given: object) -> str | None:
    if given is not None and str(given).lower() not in _zones():
        cities = {name.rpartition("/")[2]: full for name, full in _zones().items()}
        if meant := cities.get(str(given).lower().replace(" ", "_")):
            raise InputError(f"unknown time zone {quote(given)}; did you mean {meant!r}?")
        raise unknown("time zone", given, _zones().values())
    return None if given is None else _zones()[str(given).lower()]


class Timeline(Record):
    """Time 0 is the `start`, and times count the `unit`s that have really passed since.

    Attributes:
        zone: The clock by which dates and shifts are told, such as "Europe/Paris".
        weeks: For how long shifts repeat. After that, a resource with shifts stays closed.

    Examples:
        >>> import cpmodels as cm
        >>> paris = cm.Timeline(start="2027-03-27 22:00", zone="Europe/Paris")
        >>> paris.time("2027-03-28 06:00"), str(paris.date(1.5))
        (7, '2027-03-27 23:30:00+01:00')
    """

    start: Annotated[datetime, PlainValidator(_first_moment, json_schema_input_type=str)]
    unit: Literal["seconds", "minutes", "hours", "days"] = "hours"
    zone: Annotated[str | None, PlainValidator(read_zone, json_schema_input_type=str | None)] = None
    weeks: Annotated[Whole, Field(ge=1, le=MOST_WEEKS)] = 52

    @model_validator(mode="before")
    @classmethod
    def _take_the_zone_of_the_start(cls, fields: Any) -> Any:
        start = fields.get("start") if isinstance(fields, Mapping) else None
        key = _zone_of(getattr(start, "tzinfo", None))
        return {**fields, "zone": fields.get("zone") or key} if key else fields

    def model_post_init(self, context: Any) -> None:
        with located("start"):
            self.time(self.start)

    def time(self, when: date | str) -> Number:
        """The time of a date. A day alone stands for its beginning.

        Args:
            when: A `date`, a `datetime`, or text such as "2027-03-01 06:00".
        """
        moment = _first_moment(when)
        if moment.tzinfo and not (self.zone or self.start.tzinfo):
            raise InputError(f"{moment} has an offset, but the plan has no time zone; give it one")
        if isinstance(read_date(when), datetime) and not moment.tzinfo:
            self._require_once(moment)
        return self._wall_time(moment)

    def date(self, time: object) -> datetime:
        """The date of a time, to the microsecond. It knows its zone if the timeline has one.

        Args:
            time: The number of units since the start.
        """
        try:
            passed = timedelta(microseconds=round(exact(time) * SECONDS[self.unit] * 10**6))
            moment = (self._origin + passed).astimezone(self._clock)
        except OverflowError:
            raise InputError(f"the time {show(exact(time))} lies beyond all dates") from None
        return moment if self.zone or self.start.tzinfo else moment.replace(tzinfo=None)

    @cached_property
    def _clock(self) -> tzinfo:
        return ZoneInfo(self.zone) if self.zone else self.start.tzinfo or UTC

    @cached_property
    def _origin(self) -> datetime:
        return self._instant(self.start)

    def _wall_time(self, moment: datetime) -> Number:
        """When the clock first shows a moment, or jumps over it."""
        passed = (self._instant(moment) - self._origin) // timedelta(microseconds=1)
        return whole_if_possible(Fraction(passed, SECONDS[self.unit] * 10**6))

    def _instant(self, moment: datetime) -> datetime:
        while not moment.tzinfo and self._repeats(moment) < timedelta(0):
            moment += timedelta(minutes=1)
        return moment.replace(tzinfo=moment.tzinfo or self._clock).astimezone(UTC)

    def _repeats(self, moment: datetime) -> timedelta:
        """After how long the clock shows a moment again; below 0 if it never shows it."""
        first, second = (moment.replace(tzinfo=self._clock, fold=fold) for fold in (0, 1))
        return second.astimezone(UTC) - first.astimezone(UTC)

    def _require_once(self, moment: datetime) -> None:
        if self._repeats(moment) < timedelta(0):
            raise InputError(f"{moment} does not exist in {self.zone}: the clocks go forward")
        if self._repeats(moment):
            example = moment.replace(tzinfo=self._clock).isoformat(" ", "minutes")
            raise InputError(
                f"{moment} comes twice in {self.zone}; add the offset, as in {example}"
            )


def time_of(timeline: Timeline, field: str, given: date | str) -> Number:
    """A date as the value of a field."""
    day = read_date(given)
    whole_day = field in _ENDS and not isinstance(day, datetime)
    time = timeline.time(day + timedelta(days=1) if whole_day else day)
    if time < 0 and field != "due" and field not in _NEVER_EARLY:
        raise InputError(f"{day} is before the plan's start, {date_in_words(timeline, 0)}")
    return time if field == "due" else max(time, 0)


def date_in_words(timeline: Timeline, time: Number, ending: bool = False) -> str:
    """For example ``2027-03-01 06:00``. An hour that comes twice has its offset. A midnight that
    is `ending` something belongs to the day before, as users type it."""
    moment = timeline.date(time)
    wall = moment.replace(tzinfo=None)
    if ending and wall.time() == datetime.min.time():
        return f"{wall.date() - timedelta(days=1)} 24:00"
    shown = moment if timeline._repeats(wall) else wall
    return shown.isoformat(" ", "seconds" if moment.second else "minutes")


def problem_with_times(fields: dict[str, Any]) -> dict[str, Any]:
    """The fields of a problem that has a timeline, with a time in place of each date."""
    timeline = fields["timeline"]
    if isinstance(timeline, Mapping):
        with located("timeline"):
            timeline = Timeline(**timeline)
    if not isinstance(timeline, Timeline):
        return fields
    changed = {**fields, "timeline": timeline}
    if is_date(fields.get("now")):
        with located("now"):
            changed["now"] = time_of(timeline, "now", fields["now"])
    for name in ("resources", "jobs", "tasks"):
        if isinstance(fields.get(name), list | tuple):
            changed[name] = list(fields[name])
            for at, part in enumerate(fields[name]):
                if isinstance(part, Mapping):
                    with located(f"{name}[{at}] {part.get('name')!r}"):
                        changed[name][at] = with_times(timeline, part)
    return changed


def with_times(timeline: Timeline, fields: Mapping[str, Any]) -> dict[str, Any]:
    """The same for a resource, a job or a task."""
    changed = dict(fields)
    for name, given in fields.items():
        if name in ("release", "due", "deadline", "start", "setup_start") and is_date(given):
            with located(name):
                changed[name] = time_of(timeline, name, given)
        elif name in ("calendar", "unattended") and isinstance(given, list | tuple):
            changed[name] = [_period(timeline, f"{name}[{at}]", p) for at, p in enumerate(given)]
        elif name == "deliveries" and isinstance(given, list | tuple):
            changed[name] = [_delivery(timeline, f"{name}[{at}]", d) for at, d in enumerate(given)]
    return changed


def _delivery(timeline: Timeline, place: str, delivery: Any) -> Any:
    """One that came before the plan's start is there from its start."""
    if not (isinstance(delivery, Mapping) and is_date(delivery.get("time"))):
        return delivery
    with located(f"{place}: time"):
        return {**delivery, "time": time_of(timeline, "release", delivery["time"])}


def _period(timeline: Timeline, place: str, period: Any) -> Any:
    """What lies before the plan's start is cut off, unless the period repeats from there."""
    if not isinstance(period, Mapping):
        return period
    changed = dict(period)
    for name in (name for name in ("start", "end") if is_date(period.get(name))):
        with located(f"{place}: {name}"):
            cut = not period.get("every") and time_of(timeline, "due", period[name]) <= 0
            field = "release" if name == "start" and not period.get("every") else name
            changed[name] = 0 if cut else time_of(timeline, field, period[name])
    return changed
