"""When each task of a schedule runs, and what it then takes of the resources."""

from bisect import bisect_left, bisect_right
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from fractions import Fraction
from functools import cached_property
from itertools import compress, pairwise
from operator import itemgetter, mul
from typing import NamedTuple

from cpmodels.base.numbers import Number
from cpmodels.checking.load import Demands, demands_of, stretches
from cpmodels.problems.parts import Mode, Setup
from cpmodels.problems.problem import Problem
from cpmodels.problems.resources import Resource
from cpmodels.results.entries import Entry
from cpmodels.results.schedule import Schedule

UNPLACED = -1

Span = tuple[Number, Number]


class Changeover(NamedTuple):
    """A machine turns to a `task` from the one `before`, if any, which leaves it at `since`."""

    machine: str
    before: int | None
    task: int
    since: Number
    setup: Setup | None

    @property
    def duration(self) -> Number:
        return self.setup.duration if self.setup else 0


class Placement:
    """Each task's `mode`, `start` and `end`, from the entries whose task and mode exist.

    Tasks and modes are numbered as in the problem's columns. Any other task's mode is `UNPLACED`.
    """

    def __init__(self, problem: Problem, schedule: Schedule) -> None:
        self._columns = columns = problem._columns
        size, first, optional = len(columns.name), columns.first_mode, columns.optional
        self.mode = [UNPLACED] * size
        self.start: list[Number] = [0] * size
        self.end: list[Number] = [0] * size
        names, *fields = map(schedule._columns.__getitem__, ("task", "mode", "start", "end"))
        tasks = range(size) if names == columns.name else map(columns.number.get, names)
        for task, mode, start, end in zip(tasks, *fields, strict=True):
            if task is not None and 0 <= mode < first[task + 1] - first[task] - optional[task]:
                self.mode[task], self.start[task], self.end[task] = first[task] + mode, start, end
        self.placed = [task for task, mode in enumerate(self.mode) if mode != UNPLACED]

    @property
    def preemptions(self) -> int:
        return 0

    def runs(self, task: int) -> bool:
        return self.mode[task] != UNPLACED

    def demands(self, resource: Resource) -> Demands:
        return self.of(*self.users(resource))

    def held(self, resource: Resource) -> Demands:
        """The times in which tasks take up a resource's capacity."""
        return self.demands(resource)

    def consumed(self, resource: Resource) -> Number:
        _, start, end, amount = self.demands(resource)
        if resource._is_used_up:
            return sum(amount)
        return sum(map(mul, amount, end)) - sum(map(mul, amount, start))

    def changeovers(self) -> Iterator[Changeover]:
        return iter(())

    def users(self, resource: Resource) -> tuple[list[int], list[Number]]:
        """The tasks whose mode uses a resource, and the amounts."""
        users, owner = self._columns.users_of(resource.name), self._columns.owner
        chosen = [self.mode[owner[mode]] == mode for mode in users.mode]
        tasks = [owner[mode] for mode in compress(users.mode, chosen)]
        return tasks, list(compress(users.amount, chosen))

    def of(self, tasks: Sequence[int], amounts: Iterable[Number]) -> Demands:
        return Demands(
            [self._columns.name[task] for task in tasks],
            [self.start[task] for task in tasks],
            [self.end[task] for task in tasks],
            list(amounts),
        )


