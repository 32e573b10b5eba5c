"""The level of a stock over time, for the checker and the charts."""

from collections import defaultdict
from collections.abc import Iterator
from itertools import accumulate

from cpmodels.base.errors import listed
from cpmodels.base.numbers import Number, show
from cpmodels.checking.placement import ShopRulePlacement
from cpmodels.checking.violation import Violation
from cpmodels.problems.problem import Problem
from cpmodels.problems.resources import Resource


def levels(problem: Problem, placement: ShopRulePlacement) -> Iterator[Violation]:
    for stock in (each for each in problem.resources if each.kind == "stock"):
        before: Number | None = None
        for time, level in level_of(stock, placement):
            if level < 0 and (before is None or level < before):
                yield _violation(problem, placement, stock, time, f"falls to {show(level)}")
            if level > stock.capacity and (before is None or level > before):
                fault = f"rises to {show(level)}, above its capacity {show(stock.capacity)}"
                yield _violation(problem, placement, stock, time, fault)
            before = level


def level_of(stock: Resource, placement: ShopRulePlacement) -> list[tuple[Number, Number]]:
    """Time 0 and each time at which something happens, with the level after all of that."""
    changes: dict[Number, Number] = defaultdict(int, {0: stock.initial})
    for delivery in stock.deliveries:
        changes[delivery.time] += delivery.amount
    for time, _, amount in _events(stock, placement):
        changes[time] += amount
    times = sorted(changes)
    return list(zip(times, accumulate(map(changes.__getitem__, times)), strict=True))


def _events(stock: Resource, placement: ShopRulePlacement) -> Iterator[tuple[Number, int, Number]]:
    """When a task changes the level, and by how much."""
    for task in placement.placed:
        mode = placement.mode_of(task)
        if taken := mode.uses.get(stock.name):
            yield placement.start[task], task, -taken
        if given := mode.gives.get(stock.name):
            yield placement.end[task], task, given


def _violation(
    problem: Problem, placement: ShopRulePlacement, stock: Resource, time: Number, fault: str
) -> Violation:
    causes = {task: None for at, task, _ in _events(stock, placement) if at == time}
    tasks = tuple(problem.tasks[task].name for task in causes)
    through = f", through {listed(tasks)}" if tasks else ""
    message = f"at time {show(time)}, stock {stock.name!r} {fault}{through}"
    return Violation(rule="stock", message=message, tasks=tasks, resource=stock.name, time=time)
