"""Writes a result as a plan, which is a table with dates and late jobs, and reads one back."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from datetime import datetime, time, timedelta
from fractions import Fraction
from operator import itemgetter
from typing import Any, Generic, TypeVar

from cpmodels.base.display import unguarded
from cpmodels.base.errors import InputError, located
from cpmodels.base.numbers import Number
from cpmodels.checking.completions import completions
from cpmodels.checking.placement import Placement, ShopRulePlacement, placement_of
from cpmodels.problems.parts import Mode, Task, uses_in_words
from cpmodels.problems.problem import Problem
from cpmodels.problems.timeline import SECONDS, date_in_words
from cpmodels.results.entries import Entry
from cpmodels.results.members import members_from_words, members_in_words
from cpmodels.results.result import Result, outcome_in_words
from cpmodels.results.schedule import Schedule, left_out_of, table_of
from cpmodels.results.tables import rich_fields
from cpmodels.translators.files.sheets.cell_reader import CellReader
from cpmodels.translators.files.sheets.output import OutputSheet, rows_of, unescaped
from cpmodels.translators.files.sheets.table import Cell, Layout, Row, Sheet, Table, text_of
from cpmodels.translators.parts.grid import time_step

PLAN = Layout(
    ("operation", "machine", "start", "end"), ("job", "mode", "operator", "assigned", "setup_start")
)
NO_SUCH_MODE = -1
_LEFT_OUT = "(left out)"
_NOTES = ("task", "time", "uses")  # They put a row in its place on the sheets of the resources.

Found = TypeVar("Found")
Line = dict[str, Any]  # The cells of a row by column, and the `_NOTES`.
Lines = list[Line]


def plan_sheets(result: Result) -> list[OutputSheet]:
    """The sheets of a plan. The first has the whole schedule."""
    problem, schedule = result.problem, result.schedule
    if schedule is None:
        raise InputError(f"the result has no schedule to write: its status is {result.status}")
    if not isinstance(problem, Problem):
        table = table_of(schedule)
        return [
            OutputSheet("schedule", rows_of(list(table[0]) if table else [], table)),
            _summary(result),
        ]
    placement = placement_of(problem, schedule)
    records = list(_records(problem, schedule, placement))
    left_out = [_left_out_record(problem, name) for name in left_out_of(problem, schedule)]
    first = next(iter(records + left_out), PLAN.required)
    columns = [name for name in first if name not in _NOTES]
    by_resource = _by_resource(problem, placement, records)
    late = [
        [job.name, _due(problem, job.due), _date(problem, job.end), job.tardiness, job.weight]
        for job in sorted(completions(problem, schedule), key=lambda job: -job.tardiness)
        if job.tardiness
    ]
    return [
        OutputSheet("schedule", rows_of(columns, records + left_out)),
        OutputSheet(
            "late jobs", [["job", "due", "end", _with_unit(problem, "late"), "weight"], *late]
        ),
        _summary(result),
        *(
            OutputSheet(r.name, rows_of(columns, by_resource.get(r.name, [])))
            for r in problem.resources
        ),
    ]


def _by_resource(problem: Problem, placement: Placement, records: Lines) -> dict[str, Lines]:
    """A fixture lists the tasks of the groups that hold it, and a setter lists the set-ups."""
    held, found = defaultdict[str, list[str]](list), defaultdict[str, Lines](list)
    for group in problem.groups:
        for task in group.tasks:
            held[task] += _named(group.holds)
    setups = dict(_setup_records(problem, placement))
    for record in records:
        for name in dict.fromkeys([*record["uses"], *held.get(record["task"], ())]):
            found[name].append(record)
        if setup := setups.get(record["task"]):
            for name in setup["uses"]:
                found[name].append(setup)
    return {name: sorted(lines, key=itemgetter("time")) for name, lines in found.items()}


def _setup_records(problem: Problem, placement: Placement) -> Iterator[tuple[str, Line]]:
    """Of the set-ups that have `uses`, each with the name of the task that follows."""
    if not isinstance(placement, ShopRulePlacement):
        return
    for machine, _, number, _, setup in placement.attended:
        if setup and (start := placement.setup_start.get(number)) is not None:
            task, end = problem.tasks[number], start + setup.duration
            what = {"job": task.job, "operation": f"set-up for {_operation(task)}"}
            times = {"start": _date(problem, start), "end": _date(problem, end), "time": start}
            yield task.name, {**what, "machine": machine, **times, "uses": _named(setup.uses)}


def _left_out_record(problem: Problem, name: str) -> Line:
    task = problem.tasks[problem._columns.number[name]]
    what = {"job": task.job, "operation": _operation(task)}
    return {**what, "machine": _LEFT_OUT, "start": None, "end": None}


def _named(*amounts: Mapping[str, Number]) -> list[str]:
    return [name for each in amounts for name, amount in each.items() if amount]


def _records(problem: Problem, schedule: Schedule, placement: Placement) -> Iterator[Line]:
    number, more = problem._columns.number, rich_fields(problem)
    jobs = {(job.name, job.is_task): job for job in completions(problem, schedule)}
    dated = any(job.due is not None for job in jobs.values())
    leaves = placement.leaves if isinstance(placement, ShopRulePlacement) else placement.end
    blocking = leaves != placement.end
    setups: dict[int, Number] = defaultdict(int)
    for change in placement.changeovers():
        setups[change.task] = max(setups[change.task], change.duration)
    for entry in sorted(schedule, key=lambda entry: entry.start):
        task = problem.tasks[number[entry.task]] if entry.task in number else None
        if task is None or not 0 <= entry.mode < len(task.modes):
            raise InputError(f"the entry for {entry.task!r} does not belong to this problem")
        mode, job = task.modes[entry.mode], jobs[task.job or task.name, not task.job]
        members = [member for each in (entry.assigned or {}).values() for member in each]
        setup_start = None if entry.setup_start is None else _date(problem, entry.setup_start)
        yield {
            "job": task.job,
            "operation": _operation(task),
            "machine": uses_in_words(mode),
            **({"assigned": members_in_words(entry.assigned)} if "assigned" in more else {}),
            **({"setup_start": setup_start} if "setup_start" in more else {}),
            "start": _date(problem, entry.start),
            "end": _date(problem, entry.end),
            **({"leaves": _date(problem, leaves[number[task.name]])} if blocking else {}),
            "mode": entry.mode,
            **({"operator": entry.operator} if problem.operators else {}),
            **({_with_unit(problem, "setup"): setups[number[task.name]]} if problem.setups else {}),
            **({"due": _due(problem, job.due)} if dated else {}),
            **({_with_unit(problem, "late"): job.tardiness} if dated else {}),
            "task": task.name,
            "time": entry.start,
            "uses": [*_named(mode.uses, mode.gives), *members],
        }


def _operation(task: Task) -> str:
    return task.name.removeprefix(f"{task.job}.") or task.name if task.job else task.name


def _with_unit(problem: Problem, column: str) -> str:
    return f"{column} ({problem.timeline.unit})" if problem.timeline else column


def _date(problem: Problem, moment: Number) -> Any:
    """By the plant's clock. An hour that comes twice is text, with its offset."""
    if problem.timeline is None:
        return moment
    wall = problem.timeline.date(moment).replace(tzinfo=None)
    return date_in_words(problem.timeline, moment) if problem.timeline._repeats(wall) else wall


