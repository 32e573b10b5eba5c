"""Tasks that may be left out, and the selections among them. Compare lib/optional_tasks.mzn."""

from itertools import pairwise

from ortools.sat.python.cp_model import CpModel

from cpmodels.cpsat.lib.rich_tasks import RichTasks
from cpmodels.translators.parts.optional_tasks import AT_LEAST_ONE, ONE


def add_optional_tasks(model: CpModel, tasks: RichTasks) -> None:
    optional = tasks.data.optional_tasks
    for task in (task for task in tasks.data.tasks if optional.optional[task]):
        model.add(tasks.start[task] == 0).only_enforce_if(~tasks.runs(task))
        model.add(tasks.start[task] >= optional.run_release[task]).only_enforce_if(tasks.runs(task))


def add_selections(model: CpModel, tasks: RichTasks) -> None:
    for rule, selected in tasks.data.optional_tasks.selections:
        runs = list(map(tasks.runs, selected))
        if rule == ONE:
            model.add_exactly_one(runs)
        elif rule == AT_LEAST_ONE:
            model.add_bool_or(runs)
        else:
            for one, other in pairwise([*runs, runs[0]]):
                model.add_implication(one, other)
