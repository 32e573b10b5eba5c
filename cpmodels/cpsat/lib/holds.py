"""What groups hold from their first start to their last end. Compare lib/holds.mzn."""

from ortools.sat.python.cp_model import CpModel

from cpmodels.cpsat.lib.rich_tasks import RichTasks


def add_holds(model: CpModel, tasks: RichTasks) -> None:
    """A hold covers its running tasks. It never pays to make it longer."""
    data = tasks.data
    for resource, amount, holders in data.holds:
        first, length, last = (model.new_int_var(0, data.horizon, "") for _ in range(3))
        for task in holders:
            model.add(first <= tasks.start[task]).only_enforce_if(tasks.runs(task))
            model.add(tasks.end[task] <= last)
        lasts = model.new_bool_var("")
        model.add(last <= first).only_enforce_if(~lasts)
        model.add(length >= max([1, *(data.shortest[task] for task in holders)])).only_enforce_if(
            lasts
        )
        held = model.new_optional_interval_var(first, length, last, lasts, "")
        tasks.others[resource].append((held, amount))
