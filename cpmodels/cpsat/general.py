"""Any mix of modes, lags, calendars, budgets and shop-floor rules. Compare general.mzn."""

from ortools.sat.python.cp_model import CpModel

from cpmodels.cpsat.absences import add_attendance
from cpmodels.cpsat.floor import FloorTasks, add_pins, add_setups
from cpmodels.cpsat.goal import minimise
from cpmodels.cpsat.resources import add_calendars
from cpmodels.cpsat.tasks import TaskModel, add_lags, add_precedences
from cpmodels.translators.models.project import GeneralData


def build(data: GeneralData) -> TaskModel:
    model = CpModel()
    tasks = FloorTasks(model, data)
    add_pins(model, tasks)
    add_precedences(model, tasks)
    add_lags(model, tasks, data.lags.links)
    add_attendance(model, tasks, data)
    overload = add_calendars(model, tasks, data)
    total_setup = add_setups(model, tasks)
    return minimise(model, tasks, overload, total_setup)
