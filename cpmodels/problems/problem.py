"""The common description of a scheduling problem, in the user's names and numbers."""

from collections.abc import Collection, Iterable, Mapping
from contextvars import ContextVar
from functools import cached_property
from graphlib import CycleError, TopologicalSorter
from typing import Annotated, Any, Literal, Self

from immutabledict import immutabledict
from pydantic import StrictBool, model_validator

from cpmodels.base.display import MOST_ROWS, html_records
from cpmodels.base.errors import InputError, located, path_in_words, unknown
from cpmodels.base.numbers import NonNegative, Number, readable, show
from cpmodels.base.record import Frozen, Name
from cpmodels.problems.columns import Columns
from cpmodels.problems.description import distinct_names
from cpmodels.problems.machines import require_kind
from cpmodels.problems.multi_criteria import MultiCriteria, named_criteria
from cpmodels.problems.objective import CONSUMPTION, CRITERIA, PEAK, is_rich_criterion
from cpmodels.problems.parts import (
    Group,
    Job,
    Operator,
    Precedence,
    Setup,
    Task,
    is_plain,
    uses_in_words,
)
from cpmodels.problems.resources import Absence, Resource
from cpmodels.problems.rich_rules import check_rich_rules, rich_rules
from cpmodels.problems.sequences import sequence_arcs
from cpmodels.problems.setups import SetupTable, mention_absent, setup_tables
from cpmodels.problems.timeline import Timeline, date_in_words, problem_with_times

MOST_TASKS = 500_000
MOST_PERIODS = 2_000_000

_IS_A_COPY = ContextVar("is_a_copy", default=False)  # Its notices were given for the original.


