"""A result as a planner reads it, with dates and late jobs; and the way back from such a plan."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from datetime import datetime, time, timedelta
from typing import Any

from cpmodels.problems.description import Problem
from cpmodels.problems.display import unguarded
from cpmodels.problems.entries import Entry
from cpmodels.problems.errors import InputError
from cpmodels.problems.lateness import completions
from cpmodels.problems.numbers import Number
from cpmodels.problems.parts import Task, uses_in_words
from cpmodels.problems.result import Result, outcome_in_words
from cpmodels.problems.runs import runs_of
from cpmodels.problems.schedule import Schedule, table_of
from cpmodels.problems.timeline import date_in_words
from cpmodels.translators.files.sheets.output import Page, rows_of
from cpmodels.translators.files.sheets.reader import Reader
from cpmodels.translators.files.sheets.table import Layout, Row, Sheet, Table

PLAN = Layout(("operation", "machine", "start", "end"), ("job", "mode", "operator"))
NO_SUCH_MODE = -1


def plan_pages(result: Result) -> list[Page]:
    """The first is the whole schedule."""
    problem, schedule = result.problem, result.schedule
    if schedule is None:
        raise InputError(f"the result has no schedule to write: its status is {result.status}")
    if not isinstance(problem, Problem):
        table = table_of(schedule)
        return [Page("schedule", rows_of(list(table[0]) if table else [], table)), _summary(result)]
    records = list(_records(problem, schedule))
    columns = [name for name in records[0] if name != "uses"] if records else PLAN.required
    by_resource = defaultdict(list)
    for record in records:
        for name in record["uses"]:
            by_resource[name].append(record)
    late = [
        [job.name, _due(problem, job.due), _date(problem, job.end), job.tardiness, job.weight]
        for job in sorted(completions(problem, schedule), key=lambda job: -job.tardiness)
        if job.tardiness
    ]
    return [
        Page("schedule", rows_of(columns, records)),
        Page("late jobs", [["job", "due", "end", _titled(problem, "late"), "weight"], *late]),
        _summary(result),
        *(Page(r.name, rows_of(columns, by_resource[r.name])) for r in problem.resources),
    ]


def _records(problem: Problem, schedule: Schedule) -> Iterator[dict[str, Any]]:
    number, runs = problem._columns.number, runs_of(problem, schedule)
    jobs = {(job.name, job.is_task): job for job in completions(problem, schedule)}
    dated = any(job.due is not None for job in jobs.values())
    setups: dict[int, Number] = defaultdict(int)
    for change in runs.changeovers():
        setups[change.task] = max(setups[change.task], change.duration)
    for entry in sorted(schedule, key=lambda entry: entry.start):
        if entry.task not in number or not 0 <= entry.mode < len(
            (task := problem.tasks[number[entry.task]]).modes
        ):
            raise InputError(f"the entry for {entry.task!r} does not belong to this problem")
        mode, job = task.modes[entry.mode], jobs[task.job or task.name, not task.job]
        yield {
            "job": task.job,
            "operation": _operation(task),
            "machine": uses_in_words(mode),
            "start": _date(problem, entry.start),
            "end": _date(problem, entry.end),
            "mode": entry.mode,
            **({"operator": entry.operator} if problem.operators else {}),
            **({_titled(problem, "setup"): setups[number[task.name]]} if problem.setups else {}),
            **(
                {"due": _due(problem, job.due), _titled(problem, "late"): job.tardiness}
                if dated
                else {}
            ),
            "uses": [name for name, amount in mode.uses.items() if amount],
        }


def _operation(task: Task) -> str:
    return task.name.removeprefix(f"{task.job}.") or task.name if task.job else task.name


def _titled(problem: Problem, column: str) -> str:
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


def _summary(result: Result) -> Page:
    rows: list[list[Any]] = [
        ["figure", "value"],
        ["outcome", outcome_in_words(result)],
        ["method", result.method],
    ]
    if line := result.timeline:
        rows += [
            ["start", line.start.isoformat(" ", "minutes")],
            ["time unit", line.unit],
            ["time zone", line.zone],
        ]
    return Page("summary", [*rows, *map(list, result.criteria.items())])


def read_plan(sheets: Sequence[Sheet], problem: object, options: Mapping[str, Any]) -> Result:
    """A mode is told by its machine, because its number may have changed since."""
    if not isinstance(problem, Problem):
        raise InputError("a plan in a table can be read only with its problem, of the common kind")
    named = [sheet for sheet in sheets if sheet.name == "schedule"] or [*sheets, Sheet(None, [])]
    table = Table(named[0], PLAN)
    unit = problem.timeline.unit if problem.timeline else "hours"
    reader = Reader([table], {**options, "time_unit": unit})
    reader.timeline = problem.timeline
    tasks = {(task.job or "", _operation(task)): task for task in problem.tasks}
    schedule = Schedule([_entry(row, tasks, reader) for row in table.rows], problem)
    return Result(status="feasible", schedule=schedule, problem=problem, timeline=problem.timeline)


def _entry(row: Row, tasks: Mapping[tuple[str, str], Task], reader: Reader) -> Entry:
    def text(column: str) -> str:
        return "" if row[column].value is None else unguarded(reader.name(row[column]))

    job, operation = text("job"), text("operation")
    task, stated = tasks.get((job, operation)), text("mode")
    modes = [
        at for at, m in enumerate(task.modes if task else ()) if uses_in_words(m) == text("machine")
    ]
    return Entry(
        task=task.name if task else ".".join(filter(None, [job, reader.name(row["operation"])])),
        mode=next((at for at in modes if str(at) == stated), modes[0] if modes else NO_SUCH_MODE),
        start=reader.time(row["start"], "start"),
        end=reader.time(row["end"], "start"),
        operator=text("operator") or None,
    )
