"""Machines that jobs pass in one order. Compare lib/job_orders.mzn."""

from collections import defaultdict
from itertools import combinations, product
from typing import Any

from ortools.sat.python.cp_model import (
    CpModel,
)

from cpmodels.cpsat.lib.rich_tasks import RichTasks


def add_job_orders(model: CpModel, tasks: RichTasks) -> None:
    """Of two jobs that both visit both machines, one is ahead on both."""
    for passages in tasks.data.job_orders.passages:
        visits = [[_visits(tasks, modes) for modes in passage] for passage in passages]
        passes = [[tasks.any_of(list(on.values())) for on in each] for each in visits]
        for one, other in combinations(range(len(passages)), 2):
            ahead = model.new_bool_var("")
            for ours, theirs in zip(visits[one], visits[other], strict=True):
                for (a, a_is_on), (b, b_is_on) in product(ours.items(), theirs.items()):
                    given = [
                        x for x in (a_is_on, b_is_on, *passes[one], *passes[other]) if x is not True
                    ]
                    model.add(tasks.end[a] <= tasks.start[b]).only_enforce_if([ahead, *given])
                    model.add(tasks.end[b] <= tasks.start[a]).only_enforce_if([~ahead, *given])


def _visits(tasks: RichTasks, modes: list[int]) -> dict[int, Any]:
    """The tasks of some modes, each with a literal for whether it is in one of them."""
    by_task = defaultdict(list)
    for mode in modes:
        by_task[tasks.data.owner[mode]].append(mode)
    return {task: tasks.in_any(own) for task, own in by_task.items()}