def _due(problem: Problem, due: Number | None) -> Any:
    """Midnight is shown as the day that it ends."""
    shown = None if due is None else _date(problem, due)
    if isinstance(shown, datetime) and shown.time() == time():
        return shown.date() - timedelta(days=1)
    return shown


def _summary(result: Result) -> OutputSheet:
    rows: list[list[Any]] = [
        ["figure", "value"],
        ["outcome", outcome_in_words(result)],
        ["method", result.method],
    ]
    if timeline := result.timeline:
        rows += [
            ["start", timeline.start.isoformat(" ", "minutes")],
            ["time unit", timeline.unit],
            ["time zone", timeline.zone],
        ]
    return OutputSheet("summary", [*rows, *map(list, result.criteria.items())])


def read_plan(sheets: Sequence[Sheet], problem: object, options: Mapping[str, Any]) -> Result:
    """A mode is told by its machine, because its number may have changed since."""
    if not isinstance(problem, Problem):
        raise InputError("a plan in a table can be read only with its problem, of the common kind")
    named = [sheet for sheet in sheets if sheet.name == "schedule"] or [*sheets, Sheet(None, [])]
    table = Table(named[0], PLAN)
    unit = problem.timeline.unit if problem.timeline else "hours"
    reader = CellReader([table], {**options, "time_unit": unit})
    reader.timeline, reader.style = problem.timeline, replace(reader.style, whole_seconds=False)
    schedule = Schedule(filter(None, map(_Entries(problem, reader).of, table.rows)), problem)
    return Result(status="feasible", schedule=schedule, problem=problem, timeline=problem.timeline)


