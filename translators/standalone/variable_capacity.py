"""The data of standalone/variable_capacity.mzn."""

from collections.abc import Iterator

from cpmodels.base.errors import InputError
from cpmodels.base.numbers import Number
from cpmodels.problems.parts import Task
from cpmodels.problems.problem import Problem, periods_of
from cpmodels.problems.resources import Resource
from cpmodels.translators.parts.resources import capacity_profile
from cpmodels.translators.parts.units import common_step, in_steps_or_none
from cpmodels.translators.standalone.common import (
    criterion_among,
    criterion_parameter,
    forbid_exclusive_jobs,
    parts_per_unit,
    require_only,
    step_for,
    steps_per_unit,
    unless_all,
    windows,
)
from cpmodels.translators.standalone.dzn import Matrix, Member, Names, Parameter


def parameters(problem: Problem, step: Number | None) -> list[Parameter]:
    require_only(problem, "releases", "deadlines", "lags", "limits")
    forbid_exclusive_jobs(problem)
    criterion = criterion_among(problem, "feasibility", "makespan", "overload")
    groups, durations = [each.name for each in problem.resources], problem._columns.duration
    used = [_group(task, groups) for task in problem.tasks]
    if not any(used):
        raise InputError("it needs at least one task on a machine")
    (releases, deadlines), lags, shifts = windows(problem), list(_lags(problem)), _shifts(problem)
    times = [*durations, *releases, *filter(None, deadlines), *shifts, *(x for _, _, x in lags)]
    step = step_for(times, step)
    prices = [each.overtime_cost for each in problem.resources]
    part = common_step([1, *filter(None, prices)])
    machines = list(zip(*shifts.values(), strict=True))
    links = [[Member("TASK", before), Member("TASK", after)] for before, after, _ in lags]
    return [
        *steps_per_unit(step),
        *parts_per_unit(part),
        Parameter("GROUP", Names(groups)),
        Parameter("shift_start", [start // step for start in shifts]),
        Parameter("machines", Matrix(machines, "", groups), "A column for each shift"),
        Parameter("overtime_cost", unless_all(None, in_steps_or_none(prices, part))),
        Parameter("TASK", Names(problem._columns.name)),
        Parameter("group", used),
        Parameter("duration", [duration // step for duration in durations]),
        Parameter("release", [release // step for release in releases]),
        Parameter("deadline", unless_all(None, in_steps_or_none(deadlines, step))),
        Parameter("links", Matrix(links, "") if links else []),
        Parameter("lag", [lag // step for _, _, lag in lags], "From start to start, for each link"),
        criterion_parameter(criterion),
    ]


def _group(task: Task, groups: list[str]) -> Member | None:
    for name, amount in task.modes[0].uses.items():
        if amount == 1:
            return Member("GROUP", groups.index(name))
        if amount and task.modes[0].duration:
            raise InputError(f"it has no task like {task.name!r}, which does not take one machine")
    return None


def _lags(problem: Problem) -> Iterator[tuple[int, int, Number]]:
    """Every precedence as least times from start to start. A maximum is one in reverse."""
    number, duration = problem._columns.number, problem._columns.duration
    for arc in problem._arcs:
        before, after = number[arc.before], number[arc.after]
        first, second = arc.type.split("_to_")
        offset = duration[before] * (first == "end") - duration[after] * (second == "end")
        yield before, after, offset + arc.min_lag
        if arc.max_lag is not None:
            yield after, before, -(offset + arc.max_lag)


def _shifts(problem: Problem) -> dict[Number, tuple[int, ...]]:
    """The machines of each group from time 0, and from each time at which any of them change."""
    times = sorted({0, *(x for each in periods_of(problem) for span in each.spans() for x in span)})
    rows = [_machines(each, times) for each in problem._resources]
    columns = [tuple(row[at] for row in rows) for at in range(len(times))]
    return {times[at]: now for at, now in enumerate(columns) if not at or now != columns[at - 1]}


def _machines(group: Resource, times: list[Number]) -> list[int]:
    spans = ((*span, period.capacity) for period in group.calendar for span in period.spans())
    row = capacity_profile(times, spans, group.capacity)
    if any(count % 1 for count in row):
        raise InputError(f"it has only whole machines, unlike {group.name!r}")
    return list(map(int, row))
