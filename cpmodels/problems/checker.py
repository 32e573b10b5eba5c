"""Checks a schedule against its description. It shares no logic with any solver."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import NamedTuple

from cpmodels.problems.criteria import measure, objective_value
from cpmodels.problems.description import Mode, Problem, Task, require_problem
from cpmodels.problems.errors import InputError
from cpmodels.problems.numbers import Number, show
from cpmodels.problems.result import Result
from cpmodels.problems.schedule import Entries, Schedule


@dataclass(frozen=True, kw_only=True)
class Violation:
    """One broken `rule`, with the tasks, the resource and the time that it concerns."""

    rule: str
    message: str
    tasks: tuple[str, ...] = ()
    resource: str | None = None
    time: Number | None = None

    def __str__(self) -> str:
        return self.message


class _Run(NamedTuple):
    """An entry together with its task and mode."""

    task: Task
    mode: Mode
    start: Number
    end: Number


def check(problem: Problem, schedule: Schedule | Result | Entries) -> list[Violation]:
    """Every way in which `schedule` breaks the problem's rules; an empty list if it is valid.

    Given a whole result, it also verifies the values that the result claims.

    >>> import cpmodels as cm
    >>> shop = cm.Builder()
    >>> _ = shop.task("a", 2, "saw"), shop.task("b", 2, "saw")
    >>> clash = [{"task": "a", "start": 0, "end": 2}, {"task": "b", "start": 1, "end": 3}]
    >>> print(*cm.check(shop.build(), clash))
    at time 1, resource 'saw' has capacity 1 but 2 is needed by 'a', 'b'
    """
    require_problem(problem)
    if isinstance(schedule, Result):
        return _check_result(problem, schedule)
    if not isinstance(schedule, Schedule):
        schedule = Schedule(schedule)
    runs = _runs(problem, schedule)
    rules = [_durations, _starts, _precedences, _capacities, _exclusive_jobs]
    return [*_entries(problem, schedule), *(v for rule in rules for v in rule(problem, runs))]


def _check_result(problem: Problem, result: Result) -> list[Violation]:
    if result.schedule is None:
        raise InputError(f"the result has no schedule to check: its status is {result.status}")
    return check(problem, result.schedule) or list(_claims(problem, result, result.schedule))


def _claims(problem: Problem, result: Result, schedule: Schedule) -> Iterator[Violation]:
    actual = measure(problem, schedule)
    actual["objective"] = value = objective_value(problem, actual)
    for name, claimed in {**result.criteria, "objective": result.objective}.items():
        if claimed is not None and name in actual and claimed != actual[name]:
            message = f"the result gives {name} {show(claimed)}, but it is {show(actual[name])}"
            yield Violation(rule="claim", message=message)
    if result.bound is not None and result.bound > value:
        message = f"the result's bound {show(result.bound)} is above its objective {show(value)}"
        yield Violation(rule="claim", message=message)


def _runs(problem: Problem, schedule: Schedule) -> dict[str, _Run]:
    """The entries that make sense, by task. `_entries` reports the others."""
    tasks = {task.name: task for task in problem.tasks}
    return {
        entry.task: _Run(task, task.modes[entry.mode], entry.start, entry.end)
        for entry in schedule
        if (task := tasks.get(entry.task)) and 0 <= entry.mode < len(task.modes)
    }


def _entries(problem: Problem, schedule: Schedule) -> Iterator[Violation]:
    modes = {task.name: len(task.modes) for task in problem.tasks}
    counts = Counter(entry.task for entry in schedule)
    for name in modes:
        if counts[name] == 0:
            yield _about(name, "missing", "is not scheduled")
        elif counts[name] > 1:
            yield _about(name, "duplicate", f"is scheduled {counts[name]} times")
    for entry in schedule:
        if entry.task not in modes:
            yield _about(entry.task, "unknown", "is not in the problem", entry.start)
        elif not 0 <= entry.mode < modes[entry.task]:
            fault = f"has no mode {entry.mode}; its modes count from 0 to {modes[entry.task] - 1}"
            yield _about(entry.task, "mode", fault, entry.start)


def _durations(problem: Problem, runs: dict[str, _Run]) -> Iterator[Violation]:
    for name, run in runs.items():
        if run.end - run.start != run.mode.duration:
            span = f"runs from {show(run.start)} to {show(run.end)}"
            yield _about(name, "duration", f"{span} but takes {show(run.mode.duration)}", run.start)


def _starts(problem: Problem, runs: dict[str, _Run]) -> Iterator[Violation]:
    for name, run in runs.items():
        if run.start < 0:
            yield _about(name, "release", f"starts at {show(run.start)}, before time 0", run.start)


def _precedences(problem: Problem, runs: dict[str, _Run]) -> Iterator[Violation]:
    for arc in problem.precedences:
        before, after = runs.get(arc.before), runs.get(arc.after)
        if before and after and after.start < before.end:
            yield Violation(
                rule="precedence",
                message=f"task {arc.after!r} starts at {show(after.start)}, "
                f"before {arc.before!r} ends at {show(before.end)}",
                tasks=(arc.before, arc.after),
                time=after.start,
            )


def _capacities(problem: Problem, runs: dict[str, _Run]) -> Iterator[Violation]:
    users = defaultdict(list)
    for run in runs.values():
        for resource, amount in run.mode.uses.items():
            users[resource].append((run, amount))
    for resource, demands in users.items():
        for time, load, tasks in _overloads(demands, 1):
            yield Violation(
                rule="capacity",
                message=f"at time {show(time)}, resource {resource!r} has capacity 1 "
                f"but {show(load)} is needed by {_listed(tasks)}",
                tasks=tasks,
                resource=resource,
                time=time,
            )


def _exclusive_jobs(problem: Problem, runs: dict[str, _Run]) -> Iterator[Violation]:
    members = defaultdict(list)
    for run in runs.values():
        members[run.task.job].append((run, 1))
    for job in problem.jobs:
        for time, _, tasks in _overloads(members[job.name] if job.exclusive else [], 1):
            message = (
                f"at time {show(time)}, {_listed(tasks)} of exclusive job {job.name!r} overlap"
            )
            yield Violation(rule="exclusive", message=message, tasks=tasks, time=time)


def _overloads(
    demands: Iterable[tuple[_Run, Number]], capacity: Number
) -> Iterator[tuple[Number, Number, tuple[str, ...]]]:
    """The time, the load and the running tasks, whenever a start takes the load over capacity."""
    changes = defaultdict(list)
    for run, amount in demands:
        if run.start < run.end and amount:
            changes[run.start].append((run.task.name, amount))
            changes[run.end].append((run.task.name, -amount))
    running: dict[str, None] = {}
    load: Number = 0
    for time in sorted(changes):
        for name, change in changes[time]:
            load += change
            if change > 0:
                running[name] = None
            else:
                del running[name]
        if load > capacity and any(change > 0 for _, change in changes[time]):
            yield time, load, tuple(running)


def _about(task: str, rule: str, fault: str, time: Number | None = None) -> Violation:
    return Violation(rule=rule, message=f"task {task!r} {fault}", tasks=(task,), time=time)


def _listed(tasks: tuple[str, ...], most: int = 8) -> str:
    shown = ", ".join(map(repr, tasks[:most]))
    return shown if len(tasks) <= most else f"{shown} and {len(tasks) - most} more"
