"""The project: modes, lags, constant capacities and budgets. Compare project.mzn."""

from ortools.sat.python.cp_model import CpModel

from cpmodels.cpsat.goal import minimise
from cpmodels.cpsat.resources import add_capacities
from cpmodels.cpsat.tasks import TaskModel, Tasks, add_lags, add_precedences
from cpmodels.translators.models.project import ProjectData


def build(data: ProjectData) -> TaskModel:
    model = CpModel()
    tasks = Tasks(model, data)
    add_precedences(model, tasks)
    add_lags(model, tasks, data.lags.links)
    add_capacities(model, tasks, data)
    return minimise(model, tasks)
