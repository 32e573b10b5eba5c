"""Set-ups that hold a setter or the like. Compare lib/setters.mzn."""

from collections import defaultdict
from typing import NamedTuple

from ortools.sat.python.cp_model import (
    CpModel,
    IntVar,
)

from cpmodels.cpsat.lib.rich_tasks import RichTasks
from cpmodels.cpsat.lib.setups import Arc
from cpmodels.translators.parts.setters import NO_CREW
from cpmodels.translators.parts.shop_rules import FREE


class Crews(NamedTuple):
    """When the set-up before each task starts, and by task and crew whether that crew does it."""

    start: dict[int, IntVar]
    called: dict[tuple[int, int], IntVar]


def add_setters(model: CpModel, tasks: RichTasks, arcs: list[Arc]) -> Crews:
    setters, crews = tasks.data.setters, Crews({}, {})
    calls = defaultdict(list)
    for _, before, task, place, literal in arcs:
        if (crew := setters.setup_crew[place]) != NO_CREW:
            if task not in crews.start:
                crews.start[task] = model.new_int_var(0, tasks.data.horizon, "")
            if before is not None:
                model.add(tasks.leaves[before] <= crews.start[task]).only_enforce_if(literal)
            calls[task, crew].append(literal)
    for (task, crew), literals in calls.items():
        crews.called[task, crew] = called = model.new_bool_var("")
        model.add(sum(literals) == called)
        _add_crew(model, tasks, task, crew, crews.start[task], called)
    return crews


def _add_crew(
    model: CpModel, tasks: RichTasks, task: int, crew: int, start: IntVar, called: IntVar
) -> None:
    setters = tasks.data.setters
    duration, uses, _ = setters.crews[crew]
    model.add(start >= setters.setup_release[task]).only_enforce_if(called)
    model.add(start + duration <= tasks.start[task]).only_enforce_if(called)
    if (pin := setters.setup_pin[task]) != FREE:
        model.add(start == pin).only_enforce_if(called)
    interval = model.new_optional_fixed_size_interval_var(start, duration, called, "")
    for resource, amount in uses:
        tasks.others[resource].append((interval, amount))
