"""The common description of a scheduling problem, in the user's names and numbers."""

from collections.abc import Iterable, Mapping
from graphlib import CycleError, TopologicalSorter
from typing import Any, Literal, Self

from immutabledict import immutabledict
from pydantic import StrictStr, model_validator

from cpmodels.problems import json_text
from cpmodels.problems.display import html_paragraph, html_tasks
from cpmodels.problems.errors import InputError, path_in_words, unknown
from cpmodels.problems.objective import (
    CONSUMPTION,
    Limits,
    Objective,
    objective_in_words,
    weights_of,
)
from cpmodels.problems.parts import Job, Precedence, Resource, Task, is_plain
from cpmodels.problems.record import Name, Record, plain

FORMAT = "cpmodels/1"


class Problem(Record):
    """Resources, jobs, tasks and precedences, with what to minimise. Immutable and validated.

    Parts may be given as objects or as dictionaries. The `objective` is a criterion, or weights
    by criterion; `limits` are upper limits by criterion.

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
    objective: Objective = "makespan"
    limits: Limits = immutabledict()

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
        _forbid_cycles(filter(is_plain, self.precedences))
        for field, names in {
            "objective": weights_of(self.objective),
            "limits": self.limits,
        }.items():
            spent = [name.removeprefix(CONSUMPTION) for name in names if CONSUMPTION in name]
            _require_known(field, "resource", spent, resources)
            if "max_lateness" in names and not has_due_dates(self):
                raise InputError(f"{field}: max_lateness needs a job with a 'due' date")

    @classmethod
    def from_dict(cls, fields: Mapping[str, Any]) -> Self:
        return cls(**fields)

    @classmethod
    def from_json(cls, text: str) -> Self:
        return cls(**json_text.loads(text))

    def to_dict(self) -> dict[str, Any]:
        return {"format": FORMAT, **super().to_dict(), "objective": plain(self.objective)}

    def to_json(self) -> str:
        return json_text.dumps(self.to_dict())

    def __repr__(self) -> str:
        name = f" {self.name!r}" if self.name else ""
        return f"<Problem{name}: {size_in_words(self)}>"

    __str__ = __repr__

    def _repr_html_(self) -> str:
        goal = objective_in_words(self.objective)
        heading = f"{self.name or 'Problem'}: {size_in_words(self)}. Objective: {goal}."
        return html_paragraph(heading) + html_tasks(self.tasks)


def require_problem(problem: object) -> None:
    """Catch a file name or a result passed where a problem belongs."""
    if not isinstance(problem, Problem):
        advice = "make one with cm.read, cm.example or cm.Builder().build()"
        raise InputError(f"expected a Problem, got {type(problem).__name__}; {advice}")


def named_criteria(problem: Problem) -> set[str]:
    """The criteria in the objective and in the limits."""
    return {*weights_of(problem.objective), *problem.limits}


def allows_overtime(problem: Problem, resource: Resource) -> bool:
    return resource.overtime_cost is not None and "overload" in named_criteria(problem)


def has_due_dates(problem: Problem) -> bool:
    dated = {job.name for job in problem.jobs if job.due is not None}
    return any(task.due is not None or task.job in dated for task in problem.tasks)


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
        cycle = path_in_words(error.args[1])
        raise InputError(f"precedences: they form a cycle: {cycle}") from None
