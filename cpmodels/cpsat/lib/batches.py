"""Batch machines. Compare lib/batches.mzn."""

from collections import defaultdict

from ortools.sat.python.cp_model import (
    CpModel,
    IntVar,
)

from cpmodels.cpsat.lib.rich_tasks import RichTasks


def add_batches(model: CpModel, tasks: RichTasks) -> None:
    """One task *leads* each batch: its work sets the end. The others follow it, and the batches
    of the leaders do not overlap. The calendars see to the capacity."""
    data = tasks.data
    follows: dict[int, list[IntVar]] = defaultdict(list)
    for oven in data.batches.oven:
        _add_oven(model, tasks, oven, follows)
    for task in data.batched:
        model.add(tasks.end[task] >= tasks.done[task])
        alone = [~each for each in follows[task]]
        model.add(tasks.end[task] == tasks.done[task]).only_enforce_if(alone)


def _add_oven(
    model: CpModel, tasks: RichTasks, oven: int, follows: dict[int, list[IntVar]]
) -> None:
    data, users = tasks.data, tasks.data.demands.users[oven]
    leads = {mode: model.new_bool_var("") for mode, _ in users}
    roles = {mode: [literal] for mode, literal in leads.items()}
    batches = []
    for leader, own_amount in users:
        task, load = data.owner[leader], []
        free = (
            model.new_int_var(0, data.horizon, "") if data.shop_rules.awaited else tasks.end[task]
        )
        model.add(free >= tasks.leaves[task])
        for mode, amount in (user for user in users if _may_follow(tasks, user[0], leader)):
            other, literal = data.owner[mode], model.new_bool_var("")
            model.add_implication(literal, leads[leader])
            model.add(tasks.start[other] == tasks.start[task]).only_enforce_if(literal)
            model.add(tasks.end[other] == tasks.end[task]).only_enforce_if(literal)
            if data.shop_rules.awaits[other]:
                model.add(free >= tasks.leaves[other]).only_enforce_if(literal)
            roles[mode].append(literal)
            follows[other].append(literal)
            load.append(amount * literal)
        if oven not in data.soft:  # Redundant.
            model.add(sum(load) <= (data.demands.capacity[oven] - own_amount) * leads[leader])
        length = model.new_int_var(
            data.duration[leader], max(data.horizon, data.duration[leader]), ""
        )
        batches.append(
            model.new_optional_interval_var(tasks.start[task], length, free, leads[leader], "")
        )
    for mode, literals in roles.items():
        model.add(sum(literals) == tasks.chosen[mode])
    model.add_no_overlap(batches)


def _may_follow(tasks: RichTasks, mode: int, leader: int) -> bool:
    """Unless the leader may pause, it is the longest, and of equals the last."""
    data, family = tasks.data, tasks.data.batches.batch_family
    task, other = data.owner[mode], data.owner[leader]
    is_shorter = (data.duration[mode], mode) < (data.duration[leader], leader)
    return task != other and family[task] == family[other] and (is_shorter or other in data.pausing)
