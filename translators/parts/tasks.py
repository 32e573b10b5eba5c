"""The model data that every variant of the common description shares: tasks, windows, criteria."""

from abc import abstractmethod
from collections.abc import Collection, Sequence
from dataclasses import dataclass, field, replace
from fractions import Fraction
from functools import cached_property
from math import floor
from operator import add, gt, le, sub
from typing import Any, NamedTuple, Self

from cpmodels.base.numbers import Number, show, whole_if_possible
from cpmodels.problems.parts import is_plain
from cpmodels.problems.problem import Problem
from cpmodels.results.schedule import Schedule
from cpmodels.translators.parts.batches import longest_in_batches
from cpmodels.translators.parts.criteria import CriteriaData, criteria_of
from cpmodels.translators.parts.flat_lists import NOT_FOR_MODELS, split
from cpmodels.translators.parts.grid import time_step
from cpmodels.translators.parts.jobs import jobs_of
from cpmodels.translators.parts.lags import Lags, firm_arcs, lags_of
from cpmodels.translators.parts.model_data import Grid, ModelData
from cpmodels.translators.parts.narrowing import latest_ends
from cpmodels.translators.parts.network import Network
from cpmodels.translators.parts.rounding import Roundings
from cpmodels.translators.parts.sum_bounds import (
    SUMS_OVER_JOBS,
    Capacities,
    busiest_groups,
    sum_bound,
)
from cpmodels.translators.parts.units import in_steps, in_units
from cpmodels.translators.parts.windows import Timing, last_change, windows_of

_MOST_OVERTIME_CELLS = 200_000


class Solution(NamedTuple):
    """A schedule in model terms: each task's mode and start, with the objective's value."""

    value: int
    mode: Sequence[int]
    start: Sequence[int]


@dataclass(frozen=True, kw_only=True)
class NetworkData(ModelData):
    """Modes are numbered through all tasks: those of task t run from ``first_mode[t]`` up to
    ``first_mode[t + 1]``. Some optimal schedule runs each task between its `earliest` start and
    its `latest` end; that meets the releases and deadlines. No schedule ends before
    `least_makespan`. The arcs are the plain precedences.
    """

    least_makespan: int
    task_name: list[str]
    earliest: list[int]
    latest: list[int]
    first_mode: list[int]
    duration: list[int]
    arc_before: list[int]
    arc_after: list[int]
    objective: CriteriaData
    owner: list[int] = field(metadata=NOT_FOR_MODELS)  # The task of each mode.
    shortest: list[int] = field(metadata=NOT_FOR_MODELS)  # The least duration of each task.
    longest: list[int] = field(metadata=NOT_FOR_MODELS)
    network: Network = field(metadata=NOT_FOR_MODELS)
    fault: str | None = field(metadata=NOT_FOR_MODELS)  # Why there is plainly no schedule.

    @property
    def tasks(self) -> range:
        return range(len(self.task_name))

    def modes(self, task: int) -> range:
        return range(self.first_mode[task], self.first_mode[task + 1])

    @property
    @abstractmethod
    def least_terms(self) -> Sequence[Number]:
        """A bound on each basic term of the objective that needs no search."""

    @property
    def upper_bound(self) -> int:
        return self.objective.highest

    @property
    def size(self) -> int:
        return len(self.task_name)

    def impossible(self, problem: Problem) -> str | None:
        return self.fault or self.objective.limit_out_of_reach(self.least_terms)

    def user_value(self, value: Number) -> Number:
        return whole_if_possible(value * self.objective.objective_step)

    def too_many_cells(self, cells: int, most: int, counted: str) -> str | None:
        if cells <= most:
            return None
        return (
            f"it counts {counted} on a grid, and {self.horizon:,} steps of {show(self.time_step)} "
            f"need {cells:,} cells, more than {most:,} (round the times, or give deadlines)"
        )


