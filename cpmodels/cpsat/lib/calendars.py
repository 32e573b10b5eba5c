"""Capacities that change over time, and overtime. Compare lib/calendars.mzn."""

from ortools.sat.python.cp_model import CpModel, LinearExpr, LinearExprT

from cpmodels.cpsat.lib.resources import Load, Uses, add_cumulative, load_of
from cpmodels.cpsat.lib.tasks import Tasks
from cpmodels.translators.parts.resources import HARD
from cpmodels.translators.variants.general import GeneralData

Periods = list[tuple[int, int, int]]  # Starts, ends and capacities.


def add_calendars(model: CpModel, tasks: Tasks, data: GeneralData) -> LinearExprT:
    """Keep each resource within its changing capacity. Returns the price of all overtime."""
    prices = data.calendars.overtime_price
    for resource in (resource for resource, price in enumerate(prices) if price == HARD):
        _add_hard_calendar(model, tasks, data, resource)
    return sum(prices[soft] * _add_overtime(model, tasks, data, soft) for soft in data.soft)


def _parts(
    tasks: Tasks, data: GeneralData, resource: int, since: int, until: int
) -> list[tuple[Uses, Periods]]:
    """Which uses count in which periods: one that pauses asks nothing of a closed resource."""
    uses = data.demands.users[resource]
    periods = list(data.calendars.periods(resource, since, until))
    firm = [use for use in uses if not data.shop_rules.pauses[use[0]]]
    closed = [period for period in periods if not period[2]]
    if len(firm) == len(uses) or not closed:
        return [(uses, periods)]
    parts = [(uses, [period for period in periods if period[2]]), (firm, closed)]
    return parts if firm or tasks.other_load(resource) else parts[:1]


def _add_hard_calendar(model: CpModel, tasks: Tasks, data: GeneralData, resource: int) -> None:
    peak = data.demands.capacity[resource]
    for uses, periods in _parts(tasks, data, resource, 0, data.horizon):
        missing: Load = [
            (model.new_fixed_size_interval_var(start, end - start, ""), peak - capacity)
            for start, end, capacity in periods
            if capacity < peak
        ]
        add_cumulative(model, load_of(model, tasks, resource, uses) + missing, peak)


def _add_overtime(model: CpModel, tasks: Tasks, data: GeneralData, resource: int) -> LinearExprT:
    """The resource could serve all its users at once, but at each step a filler takes up all that
    is neither capacity nor paid for. Returns the sum of what is paid for.

    The resource and each filler have one unit more than that. With a demand that can fall to 0,
    CP-SAT 9.15 may rule out valid schedules.
    """
    users = data.demands.users[resource]
    others, limit = tasks.other_load(resource), data.most_overtime(resource)
    everyone = sum(amount for _, amount in (*users, *others))
    since = min((data.earliest[data.owner[mode]] for mode, _ in users), default=0)
    until = max((data.latest[data.owner[mode]] for mode, _ in users), default=0)
    if others or data.shop_rules.awaited:
        since, until = 0 if others else since, data.horizon
    extras, regular = [], 0
    for uses, periods in _parts(tasks, data, resource, since, until):
        fillers: Load = []
        for start, end, capacity in periods:
            regular += capacity * (end - start)
            most = everyone - capacity if limit is None else min(everyone - capacity, limit)
            for time in range(start, end) if capacity < everyone else ():
                extras.append(model.new_int_var(0, most, ""))
                step = model.new_fixed_size_interval_var(time, 1, "")
                fillers.append((step, everyone + 1 - capacity - extras[-1]))
        add_cumulative(model, load_of(model, tasks, resource, uses) + fillers, everyone + 1)
    # Redundant: the work that the regular capacity cannot hold is overtime.
    work = sum(amount * data.duration[mode] * tasks.chosen[mode] for mode, amount in users)
    model.add(LinearExpr.sum(extras) >= work - regular)
    return LinearExpr.sum(extras)
