"""Resources of each kind, with their calendars and deliveries."""

from collections.abc import Iterable, Iterator, Mapping
from math import inf
from typing import Annotated, Any, Literal

from pydantic import Field, StrictBool, model_validator

from cpmodels.base.errors import InputError, listed
from cpmodels.base.numbers import NonNegative, Number, Whole, show
from cpmodels.base.record import Name, Record
from cpmodels.problems.shifts import Holiday, Shift, working_spans
from cpmodels.problems.timeline import Timeline

MOST_REPEATS = 100_000

# The fields of each kind but the renewable one, and what to say of any other field.
_KINDS = {
    "consumable": ({"budget", "unit_cost", "setups_pause"}, "'budget' limits it"),
    "pool": ({"members"}, "give that to its members"),
    "stock": (
        {"initial", "capacity", "deliveries", "budget", "unit_cost"},
        "it has an 'initial' level, 'deliveries' and a 'capacity'",
    ),
}
_NEEDS_KIND = {"members": "pool", "initial": "stock", "deliveries": "stock"}


class Absence(Record):
    """A time from `start` to `end`. It occurs some `times`, once `every` so long."""

    start: NonNegative
    end: NonNegative
    every: NonNegative | None = None
    times: Annotated[Whole, Field(ge=1, le=MOST_REPEATS)] | None = None

    def model_post_init(self, context: Any) -> None:
        if self.end < self.start:
            raise InputError(f"it ends at {show(self.end)}, before its start {show(self.start)}")
        if self.every == 0:
            raise InputError("every: must be above 0")
        if (self.every is None) != (self.times is None) and self.times != 1:
            raise InputError("to repeat a period, give both 'every' and 'times'")

    def spans(self) -> Iterator[tuple[Number, Number]]:
        """The start and end of each occurrence."""
        for repeat in range(self.times or 1):
            shift = repeat * (self.every or 0)
            yield self.start + shift, self.end + shift


class Period(Absence):
    """A resource's `capacity` during [start, end). It occurs some `times`, once `every` so long."""

    capacity: NonNegative


def require_few(field: str, periods: Iterable[Absence]) -> None:
    if sum(period.times or 1 for period in periods) > MOST_REPEATS:
        raise InputError(f"{field}: it has more than {MOST_REPEATS:,} periods with repeats")


class Delivery(Record):
    """An `amount` that is added to a stock at a `time`."""

    time: NonNegative
    amount: NonNegative


class Resource(Record):
    """Something that tasks use: by default a machine, which serves one task at a time.

    Attributes:
        kind: A `renewable` resource is held while a task runs; a `consumable` one is used up.
            A `pool` stands for any of its `members`. Tasks take from a `stock` and give to it.
        capacity: How much can be held at once, wherever the `calendar` does not say otherwise.
            Of a stock, its highest level; by default there is no limit.
        shifts, holidays: When it works, on the problem's timeline. It is closed at other times.
        calendar: Periods with another capacity. They win over shifts, and later entries win.
        unattended: Open intervals in which no task that uses it may start or end. It keeps running.
        setups_pause: Its set-ups stop while its capacity is 0, so they take working time.
        budget: The limit on consumption: the amount used, times the duration if renewable.
        unit_cost: The price of consumption, for the criterion `cost`.
        overtime_cost: The price per unit and time above capacity, for the criterion `overload`.
            The capacity may be exceeded only if there is a price and the problem names `overload`.
        overtime_limit: The most units above capacity, at any time.
        members: The renewable resources of a pool. A task that uses k of it takes k of them.
        initial, deliveries: A stock's level at time 0, and what arrives later.
        batch: Tasks that overlap on it start and end together, and are of one family.
        no_idle: From its first task to its last, the machine works or is set up.
        same_order_as: Another machine. Jobs pass both in the same order.
    """

    name: Name
    kind: Literal["renewable", "consumable", "pool", "stock"] = "renewable"
    capacity: NonNegative = 1
    shifts: tuple[Shift, ...] = ()
    holidays: tuple[Holiday, ...] = ()
    calendar: tuple[Period, ...] = ()
    unattended: tuple[Absence, ...] = ()
    setups_pause: StrictBool = False
    budget: NonNegative | None = None
    unit_cost: NonNegative = 0
    overtime_cost: NonNegative | None = None
    overtime_limit: NonNegative | None = None
    members: tuple[Name, ...] = ()
    initial: NonNegative = 0
    deliveries: tuple[Delivery, ...] = ()
    batch: StrictBool = False
    no_idle: StrictBool = False
    same_order_as: Name | None = None

    @model_validator(mode="before")
    @classmethod
    def _drop_endless_capacity(cls, fields: Any) -> Any:
        is_stock = isinstance(fields, Mapping) and fields.get("kind") == "stock"
        if is_stock and fields.get("capacity") in (None, inf):
            return {name: value for name, value in fields.items() if name != "capacity"}
        return fields

    def model_post_init(self, context: Any) -> None:
        if self.kind == "stock" and "capacity" not in self.model_fields_set:
            vars(self)["capacity"] = inf
        self._require_fields_of_its_kind()
        if self.kind == "pool" and not self.members:
            raise InputError("a pool needs 'members'")
        if twice := [name for at, name in enumerate(self.members) if name in self.members[:at]]:
            raise InputError(f"members: {listed(twice[:1])} appears twice")
        if self.overtime_limit is not None and self.overtime_cost is None:
            raise InputError("overtime_limit: there is no overtime without an 'overtime_cost'")
        if self.shifts and all(shift.capacity == 0 for shift in self.shifts):
            raise InputError("shifts: none is open, and outside its shifts it is closed too")
        require_few("calendar", self.calendar)
        require_few("unattended", self.unattended)

    def to_dict(self) -> dict[str, Any]:
        """The fields that differ from their defaults, as plain lists and dictionaries."""
        fields = super().to_dict()
        if self.kind == "stock":
            fields["capacity"] = self.capacity
        return {name: value for name, value in fields.items() if value != inf}

    def _require_fields_of_its_kind(self) -> None:
        if self.kind == "renewable":
            for field in (field for field in _NEEDS_KIND if getattr(self, field)):
                raise InputError(
                    f'only a resource with "kind": "{_NEEDS_KIND[field]}" has {field!r}'
                )
            return
        fields, advice = _KINDS[self.kind]
        for field in sorted(self.to_dict().keys() - {"name", "kind", *fields}):
            what = "consumable resource" if self.kind == "consumable" else self.kind
            raise InputError(f"a {what} has no {field!r}; {advice}")

    def _laid_out(self, timeline: Timeline) -> "Resource":
        """With calendar entries in place of its shifts and holidays."""
        spans = working_spans(timeline, self.shifts, self.holidays, self.capacity)
        periods = (
            Period._trusted(start=start, end=end, every=None, times=None, capacity=capacity)
            for start, end, capacity in spans
        )
        own = {"calendar": (*periods, *self.calendar), "shifts": (), "holidays": ()}
        return self.model_copy(update={**own, "capacity": 0 if self.shifts else self.capacity})

    @property
    def _is_used_up(self) -> bool:
        """Its consumption is then the amount alone, whatever the duration."""
        return self.kind in ("consumable", "stock")

    @property
    def _peak(self) -> Number:
        """It never has more."""
        others = [s.capacity or 0 for s in self.shifts] + [p.capacity for p in self.calendar]
        return max([self.capacity, *others])
