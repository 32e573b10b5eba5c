"""An earlier plan in the terms of a problem that has changed since."""

from typing import Any, TypeAlias

from cpmodels.problems.description import Problem
from cpmodels.problems.errors import InputError
from cpmodels.problems.numbers import Number
from cpmodels.problems.parts import Task
from cpmodels.problems.result import Result
from cpmodels.problems.schedule import Entries, Schedule
from cpmodels.solving.initial import schedule_of

# For each task that was in the plan: its mode, or None if it has lost that one, and its start.
Places: TypeAlias = dict[str, tuple[int | None, Number]]


def places_of(problem: Problem, earlier: Result | Schedule[Any] | Entries) -> Places:
    schedule = schedule_of(problem, earlier)
    then = earlier.problem if isinstance(earlier, Result) else None
    old = {task.name: task for task in then.tasks} if isinstance(then, Problem) else {}
    timeline = earlier.timeline if isinstance(earlier, Result) else None
    tasks, places = {task.name: task for task in problem.tasks}, Places()
    for entry in sorted(schedule, key=lambda entry: -entry.start):  # A first piece comes last.
        if entry.task in tasks:
            start = entry.start
            if timeline and problem.timeline and timeline != problem.timeline:
                start = problem.timeline.time(timeline.date(start))
            places[entry.task] = _mode(tasks[entry.task], old.get(entry.task), entry.mode), start
    if schedule and problem.tasks and not places:
        raise InputError("the plan has none of this problem's tasks")
    return places


def _mode(task: Task, old: Task | None, number: int) -> int | None:
    """Modes may have been added or taken out, so the one with the same resources is looked for."""
    if old is None or not 0 <= number < len(old.modes):
        return number if 0 <= number < len(task.modes) else None
    was = old.modes[number]
    alike = [at for at, mode in enumerate(task.modes) if mode.uses.keys() == was.uses.keys()]
    return min(alike, key=lambda at: (task.modes[at] != was, at != number), default=None)


def moved(places: Places, schedule: Schedule) -> list[str]:
    """The tasks that are not where they were."""
    kept = (entry for entry in schedule if entry.task in places)
    return [entry.task for entry in kept if places[entry.task] != (entry.mode, entry.start)]
