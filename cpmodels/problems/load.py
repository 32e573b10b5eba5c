"""What a schedule does with its resources over time, for the checker, the criteria and charts."""

from collections import Counter, defaultdict
from collections.abc import Collection, Iterable, Iterator, Sequence
from fractions import Fraction
from itertools import accumulate, compress, pairwise
from operator import mul
from typing import NamedTuple

from cpmodels.problems.description import Problem
from cpmodels.problems.entries import Entry
from cpmodels.problems.numbers import Number
from cpmodels.problems.parts import Mode, Resource
from cpmodels.problems.schedule import Schedule

UNPLACED = -1


class Demands(NamedTuple):
    """The tasks that use a resource: their names, times and amounts."""

    task: list[str]
    start: list[Number]
    end: list[Number]
    amount: list[Number]


class Stretch(NamedTuple):
    """A time during which nothing changes. `tasks` holds only until the next is asked for."""

    start: Number
    end: Number
    load: Number
    capacity: Number
    tasks: Collection[str]


class Runs:
    """Each task's `mode`, `start` and `end`, from the entries whose task and mode exist.

    Tasks and modes are numbered as in the problem's columns. Any other task's mode is `UNPLACED`.
    """

    def __init__(self, problem: Problem, schedule: Schedule) -> None:
        self._columns = columns = problem._columns
        size, first = len(columns.name), columns.first_mode
        self.mode = [UNPLACED] * size
        self.start: list[Number] = [0] * size
        self.end: list[Number] = [0] * size
        names, *fields = map(schedule._columns.__getitem__, ("task", "mode", "start", "end"))
        tasks = range(size) if names == columns.name else map(columns.number.get, names)
        for task, mode, start, end in zip(tasks, *fields, strict=True):
            if task is not None and 0 <= mode < first[task + 1] - first[task]:
                self.mode[task], self.start[task], self.end[task] = first[task] + mode, start, end
        self.placed = [task for task, mode in enumerate(self.mode) if mode != UNPLACED]

    @property
    def preemptions(self) -> int:
        return 0

    def demands(self, resource: Resource) -> Demands:
        users, owner = self._columns.users_of(resource.name), self._columns.owner
        chosen = [self.mode[owner[mode]] == mode for mode in users.mode]
        tasks = [owner[mode] for mode in compress(users.mode, chosen)]
        return self.of(tasks, compress(users.amount, chosen))

    def of(self, tasks: Sequence[int], amounts: Iterable[Number]) -> Demands:
        return Demands(
            [self._columns.name[task] for task in tasks],
            [self.start[task] for task in tasks],
            [self.end[task] for task in tasks],
            list(amounts),
        )


class Pieces(Runs):
    """Of tasks that may be interrupted. Each runs from its first start to its last end.

    `of_task` has each task's entries in the order of their starts.
    """

    def __init__(self, problem: Problem, schedule: Schedule) -> None:
        super().__init__(problem, schedule)
        self._problem = problem
        self._speed = {each.name: each.speed for each in problem.operators or ()}
        self.of_task: list[list[Entry]] = [[] for _ in problem.tasks]
        for entry in sorted(schedule, key=lambda entry: entry.start):
            task = self._columns.number.get(entry.task)
            if task is not None and 0 <= entry.mode < len(problem.tasks[task].modes):
                self.of_task[task].append(entry)
        for task in self.placed:
            self.start[task] = self.of_task[task][0].start
            self.end[task] = max(entry.end for entry in self.of_task[task])

    def mode_of(self, entry: Entry) -> Mode:
        return self._problem.tasks[self._columns.number[entry.task]].modes[entry.mode]

    def share(self, entry: Entry) -> Number:
        """How much of its task a piece does."""
        work, duration = entry.end - entry.start, self.mode_of(entry).duration
        return (
            Fraction(work * self._speed.get(entry.operator or "", 1), duration) if duration else 1
        )

    def demands(self, resource: Resource) -> Demands:
        """A piece uses up its share of a consumable resource."""
        modes = self._columns.users_of(resource.name).mode
        tasks = dict.fromkeys(self._columns.owner[mode] for mode in modes)
        return demands_of(
            (entry, amount * (self.share(entry) if resource.kind == "consumable" else 1))
            for task in tasks
            for entry in self.of_task[task]
            if (amount := self.mode_of(entry).uses.get(resource.name))
        )

    def of(self, tasks: Sequence[int], amounts: Iterable[Number]) -> Demands:
        pairs = zip(tasks, amounts, strict=True)
        return demands_of((entry, amount) for task, amount in pairs for entry in self.of_task[task])

    @property
    def preemptions(self) -> int:
        """How often a task stops, or changes its mode or its operator."""
        return sum(
            (one.end, one.mode, one.operator) != (other.start, other.mode, other.operator)
            for entries in self.of_task
            for one, other in pairwise(entries)
        )


def runs_of(problem: Problem, schedule: Schedule) -> Runs:
    return (Pieces if problem._interruptible else Runs)(problem, schedule)


def demands_of(uses: Iterable[tuple[Entry, Number]]) -> Demands:
    demands = Demands([], [], [], [])
    for entry, amount in uses:
        demands.task.append(entry.task)
        demands.start.append(entry.start)
        demands.end.append(entry.end)
        demands.amount.append(amount)
    return demands


def consumed(resource: Resource, demands: Demands) -> Number:
    _, start, end, amount = demands
    if resource.kind == "consumable":
        return sum(amount)
    return sum(map(mul, amount, end)) - sum(map(mul, amount, start))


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
