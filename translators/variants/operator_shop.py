"""Model data for a job shop with operators: a preemptive project with a mode for each of them.

The machines play no further part, because their sequences already keep their tasks apart.
"""

from dataclasses import dataclass, field
from fractions import Fraction
from itertools import pairwise
from typing import Any

from cpmodels.base.numbers import Number
from cpmodels.problems.multi_criteria import named_criteria
from cpmodels.problems.objective import CONSUMPTION
from cpmodels.problems.parts import Mode, Operator, Task
from cpmodels.problems.problem import Problem
from cpmodels.problems.resources import Resource
from cpmodels.results.entries import Entry
from cpmodels.translators.parts.features import limited_consumption, several_modes
from cpmodels.translators.parts.flat_lists import NOT_FOR_MODELS
from cpmodels.translators.parts.model_data import Grid
from cpmodels.translators.parts.resources import exclusive_groups
from cpmodels.translators.parts.tasks import network_of
from cpmodels.translators.variants.preemptive_project import (
    PreemptiveData,
    interruption_misfit,
    translate_as,
)


@dataclass(frozen=True, kw_only=True)
class OperatorShopData(PreemptiveData):
    """The resources are the operators, and a task's k-th mode is that of the k-th. The fastest has
    the `speed` 1."""

    variant = "operator_shop"

    speed: list[Number] = field(metadata=NOT_FOR_MODELS)

    def _mode_of(self, task: int, entry: Entry) -> int:
        return self.first_mode[task] + self.demands.resource_name.index(entry.operator or "")

    def _mode_columns(self, modes: list[int]) -> dict[str, list[Any]]:
        names = self.demands.resource_name
        operators = [names[self.uses[mode][0][0]] if self.uses[mode] else None for mode in modes]
        return {"mode": [0] * len(modes), "operator": operators}


def operator_shop_misfit(problem: Problem) -> str | None:
    if problem.operators is None:
        return "there are no operators"
    reasons = (interruption_misfit, several_modes, limited_consumption, _priced, _open_order)
    return next(filter(None, (reason(problem) for reason in reasons)), None)


def preemptive_misfit(problem: Problem) -> str | None:
    """With operators it is a preemptive project only if it is an operator shop."""
    return operator_shop_misfit(problem) if problem.operators else interruption_misfit(problem)


def _priced(problem: Problem) -> str | None:
    named = sorted(n for n in named_criteria(problem) if n == "cost" or n.startswith(CONSUMPTION))
    return f"the criterion {named[0]} is named" if named else None


def _open_order(problem: Problem) -> str | None:
    """In words, what may have two tasks that want it at once."""
    tasks, network = problem._columns, network_of(problem)
    groups = {f"job {job!r}": each for job, each in exclusive_groups(problem, network).items()}
    for resource in problem.resources:
        users = tasks.users_of(resource.name)
        if resource.capacity != 1 or any(amount != 1 for amount in users.amount):
            return f"resource {resource.name!r} is no machine: its capacity or an amount is not 1"
        groups[f"machine {resource.name!r}"] = users.mode
    for what, group in groups.items():
        lasting = sorted(filter(tasks.duration.__getitem__, group), key=network.rank.__getitem__)
        for one, other in pairwise(lasting):
            if not network.leads(one, other):
                names = f"{tasks.name[one]!r} and {tasks.name[other]!r}"
                return f"{what} has no order for {names}; give it in 'sequences' or 'precedences'"
    return None


def translate_operator_shop(problem: Problem, grid: Grid | None = None) -> OperatorShopData:
    operators = problem.operators or ()
    project = problem.replace(
        resources=[Resource(name=each.name) for each in operators],
        jobs=[job.replace(exclusive=False) for job in problem.jobs],
        tasks=[_with_modes(task, operators) for task in problem.tasks],
        precedences=problem._arcs,
        sequences={},
        operators=None,
        preemptive=True,
    )
    fastest = max(each.speed for each in operators)
    speed = [Fraction(each.speed, fastest) for each in operators]
    fastest_modes_suffice = "preemptions" not in named_criteria(problem)
    return translate_as(OperatorShopData, project, grid, fastest_modes_suffice, speed=speed)


def _with_modes(task: Task, operators: tuple[Operator, ...]) -> Task:
    work = task.modes[0].duration
    modes = [Mode(duration=Fraction(work, each.speed), uses={each.name: 1}) for each in operators]
    return task.replace(modes=modes if work else [Mode(duration=0)])
