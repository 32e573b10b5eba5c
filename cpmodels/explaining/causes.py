"""Why a task of a schedule does not start sooner."""

from bisect import bisect_right
from collections import defaultdict
from collections.abc import Container, Iterator
from typing import NamedTuple

from cpmodels.base.numbers import Number
from cpmodels.checking.load import stretches
from cpmodels.checking.placement import placement_of
from cpmodels.explaining.explanation import ChainStep
from cpmodels.problems.parts import Precedence
from cpmodels.problems.problem import Problem
from cpmodels.problems.resources import Resource
from cpmodels.results.schedule import Schedule


class Cause(NamedTuple):
    """Something that keeps a task from starting before a `time`; perhaps another `task`."""

    time: Number
    words: str
    task: int | None = None


class Causes:
    def __init__(self, problem: Problem, schedule: Schedule) -> None:
        self._problem, self._placement = problem, placement_of(problem, schedule)
        self._names, number = problem._columns.name, problem._columns.number
        self._jobs = {job.name: job for job in problem.jobs}
        self._arcs: dict[int, list[tuple[int, Precedence]]] = defaultdict(list)
        self._max_lags: dict[int, list[tuple[int, Precedence]]] = defaultdict(list)
        for arc in problem._arcs:
            if not all(self._placement.runs(number[name]) for name in (arc.before, arc.after)):
                continue
            self._arcs[number[arc.after]].append((number[arc.before], arc))
            if arc.max_lag is not None:
                self._max_lags[number[arc.before]].append((number[arc.after], arc))
        self._setups = {(c.machine, c.task): c.duration for c in self._placement.changeovers()}
        self._uses: dict[int, list[Resource]] = defaultdict(list)
        self._freed: dict[str, list[tuple[Number, int]]] = {}
        for resource in (each for each in problem._resources if each.kind == "renewable"):
            held = self._placement.held(resource)
            ends = zip(held.end, held.task, strict=True)
            freed = sorted((end, number[name]) for end, name in ends if name in number)
            self._freed[resource.name] = freed
            for task in {task for _, task in freed}:
                self._uses[task].append(resource)

    def step(self, task: int, seen: Container[int | None]) -> tuple[ChainStep, int | None]:
        """A task's step in the chain, and the task that delays it, if any does."""
        start, own = self._placement.start[task], self._problem.tasks[task]
        new = (each for each in self._causes(task) if each.task != task and each.task not in seen)
        cause = max(new, key=lambda each: each.time)
        if own.start is not None:
            cause = Cause(start, "has started" if start < self._problem.now else "is pinned")
        wait = "" if cause.time >= start else f", and then {self._wait(task, cause.time)}"
        end = self._placement.end[task]
        return ChainStep(task=own.name, start=start, end=end, cause=cause.words + wait), cause.task

    def _causes(self, task: int) -> Iterator[Cause]:
        """Of two that last equally long, the first is named."""
        yield from self._by_precedences(task)
        yield from self._by_resources(task)
        yield from self._by_dates(task)
        yield from self._by_maximum_lags(task)

    def _by_dates(self, task: int) -> Iterator[Cause]:
        own, now = self._problem.tasks[task], self._problem.now
        yield Cause(now, "can start now" if now else "can start at once")
        release = max(own.release, self._jobs[own.job].release if own.job else 0)
        yield Cause(release, "waits for its release")

    def _by_precedences(self, task: int) -> Iterator[Cause]:
        for before, arc in self._arcs[task]:
            earliest = self._placement.start[task] - self._slack(before, task, arc)
            lag = f" with a lag of {self._problem._how_long(arc.min_lag)}" if arc.min_lag else ""
            if lag and arc.working_time_of:
                lag += f" of the working time of {arc.working_time_of!r}"
            yield Cause(earliest, f"follows {arc.before!r}{lag}", before)

    def _by_maximum_lags(self, task: int) -> Iterator[Cause]:
        for after, arc in self._max_lags[task]:
            if self._lag(task, after, arc) == arc.max_lag:
                words = f"is held back by its maximum lag to {arc.after!r}"
                yield Cause(self._placement.start[task], words, after)

    def _slack(self, before: int, after: int, arc: Precedence) -> Number:
        """How much sooner the second event could be."""
        return self._lag(before, after, arc) - arc.min_lag

    def _lag(self, before: int, after: int, arc: Precedence) -> Number:
        first, second = self._events(before, after, arc)
        return second - first

    def _events(self, before: int, after: int, arc: Precedence) -> tuple[Number, Number]:
        times = {"start": self._placement.start, "end": self._placement.end}
        first, second = arc.type.split("_to_")
        return times[first][before], times[second][after]

    def _by_resources(self, task: int) -> Iterator[Cause]:
        """The task before on each resource. Above capacity 1, only one that ends at this start."""
        start = self._placement.start[task]
        for resource in self._uses[task]:
            name, freed = resource.name, self._freed[resource.name]
            setup = self._setups.get((name, task), 0)
            more = f" and a set-up of {self._problem._how_long(setup)}" if setup else ""
            at = bisect_right(freed, start, key=lambda pair: pair[0])
            if setup and not at:
                yield Cause(setup, f"waits for the opening set-up of {name!r}")
            elif at and (freed[at - 1][0] == start or resource._peak <= 1):
                time, other = freed[at - 1]
                words = f"waits for {name!r} after {self._names[other]!r}{more}"
                yield Cause(time + setup, words, other)

    def _needs(self, task: int) -> list[Resource]:
        """What must be open for a task to start."""
        return self._uses[task]

    def _wait(self, task: int, since: Number) -> str:
        start = self._placement.start[task]
        for resource in self._needs(task):
            periods = (each for each in stretches(resource, until=start) if each.end > since)
            spans = (span for absence in resource.unattended for span in absence.spans())
            if any(each.capacity < resource._peak for each in periods):
                return f"waits for the working hours of {resource.name!r}"
            if any(since < until <= self._placement.end[task] for _, until in spans):
                return f"waits until {resource.name!r} is attended"
        return f"starts {self._problem._how_long(start - since)} later"
