"""The common description of a scheduling problem, in the user's names and numbers."""

from collections.abc import Collection, Iterable, Mapping
from functools import cached_property
from graphlib import CycleError, TopologicalSorter
from typing import Annotated, Any, Literal

from immutabledict import immutabledict
from pydantic import StrictBool

from cpmodels.problems.base import distinct_names
from cpmodels.problems.columns import Columns
from cpmodels.problems.display import MOST_ROWS, html_records
from cpmodels.problems.entries import Entry
from cpmodels.problems.errors import InputError, located, path_in_words, unknown
from cpmodels.problems.multi_criteria import MultiCriteria, named_criteria
from cpmodels.problems.numbers import show
from cpmodels.problems.objective import CONSUMPTION, CRITERIA
from cpmodels.problems.parts import (
    Absence,
    Job,
    Mode,
    Operator,
    Precedence,
    Resource,
    Task,
    is_plain,
)
from cpmodels.problems.record import Frozen, Name
from cpmodels.problems.sequences import sequence_arcs


class Problem(MultiCriteria):
    """Resources, jobs, tasks and precedences, with what to minimise. Immutable and validated.

    Parts may be given as objects or as dictionaries. The `objective` is a criterion, weights by
    criterion, or a list of these in lexicographic order; `limits` are upper limits by criterion.

    Attributes:
        sequences: For some machines, the tasks or jobs in the order in which they must come.
        preemptive: Tasks may be interrupted and resumed, in any mode.
        operators: Each task needs one, who may leave it or hand it over at any instant.

    >>> Problem(resources=[{"name": "saw"}],
    ...         tasks=[{"name": "cut", "duration": 2.5, "uses": {"saw": 1}}])
    <Problem: 1 task, 0 jobs, 1 resource>
    """

    kind: Literal["schedule"] = "schedule"
    resources: tuple[Resource, ...] = ()
    jobs: tuple[Job, ...] = ()
    tasks: tuple[Task, ...] = ()
    precedences: tuple[Precedence, ...] = ()
    sequences: Annotated[Mapping[Name, tuple[Name, ...]], Frozen] = immutabledict()
    preemptive: StrictBool = False
    operators: tuple[Operator, ...] | None = None

    _entry = Entry

    def model_post_init(self, context: Any) -> None:
        resources = distinct_names("resources", self.resources)
        jobs = distinct_names("jobs", self.jobs)
        columns = self._columns
        if len(columns.number) < len(self.tasks):
            distinct_names("tasks", self.tasks)
        if columns.users.keys() - resources.keys() or set(columns.job) - {None, *jobs}:
            self._find_unknown_name(jobs, resources)
        for position, arc in enumerate(self.precedences):
            if arc.before not in columns.number or arc.after not in columns.number:
                with located(f"precedences[{position}]"):
                    _require_known("task", [arc.before, arc.after], columns.number)
        _forbid_cycles(self.precedences, "precedences: they form a cycle")
        if self.sequences:
            with located("sequences"):
                _require_known("resource", self.sequences, resources)
                _forbid_cycles(self._arcs, "they contradict the routes, for there is a cycle")
        if self.operators == ():
            raise InputError("operators: there are none; name at least one, or leave the field out")
        distinct_names("operators", self.operators or ())
        self._check_criteria()

    def _criteria(self) -> Iterable[str]:
        return [*CRITERIA, f"{CONSUMPTION}RESOURCE"]

    def _require_criterion(self, name: str, others: Iterable[str]) -> None:
        if name.startswith(CONSUMPTION):
            resources = [resource.name for resource in self.resources]
            _require_known("resource", [name.removeprefix(CONSUMPTION)], resources)
        elif name == "max_lateness" and not has_due_dates(self):
            raise InputError("max_lateness needs a job with a 'due' date")
        else:
            super()._require_criterion(name, others)

    @cached_property
    def _columns(self) -> Columns:
        return Columns(self.tasks)

    @cached_property
    def _arcs(self) -> list[Precedence]:
        """The precedences, with those that the sequences stand for."""
        arcs = list(self.precedences)
        for machine, names in self.sequences.items():
            with located(machine):
                arcs += sequence_arcs(self._columns, machine, names)
        return arcs

    @property
    def _interruptible(self) -> bool:
        return self.preemptive or self.operators is not None

    def _find_unknown_name(self, jobs: Mapping[str, int], resources: Mapping[str, int]) -> None:
        for position, task in enumerate(self.tasks):
            with located(f"tasks[{position}] {task.name!r}"):
                _require_known("job", [task.job] if task.job else [], jobs)
                for mode in task.modes:
                    _require_known("resource", mode.uses, resources)

    def _counts(self) -> dict[str, int]:
        counts = {"task": len(self.tasks), "job": len(self.jobs), "resource": len(self.resources)}
        return counts | ({"operator": len(self.operators)} if self.operators else {})

    def _html(self) -> str:
        tasks = (dict(task) | {"modes": _modes_in_words(task)} for task in self.tasks[:MOST_ROWS])
        columns = ["name", "job", "modes", "release", "deadline", "due"]
        return html_records([{name: t[name] for name in columns} for t in tasks], len(self.tasks))

    def _table(self, entries: Iterable[Entry]) -> list[dict[str, Any]]:
        tasks = {task.name: task for task in self.tasks}
        return [
            _described(entry, tasks.get(entry.task))
            | ({"operator": entry.operator} if self.operators else {})
            for entry in entries
        ]


def allows_overtime(problem: Problem, resource: Resource) -> bool:
    return resource.overtime_cost is not None and "overload" in named_criteria(problem)


def periods_of(problem: Problem) -> list[Absence]:
    """The entries of all calendars, and all unattended periods."""
    return [period for each in problem.resources for period in (*each.calendar, *each.unattended)]


def has_due_dates(problem: Problem) -> bool:
    dated = {job.name for job in problem.jobs if job.due is not None}
    return any(task.due is not None or task.job in dated for task in problem.tasks)


def _described(entry: Entry, task: Task | None) -> dict[str, Any]:
    known = task is not None and 0 <= entry.mode < len(task.modes)
    return {
        "task": entry.task,
        "job": task.job if task else None,
        "mode": entry.mode,
        "resources": _uses_in_words(task.modes[entry.mode]) if task and known else None,
        "start": entry.start,
        "end": entry.end,
    }


def _uses_in_words(mode: Mode) -> str:
    """For example ``lathe, steel x10``."""
    used = ((name, amount) for name, amount in mode.uses.items() if amount)
    return ", ".join(name if amount == 1 else f"{name} x{show(amount)}" for name, amount in used)


def _modes_in_words(task: Task) -> str:
    described = ((show(mode.duration), _uses_in_words(mode)) for mode in task.modes)
    return "; or ".join(f"{time} on {uses}" if uses else time for time, uses in described)


def _require_known(what: str, names: Iterable[str], known: Collection[str]) -> None:
    for name in names:
        if name not in known:
            advice = "" if known else f"; no {what}s are declared"
            raise InputError(f"{unknown(what, name, known)}{advice}")


def _forbid_cycles(precedences: Iterable[Precedence], complaint: str) -> None:
    graph: TopologicalSorter[str] = TopologicalSorter()
    for arc in filter(is_plain, precedences):
        graph.add(arc.after, arc.before)
    try:
        graph.prepare()
    except CycleError as error:
        cycle = path_in_words(error.args[1])
        raise InputError(f"{complaint}: {cycle}") from None