class _ByName(Generic[Found]):
    """Finds a thing by its names as they were written, or else as a spreadsheet may leave them."""

    def __init__(self, things: Mapping[tuple[str, ...], Found]) -> None:
        self._things, self._alike = things, defaultdict[tuple[str, ...], list[Found]](list)
        for names, thing in things.items():
            self._alike[tuple(map(text_of, names))].append(thing)

    def find(self, *typed: str) -> Found | None:
        for names in (typed, tuple(unguarded(unescaped(each)) for each in typed)):
            if names in self._things:
                return self._things[names]
        alike = self._alike.get(tuple(map(_normalised, typed)), [])
        if alike[1:]:
            raise InputError("several names differ from this one in their spaces alone")
        return alike[0] if alike else None


def _typed(row: Row, column: str) -> str:
    """With its spaces and line breaks, which may be part of a name."""
    if isinstance(value := row.untrimmed(column), str):
        return value
    if value is not None:
        with row[column].located():
            return text_of(value)
    return ""


def _normalised(typed: str) -> str:
    return text_of(unguarded(unescaped(typed).strip()))


def _mode(task: Task, row: Row) -> int:
    """The one with the same resources, or else with the same first one."""
    stated, listed = _normalised(_typed(row, "mode")), _normalised(_typed(row, "machine"))
    words = [text_of(uses_in_words(mode)) for mode in task.modes]
    alike = [at for at, w in enumerate(words) if w.split(", ")[0] == listed.split(", ")[0]]
    return min(alike, key=lambda at: (words[at] != listed, str(at) != stated), default=NO_SUCH_MODE)


class _Entries:
    def __init__(self, problem: Problem, reader: CellReader) -> None:
        self._reader, self._step = reader, time_step(problem)
        self._tasks = _ByName({(task.job or "", _operation(task)): task for task in problem.tasks})
        self._operators = _ByName({(each.name,): each.name for each in problem.operators or ()})
        self._pools = {each.name for each in problem.resources if each.members}
        self._more = rich_fields(problem)
        self._tolerance = Fraction(1, 1000 * SECONDS[reader.style.unit]) if problem.timeline else 0

    def of(self, row: Row) -> Entry | None:
        """None for a task that is left out."""
        job, operation, operator = (_typed(row, name) for name in ("job", "operation", "operator"))
        with row["operation"]._replace(value=operation or None).located():
            task = self._tasks.find(job, operation)
        may_be_absent = (task and task.optional) or row["machine"].value == _LEFT_OUT
        if may_be_absent and row["start"].is_blank and row["end"].is_blank:
            return None
        mode, setup = _mode(task, row) if task else NO_SUCH_MODE, row["setup_start"]
        has_setup = "setup_start" in self._more and not setup.is_blank
        with located(row["operator"].place):
            by = self._operators.find(operator)
        return Entry(
            task=task.name if task else ".".join(filter(None, map(_normalised, (job, operation)))),
            mode=mode,
            start=self._time(row["start"]),
            end=self._time(row["end"]),
            operator=by or _normalised(operator) or None,
            assigned=self._assigned(row, task.modes[mode]) if task and mode >= 0 else None,
            setup_start=self._time(setup) if has_setup else None,
        )

    def _assigned(self, row: Row, mode: Mode) -> dict[str, tuple[str, ...]] | None:
        """The name of the pool may be left out if the mode takes from only one."""
        if not self._pools or row["assigned"].value is None:
            return None
        pools = [name for name in _named(mode.uses) if name in self._pools]
        text = unguarded(unescaped(_typed(row, "assigned")))
        with row["assigned"].located():
            return members_from_words(text, pools[0] if len(pools) == 1 else None)

    def _time(self, cell: Cell) -> Number:
        """A date is exact to a millisecond, so a time that near to the grid is put on the grid."""
        time = self._reader.time(cell, "start")
        nearest = round(time / self._step) * self._step
        return nearest if abs(nearest - time) <= self._tolerance else time
