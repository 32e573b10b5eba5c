"""The common description of a scheduling problem, in the user's names and numbers."""

from collections.abc import Iterable, Mapping
from graphlib import CycleError, TopologicalSorter
from typing import Annotated, Any, Literal, Self

from immutabledict import immutabledict
from pydantic import StrictBool, StrictStr, model_validator

from cpmodels.problems import json_text
from cpmodels.problems.errors import InputError, unknown
from cpmodels.problems.numbers import NonNegative
from cpmodels.problems.record import Frozen, Name, Record

FORMAT = "cpmodels/1"

Amounts = Annotated[Mapping[Name, NonNegative], Frozen]


class Resource(Record):
    """A machine: it serves one task at a time."""

    name: Name


class Job(Record):
    """A group of tasks. No two tasks of an `exclusive` job overlap: it is one physical part."""

    name: Name
    exclusive: StrictBool = False


class Mode(Record):
    """One way to carry out a task: how long it takes and how much of each resource it `uses`."""

    duration: NonNegative
    uses: Amounts = immutabledict()


class Task(Record):
    """A piece of work, done in exactly one of its `modes`.

    A task with one mode may be given by `duration` and `uses` instead.
    """

    name: Name
    job: Name | None = None
    modes: tuple[Mode, ...]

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

    @classmethod
    def _field_names(cls) -> list[str]:
        return [*cls.model_fields, *Mode.model_fields]

    def to_dict(self) -> dict[str, Any]:
        fields = super().to_dict()
        if len(self.modes) == 1:
            fields.update(fields.pop("modes")[0])
        return fields


class Precedence(Record):
    """The task `after` starts no earlier than the task `before` ends."""

    before: Name
    after: Name


class Problem(Record):
    """Resources, jobs, tasks and precedences, with what to minimise. Immutable and validated.

    Parts may be given as objects or as dictionaries.

    >>> Problem(resources=[{"name": "saw"}],
    ...         tasks=[{"name": "cut", "duration": 2.5, "uses": {"saw": 1}}])
    <Problem: 1 task, 0 jobs, 1 resource>
    """

    kind: Literal["schedule"] = "schedule"
    name: Name | None = None
    description: StrictStr | None = None
    resources: tuple[Resource, ...] = ()
    jobs: tuple[Job, ...] = ()
    tasks: tuple[Task, ...] = ()
    precedences: tuple[Precedence, ...] = ()
    objective: Literal["makespan"] = "makespan"

    @model_validator(mode="before")
    @classmethod
    def _check_format(cls, fields: Any) -> Any:
        return json_text.require_format(fields, FORMAT) if isinstance(fields, dict) else fields

    def model_post_init(self, context: Any) -> None:
        resources = _distinct_names("resources", self.resources)
        jobs = _distinct_names("jobs", self.jobs)
        tasks = _distinct_names("tasks", self.tasks)
        for position, task in enumerate(self.tasks):
            place = f"tasks[{position}] {task.name!r}"
            _require_known(place, "job", [task.job] if task.job else [], jobs)
            for mode in task.modes:
                _require_known(place, "resource", mode.uses, resources)
        for position, arc in enumerate(self.precedences):
            _require_known(f"precedences[{position}]", "task", [arc.before, arc.after], tasks)
        _forbid_cycles(self.precedences)

    @classmethod
    def from_dict(cls, fields: Mapping[str, Any]) -> Self:
        return cls(**fields)

    @classmethod
    def from_json(cls, text: str) -> Self:
        return cls(**json_text.loads(text))

    def to_dict(self) -> dict[str, Any]:
        return {"format": FORMAT, **super().to_dict(), "objective": self.objective}

    def to_json(self) -> str:
        return json_text.dumps(self.to_dict())

    def __repr__(self) -> str:
        name = f" {self.name!r}" if self.name else ""
        return f"<Problem{name}: {size_in_words(self)}>"

    __str__ = __repr__


def require_problem(problem: object) -> None:
    """Catch a file name or a result passed where a problem belongs."""
    if not isinstance(problem, Problem):
        advice = "make one with cm.read, cm.example or cm.Builder().build()"
        raise InputError(f"expected a Problem, got {type(problem).__name__}; {advice}")


def size_in_words(problem: Problem) -> str:
    parts = {"task": problem.tasks, "job": problem.jobs, "resource": problem.resources}
    return ", ".join(
        f"{len(items):,} {noun}{'' if len(items) == 1 else 's'}" for noun, items in parts.items()
    )


def _distinct_names(field: str, parts: Iterable[Resource | Job | Task]) -> dict[str, int]:
    positions: dict[str, int] = {}
    for position, part in enumerate(parts):
        first = positions.setdefault(part.name, position)
        if first != position:
            raise InputError(
                f"{field}[{position}]: duplicate name {part.name!r}, also used by {field}[{first}]"
            )
    return positions


def _require_known(place: str, what: str, names: Iterable[str], known: Mapping[str, int]) -> None:
    for name in names:
        if name not in known:
            advice = "" if known else f"; no {what}s are declared"
            raise InputError(f"{place}: {unknown(what, name, known)}{advice}")


def _forbid_cycles(precedences: Iterable[Precedence]) -> None:
    graph: TopologicalSorter[str] = TopologicalSorter()
    for arc in precedences:
        graph.add(arc.after, arc.before)
    try:
        graph.prepare()
    except CycleError as error:
        names = [repr(name) for name in error.args[1]]
        shown = names if len(names) <= 12 else [*names[:9], "...", *names[-2:]]
        raise InputError(f"precedences: they form a cycle: {' -> '.join(shown)}") from None
