"""A CP-SAT model whose objective is to move as little as possible from an earlier schedule."""

from collections.abc import Callable
from typing import Any, NamedTuple

from ortools.sat.python.cp_model import IntVar, LinearExpr, LinearExprT

from cpmodels.cpsat.lib.objective import at_least
from cpmodels.cpsat.lib.tasks import TaskModel
from cpmodels.replanning.earlier_plan import EarlierPlan
from cpmodels.translators.parts.tasks import Solution, TaskData


class Planned(NamedTuple):
    """A task's mode and start on the grid. A mode that no longer exists is None."""

    mode: int | None
    start: int


class StabilityModel(TaskModel):
    """A solution's value is its `Movement`."""

    def read(self, value: Callable[[LinearExprT], int]) -> Solution:
        return super().read(value)._replace(value=value(self.objective))


class Movement:
    """How many tasks move and then by how much, as one number.

    A new task's shift counts from its earliest start.
    """

    _shape: type[StabilityModel] = StabilityModel

    def __init__(self, data: TaskData, plan: EarlierPlan) -> None:
        self._data, number = data, {name: task for task, name in enumerate(data.task_name)}
        self._places = {number[name]: place for name, place in plan.items()}
        self._planned = {
            task: Planned(
                None if place.mode is None else data.first_mode[task] + place.mode,
                place.start // data.time_step,
            )
            for task, place in self._places.items()
        }
        self._farthest = max([data.horizon, *(old.start for old in self._planned.values())])
        self._weight = data.size * self._farthest + 1  # Of a task that moves.

    @property
    def most(self) -> int:
        return self._weight * (self._data.size + 1)

    def of(self, solution: Any) -> int:
        shifts = (abs(solution.start[task] - self._origin(task)) for task in self._data.tasks)
        return self._weight * len(self._moved(solution)) + int(sum(shifts))

    def model(self, built: TaskModel) -> StabilityModel:
        objective = built.model.new_int_var(0, self.most, "movement")
        built.model.add(objective == LinearExpr.sum(self._terms(built)))
        built.model.minimize(objective)
        return self._shape(
            **{**vars(built), "objective": objective, "linear": True, "plain_shop": False}
        )

    def _moved(self, solution: Any) -> set[int]:
        mode, start = solution.mode, solution.start
        return {task for task, old in self._planned.items() if (mode[task], start[task]) != old}

    def _terms(self, built: Any) -> list[LinearExprT]:
        terms: list[LinearExprT] = []
        for task in self._data.tasks:
            shift = built.tasks.start[task] - self._origin(task)
            terms.append(distance := at_least(built.model, 0, self._farthest, [shift, -shift]))
            if task in self._planned:
                stays = built.model.new_bool_var("")
                built.model.add(distance == 0).only_enforce_if(stays)
                for literal in self._choices(built, task):
                    built.model.add_implication(stays, literal)
                terms.append(self._weight * (1 - stays))
        return terms

    def _choices(self, built: Any, task: int) -> list[IntVar | bool]:
        """What must be chosen again for a task to stay."""
        mode = self._planned[task].mode
        return [False if mode is None else built.tasks.chosen[mode]]

    def _origin(self, task: int) -> int:
        return self._planned[task].start if task in self._planned else self._data.earliest[task]