@dataclass(frozen=True, kw_only=True)
class TaskData(NetworkData):
    """Each task runs in one piece and in one mode."""

    @cached_property
    def least_charges(self) -> list[list[int]]:
        """For each account, the least that each task adds to it."""
        return [list(map(min, split(charge, self.first_mode))) for charge in self.objective.charges]

    @cached_property
    def least_terms(self) -> list[int]:
        objective, (heads, ends) = self.objective, self.soonest
        least = dict(
            zip(objective.criterion, objective.criteria(ends, 0, late_end=self.latest), strict=True)
        )
        if "makespan" in least:
            least["makespan"] = max(least["makespan"], self.least_makespan)
        if sums := least.keys() & SUMS_OVER_JOBS:
            groups = busiest_groups(self, heads, self.hard_capacities())
            least |= {name: sum_bound(name, objective.jobs, ends, groups) for name in sums}
        return [*least.values(), *map(sum, self.least_charges)]

    @cached_property
    def soonest(self) -> tuple[list[int], list[int]]:
        """No task starts before the one, or ends before the other."""
        return self.earliest, list(map(add, self.earliest, self.shortest))

    @abstractmethod
    def hard_capacities(self) -> Capacities:
        """The resources whose capacities may not be exceeded."""

    @property
    def lower_bound(self) -> int:
        return self.objective.value(self.least_terms)

    @property
    def choices(self) -> int:
        return len(self.duration)

    def narrowed(self, value: Number | None = None) -> Self:
        """With a year of shifts, the few days that are left make a model fifty times quicker."""
        objective, soonest = self.objective, list(map(add, self.earliest, self.shortest))
        spare = floor(self.upper_bound if value is None else value) - self.lower_bound
        terms = zip(
            objective.criterion,
            objective.term_weight,
            self.least_terms,
            objective.term_most,
            strict=False,
        )
        most = {name: min(x, least + spare // by) if by else x for name, by, least, x in terms}
        ends = latest_ends(objective.jobs, most, self.latest, soonest)
        latest = [-time for time in self.network.tails(self.shortest, [-end for end in ends])]
        if any(map(gt, soonest, latest)):
            return self
        return replace(self, latest=latest, horizon=max(latest, default=0))

    def off_grid_causes(self, problem: Problem, at_best: Collection[str] = ()) -> list[str]:
        return Roundings(problem, self.time_step, at_best).off_grid_causes()

    @property
    def grows_with_horizon(self) -> bool:
        return bool(self.overtime_cells)

    def too_large(self) -> str | None:
        return self.too_many_cells(self.overtime_cells, _MOST_OVERTIME_CELLS, "overtime")

    @property
    def overtime_cells(self) -> int:
        """The size of the grid, of resources by steps, on which the models count overtime."""
        return 0

    def overload(self, mode: Sequence[int], start: Sequence[int]) -> int:
        return 0

    def total_setup(self, mode: Sequence[int], start: Sequence[int]) -> int:
        return 0

    def ends(self, mode: Sequence[int], start: Sequence[int]) -> list[int]:
        return list(map(add, start, map(self.duration.__getitem__, mode)))

    def terms(self, mode: Sequence[int], start: Sequence[int]) -> list[int]:
        overload, setup = self.overload(mode, start), self.total_setup(mode, start)
        criteria = self.objective.criteria(self.ends(mode, start), overload, total_setup=setup)
        return criteria + self.objective.accounts(mode)

    def solution(self, mode: Sequence[int], start: Sequence[int], **others: Any) -> Solution:
        """The `others` that a MiniZinc model prints follow from these two."""
        return Solution(self.objective.value(self.terms(mode, start)), mode, start)

    def admits(self, solution: Solution) -> bool:
        """Whether a solution meets the deadlines, limits and budgets."""
        _, mode, start = solution
        in_time = all(map(le, self.ends(mode, start), self.latest))
        return in_time and self.objective.allows(self.terms(mode, start))

    def solution_of(self, schedule: Schedule) -> Solution | None:
        entries = [schedule[name] for name in self.task_name]
        mode = [first + each.mode for first, each in zip(self.first_mode, entries, strict=False)]
        found = self.solution(mode, in_steps((each.start for each in entries), self.time_step))
        on_the_grid = not any(each.start % self.time_step for each in entries)
        return found if on_the_grid and self.admits(found) else None

    def schedule(self, solution: Solution, problem: Problem) -> Schedule:
        times = solution.start, self.ends(solution.mode, solution.start)
        start, end = (in_units(each, self.time_step) for each in times)
        mode = list(map(sub, map(int, solution.mode), self.first_mode))
        return Schedule._of_columns(problem, task=self.task_name, mode=mode, start=start, end=end)


def task_fields(
    problem: Problem, grid: Grid | None, fastest_modes_suffice: bool = False
) -> tuple[dict[str, Any], Lags]:
    """The fields of `NetworkData`, with the lags that went into them.

    The horizon is `fastest_modes_suffice` if it never pays to leave the fastest modes unused.
    """
    step, least_horizon = grid or Grid(time_step(problem))
    columns = problem._columns
    shortest = longest = duration = in_steps(columns.duration, step)
    if len(duration) > len(columns.name):
        by_task = split(duration, columns.first_mode)
        shortest, longest = list(map(min, by_task)), list(map(max, by_task))
    network, lags = network_of(problem), lags_of(problem, step)
    stretched = longest_in_batches(problem, _with_pauses(problem, step, longest))
    timing = Timing(
        step,
        shortest,
        shortest if fastest_modes_suffice else longest,
        stretched,
        network,
        lags.links,
    )
    windows = windows_of(problem, timing, least_horizon)
    found = {
        **windows._asdict(),
        "time_step": step,
        "least_makespan": max(map(add, windows.earliest, shortest), default=0),
        "task_name": columns.name,
        "first_mode": columns.first_mode,
        "duration": duration,
        "arc_before": [before for before, _ in network.arcs],
        "arc_after": [after for _, after in network.arcs],
        "objective": criteria_of(problem, step, windows, jobs_of(problem, step, network)),
        "owner": columns.owner,
        "shortest": shortest,
        "longest": stretched,
        "network": network,
    }
    return found, lags


def _with_pauses(problem: Problem, step: Fraction, longest: list[int]) -> list[int]:
    if not problem._shop_rule:
        return longest
    closed = last_change(problem) // step
    return [
        time + closed * task.pausable for time, task in zip(longest, problem.tasks, strict=True)
    ]


def network_of(problem: Problem) -> Network:
    """The plain precedences."""
    number = problem._columns.number
    arcs = filter(is_plain, firm_arcs(problem))
    return Network(len(number), ((number[arc.before], number[arc.after]) for arc in arcs))
