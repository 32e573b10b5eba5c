"""Renewable resources of any capacity. Compare lib/resources.mzn."""

from itertools import groupby

from ortools.sat.python.cp_model import CpModel, Domain, IntervalVar, LinearExprT

from cpmodels.cpsat.lib.tasks import Tasks
from cpmodels.translators.variants.general import GeneralData

Load = list[tuple[IntervalVar, LinearExprT]]
Uses = list[tuple[int, int]]  # Modes and amounts.


def add_capacities(model: CpModel, tasks: Tasks, data: GeneralData) -> None:
    for resource, capacity in enumerate(data.demands.capacity):
        add_cumulative(
            model, load_of(model, tasks, resource, data.demands.users[resource]), capacity
        )


def load_of(model: CpModel, tasks: Tasks, resource: int, users: Uses) -> Load:
    """A task that needs the resource in every mode is one interval, whose amount may vary."""
    load: Load = [*tasks.other_load(resource)]
    data, (by_mode, by_task) = tasks.data, tasks.intervals_on(resource)
    for task, group in groupby(users, key=lambda use: data.owner[use[0]]):
        uses = dict(group)
        if len(uses) == 1 or list(uses) != list(data.modes(task)):
            load += [(by_mode[mode], amount) for mode, amount in uses.items()]
        else:
            amount = model.new_int_var_from_domain(Domain.from_values(list(uses.values())), "")
            model.add(amount == sum(each * tasks.chosen[mode] for mode, each in uses.items()))
            load.append((by_task[task], amount))
    return load


def add_cumulative(model: CpModel, load: Load, capacity: int) -> None:
    intervals, amounts = [interval for interval, _ in load], [amount for _, amount in load]
    if all(isinstance(amount, int) and amount == capacity for amount in amounts):
        model.add_no_overlap(intervals)
    else:
        model.add_cumulative(intervals, amounts, capacity)
