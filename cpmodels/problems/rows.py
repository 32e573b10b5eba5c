"""The tasks of a problem and the entries of its schedule, as rows of a table."""

from typing import Any

from cpmodels.problems.entries import Entry
from cpmodels.problems.numbers import show
from cpmodels.problems.parts import Task, uses_in_words
from cpmodels.problems.timeline import Timeline


def task_row(task: Task) -> dict[str, Any]:
    times = {"release": task.release, "deadline": task.deadline, "due": task.due}
    return {"name": task.name, "job": task.job, "modes": _modes_in_words(task), **times}


def entry_row(entry: Entry, task: Task | None) -> dict[str, Any]:
    known = task is not None and 0 <= entry.mode < len(task.modes)
    return {
        "task": entry.task,
        "job": task.job if task else None,
        "mode": entry.mode,
        "resources": uses_in_words(task.modes[entry.mode]) if task and known else None,
        "start": entry.start,
        "end": entry.end,
    }


def date_cells(timeline: Timeline, entry: Entry) -> dict[str, Any]:
    return {"start_date": timeline.date(entry.start), "end_date": timeline.date(entry.end)}


def _modes_in_words(task: Task) -> str:
    described = ((show(mode.duration), uses_in_words(mode)) for mode in task.modes)
    return "; or ".join(f"{time} on {uses}" if uses else time for time, uses in described)