class ShopRulePlacement(Placement):
    """Of tasks that may pause, block or need set-ups. Each frees its resources when it `leaves`."""

    def __init__(self, problem: Problem, schedule: Schedule) -> None:
        super().__init__(problem, schedule)
        self._problem, number = problem, self._columns.number
        self._resources = {each.name: each for each in problem._resources}
        self._breaks: dict[str, list[Span]] = {}
        if len(schedule) > len(self.placed):  # A pausable task may come in pieces.
            for entry in (entry for entry in schedule if entry.task in number):
                task = number[entry.task]
                self.start[task] = min(self.start[task], entry.start)
                self.end[task] = max(self.end[task], entry.end)
        self.leaves = list(self.end)
        self.assigned: dict[int, Mapping[str, Sequence[str]]] = {}
        self.setup_start: dict[int, Number] = {}
        self._serves: dict[str, list[int]] = defaultdict(list)
        self._read_members_and_setups(schedule)
        for arc in problem.precedences:
            task, after = number[arc.before], number[arc.after]
            if problem.tasks[task].blocking and self.start[task] < self.end[task]:
                self.leaves[task] = max(self.leaves[task], self.start[after])

    def _read_members_and_setups(self, schedule: Schedule) -> None:
        fields = map(schedule._columns.__getitem__, ("task", "assigned", "setup_start"))
        for name, assigned, setup_start in zip(*fields, strict=True):
            if (task := self._columns.number.get(name)) is not None and self.runs(task):
                if assigned:
                    self.assigned[task] = assigned
                if setup_start is not None:
                    self.setup_start[task] = setup_start
        for task in self.assigned:
            for member in self.members(task):
                self._serves[member].append(task)

    def mode_of(self, task: int) -> Mode:
        return self._problem.tasks[task].modes[self.mode[task] - self._columns.first_mode[task]]

    def members(self, task: int) -> list[str]:
        """Those that a task takes from all pools."""
        return [member for members in self.assigned.get(task, {}).values() for member in members]

    def uses(self, task: int) -> Mapping[str, Number]:
        """With the members that it takes."""
        own = self.mode_of(task).uses
        return {**own, **dict.fromkeys(self.members(task), 1)} if task in self.assigned else own

    def users(self, resource: Resource) -> tuple[list[int], list[Number]]:
        (tasks, amounts), served = super().users(resource), self._serves.get(resource.name, [])
        return tasks + served, amounts + [1] * len(served)

    def turns(self, machine: str) -> list[int]:
        """The tasks that take time on a resource, in the order of their starts."""
        users, _ = self.users(self._resources[machine])
        lasting = (task for task in users if self.start[task] < self.end[task])
        return sorted(lasting, key=self.start.__getitem__)

    def running(self, names: Iterable[str]) -> list[int]:
        """Of some tasks, those that are not left out."""
        return list(filter(self.runs, map(self._columns.number.__getitem__, names)))

    def working(self, task: int) -> list[Span]:
        """The stretches in which a task gets work done."""
        start, end = self.start[task], self.end[task]
        if not self._problem.tasks[task].pausable or start == end:
            return [(start, end)]
        return self.open_spans(self.uses(task), start, end)

    def open_spans(self, uses: Mapping[str, Number], start: Number, end: Number) -> list[Span]:
        """The stretches between two times in which none of some resources has capacity 0."""
        closed: list[Span] = []
        for name in (name for name, amount in uses.items() if amount):
            spans = self._breaks_of(name)
            first = bisect_right(spans, start, key=itemgetter(1))
            closed += spans[first : bisect_left(spans, end, key=itemgetter(0))]
        found = []
        for since, until in [*sorted(closed), (end, end)]:
            if start < since:
                found.append((start, since))
            start = max(start, until)
        return found

    def held(self, resource: Resource) -> Demands:
        """A paused task keeps those of its resources that are open."""
        held = Demands([], [], [], [])
        for task, amount in zip(*self.users(resource), strict=True):
            spans = [(self.start[task], self.leaves[task])]
            if self._problem.tasks[task].pausable:
                spans = self.open_spans({resource.name: 1}, *spans[0])
            for span in spans:
                held.add(self._columns.name[task], *span, amount)
        for each in self._held_by_others.get(resource.name, ()):
            held.add(*each)
        return held

    def kept(self, resource: Resource) -> Demands:
        """Like `held`, but a paused task counts all the time."""
        tasks, amounts = self.users(resource)
        kept = self.of(tasks, amounts)._replace(end=[self.leaves[task] for task in tasks])
        for each in self._held_by_others.get(resource.name, ()):
            kept.add(*each)
        return kept

    @cached_property
    def _held_by_others(self) -> dict[str, list[tuple[str, Number, Number, Number]]]:
        """By resource, what groups and set-ups hold: who, from when to when, and how much."""
        found, names = defaultdict(list), self._columns.name
        for group in self._problem.groups:
            tasks = self.running(group.tasks)
            for name, amount in group.holds.items() if tasks else ():
                since, until = min(self.start[t] for t in tasks), max(self.end[t] for t in tasks)
                found[name].append((f"the group of {names[tasks[0]]}", since, until, amount))
        for machine, _, task, _, setup in self.attended:
            if setup and task in self.setup_start:
                since = self.setup_start[task]
                # A set-up that runs in one piece cannot pause, so it needs such a machine open.
                uses = {machine: int(self._resources[machine].setups_pause), **setup.uses}
                who, until = f"the set-up of {names[task]}", since + setup.duration
                for name, amount in uses.items():
                    found[name] += [(who, since, until, amount)] if amount else []
        return found

    @cached_property
    def attended(self) -> list[Changeover]:
        """The changeovers whose set-ups have `uses`."""
        changes = self.changeovers() if self._problem._rich_rule else ()
        return [change for change in changes if change.setup and change.setup._is_attended]

    def consumed(self, resource: Resource) -> Number:
        """Only work counts: not a pause, nor a wait for a successor."""
        tasks, amounts = self.users(resource)
        if resource._is_used_up:
            return sum(amounts)
        setups = (change.setup for change in self.attended if change.setup)
        setting = sum(setup.duration * setup.uses.get(resource.name, 0) for setup in setups)
        work = (x * self.mode_of(task).duration for task, x in zip(tasks, amounts, strict=True))
        return sum(work) + setting

    def changeovers(self) -> Iterator[Changeover]:
        families = [task.family or task.name for task in self._problem.tasks]
        for machine, table in self._problem._setups.items():
            for before, task in pairwise([None, *self.turns(machine)]):
                assert task is not None
                pair = None if before is None else families[before], families[task]
                since = 0 if before is None else self.leaves[before]
                yield Changeover(machine, before, task, since, table.between(*pair))

    def setup_spans(self, machine: str, since: Number, until: Number) -> list[Span]:
        """The stretches between two times in which a machine can be set up."""
        return self.open_spans({machine: self._resources[machine].setups_pause}, since, until)

    def _breaks_of(self, name: str) -> list[Span]:
        if name not in self._breaks:
            resource = self._resources.get(name)
            closes = resource and resource.kind == "renewable"
            periods = stretches(resource, until=max(self.leaves)) if resource and closes else ()
            self._breaks[name] = [(p.start, p.end) for p in periods if not p.capacity]
        return self._breaks[name]


class PreemptivePlacement(Placement):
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


def placement_of(problem: Problem, schedule: Schedule) -> Placement:
    shape = (
        PreemptivePlacement
        if problem._interruptible
        else ShopRulePlacement
        if problem._shop_rule
        else Placement
    )
    return shape(problem, schedule)
