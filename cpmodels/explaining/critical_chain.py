"""What makes a schedule as long as it is: its critical chain and each resource's utilisation."""

from bisect import bisect_right
from collections import defaultdict
from collections.abc import Container, Iterator
from fractions import Fraction
from typing import NamedTuple

from cpmodels.base.numbers import Number, whole_if_possible
from cpmodels.checking.completions import completions
from cpmodels.checking.load import stretches
from cpmodels.checking.placement import placement_of
from cpmodels.explaining.explanation import ChainStep
from cpmodels.problems.multi_criteria import named_criteria
from cpmodels.problems.objective import DUE_DATE_CRITERIA
from cpmodels.problems.parts import Precedence
from cpmodels.problems.problem import Problem
from cpmodels.problems.resources import Resource
from cpmodels.results.schedule import Schedule


class _Cause(NamedTuple):
    """Something that keeps a task from starting before a `time`; perhaps another `task`."""

    time: Number
    words: str
    task: int | None = None


def utilisation(problem: Problem, schedule: Schedule) -> dict[str, Number]:
    """The share of each renewable resource's capacity that is used, from 0 to the last end.

    Set-ups do not count, and overtime can take it above 1.
    """
    placement, shares = placement_of(problem, schedule), {}
    last = max(placement.end, default=0)
    for resource in (each for each in problem._resources if each.kind == "renewable"):
        used: Number = 0
        available: Number = 0
        for start, end, load, capacity, _ in stretches(resource, placement.held(resource), last):
            used, available = used + load * (end - start), available + capacity * (end - start)
        shares[resource.name] = whole_if_possible(Fraction(used, available)) if available else 0
    return shares


def critical_chain(problem: Problem, schedule: Schedule) -> list[ChainStep]:
    """The tasks that delay one another, up to the end of the last job.

    If due dates count in the criteria, it leads to the tardiest job instead.
    """
    jobs = completions(problem, schedule)
    by_due = not named_criteria(problem).isdisjoint(DUE_DATE_CRITERIA)
    last = max(jobs, key=lambda job: (by_due * job.tardiness, job.end), default=None)
    causes, steps = _Causes(problem, schedule), dict[int, ChainStep]()
    task = last.last if last else None
    while task is not None:
        step, earlier = causes.step(task, seen=steps)
        steps[task], task = step, earlier
    return list(reversed(steps.values()))


class _Causes:
    def __init__(self, problem: Problem, schedule: Schedule) -> None:
        self._problem, self._placement = problem, placement_of(problem, schedule)
        self._names, number = problem._columns.name, problem._columns.number
        self._jobs = {job.name: job for job in problem.jobs}
        self._arcs: dict[int, list[tuple[int, Precedence]]] = defaultdict(list)
        self._max_lags: dict[int, list[tuple[int, Precedence]]] = defaultdict(list)
        for arc in problem._arcs:
            self._arcs[number[arc.after]].append((number[arc.before], arc))
            if arc.max_lag is not None:
                self._max_lags[number[arc.before]].append((number[arc.after], arc))
        self._setups = {(c.machine, c.task): c.duration for c in self._placement.changeovers()}
        self._uses: dict[int, list[Resource]] = defaultdict(list)
        self._freed: dict[str, list[tuple[Number, int]]] = {}
        for resource in (each for each in problem._resources if each.kind == "renewable"):
            held = self._placement.held(resource)
            tasks = map(number.__getitem__, held.task)
            self._freed[resource.name] = sorted(zip(held.end, tasks, strict=True))
            for name in dict.fromkeys(held.task):
                self._uses[number[name]].append(resource)

    def step(self, task: int, seen: Container[int | None]) -> tuple[ChainStep, int | None]:
        """A task's step in the chain, and the task that delays it, if any does."""
        start, own = self._placement.start[task], self._problem.tasks[task]
        causes = [
            *self._by_precedences(task),
            *self._by_resources(task),
            *self._by_dates(task),
            *self._by_maximum_lags(task),
        ]
        new = (each for each in causes if each.task != task and each.task not in seen)
        cause = max(new, key=lambda each: each.time)
        if own.start is not None:
            cause = _Cause(start, "has started" if start < self._problem.now else "is pinned")
        wait = "" if cause.time >= start else f", and then {self._wait(task, cause.time)}"
        end = self._placement.end[task]
        return ChainStep(task=own.name, start=start, end=end, cause=cause.words + wait), cause.task

    def _by_dates(self, task: int) -> Iterator[_Cause]:
        own, now = self._problem.tasks[task], self._problem.now
        yield _Cause(now, "can start now" if now else "can start at once")
        release = max(own.release, self._jobs[own.job].release if own.job else 0)
        yield _Cause(release, "waits for its release")

    def _by_precedences(self, task: int) -> Iterator[_Cause]:
        for before, arc in self._arcs[task]:
            earliest = self._placement.start[task] - self._lag(before, task, arc) + arc.min_lag
            lag = f" with a lag of {self._problem._how_long(arc.min_lag)}" if arc.min_lag else ""
            yield _Cause(earliest, f"follows {arc.before!r}{lag}", before)

    def _by_maximum_lags(self, task: int) -> Iterator[_Cause]:
        for after, arc in self._max_lags[task]:
            if self._lag(task, after, arc) == arc.max_lag:
                words = f"is held back by its maximum lag to {arc.after!r}"
                yield _Cause(self._placement.start[task], words, after)

    def _lag(self, before: int, after: int, arc: Precedence) -> Number:
        times = {"start": self._placement.start, "end": self._placement.end}
        first, second = arc.type.split("_to_")
        return times[second][after] - times[first][before]

    def _by_resources(self, task: int) -> Iterator[_Cause]:
        """The task before on each resource. Above capacity 1, only one that ends at this start."""
        start = self._placement.start[task]
        for resource in self._uses[task]:
            name, freed = resource.name, self._freed[resource.name]
            setup = self._setups.get((name, task), 0)
            more = f" and a set-up of {self._problem._how_long(setup)}" if setup else ""
            at = bisect_right(freed, start, key=lambda pair: pair[0])
            if setup and not at:
                yield _Cause(setup, f"waits for the opening set-up of {name!r}")
            elif at and (freed[at - 1][0] == start or resource._peak <= 1):
                time, other = freed[at - 1]
                words = f"waits for {name!r} after {self._names[other]!r}{more}"
                yield _Cause(time + setup, words, other)

    def _wait(self, task: int, since: Number) -> str:
        start = self._placement.start[task]
        for resource in self._uses[task]:
            periods = (each for each in stretches(resource, until=start) if each.end > since)
            spans = (span for absence in resource.unattended for span in absence.spans())
            if any(each.capacity < resource._peak for each in periods):
                return f"waits for the working hours of {resource.name!r}"
            if any(since < until <= self._placement.end[task] for _, until in spans):
                return f"waits until {resource.name!r} is attended"
        return f"starts {self._problem._how_long(start - since)} later"
