"""Resources of any capacity, with calendars and overtime. Compare lib/demands.mzn."""

from itertools import groupby

from ortools.sat.python.cp_model import CpModel, Domain, IntervalVar, LinearExpr, LinearExprT

from cpmodels.cpsat.tasks import Tasks
from cpmodels.translators.models.project import GeneralData
from cpmodels.translators.models.resources import HARD

Load = list[tuple[IntervalVar, LinearExprT]]
Uses = list[tuple[int, int]]  # Modes and amounts.
Periods = list[tuple[int, int, int]]  # Starts, ends and capacities.


def add_capacities(model: CpModel, tasks: Tasks, data: GeneralData) -> None:
    for resource, capacity in enumerate(data.demands.capacity):
        _add_cumulative(
            model, _load(model, tasks, resource, data.demands.users[resource]), capacity
        )


def add_calendars(model: CpModel, tasks: Tasks, data: GeneralData) -> LinearExprT:
    """Keep each resource within its changing capacity. Returns the price of all overtime."""
    prices = data.calendars.overtime_price
    for resource in (resource for resource, price in enumerate(prices) if price == HARD):
        peak = data.demands.capacity[resource]
        for uses, periods in _parts(data, resource, 0, data.horizon):
            missing: Load = [
                (model.new_fixed_size_interval_var(start, end - start, ""), peak - capacity)
                for start, end, capacity in periods
                if capacity < peak
            ]
            _add_cumulative(model, _load(model, tasks, resource, uses) + missing, peak)
    return sum(prices[soft] * _add_overtime(model, tasks, data, soft) for soft in data.soft)


def _parts(data: GeneralData, resource: int, since: int, until: int) -> list[tuple[Uses, Periods]]:
    """Which uses count in which periods: one that pauses asks nothing of a closed resource."""
    uses = data.demands.users[resource]
    periods = list(data.calendars.periods(resource, since, until))
    firm = [use for use in uses if not data.floor.pauses[use[0]]]
    closed = [period for period in periods if not period[2]]
    if len(firm) == len(uses) or not closed:
        return [(uses, periods)]
    return [(uses, [period for period in periods if period[2]]), (firm, closed)][: 1 + bool(firm)]


def _add_overtime(model: CpModel, tasks: Tasks, data: GeneralData, resource: int) -> LinearExprT:
    """The resource could serve all its users at once, but at each step a filler takes up all that
    is neither capacity nor paid for. Returns the sum of what is paid for."""
    users = data.demands.users[resource]
    everyone = sum(amount for _, amount in users)
    since = min((data.earliest[data.owner[mode]] for mode, _ in users), default=0)
    until = max((data.latest[data.owner[mode]] for mode, _ in users), default=0)
    extras, regular = [], 0
    for uses, periods in _parts(
        data, resource, since, data.horizon if data.floor.awaited else until
    ):
        fillers: Load = []
        for start, end, capacity in periods:
            regular += capacity * (end - start)
            for time in range(start, end) if capacity < everyone else ():
                extras.append(model.new_int_var(0, everyone - capacity, ""))
                step = model.new_fixed_size_interval_var(time, 1, "")
                fillers.append((step, everyone - capacity - extras[-1]))
        _add_cumulative(model, _load(model, tasks, resource, uses) + fillers, everyone)
    # Redundant: the work that the regular capacity cannot hold is overtime.
    work = sum(amount * data.duration[mode] * tasks.chosen[mode] for mode, amount in users)
    model.add(LinearExpr.sum(extras) >= work - regular)
    return LinearExpr.sum(extras)


def _load(model: CpModel, tasks: Tasks, resource: int, users: Uses) -> Load:
    """A task that needs the resource in every mode is one interval, whose amount may vary."""
    load: Load = []
    data, (by_mode, by_task) = tasks.data, tasks.intervals_on(resource)
    for task, group in groupby(users, key=lambda use: data.owner[use[0]]):
        uses = dict(group)
        if len(uses) < len(data.modes(task)) or len(uses) == 1:
            load += [(by_mode[mode], amount) for mode, amount in uses.items()]
        else:
            amount = model.new_int_var_from_domain(Domain.from_values(list(uses.values())), "")
            model.add(amount == sum(each * tasks.chosen[mode] for mode, each in uses.items()))
            load.append((by_task[task], amount))
    return load


def _add_cumulative(model: CpModel, load: Load, capacity: int) -> None:
    intervals, amounts = [interval for interval, _ in load], [amount for _, amount in load]
    if all(isinstance(amount, int) and amount == capacity for amount in amounts):
        model.add_no_overlap(intervals)
    else:
        model.add_cumulative(intervals, amounts, capacity)
