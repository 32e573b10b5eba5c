"""The model data that every variant of the common description shares: tasks, windows and goal."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from functools import cached_property
from operator import le
from typing import Any, ClassVar, NamedTuple

from cpmodels.problems.description import Problem
from cpmodels.problems.numbers import Number, whole_if_possible
from cpmodels.problems.parts import is_plain
from cpmodels.problems.schedule import Schedule
from cpmodels.translators.models.flat import NOT_FOR_MODELS, joined, offsets, split
from cpmodels.translators.models.goal import Goal, goal_of
from cpmodels.translators.models.grid import time_step
from cpmodels.translators.models.jobs import jobs_of
from cpmodels.translators.models.lags import Lags, lags_of
from cpmodels.translators.models.network import Network
from cpmodels.translators.models.units import in_steps
from cpmodels.translators.models.windows import Timing, windows_of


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
    ``first_mode[t + 1]``. Some optimal schedule ends by `horizon`, and runs each task between its
    `earliest` start and its `latest` end; that meets the releases and deadlines. No schedule ends
    before `least_makespan`. The arcs are the plain precedences.
    """

    variant: ClassVar[str]

    time_step: Fraction
    horizon: int
    least_makespan: int
    task_name: list[str]
    earliest: list[int]
    latest: list[int]
    first_mode: list[int]
    duration: list[int]
    arc_before: list[int]
    arc_after: list[int]
    goal: Goal
    fault: str | None = field(metadata=NOT_FOR_MODELS)  # Why there is plainly no schedule.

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
    def longest(self) -> list[int]:
        return list(map(max, split(self.duration, self.first_mode)))

    @cached_property
    def network(self) -> Network:
        return Network(len(self.tasks), zip(self.arc_before, self.arc_after, strict=True))

    @cached_property
    def least_charges(self) -> list[list[int]]:
        """For each account, the least that each task adds to it."""
        return [list(map(min, split(charge, self.first_mode))) for charge in self.goal.charges]

    @cached_property
    def least_terms(self) -> list[int]:
        """A bound on each term of the goal that needs no search."""
        ends = list(map(sum, zip(self.earliest, self.shortest, strict=True)))
        criteria = self.goal.criteria(ends, 0, late_end=self.latest)
        if "makespan" in self.goal.criterion:
            criteria[self.goal.criterion.index("makespan")] = self.least_makespan
        return [*criteria, *map(sum, self.least_charges)]

    @property
    def lower_bound(self) -> int:
        return self.goal.value(self.least_terms)

    def impossible(self, problem: Problem) -> str | None:
        """Why there is no schedule, if that needs no search."""
        return self.fault or self.goal.limit_out_of_reach(self.least_terms, problem)

    @property
    def overtime_cells(self) -> int:
        """The size of the grid, of resources by steps, on which the models count overtime."""
        return 0

    def overload(self, mode: Sequence[int], start: Sequence[int]) -> int:
        return 0

    def ends(self, mode: Sequence[int], start: Sequence[int]) -> list[int]:
        return [time + self.duration[chosen] for chosen, time in zip(mode, start, strict=True)]

    def terms(self, mode: Sequence[int], start: Sequence[int]) -> list[int]:
        criteria = self.goal.criteria(self.ends(mode, start), self.overload(mode, start))
        return criteria + self.goal.accounts(mode)

    def solution(self, mode: Sequence[int], start: Sequence[int]) -> Solution:
        return Solution(self.goal.value(self.terms(mode, start)), mode, start)

    def admits(self, solution: Solution) -> bool:
        """Whether a solution meets the deadlines, limits and budgets."""
        _, mode, start = solution
        in_time = all(map(le, self.ends(mode, start), self.latest))
        return in_time and self.goal.allows(self.terms(mode, start))

    def user_value(self, value: int) -> Number:
        """A value of the objective, in the user's units."""
        return whole_if_possible(value * self.goal.objective_step)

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


def task_fields(problem: Problem, clock: Clock | None) -> tuple[dict[str, Any], Lags, Network]:
    """The fields of `TaskData`, with the lags and the network that went into them."""
    step, least_horizon = clock or Clock(time_step(problem))
    by_task = [in_steps((mode.duration for mode in task.modes), step) for task in problem.tasks]
    shortest, longest = list(map(min, by_task)), list(map(max, by_task))
    network, lags = network_of(problem), lags_of(problem, step)
    windows = windows_of(
        problem, Timing(step, shortest, longest, network, lags.links), least_horizon
    )
    found = {
        **windows._asdict(),
        "time_step": step,
        "least_makespan": max(map(sum, zip(windows.earliest, shortest, strict=True)), default=0),
        "task_name": [task.name for task in problem.tasks],
        "first_mode": offsets(by_task),
        "duration": joined(by_task),
        "arc_before": [before for before, _ in network.arcs],
        "arc_after": [after for _, after in network.arcs],
        "goal": goal_of(problem, step, windows, jobs_of(problem, step, network)),
    }
    return found, lags, network


def several_modes(problem: Problem) -> str | None:
    """In words, a task with more than one mode."""
    task = next((task for task in problem.tasks if len(task.modes) > 1), None)
    return f"task {task.name!r} has several modes" if task else None


def network_of(problem: Problem) -> Network:
    """The plain precedences."""
    number = {task.name: position for position, task in enumerate(problem.tasks)}
    arcs = filter(is_plain, problem.precedences)
    return Network(len(number), ((number[arc.before], number[arc.after]) for arc in arcs))
