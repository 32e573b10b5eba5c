"""A resource's load and capacity over time, for the checker, the criteria and the charts."""

from collections import Counter, defaultdict
from collections.abc import Collection, Iterable, Iterator
from itertools import accumulate
from typing import NamedTuple

from cpmodels.base.numbers import Number
from cpmodels.problems.resources import Resource
from cpmodels.results.entries import Entry


class Demands(NamedTuple):
    """The tasks that use a resource: their names, times and amounts."""

    task: list[str]
    start: list[Number]
    end: list[Number]
    amount: list[Number]

    def add(self, task: str, start: Number, end: Number, amount: Number) -> None:
        self.task.append(task)
        self.start.append(start)
        self.end.append(end)
        self.amount.append(amount)


class Stretch(NamedTuple):
    """A time during which nothing changes. `tasks` holds only until the next is asked for."""

    start: Number
    end: Number
    load: Number
    capacity: Number
    tasks: Collection[str]


def demands_of(uses: Iterable[tuple[Entry, Number]]) -> Demands:
    demands = Demands([], [], [], [])
    for entry, amount in uses:
        demands.add(entry.task, entry.start, entry.end, amount)
    return demands


def peak(demands: Demands) -> Number:
    """The highest load."""
    changes: dict[Number, Number] = {}
    for start, end, amount in zip(demands.start, demands.end, demands.amount, strict=True):
        if start < end:
            changes[start] = changes.get(start, 0) + amount
            changes[end] = changes.get(end, 0) - amount
    return max(accumulate(map(changes.__getitem__, sorted(changes))), default=0)


def stretches(
    resource: Resource, demands: Demands | None = None, until: Number = 0
) -> Iterator[Stretch]:
    """The load and the capacity from time 0 to the last task's end, or to `until` if later."""
    changes: defaultdict[Number, list[tuple[str, Number]]] = defaultdict(list)
    for task, start, end, amount in zip(*demands or (), strict=True):
        if start < end:
            changes[start].append((task, amount))
            changes[end].append((task, -amount))
    until = max(until, max(changes, default=0))
    turns = _calendar_turns(resource, until)
    times = sorted({0, until, *changes, *turns})
    running: dict[str, Number] = {}
    periods: Counter[int] = Counter()
    load: Number = 0
    for at, time in enumerate(times[:-1]):
        for name, change in changes.get(time, ()):
            load += change
            running[name] = running.get(name, 0) + change
            if not running[name]:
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
