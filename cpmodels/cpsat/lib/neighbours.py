"""Rules about direct neighbours on a machine. Compare lib/neighbours.mzn."""

from collections import defaultdict
from functools import partial

from ortools.sat.python.cp_model import (
    CpModel,
)

from cpmodels.cpsat.lib.rich_tasks import RichTasks
from cpmodels.cpsat.lib.setups import Arc


def add_forbidden(model: CpModel, tasks: RichTasks, arcs: list[Arc]) -> None:
    forbidden = tasks.data.neighbours.setup_forbidden
    model.add_bool_and(~arc.literal for arc in arcs if forbidden[arc.place])


def add_no_idle(model: CpModel, tasks: RichTasks, arcs: list[Arc]) -> None:
    data = tasks.data
    for machine, before, task, place, literal in arcs:
        if before is None or not data.neighbours.no_idle[machine]:
            continue
        leaves, starts = tasks.leaves[before], tasks.start[task]
        if data.shop_rules.breaks.setup_timetable[machine]:
            clock = partial(tasks.working_time, machine)
            leaves, starts = clock("leaves", before), clock("start", task)
        model.add(leaves == starts - data.shop_rules.setups.setup_time[place]).only_enforce_if(
            literal
        )


def add_consecutive(model: CpModel, tasks: RichTasks, arcs: list[Arc]) -> None:
    into, between = defaultdict(list), defaultdict(list)
    for machine, before, task, _, literal in arcs if tasks.data.neighbours.pair_machine else ():
        into[machine, task].append(literal)
        between[machine, before, task].append(literal)
    for machine, first, second in tasks.data.neighbours.pairs:
        are_there = sum(into[machine, first]) + sum(into[machine, second])
        model.add(sum(between[machine, first, second]) >= are_there - 1)
