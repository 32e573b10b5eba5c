"""The data of standalone/project.mzn."""

from collections.abc import Sequence
from fractions import Fraction

from cpmodels.base.errors import InputError
from cpmodels.base.numbers import Number
from cpmodels.problems.objective import CONSUMPTION
from cpmodels.problems.parts import Precedence, is_plain
from cpmodels.problems.problem import Problem
from cpmodels.problems.resources import Resource
from cpmodels.translators.parts.units import common_step, in_steps_or_none
from cpmodels.translators.standalone.common import (
    criterion_among,
    forbid_exclusive_jobs,
    parts_per_unit,
    require_only,
    step_for,
    steps_per_unit,
    successors,
    unless_all,
    windows,
)
from cpmodels.translators.standalone.dzn import (
    Constant,
    Constructed,
    Matrix,
    Member,
    Names,
    Parameter,
)

_OF_TASKS = {
    "max_lateness": "MaxLateness",
    "total_tardiness": "TotalTardiness",
    "tardy_jobs": "TardyTasks",
    "total_flow": "TotalFlow",
}
_CRITERIA = {"makespan": "Makespan", **_OF_TASKS, "cost": "Cost"}


def parameters(problem: Problem, step: Number | None) -> list[Parameter]:
    require_only(problem, "releases", "deadlines", "lags", "several modes", "budgets", "limits")
    forbid_exclusive_jobs(problem)
    criterion, resources = _criterion(problem), problem.resources
    lags = [arc for arc in problem._arcs if not is_plain(arc)]
    dates = _dates(problem, criterion)
    times = [x for row in dates for x in row[:3]] + [
        x for a in lags for x in (a.min_lag, a.max_lag)
    ]
    step = step_for([*problem._columns.duration, *filter(None, times)], step)
    units = [_amount_step(problem, each) for each in resources]
    prices = [_price(problem, each) * unit for each, unit in zip(resources, units, strict=True)]
    part = common_step([1, *prices, *(row[3] or 0 for row in dates)])
    rows = [in_steps_or_none(row[:3], step) + in_steps_or_none(row[3:], part) for row in dates]
    names = problem._columns.name
    return [
        *steps_per_unit(step),
        *parts_per_unit(part),
        Parameter("TASK", Names(names)),
        successors(problem),
        *_resources(problem, units, step, [price // part for price in prices]),
        *_modes(problem, units, step),
        _table("dates", rows, "Release, deadline, due date, weight", names),
        _table("links", [_events(problem, arc) for arc in lags], "From one event to another"),
        _table(
            "lags", [in_steps_or_none([a.min_lag, a.max_lag], step) for a in lags], "Least, most"
        ),
        Parameter("criterion", Constant(_CRITERIA[criterion])),
    ]


def _criterion(problem: Problem) -> str:
    """The consumption of one resource is a cost."""
    if isinstance(problem.objective, str) and problem.objective.startswith(CONSUMPTION):
        return "cost"
    criterion = criterion_among(problem, *_CRITERIA)
    if criterion in _OF_TASKS and any(problem._columns.job):
        raise InputError(f"it measures {criterion} over tasks, not over jobs")
    if criterion == "total_flow" and problem.now > min(problem._columns.release):
        raise InputError("it counts the flow from a task's earliest start, so it has no 'now'")
    return criterion


def _price(problem: Problem, resource: Resource) -> Number:
    if problem.objective == "cost":
        return resource.unit_cost
    return int(problem.objective == CONSUMPTION + resource.name)


def _dates(problem: Problem, criterion: str) -> list[list[Number | None]]:
    """Each task's release, deadline, due date and weight; no rows if none of them matters."""
    rows: list[list[Number | None]] = [
        [release, deadline, *((task.due, task.weight) if criterion in _OF_TASKS else (None, 1))]
        for task, release, deadline in zip(problem.tasks, *windows(problem), strict=True)
    ]
    return rows if any(row != [0, None, None, 1] for row in rows) else []


def _amount_step(problem: Problem, resource: Resource) -> Fraction:
    """Whatever is used is a whole multiple of it, so a capacity or budget may be rounded down."""
    return common_step([1, *problem._columns.users_of(resource.name).amount])


def _resources(
    problem: Problem, units: list[Fraction], step: Fraction, prices: list[int]
) -> list[Parameter]:
    names = [each.name for each in problem.resources]
    capacities, accounts, notes = [], [], []
    for each, unit, price in zip(problem.resources, units, prices, strict=True):
        renewable = each.kind == "renewable"
        capacities.append(each.capacity // unit if renewable else None)
        accounts.append(
            [*in_steps_or_none([each.budget], unit * step if renewable else unit), price]
        )
        notes += [f"{each.name!r} counts in parts of {unit}."] * (unit != 1)
    needed = any(row != [None, 0] for row in accounts)
    return [
        Parameter("RESOURCE", Names(names), " ".join(notes)),
        Parameter("capacity", unless_all(None, capacities)),
        _table("accounts", accounts if needed else [], "Budget, price", names),
    ]


def _modes(problem: Problem, units: list[Fraction], step: Fraction) -> list[Parameter]:
    columns = problem._columns
    demands = [
        [mode.uses.get(r.name, 0) // unit for r, unit in zip(problem.resources, units, strict=True)]
        for task in problem.tasks
        for mode in task.modes
    ]
    labels = [columns.name[task] for task in columns.owner]
    several = len(demands) > len(problem.tasks)
    return [
        Parameter("task_of", [Member("TASK", task) for task in columns.owner if several]),
        Parameter("duration", [duration // step for duration in columns.duration]),
        Parameter("demand", Matrix(demands, f"1..{len(demands)}, RESOURCE", labels)),
    ]


def _events(problem: Problem, arc: Precedence) -> list[Constructed]:
    tasks = (Member("TASK", problem._columns.number[name]) for name in (arc.before, arc.after))
    return list(map(Constructed, map(str.title, arc.type.split("_to_")), tasks))


def _table(
    name: str, rows: Sequence[Sequence[object]], columns: str, labels: Sequence[str] = ()
) -> Parameter:
    return Parameter(name, Matrix(rows, "", labels), columns) if rows else Parameter(name, [])
