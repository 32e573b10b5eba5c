"""The variables of tasks and modes, and the constraints that variants have in common."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from typing import Any

from ortools.sat.python.cp_model import CpModel, Domain, IntervalVar, IntVar, LinearExprT

from cpmodels.cpsat.built import Built
from cpmodels.translators.models.flat import split
from cpmodels.translators.models.lags import Link
from cpmodels.translators.models.tasks import Solution, TaskData, TaskFrame


class Times:
    """What the precedences and the criteria need: each task's `start` and `end`, and for each mode
    how many times it is `charged`."""

    data: TaskFrame
    start: list[IntVar]
    end: list[LinearExprT]
    charged: Sequence[LinearExprT]
    makespan: IntVar

    def _add_makespan(self, model: CpModel) -> IntVar:
        data = self.data
        makespan = model.new_int_var(0, data.horizon, "makespan")
        model.add(makespan >= data.least_makespan)
        for task in data.tasks:
            if not data.network.successors[task]:
                model.add(self.end[task] <= makespan)
        return makespan


class Tasks(Times):
    """`start`, `end` and the `whole` interval by task; `chosen` and `interval` by mode."""

    data: TaskData

    def __init__(self, model: CpModel, data: TaskData) -> None:
        self.data, self.start, self.end = data, [], []
        self.chosen: list[IntVar | bool] = []
        self.interval: list[IntervalVar] = []
        self.whole: list[IntervalVar] = []
        for task in data.tasks:
            earliest, latest = data.earliest[task], data.latest[task] - data.shortest[task]
            name = data.task_name[task]
            self.start.append(model.new_int_var(earliest, max(earliest, latest), name))
            if latest < earliest:  # An empty domain would make the model invalid, not infeasible.
                model.add(False)
            self._add_task(model, task)
        self.charged = self.chosen
        self.makespan = self._add_makespan(model)

    def occupying(self, task: int) -> list[IntervalVar]:
        """The intervals in which a task runs. What takes no time occupies nothing."""
        if self.data.shortest[task]:
            return [self.whole[task]]
        return [self.interval[mode] for mode in self.data.modes(task) if self.data.duration[mode]]

    def intervals_on(self, resource: int) -> tuple[list[IntervalVar], list[IntervalVar]]:
        """Those in which a resource is taken up: by mode, and by task."""
        return self.interval, self.whole

    def _add_task(self, model: CpModel, task: int) -> None:
        add = self._add_single_mode if len(self.data.modes(task)) == 1 else self._add_modes
        add(model, task)

    def _add_single_mode(self, model: CpModel, task: int) -> None:
        start, duration = self.start[task], self.data.shortest[task]
        self.end.append(start + duration)
        self.chosen.append(True)
        self.interval.append(model.new_fixed_size_interval_var(start, duration, ""))
        self.whole.append(self.interval[-1])

    def _add_modes(self, model: CpModel, task: int) -> None:
        data, start = self.data, self.start[task]
        durations = [data.duration[mode] for mode in data.modes(task)]
        length = model.new_int_var_from_domain(Domain.from_values(durations), "")
        end = model.new_int_var(0, max(data.latest[task], 0), "")
        chosen = [model.new_bool_var("") for _ in durations]
        model.add_exactly_one(chosen)
        for literal, duration in zip(chosen, durations, strict=True):
            model.add(length == duration).only_enforce_if(literal)
            self.interval.append(
                model.new_optional_fixed_size_interval_var(start, duration, literal, "")
            )
        self.end.append(end)
        self.chosen += chosen
        self.whole.append(model.new_interval_var(start, length, end, ""))


@dataclass(kw_only=True)
class TaskModel(Built):
    tasks: Tasks

    def read(self, value: Callable[[LinearExprT], int]) -> Solution:
        data, chosen = self.tasks.data, self.tasks.chosen
        modes = [next(mode for mode in data.modes(t) if value(chosen[mode])) for t in data.tasks]
        return data.solution(modes, [value(start) for start in self.tasks.start])

    def by_task(self) -> dict[str, dict[str, Any]]:
        tasks, names = self.tasks, self.tasks.data.task_name
        return {
            "start": dict(zip(names, tasks.start, strict=True)),
            "end": dict(zip(names, tasks.end, strict=True)),
            "chosen": dict(zip(names, split(tasks.chosen, tasks.data.first_mode), strict=True)),
        }

    def hint(self, solution: Solution) -> None:
        super().hint(solution)
        selected = set(solution.mode)
        for mode, literal in enumerate(self.tasks.chosen):
            if isinstance(literal, IntVar):
                self.model.add_hint(literal, mode in selected)


def add_precedences(model: CpModel, tasks: Times) -> None:
    for before, after in zip(tasks.data.arc_before, tasks.data.arc_after, strict=True):
        model.add(tasks.end[before] <= tasks.start[after])


def add_lags(model: CpModel, tasks: Tasks, lags: Iterable[Link]) -> None:
    for lag in lags:
        earlier = (tasks.end if lag.from_end else tasks.start)[lag.before]
        later = (tasks.end if lag.to_end else tasks.start)[lag.after]
        model.add(earlier + lag.least <= later)


def add_one_at_a_time(model: CpModel, tasks: Tasks, machines: Iterable[list[int]]) -> None:
    """`machines` lists the modes that run on each."""
    for modes in machines:
        model.add_no_overlap(tasks.interval[mode] for mode in modes)


def add_exclusive_jobs(model: CpModel, tasks: Tasks, groups: Iterable[list[int]]) -> None:
    for group in groups:
        model.add_no_overlap(interval for task in group for interval in tasks.occupying(task))
