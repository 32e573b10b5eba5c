"""Stocks, as cumulative resources. Compare lib/stocks.mzn."""

from collections import defaultdict
from collections.abc import Sequence
from typing import Any

from ortools.sat.python.cp_model import (
    CpModel,
    LinearExprT,
)

from cpmodels.cpsat.lib.rich_tasks import RichTasks
from cpmodels.translators.parts.stocks import UNLIMITED

Events = list[tuple[LinearExprT, int, Any]]  # Times, amounts, and whether they happen.


def add_stocks(model: CpModel, tasks: RichTasks) -> None:
    stocks = tasks.data.stocks
    after_all = tasks.data.horizon + 1
    for moves, deliveries, capacity in zip(
        stocks.moves, stocks.deliveries, stocks.stock_capacity, strict=True
    ):
        taken = _events(tasks, tasks.start, [(mode, amount) for mode, amount, _ in moves])
        given = _events(tasks, tasks.end, [(mode, amount) for mode, _, amount in moves])
        given += [(min(time, after_all), amount, True) for time, amount in deliveries if amount]
        _add_cover(model, taken, given, 0, after_all)
        if capacity != UNLIMITED:
            _add_cover(model, given, taken, capacity, after_all)


def _events(
    tasks: RichTasks, times: Sequence[LinearExprT], amounts: list[tuple[int, int]]
) -> Events:
    """The modes of a task that have the same amount are one event."""
    modes = defaultdict(list)
    for mode, amount in amounts:
        modes[tasks.data.owner[mode], amount].append(mode)
    return [(times[task], x, tasks.in_any(own)) for (task, x), own in modes.items() if x]


def _add_cover(model: CpModel, needs: Events, cover: Events, spare: int, last: int) -> None:
    """At no time do the `needs` so far exceed the `cover` so far by more than `spare`.

    A resource has all the cover from the outset, but each part is taken up until it comes.
    """
    intervals = [
        *(model.new_optional_interval_var(t, last + 1 - t, last + 1, on, "") for t, _, on in needs),
        *(model.new_optional_interval_var(-1, t + 1, t, on, "") for t, _, on in cover),
    ]
    capacity = model.new_int_var(spare, spare + sum(amount for _, amount, _ in cover), "")
    model.add(capacity == spare + sum(amount * happens for _, amount, happens in cover))
    model.add_cumulative(intervals, [amount for _, amount, _ in needs + cover], capacity)
