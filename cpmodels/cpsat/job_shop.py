"""The job shop: chains of tasks, each on one machine. Compare job_shop.mzn."""

from dataclasses import replace

from ortools.sat.python.cp_model import CpModel

from cpmodels.cpsat.goal import minimise
from cpmodels.cpsat.tasks import TaskModel, Tasks, add_one_at_a_time, add_precedences
from cpmodels.translators.models.shop import JobShopData


def build(data: JobShopData) -> TaskModel:
    model = CpModel()
    tasks = Tasks(model, data)
    add_precedences(model, tasks)
    add_one_at_a_time(model, tasks, data.machine_modes)
    return replace(minimise(model, tasks), plain_shop=True)
