"""An earlier plan in the terms of a problem that has changed since."""

from collections.abc import Mapping
from typing import Any, NamedTuple, TypeAlias

from cpmodels.base.errors import InputError
from cpmodels.base.numbers import Number
from cpmodels.problems.parts import Task
from cpmodels.problems.problem import Problem
from cpmodels.results.entries import Entry
from cpmodels.results.result import Result
from cpmodels.results.schedule import Entries, Schedule
from cpmodels.solving.initial import schedule_of

Members: TypeAlias = Mapping[str, tuple[str, ...]]  # By pool.


class Place(NamedTuple):
    """Where a task was planned. Its `mode` is None if it has lost that one."""

    mode: int | None
    start: Number
    end: Number
    assigned: Members
    setup_start: Number | None


# For each task that was in the plan. An optional task that was not counts as left out.
EarlierPlan: TypeAlias = dict[str, Place]


def earlier_plan(problem: Problem, earlier: Result | Schedule[Any] | Entries) -> EarlierPlan:
    schedule = schedule_of(problem, earlier)
    used = earlier._resources if isinstance(earlier, Result) else {}
    old, new = earlier.timeline if isinstance(earlier, Result) else None, problem.timeline
    is_redated = old != new

    def when(time: Number) -> Number:
        return new.time(old.date(time)) if is_redated and old and new else time

    tasks, planned = {task.name: task for task in problem.tasks}, EarlierPlan()
    for entry in sorted(schedule, key=lambda entry: -entry.start):  # A first piece comes last.
        if (name := entry.task) in tasks:
            planned[name] = Place(
                _mode(tasks[name], used.get(name), entry.mode),
                when(entry.start),
                planned[name].end if name in planned else when(entry.end),
                entry.assigned or {},
                None if entry.setup_start is None else when(entry.setup_start),
            )
    if schedule and problem.tasks and not planned:
        raise InputError("the plan has none of this problem's tasks")
    return planned


def _mode(task: Task, used: tuple[str, ...] | None, number: int) -> int | None:
    """The present number of a task's earlier mode: modes may have come, gone or changed places.

    It is the mode with the resources that were `used`, or else with the first of them, the
    machine.
    """
    if used is None:
        return number if 0 <= number < len(task.modes) else None
    names = [set(mode.uses) for mode in task.modes]
    alike = [at for at, each in enumerate(names) if each.issuperset(used[:1])]
    return min(alike, key=lambda at: (names[at] != set(used), at != number), default=None)


def as_schedule(problem: Problem, planned: EarlierPlan) -> Schedule:
    """Of the tasks that still have their modes. It need not be valid."""
    places = ((task.name, planned.get(task.name)) for task in problem.tasks)
    entries = (
        {**place._asdict(), "task": name, "assigned": place.assigned or None}
        for name, place in places
        if place and place.mode is not None
    )
    return Schedule(entries, problem)


def moved(planned: EarlierPlan, schedule: Schedule) -> list[str]:
    """The tasks whose mode or start differs from the earlier plan's, or who have lost a member."""

    def stays(entry: Entry, place: Place) -> bool:
        kept = _seats(place.assigned) <= _seats(entry.assigned or {})
        return kept and (entry.mode, entry.start) == (place.mode, place.start)

    return [x.task for x in schedule if x.task in planned and not stays(x, planned[x.task])]


def _seats(assigned: Members) -> set[tuple[str, str]]:
    return {(pool, member) for pool, members in assigned.items() for member in members}
