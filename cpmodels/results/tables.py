"""The entries of a schedule as the rows of a table, with what their problem adds to them."""

from collections.abc import Iterable, Sequence
from typing import Any

from cpmodels.base.errors import listed
from cpmodels.problems.coupled_tasks import CoupledTask, CoupledTasks
from cpmodels.problems.description import Description
from cpmodels.problems.parts import Task, uses_in_words
from cpmodels.problems.problem import Problem
from cpmodels.results.entries import Coupling, Entry
from cpmodels.results.members import members_in_words


def rows_for_a_reader(problem: Description | None, entries: Iterable[Any]) -> list[dict[str, Any]]:
    if not isinstance(problem, Problem | CoupledTasks):
        return [entry.to_dict() for entry in entries]
    tasks: dict[str, Any] = {task.name: task for task in problem.tasks}
    if isinstance(problem, CoupledTasks):
        return [_coupling_row(entry, tasks.get(entry.task)) for entry in entries]
    more = rich_fields(problem)
    return [_entry_row(problem, entry, tasks.get(entry.task), more) for entry in entries]


def rich_fields(problem: Problem) -> list[str]:
    """Those of `assigned` and `setup_start` that the problem's entries may have."""
    needed = {
        "assigned": any(each.members for each in problem.resources),
        "setup_start": any(setup._is_attended for setup in problem.setups),
    }
    return [field for field in needed if needed[field]]


def left_out_in_words(problem: Description | None, names: Sequence[str], most: int = 8) -> str:
    """For example ``left out: job 'gear'; task 'pump.polish'``. Empty if there are no `names`."""
    if not (names and isinstance(problem, Problem)):
        return ""
    job_of = dict(zip(problem._columns.name, problem._columns.job, strict=True))
    begun = {None, *map(job_of.__getitem__, job_of.keys() - set(names))}
    parts = {
        "job": list(dict.fromkeys(str(job_of[x]) for x in names if job_of[x] not in begun)),
        "task": [name for name in names if job_of[name] in begun],
    }
    words = (f"{kind}{'s' * (len(x) > 1)} {listed(x, most)}" for kind, x in parts.items() if x)
    return f"left out: {'; '.join(words)}"


def _entry_row(
    problem: Problem, entry: Entry, task: Task | None, more: list[str]
) -> dict[str, Any]:
    known, timeline = task is not None and 0 <= entry.mode < len(task.modes), problem.timeline
    row: dict[str, Any] = {
        "task": entry.task,
        "job": task.job if task else None,
        "mode": entry.mode,
        "resources": uses_in_words(task.modes[entry.mode]) if task and known else None,
        **({"assigned": members_in_words(entry.assigned)} if "assigned" in more else {}),
        **({"setup_start": entry.setup_start} if "setup_start" in more else {}),
        "start": entry.start,
        "end": entry.end,
        **({"operator": entry.operator} if problem.operators else {}),
    }
    if timeline:
        for field in filter(row.__contains__, ("setup_start", "start", "end")):
            row[f"{field}_date"] = None if row[field] is None else timeline.date(row[field])
    return row


def _coupling_row(entry: Coupling, task: CoupledTask | None) -> dict[str, Any]:
    row: dict[str, Any] = {"task": entry.task, "start": entry.start}
    if entry.form:
        row["operations"] = str(entry.form)
    else:
        row["second_start"] = task and entry.start + task.first + task.gap
        row["end"] = task and row["second_start"] + task.second
    return row if entry.every is None else row | {"every": entry.every}
