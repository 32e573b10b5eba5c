"""The flexible job shop: each task on one of its machines. Compare flexible_job_shop.mzn."""

from ortools.sat.python.cp_model import CpModel, IntVar

from cpmodels.cpsat.tasks import (
    TaskModel,
    Tasks,
    add_exclusive_jobs,
    add_one_at_a_time,
    add_precedences,
    minimise_makespan,
)
from cpmodels.translators.models.shop import FlexibleShopData


def build(data: FlexibleShopData) -> TaskModel:
    model = CpModel()
    tasks = Tasks(model, data)
    add_precedences(model, tasks)
    add_one_at_a_time(model, tasks, data.machine_modes)
    add_exclusive_jobs(model, tasks, data.groups)
    makespan = minimise_makespan(model, tasks)
    _add_machine_loads(model, tasks, data, makespan)
    return TaskModel(model, tasks, makespan)


def _add_machine_loads(
    model: CpModel, tasks: Tasks, data: FlexibleShopData, makespan: IntVar
) -> None:
    """Redundant: each machine's work fits before the end. It bounds the choice of machines."""
    for modes in data.machine_modes:
        model.add(sum(data.duration[mode] * tasks.chosen[mode] for mode in modes) <= makespan)
