"""Any mix of modes, lags, calendars, absences, overtime and budgets. Compare general.mzn."""

from ortools.sat.python.cp_model import CpModel

from cpmodels.cpsat.absences import add_attendance
from cpmodels.cpsat.goal import minimise
from cpmodels.cpsat.resources import add_calendars
from cpmodels.cpsat.tasks import TaskModel, Tasks, add_lags, add_precedences
from cpmodels.translators.models.project import GeneralData


def build(data: GeneralData) -> TaskModel:
    model = CpModel()
    tasks = Tasks(model, data)
    add_precedences(model, tasks)
    add_lags(model, tasks, data.lags.links)
    add_attendance(model, tasks, data)
    overload = add_calendars(model, tasks, data)
    return minimise(model, tasks, overload)
