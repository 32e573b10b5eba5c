"""The parts of the common description: jobs, tasks, precedences and the rest."""

from collections import Counter
from collections.abc import Mapping
from typing import Annotated, Any, Literal

from immutabledict import immutabledict
from pydantic import ConfigDict, Field, StrictBool, model_validator

from cpmodels.base.errors import InputError
from cpmodels.base.numbers import Exact, NonNegative, Positive, Whole, show
from cpmodels.base.record import Frozen, Name, Record

Amounts = Annotated[Mapping[Name, NonNegative], Frozen]
Assigned = Annotated[Mapping[Name, tuple[Name, ...]], Frozen]  # Members by pool.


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
    """One way to carry out a task: how long it takes and how much of each resource it `uses`.

    At its end it `gives` amounts to stocks.
    """

    duration: NonNegative
    uses: Amounts = immutabledict()
    gives: Amounts = immutabledict()


class Task(Record):
    """A piece of work, done in exactly one of its `modes`, between `release` and `deadline`.

    A task with one mode may be given by `duration`, `uses` and `gives` instead. A task without a
    `job` is its own job, and only such a task has a `due` date and a `weight`.

    Attributes:
        start, mode: Pins. Modes count from 0.
        family: The key for set-ups, where it is the task's name by default, and for batches.
        blocking: It keeps its renewable resources until its successors have started.
        pausable: It stops while a resource that it uses has capacity 0, and resumes.
        optional: It may be left out. It then uses nothing, and its precedences are void.
        assigned, setup_start: Pins: members that it takes from pools, and when the set-up
            before it starts, if that has `uses`.
    """

    name: Name
    job: Name | None = None
    modes: tuple[Mode, ...]
    release: NonNegative = 0
    deadline: NonNegative | None = None
    due: Exact | None = None
    weight: NonNegative = 1
    start: NonNegative | None = None
    mode: Whole | None = None
    family: Name | None = None
    blocking: StrictBool = False
    pausable: StrictBool = False
    optional: StrictBool = False
    assigned: Assigned = immutabledict()
    setup_start: NonNegative | None = None

    @model_validator(mode="before")
    @classmethod
    def _gather_single_mode(cls, fields: Any) -> Any:
        if not isinstance(fields, Mapping):
            return fields
        mode = {key: fields[key] for key in ("duration", "uses", "gives") if key in fields}
        others = {key: value for key, value in fields.items() if key not in mode}
        if not others.keys() <= cls.model_fields.keys():
            return others  # Let the misspelt field be the complaint.
        if "gives" in mode and "modes" in fields:
            raise InputError("a task with 'modes' has 'gives' in each of them")
        if mode and "modes" in fields:
            raise InputError("give either 'modes' or 'duration' and 'uses', not both")
        if not mode and not fields.get("modes"):
            raise InputError("the task has no modes; give 'duration' and 'uses', or 'modes'")
        return {**others, "modes": (Mode(**mode),)} if mode else fields

    def model_post_init(self, context: Any) -> None:
        if self.job and (self.due is not None or self.weight != 1):
            raise InputError(f"'due' and 'weight' belong on its job {self.job!r}")
        if self.mode is not None and not 0 <= self.mode < len(self.modes):
            last = len(self.modes) - 1
            raise InputError(f"mode: there is no mode {self.mode}; they count from 0 to {last}")

    @classmethod
    def _field_names(cls) -> list[str]:
        return [*cls.model_fields, *Mode.model_fields]

    def to_dict(self) -> dict[str, Any]:
        """The fields of the JSON form, as plain lists and dictionaries."""
        fields = super().to_dict()
        if len(self.modes) == 1:
            fields.update(fields.pop("modes")[0])
        return fields


class Precedence(Record):
    """From `min_lag` to `max_lag` passes between an event of `before` and one of `after`.

    The `type` names the two events. By default `after` starts no earlier than `before` ends.
    With `working_time_of`, the lags count only the time in which that resource is open.
    """

    before: Name
    after: Name
    type: Literal["end_to_start", "start_to_start", "end_to_end", "start_to_end"] = "end_to_start"
    min_lag: Exact = 0
    max_lag: Exact | None = None
    working_time_of: Name | None = None


class Setup(Record):
    """A machine needs `duration` between a task of one family and the next, of the family `to`.

    Without `from`, written `from_` in Python, it is the set-up before the machine's first task.

    Attributes:
        uses: What it holds, such as a setter. It then runs in one piece, between the two tasks.
        forbidden: `to` may not directly follow `from`. It needs no duration.
        from_any: It applies after every other family that has no entry of its own, and before
            the machine's first task.
    """

    model_config = ConfigDict(populate_by_name=True)

    resource: Name
    from_: Name | None = Field(default=None, alias="from")
    to: Name
    duration: NonNegative
    uses: Amounts = immutabledict()
    forbidden: StrictBool = False
    from_any: StrictBool = False

    @model_validator(mode="before")
    @classmethod
    def _spare_the_duration(cls, fields: Any) -> Any:
        is_forbidden = isinstance(fields, Mapping) and fields.get("forbidden")
        return {"duration": 0, **fields} if is_forbidden else fields

    def model_post_init(self, context: Any) -> None:
        if self.forbidden and self.uses:
            raise InputError("a forbidden set-up never happens, so it has no 'uses'")
        if self.from_any and self.from_ is not None:
            raise InputError("give either 'from' or 'from_any', not both")

    @property
    def _is_attended(self) -> bool:
        """Whether it holds something, and so has a time of its own."""
        return bool(self.duration) and any(self.uses.values())


class Group(Record):
    """Rules for some `tasks` together. Only `select` concerns those that are left out.

    Attributes:
        same: Resources or pools. Of these, the tasks all use the same ones.
        different: Resources or pools. Of these, no two tasks share one.
        holds: Amounts that are held from the first start to the last end of the tasks.
        consecutive: On a machine that two neighbours in `tasks` share, the second directly
            follows the first.
        select: Whether `one`, `at_least_one` or `all_or_none` of the tasks run.
    """

    tasks: tuple[Name, ...]
    same: tuple[Name, ...] = ()
    different: tuple[Name, ...] = ()
    holds: Amounts = immutabledict()
    consecutive: StrictBool = False
    select: Literal["one", "at_least_one", "all_or_none"] | None = None

    def model_post_init(self, context: Any) -> None:
        if not self.tasks:
            raise InputError("tasks: the group has none")
        if len(set(self.tasks)) < len(self.tasks):
            raise InputError(f"tasks: {Counter(self.tasks).most_common(1)[0][0]!r} appears twice")


class Operator(Record):
    """Someone who works on one task at a time, and needs its duration over the `speed`."""

    name: Name
    speed: Positive = 1


def is_plain(arc: Precedence) -> bool:
    return arc.type == "end_to_start" and arc.min_lag == 0 and arc.max_lag is None


def uses_in_words(mode: Mode) -> str:
    """For example ``lathe, steel x10``."""
    used = ((name, amount) for name, amount in mode.uses.items() if amount)
    return ", ".join(name if amount == 1 else f"{name} x{show(amount)}" for name, amount in used)
