"""The variables of tasks that run in one piece and in one mode. Compare lib/tasks.mzn."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from ortools.sat.python.cp_model import CpModel, IntervalVar, IntVar, LinearExprT, LiteralT

from cpmodels.cpsat.lib.network import Times
from cpmodels.cpsat.lib.solution import BuiltModel
from cpmodels.translators.parts.flat_lists import split
from cpmodels.translators.parts.tasks import Solution, TaskData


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
            self._define_task(model, task)
        self.charged = self.chosen
        self.makespan = self._new_makespan(model)

    def occupying(self, task: int) -> list[IntervalVar]:
        """The intervals in which a task runs. What takes no time occupies nothing."""
        if self.data.shortest[task]:
            return [self.whole[task]]
        return [self.interval[mode] for mode in self.data.modes(task) if self.data.duration[mode]]

    def intervals_on(self, resource: int) -> tuple[list[IntervalVar], list[IntervalVar]]:
        """Those in which a resource is taken up: by mode, and by task."""
        return self.interval, self.whole

    def other_load(self, resource: int) -> list[tuple[IntervalVar, int]]:
        """What takes up a resource besides the tasks."""
        return []

    def runs(self, task: int) -> LiteralT:
        return True

    def _define_task(self, model: CpModel, task: int) -> None:
        """Append its `end` and `whole`, and the `chosen` and `interval` of its modes."""
        raise NotImplementedError


@dataclass(kw_only=True)
class TaskModel(BuiltModel):
    tasks: Tasks

    def read(self, value: Callable[[LinearExprT], int]) -> Solution:
        return self.tasks.data.solution(self._modes(value), list(map(value, self.tasks.start)))

    def _modes(self, value: Callable[[LinearExprT], int]) -> list[int]:
        data, chosen = self.tasks.data, self.tasks.chosen
        return [next(mode for mode in data.modes(t) if value(chosen[mode])) for t in data.tasks]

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
