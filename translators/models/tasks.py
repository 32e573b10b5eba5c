"""The model data that every variant of the common description shares: tasks, modes and arcs."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from itertools import accumulate
from typing import Any, ClassVar, NamedTuple

from cpmodels.problems.description import Problem
from cpmodels.problems.numbers import Number, whole_if_possible
from cpmodels.problems.schedule import Schedule
from cpmodels.translators.models.network import Network
from cpmodels.translators.models.units import common_step, in_steps, require_small


class Solution(NamedTuple):
    """A schedule in model terms: each task's mode and start, with the objective's value."""

    value: int
    mode: Sequence[int]
    start: Sequence[int]


class Clock(NamedTuple):
    """A finer step or a later horizon than the problem needs, for a model that a user extends."""

    step: Fraction
    least_horizon: int = 0


@dataclass(frozen=True, kw_only=True)
class TaskData:
    """Everything counts from 0, and times are whole numbers of `time_step`.

    Modes are numbered through all tasks: those of task t run from ``first_mode[t]`` up to
    ``first_mode[t + 1]``. Some optimal schedule ends by `horizon`, and no schedule ends before
    `least_makespan` or starts a task before its `earliest`.
    """

    variant: ClassVar[str]

    time_step: Fraction
    horizon: int
    least_makespan: int
    task_name: list[str]
    earliest: list[int]
    first_mode: list[int]
    duration: list[int]
    arc_before: list[int]
    arc_after: list[int]

    @property
    def tasks(self) -> range:
        return range(len(self.task_name))

    def modes(self, task: int) -> range:
        return range(self.first_mode[task], self.first_mode[task + 1])

    @cached_property
    def owner(self) -> list[int]:
        """The task of each mode."""
        return [task for task in self.tasks for _ in self.modes(task)]

    @cached_property
    def shortest(self) -> list[int]:
        """The least duration of each task."""
        return [min(self.duration[mode] for mode in self.modes(task)) for task in self.tasks]

    @cached_property
    def network(self) -> Network:
        return Network(len(self.tasks), zip(self.arc_before, self.arc_after, strict=True))

    @property
    def lower_bound(self) -> int:
        """A bound on the objective that needs no search."""
        return self.least_makespan

    def solution(self, mode: Sequence[int], start: Sequence[int]) -> Solution:
        ends = (time + self.duration[chosen] for chosen, time in zip(mode, start, strict=True))
        return Solution(max(ends, default=0), mode, start)

    def user_value(self, value: int) -> Number:
        """A value of the objective, in the user's units."""
        return whole_if_possible(value * self.time_step)

    def schedule(self, solution: Solution, problem: Problem) -> Schedule:
        """The way back: a solution in the user's names and units."""
        step = whole_if_possible(self.time_step)
        entries = (
            {
                "task": self.task_name[task],
                "mode": mode - self.first_mode[task],
                "start": start * step,
                "end": (start + self.duration[mode]) * step,
            }
            for task, mode, start in zip(self.tasks, solution.mode, solution.start, strict=True)
        )
        return Schedule(entries, problem)


def task_fields(problem: Problem, clock: Clock | None) -> dict[str, Any]:
    """The fields of `TaskData`."""
    durations = [mode.duration for task in problem.tasks for mode in task.modes]
    step, least_horizon = clock or Clock(common_step(durations))
    by_task = [in_steps((mode.duration for mode in task.modes), step) for task in problem.tasks]
    require_small(sum(map(max, by_task)), step, "tasks: the durations add up to")
    shortest = [min(options) for options in by_task]
    network = network_of(problem)
    earliest = network.heads(shortest)
    return {
        "time_step": step,
        # One task after the other, each in its fastest mode, is a valid schedule.
        "horizon": max(sum(shortest), least_horizon),
        "least_makespan": max(map(sum, zip(earliest, shortest, strict=True)), default=0),
        "task_name": [task.name for task in problem.tasks],
        "earliest": earliest,
        "first_mode": offsets(by_task),
        "duration": [duration for options in by_task for duration in options],
        "arc_before": [before for before, _ in network.arcs],
        "arc_after": [after for _, after in network.arcs],
    }


def network_of(problem: Problem) -> Network:
    number = {task.name: position for position, task in enumerate(problem.tasks)}
    return Network(len(number), ((number[a.before], number[a.after]) for a in problem.precedences))


def offsets(lists: Iterable[Sequence[object]]) -> list[int]:
    """Where each list begins once all are joined into one, and where the last one ends."""
    return [0, *accumulate(map(len, lists))]