class Problem(MultiCriteria):
    """Resources, jobs, tasks and precedences, with what to minimise. Immutable and validated.

    Parts may be given as objects or as dictionaries. The `objective` is a criterion, weights by
    criterion, or a list of these in lexicographic order; `limits` are upper limits by criterion.

    Attributes:
        timeline: Gives the times real dates. Parts given as dictionaries may then hold dates.
        now: No task starts before this time, unless its start is pinned.
        setups: The times that machines need between direct neighbours.
        sequences: For some machines, the tasks or jobs in the order in which they must come.
        preemptive: Tasks may be interrupted and resumed, in any mode.
        operators: Each task needs one, who may leave it or hand it over at any instant.
        groups: Rules for several tasks together, such as to use the same machine.

    Examples:
        >>> import cpmodels as cm
        >>> cm.Problem(resources=[{"name": "saw"}],
        ...         tasks=[{"name": "cut", "duration": 2.5, "uses": {"saw": 1}}])
        <Problem: 1 task, 0 jobs, 1 resource>
    """

    kind: Literal["schedule"] = "schedule"
    timeline: Timeline | None = None
    now: NonNegative = 0
    resources: tuple[Resource, ...] = ()
    jobs: tuple[Job, ...] = ()
    tasks: tuple[Task, ...] = ()
    precedences: tuple[Precedence, ...] = ()
    setups: tuple[Setup, ...] = ()
    sequences: Annotated[Mapping[Name, tuple[Name, ...]], Frozen] = immutabledict()
    preemptive: StrictBool = False
    operators: tuple[Operator, ...] | None = None
    groups: tuple[Group, ...] = ()

    @model_validator(mode="before")
    @classmethod
    def _read_dates(cls, fields: Any) -> Any:
        if not isinstance(fields, dict):
            return fields
        if isinstance(tasks := fields.get("tasks"), list | tuple):
            require_few_tasks(len(tasks))
        return problem_with_times(fields) if fields.get("timeline") else fields

    def model_post_init(self, context: Any) -> None:
        resources = distinct_names("resources", self.resources)
        jobs = distinct_names("jobs", self.jobs)
        columns = self._columns
        members = {member for each in self.resources for member in each.members}
        if len(columns.number) < len(self.tasks):
            distinct_names("tasks", self.tasks)
        if columns.users.keys() - resources.keys() - members or set(columns.job) - {None, *jobs}:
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
        self._check_calendars()
        _ = self._setups
        self._check_criteria()
        if self._rich_rule:
            self._check_rich_rules()
        if not _IS_A_COPY.get():
            mention_absent(self.setups, self.tasks)

    def replace(self, **changes: Any) -> Self:
        """A copy with some fields changed, validated like a new one.

        Args:
            **changes: The new value of each field that is to change.
        """
        setups = changes.get("setups", ())
        token = _IS_A_COPY.set(
            isinstance(setups, list | tuple) and {*map(id, setups)} <= {*map(id, self.setups)}
        )
        try:
            return super().replace(**changes)
        finally:
            _IS_A_COPY.reset(token)

    def _check_calendars(self) -> None:
        for position, each in enumerate(self.resources):
            if (each.shifts or each.holidays) and not self.timeline:
                place = f"resources[{position}] {each.name!r}"
                raise InputError(f"{place}: shifts and holidays need the problem's 'timeline'")
        if (count := count_periods(self)) > MOST_PERIODS:
            raise InputError(
                f"resources: their calendars and shifts repeat to {count:,} periods, "
                f"more than the limit of {MOST_PERIODS:,}"
            )

    def _check_rich_rules(self) -> None:
        check_rich_rules(self)
        if self._interruptible:
            feature = "operators" if self.operators else "preemptive"
            raise InputError(
                f"{feature}: this cannot be combined with the rest, as {self._rich_rule}"
            )

    def _criteria(self) -> Iterable[str]:
        """Those of a rich shop give way to a composite, as problems of 0.1.0 may have one."""
        taken = {each.name for each in self.composites if is_rich_criterion(each.name)}
        names = [*CRITERIA, f"{CONSUMPTION}RESOURCE", f"{PEAK}RESOURCE"]
        return [name for name in names if name not in taken]

    def _require_criterion(self, name: str, others: Iterable[str]) -> None:
        if name.startswith(CONSUMPTION):
            resources = [resource.name for resource in self.resources]
            _require_known("resource", [name.removeprefix(CONSUMPTION)], resources)
        elif name.startswith(PEAK):
            known = {each.name: each for each in self.resources}
            require_kind(name.removeprefix(PEAK), known, "renewable", "pool")
        elif name == "max_lateness" and not has_due_dates(self):
            raise InputError("max_lateness needs a job with a 'due' date")
        else:
            super()._require_criterion(name, others)

    @cached_property
    def _columns(self) -> Columns:
        return Columns(self.tasks, self.resources)

    @cached_property
    def _resources(self) -> list[Resource]:
        """With their shifts and holidays laid out in their calendars."""
        return [
            each._laid_out(self.timeline)
            if self.timeline and (each.shifts or each.holidays)
            else each
            for each in self.resources
        ]

    @cached_property
    def _setups(self) -> dict[str, SetupTable]:
        """By machine."""
        return setup_tables(self.setups, self.resources, self._columns)

    @cached_property
    def _rich_rule(self) -> str | None:
        """In words, a rule of the problem that only the variant `rich_shop` has."""
        own = {composite.name for composite in self.composites}
        return next(rich_rules(self, named_criteria(self) - own), None)

    @cached_property
    def _shop_rule(self) -> str | None:
        """In words, a shop-floor rule that the problem uses, or one of a rich shop."""
        if self._rich_rule:
            return self._rich_rule
        if self.setups:
            return f"resource {self.setups[0].resource!r} has set-ups"
        closes = any(each.calendar or each.shifts or each.holidays for each in self.resources)
        for task in self.tasks:
            if task.start is not None or task.mode is not None:
                return f"task {task.name!r} is pinned"
            if task.blocking or (task.pausable and closes):
                return f"task {task.name!r} is {'blocking' if task.blocking else 'pausable'}"
        return None

    def _when(self, time: Number, ending: bool = False) -> str:
        """A time in words: as a date if there is a timeline."""
        return date_in_words(self.timeline, time, ending) if self.timeline else show(time)

    def _how_long(self, time: Number) -> str:
        if self.timeline is None:
            return readable(time)
        return f"{readable(time)} {self.timeline.unit.removesuffix('s' * (time == 1))}"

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
        return html_records(list(map(_task_row, self.tasks[:MOST_ROWS])), len(self.tasks))


def require_few_tasks(count: int) -> None:
    if count > MOST_TASKS:
        raise InputError(f"{count:,} tasks are more than the limit of {MOST_TASKS:,}")


def allows_overtime(problem: Problem, resource: Resource) -> bool:
    return resource.overtime_cost is not None and "overload" in named_criteria(problem)


def count_periods(problem: Problem) -> int:
    """With their repeats, and with the shifts."""
    weeks, resources = problem.timeline.weeks if problem.timeline else 0, problem.resources
    repeats = sum(p.times or 1 for each in resources for p in (*each.calendar, *each.unattended))
    return repeats + weeks * sum(len(shift.days) for each in resources for shift in each.shifts)


def periods_of(problem: Problem) -> list[Absence]:
    """The entries of all calendars, and all unattended periods."""
    return [p for each in problem._resources for p in (*each.calendar, *each.unattended)]


def has_due_dates(problem: Problem) -> bool:
    dated = {job.name for job in problem.jobs if job.due is not None}
    return any(task.due is not None or task.job in dated for task in problem.tasks)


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


def _task_row(task: Task) -> dict[str, Any]:
    times = {"release": task.release, "deadline": task.deadline, "due": task.due}
    return {"name": task.name, "job": task.job, "modes": _modes_in_words(task), **times}


def _modes_in_words(task: Task) -> str:
    described = ((show(mode.duration), uses_in_words(mode)) for mode in task.modes)
    return "; or ".join(f"{time} on {uses}" if uses else time for time, uses in described)
