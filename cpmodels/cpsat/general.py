"""Any mix of modes, lags, calendars, budgets and shop-floor rules. Compare general.mzn."""

from ortools.sat.python.cp_model import CpModel

from cpmodels.cpsat.lib.calendars import add_calendars
from cpmodels.cpsat.lib.criteria import minimise
from cpmodels.cpsat.lib.lags import add_lags
from cpmodels.cpsat.lib.network import add_precedences
from cpmodels.cpsat.lib.setups import add_setups, total_setup
from cpmodels.cpsat.lib.shop_rules import ShopRuleTasks, add_pins
from cpmodels.cpsat.lib.tasks import TaskModel
from cpmodels.cpsat.lib.unattended import add_attendance
from cpmodels.translators.variants.general import GeneralData


def build(data: GeneralData) -> TaskModel:
    model = CpModel()
    tasks = ShopRuleTasks(model, data)
    add_pins(model, tasks)
    add_precedences(model, tasks)
    add_lags(model, tasks, data.lags.links)
    add_attendance(model, tasks, data)
    overload = add_calendars(model, tasks, data)
    arcs = add_setups(model, tasks)
    return minimise(model, tasks, overload, total_setup(tasks, arcs))
