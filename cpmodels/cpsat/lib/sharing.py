"""The resources that the tasks of a group must share, or may not. Compare lib/sharing.mzn."""

from ortools.sat.python.cp_model import CpModel

from cpmodels.cpsat.lib.rich_tasks import RichTasks


def add_sharings(model: CpModel, tasks: RichTasks) -> None:
    for is_same, _, claims in tasks.data.sharings.rules:
        if not is_same:
            model.add_at_most_one(tasks.chosen[mode] for _, modes in claims for mode in modes)
            continue
        is_used = model.new_bool_var("")
        for task, modes in claims:
            uses = sum(tasks.chosen[mode] for mode in modes)
            model.add(is_used == uses).only_enforce_if(tasks.runs(task))
