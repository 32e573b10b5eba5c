"""The parts of the common description: resources, jobs, tasks, precedences and operators."""

from collections.abc import Iterable, Iterator, Mapping
from typing import Annotated, Any, Literal

from immutabledict import immutabledict
from pydantic import Field, StrictBool, model_validator

from cpmodels.problems.errors import InputError
from cpmodels.problems.numbers import Exact, NonNegative, Number, Positive, Whole, show
from cpmodels.problems.record import Frozen, Name, Record

MOST_REPEATS = 100_000
_RENEWABLE_ONLY = {"capacity", "calendar", "unattended", "overtime_cost"}

Amounts = Annotated[Mapping[Name, NonNegative], Frozen]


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


class Resource(Record):
    """Something that tasks use: by default a machine, which serves one task at a time.

    Attributes:
        kind: A `renewable` resource is held while a task runs; a `consumable` one is used up.
        capacity: How much can be held at once, wherever the `calendar` does not say otherwise.
        calendar: Periods with another capacity. Where they overlap, the later entry wins.
        unattended: Open intervals in which no task that uses it may start or end. It keeps running.
        budget: The limit on consumption: the amount used, times the duration if renewable.
        unit_cost: The price of consumption, for the criterion `cost`.
        overtime_cost: The price per unit and time above capacity, for the criterion `overload`.
            The capacity may be exceeded only if there is a price and the problem names `overload`.
    """

    name: Name
    kind: Literal["renewable", "consumable"] = "renewable"
    capacity: NonNegative = 1
    calendar: tuple[Period, ...] = ()
    unattended: tuple[Absence, ...] = ()
    budget: NonNegative | None = None
    unit_cost: NonNegative = 0
    overtime_cost: NonNegative | None = None

    def model_post_init(self, context: Any) -> None:
        if self.kind == "consumable":
            for field in self.to_dict().keys() & _RENEWABLE_ONLY:
                raise InputError(f"a consumable resource has no {field!r}; 'budget' limits it")
        require_few("calendar", self.calendar)
        require_few("unattended", self.unattended)


class Job(Record):
    """A group of tasks.

    Attributes:
        release, deadline: No task of the job starts before the one or ends after the other.
        due, weight: What the criteria judge its completion by.
        exclusive: No two of its tasks overlap: it is one physical part.
    """

    name: Name
    release: NonNegative = 0
    deadline: NonNegative | None = None
    due: Exact | None = None
    weight: NonNegative = 1
    exclusive: StrictBool = False


class Mode(Record):
    """One way to carry out a task: how long it takes and how much of each resource it `uses`."""

    duration: NonNegative
    uses: Amounts = immutabledict()


class Task(Record):
    """A piece of work, done in exactly one of its `modes`, between `release` and `deadline`.

    A task with one mode may be given by `duration` and `uses` instead. A task without a `job` is
    its own job, and only such a task has a `due` date and a `weight`.
    """

    name: Name
    job: Name | None = None
    modes: tuple[Mode, ...]
    release: NonNegative = 0
    deadline: NonNegative | None = None
    due: Exact | None = None
    weight: NonNegative = 1

    @model_validator(mode="before")
    @classmethod
    def _gather_single_mode(cls, fields: Any) -> Any:
        if not isinstance(fields, Mapping):
            return fields
        mode = {key: fields[key] for key in ("duration", "uses") if key in fields}
        others = {key: value for key, value in fields.items() if key not in mode}
        if not others.keys() <= cls.model_fields.keys():
            return others  # Let the misspelt field be the complaint.
        if mode and "modes" in fields:
            raise InputError("give either 'modes' or 'duration' and 'uses', not both")
        if not mode and not fields.get("modes"):
            raise InputError("the task has no modes; give 'duration' and 'uses', or 'modes'")
        return {**others, "modes": (Mode(**mode),)} if mode else fields

    def model_post_init(self, context: Any) -> None:
        if self.job and (self.due is not None or self.weight != 1):
            raise InputError(f"'due' and 'weight' belong on its job {self.job!r}")

    @classmethod
    def _field_names(cls) -> list[str]:
        return [*cls.model_fields, *Mode.model_fields]

    def to_dict(self) -> dict[str, Any]:
        fields = super().to_dict()
        if len(self.modes) == 1:
            fields.update(fields.pop("modes")[0])
        return fields


class Precedence(Record):
    """From `min_lag` to `max_lag` passes between an event of `before` and one of `after`.

    The `type` names the two events. By default `after` starts no earlier than `before` ends.
    """

    before: Name
    after: Name
    type: Literal["end_to_start", "start_to_start", "end_to_end", "start_to_end"] = "end_to_start"
    min_lag: Exact = 0
    max_lag: Exact | None = None


class Operator(Record):
    """Someone who works on one task at a time, and needs its duration over the `speed`."""

    name: Name
    speed: Positive = 1


def is_plain(arc: Precedence) -> bool:
    return arc.type == "end_to_start" and arc.min_lag == 0 and arc.max_lag is None
