"""What a schedule does with its resources over time, for the checker, the criteria and charts."""

from collections import Counter, defaultdict
from collections.abc import Collection, Iterable, Iterator
from typing import NamedTuple

from cpmodels.problems.description import Problem
from cpmodels.problems.numbers import Number
from cpmodels.problems.parts import Mode, Resource, Task
from cpmodels.problems.schedule import Schedule


class Run(NamedTuple):
    """An entry together with its task and mode."""

    task: Task
    mode: Mode
    start: Number
    end: Number


class Stretch(NamedTuple):
    """A time during which nothing changes. `tasks` holds only until the next is asked for."""

    start: Number
    end: Number
    load: Number
    capacity: Number
    tasks: Collection[str]


def runs_of(problem: Problem, schedule: Schedule) -> dict[str, Run]:
    """The entries whose task and mode exist, by task."""
    tasks = {task.name: task for task in problem.tasks}
    return {
        entry.task: Run(task, task.modes[entry.mode], entry.start, entry.end)
        for entry in schedule
        if (task := tasks.get(entry.task)) and 0 <= entry.mode < len(task.modes)
    }


def users(runs: Iterable[Run]) -> defaultdict[str, list[tuple[Run, Number]]]:
    """The runs that use each resource, with their amounts."""
    found = defaultdict(list)
    for run in runs:
        for resource, amount in run.mode.uses.items():
            if amount:
                found[resource].append((run, amount))
    return found


def consumed(resource: Resource, demands: Iterable[tuple[Run, Number]]) -> Number:
    renewable = resource.kind == "renewable"
    return sum(amount * (run.mode.duration if renewable else 1) for run, amount in demands)


def stretches(
    resource: Resource, demands: Iterable[tuple[Run, Number]], until: Number = 0
) -> Iterator[Stretch]:
    """The load and the capacity from time 0 to the last run's end, or to `until` if later."""
    changes: defaultdict[Number, list[tuple[str, Number]]] = defaultdict(list)
    for run, amount in demands:
        if run.start < run.end:
            changes[run.start].append((run.task.name, amount))
            changes[run.end].append((run.task.name, -amount))
    until = max(until, max(changes, default=0))
    turns = _calendar_turns(resource, until)
    times = sorted({0, until, *changes, *turns})
    running: dict[str, None] = {}
    periods: Counter[int] = Counter()
    load: Number = 0
    for at, time in enumerate(times[:-1]):
        for name, change in changes.get(time, ()):
            load += change
            if change > 0:
                running[name] = None
            else:
                del running[name]
        if time in turns:
            periods += turns[time]  # This drops the entries that reach zero.
        capacity = resource.calendar[max(periods)].capacity if periods else resource.capacity
        yield Stretch(time, times[at + 1], load, capacity, running)


def _calendar_turns(resource: Resource, until: Number) -> dict[Number, Counter[int]]:
    """When each calendar entry comes into force (+1) and goes out of it (-1)."""
    turns: dict[Number, Counter[int]] = defaultdict(Counter)
    for number, period in enumerate(resource.calendar):
        for start, end in period.spans():
            if start >= until:
                break
            turns[start][number] += 1
            turns[min(end, until)][number] -= 1
    return turns
