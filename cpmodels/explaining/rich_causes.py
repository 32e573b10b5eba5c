"""What a task of a rich shop may wait for: a member, a stock, a fixture, a setter or its batch."""

from bisect import bisect_left, bisect_right
from collections import defaultdict
from collections.abc import Iterator
from functools import cache
from operator import itemgetter

from cpmodels.base.numbers import Number
from cpmodels.checking.batches import batches_on
from cpmodels.checking.load import stretches
from cpmodels.checking.placement import Changeover, ShopRulePlacement
from cpmodels.explaining.causes import Cause, Causes
from cpmodels.explaining.stock_causes import StockCauses
from cpmodels.problems.multi_criteria import named_criteria
from cpmodels.problems.objective import PEAK
from cpmodels.problems.parts import Precedence
from cpmodels.problems.problem import Problem
from cpmodels.problems.resources import Resource
from cpmodels.results.schedule import Schedule


class RichCauses(Causes):
    _placement: ShopRulePlacement

    def __init__(self, problem: Problem, schedule: Schedule) -> None:
        super().__init__(problem, schedule)
        placement, self._named = self._placement, named_criteria(problem)
        self._resources = {each.name: each for each in problem._resources}
        self._stocks = StockCauses(problem, placement)
        self._changes = {(each.machine, each.task): each for each in placement.changeovers()}
        self._attended = {each.task: each for each in placement.attended}
        ovens = (each for each in problem.resources if each.batch)
        self._batches = {t: (x.name, b) for x in ovens for b in batches_on(x, placement) for t in b}
        self._rooms, self._turns = cache(self._rooms_of), cache(placement.turns)
        self._own_cause = cache(self._find_own_cause)
        # By resource and time: the groups that free it, and the tasks whose set-ups do.
        self._unheld: dict[tuple[str, Number], int] = {}
        self._set_up: dict[tuple[str, Number], int] = {}
        self._begins_to_hold: dict[int, list[tuple[str, Number]]] = defaultdict(list)
        self._note_holds()
        self._setup_causes: dict[int, Cause] = {}
        for task in sorted(self._attended, key=placement.setup_start.__getitem__):
            change = self._attended[task]
            self._setup_causes[task] = self._setup_cause(change)
            for name in change.setup.uses if change.setup else ():
                self._set_up[name, placement.setup_start[task] + change.duration] = task

    def _note_holds(self) -> None:
        start, end = self._placement.start, self._placement.end
        for group in (each for each in self._problem.groups if each.holds):
            if tasks := self._placement.running(group.tasks):
                first, last = min(start[t] for t in tasks), max(tasks, key=end.__getitem__)
                self._unheld |= {(name, end[last]): last for name in group.holds}
                for task in (task for task in tasks if start[task] == first):
                    self._begins_to_hold[task] += group.holds.items()

    def _causes(self, task: int) -> Iterator[Cause]:
        yield from self._own_causes(task)
        yield from self._by_batch(task)
        yield from self._by_idle_machines(task)

    def _own_causes(self, task: int) -> Iterator[Cause]:
        """Those that do not come of moving as one with a batch, or with a machine's other tasks."""
        yield from super()._causes(task)
        yield from self._stocks.of(task)
        for name, amount in self._begins_to_hold[task]:
            yield from self._by_others(name, amount, self._placement.start[task], repr(name))

    def _find_own_cause(self, task: int) -> Cause:
        if (pin := self._problem.tasks[task].start) is not None:
            return Cause(pin, "is pinned")
        return max((x for x in self._own_causes(task) if x.task != task), key=itemgetter(0))

    def _needs(self, task: int) -> list[Resource]:
        return [*self._uses[task], *(self._resources[n] for n, _ in self._begins_to_hold[task])]

    def _by_batch(self, task: int) -> Iterator[Cause]:
        """It waits for the last of the others to be ready."""
        oven, batch = self._batches.get(task, ("", []))
        for other in sorted(batch, key=lambda other: -self._own_cause(other).time)[:1]:
            words = f"waits for {self._names[other]!r} to join its batch on {oven!r}"
            yield Cause(self._own_cause(other).time, words, other)

    def _by_idle_machines(self, task: int) -> Iterator[Cause]:
        """All the tasks of such a machine wait for any one of them."""
        start = self._placement.start

        def is_held(other: int) -> bool:
            return self._own_cause(other).time >= start[other]

        for machine in (each for each in self._uses[task] if each.no_idle):
            turns = self._turns(machine.name)
            held = next(filter(is_held, turns), task)
            if start[held] > start[task]:
                words = f"is held back so that {machine.name!r} does not stand idle before"
                yield Cause(start[task], f"{words} {self._names[held]!r}", held)
            elif turns and start[turns[0]] < start[task]:
                yield from self._by_machine(task, machine)

    def _by_resources(self, task: int) -> Iterator[Cause]:
        start, uses = self._placement.start[task], self._placement.uses(task)
        for resource in self._uses[task]:
            if not resource.no_idle or self._turns(resource.name)[:1] == [task]:
                yield from self._by_machine(task, resource)
            if not resource.no_idle and start < self._placement.end[task]:
                subject = self._subject(task, resource.name)
                yield from self._by_others(resource.name, uses[resource.name], start, subject)

    def _by_machine(self, task: int, resource: Resource) -> Iterator[Cause]:
        """The task or batch before it and its set-up, on what serves one of them at a time."""
        name, start = resource.name, self._placement.start[task]
        subject = self._subject(task, name)
        change = self._changes.get((name, task))
        if change and change == self._attended.get(task):
            yield self._by_setup(change)
        elif change and change.duration:
            more = f"a set-up of {self._problem._how_long(change.duration)}"
            words = (
                f"the opening set-up of {subject}"
                if change.before is None
                else f"{subject} after {self._names[change.before]!r} and {more}"
            )
            yield Cause(change.since + change.duration, f"waits for {words}", change.before)
        elif resource.batch or (resource._peak <= 1 and start < self._placement.end[task]):
            freed = self._freed[name]
            if at := bisect_right(freed, start, key=itemgetter(0)):
                time, other = freed[at - 1]
                yield Cause(time, f"waits for {subject} after {self._names[other]!r}", other)

    def _by_others(self, name: str, amount: Number, time: Number, subject: str) -> Iterator[Cause]:
        """What frees a resource at a time before which it has no room for an amount."""
        if not self._is_full_before(name, amount, time):
            return
        freed, waits = self._freed[name], f"waits for {subject}"
        first, last = (find(freed, time, key=itemgetter(0)) for find in (bisect_left, bisect_right))
        for _, other in freed[first:last]:
            yield Cause(time, f"{waits} after {self._names[other]!r}", other)
        if (holder := self._unheld.get((name, time))) is not None:
            yield Cause(time, f"{waits}, held until {self._names[holder]!r} ends", holder)
        if (served := self._set_up.get((name, time))) is not None:
            words = f"{waits} after the set-up of {self._names[served]!r}"
            yield Cause(time, words, self._setup_causes[served].task)

    def _is_full_before(self, name: str, amount: Number, time: Number) -> bool:
        """Also if it would cost overtime, or raise a peak that counts."""
        ends, rooms = self._rooms(name)
        at = bisect_left(ends, time)
        return bool(time) and at < len(rooms) and rooms[at] < amount

    def _rooms_of(self, name: str) -> tuple[list[Number], list[Number]]:
        """The end of each stretch of a resource, and how much more it could then take."""
        resource = self._resources[name]
        found = list(stretches(resource, self._placement.held(resource)))
        peak = max((each.load for each in found), default=0)
        most = peak if PEAK + name in self._named else resource._peak
        return [x.end for x in found], [min(x.capacity, most) - x.load for x in found]

    def _by_setup(self, change: Changeover) -> Cause:
        """A set-up with `uses` has a time of its own, and so a cause of its own."""
        begins, cause = self._placement.setup_start[change.task], self._setup_causes[change.task]
        words = f"waits for its set-up on {change.machine!r}, which {cause.words}"
        if cause.time < begins:
            closed = self._closed_to_setup(change, cause.time)
            words += " and then " + (
                f"waits for the working hours of {closed!r}"
                if closed
                else f"starts {self._problem._how_long(begins - cause.time)} later"
            )
        return Cause(begins + change.duration, words, cause.task)

    def _setup_cause(self, change: Changeover) -> Cause:
        """If it queues behind other set-ups, its `task` is what delays the first of them."""
        task, begins = self._problem.tasks[change.task], self._placement.setup_start[change.task]
        now = self._problem.now
        if task.setup_start is not None:
            return Cause(begins, "has begun" if begins < now else "is pinned")
        causes = [Cause(min(now, begins), "can start now" if now else "can start at once")]
        if change.before is not None:
            causes += [
                Cause(change.since, f"follows {self._names[change.before]!r}", change.before)
            ]
        for name, amount in change.setup.uses.items() if change.setup else ():
            causes += self._by_others(name, amount, begins, repr(name))
        return max(causes, key=itemgetter(0))

    def _closed_to_setup(self, change: Changeover, since: Number) -> str | None:
        uses = dict(change.setup.uses if change.setup else {})
        uses.setdefault(change.machine, self._resources[change.machine].setups_pause)
        until = self._placement.setup_start[change.task]
        for name, amount in uses.items():
            if self._placement.open_spans({name: amount}, since, until) != [(since, until)]:
                return name
        return None

    def _subject(self, task: int, name: str) -> str:
        """A resource in words, with the pool from which the task takes it."""
        pools = (
            x for x, members in self._placement.assigned.get(task, {}).items() if name in members
        )
        return next((f"{name!r} of the pool {pool!r}" for pool in pools), repr(name))

    def _slack(self, before: int, after: int, arc: Precedence) -> Number:
        if not (arc.working_time_of and arc.min_lag):
            return super()._slack(before, after, arc)
        first, second = self._events(before, after, arc)
        spare = self._lag(before, after, arc) - arc.min_lag
        since = first if arc.min_lag > 0 else 0
        for start, end in reversed(
            self._placement.open_spans({arc.working_time_of: 1}, since, second)
        ):
            if spare < end - start:
                return second - (end - spare)
            spare -= end - start
        return second - since

    def _lag(self, before: int, after: int, arc: Precedence) -> Number:
        if not arc.working_time_of:
            return super()._lag(before, after, arc)
        first, second = self._events(before, after, arc)
        spans = self._placement.open_spans({arc.working_time_of: 1}, *sorted([first, second]))
        return sum(end - start for start, end in spans) * (1 if first <= second else -1)
