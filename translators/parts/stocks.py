"""Stocks in whole numbers: what is delivered, taken and given."""

from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property

from cpmodels.base.numbers import Number, show
from cpmodels.problems.problem import Problem
from cpmodels.problems.resources import Resource
from cpmodels.translators.parts.flat_lists import joined, offsets, split
from cpmodels.translators.parts.units import common_step, require_small

UNLIMITED = -1  # In place of a stock's capacity.


@dataclass(frozen=True, kw_only=True)
class Stocks:
    """Stock s has the deliveries from ``first_delivery[s]`` to the next, in the order of their
    times, and its *moves* likewise. The first delivery is all that there is at time 0.

    In a move, a mode takes an amount at its start and gives one at its end.
    """

    stock_capacity: list[int]
    first_delivery: list[int]
    delivery_time: list[int]
    delivery_amount: list[int]
    first_move: list[int]
    move_mode: list[int]
    move_takes: list[int]
    move_gives: list[int]

    @cached_property
    def deliveries(self) -> list[list[tuple[int, int]]]:
        pairs = zip(self.delivery_time, self.delivery_amount, strict=True)
        return split(list(pairs), self.first_delivery)

    @cached_property
    def moves(self) -> list[list[tuple[int, int, int]]]:
        triples = zip(self.move_mode, self.move_takes, self.move_gives, strict=True)
        return split(list(triples), self.first_move)


def stocks_of(problem: Problem, step: Fraction) -> Stocks:
    capacities, deliveries, moves = [], [], []
    for stock in _stocks(problem):
        supply, own = _supply(stock), _moves(problem, stock)
        amounts = [*supply.values(), *(amount for move in own for amount in move[1:])]
        unit = common_step(amounts)
        require_small(sum(amounts) // unit, unit, f"stock {stock.name!r}: the amounts add up to")
        overflows = stock.capacity < sum(supply.values()) + sum(gives for _, _, gives in own)
        capacities.append(stock.capacity // unit if overflows else UNLIMITED)
        deliveries.append([(time // step, supply[time] // unit) for time in sorted(supply)])
        moves.append([(mode, takes // unit, gives // unit) for mode, takes, gives in own])
    return Stocks(
        stock_capacity=capacities,
        first_delivery=offsets(deliveries),
        delivery_time=[time for time, _ in joined(deliveries)],
        delivery_amount=[amount for _, amount in joined(deliveries)],
        first_move=offsets(moves),
        move_mode=[mode for mode, _, _ in joined(moves)],
        move_takes=[takes for _, takes, _ in joined(moves)],
        move_gives=[gives for _, _, gives in joined(moves)],
    )


def unbalanced_stock(problem: Problem) -> str | None:
    """In words, a stock that ends below 0 or above its capacity, whatever the schedule."""
    columns = problem._columns
    for stock in _stocks(problem):
        nets = [
            mode.uses.get(stock.name, 0) - mode.gives.get(stock.name, 0) for mode in columns.modes
        ]
        least, most = (sum(map(pick, split(nets, columns.first_mode))) for pick in (min, max))
        has = f"stock {stock.name!r} gets {show(supply := sum(_supply(stock).values()))} in all"
        if least > supply:
            return f"{has}, but the tasks use up at least {show(least)}"
        if supply - most > stock.capacity:
            left = f"at least {show(supply - most)} is left in the end"
            return f"{has}, and {left}, above its capacity {show(stock.capacity)}"
    return None


def _stocks(problem: Problem) -> list[Resource]:
    return [each for each in problem.resources if each.kind == "stock"]


def _supply(stock: Resource) -> dict[Number, Number]:
    """Amounts by time."""
    supply: dict[Number, Number] = {0: stock.initial}
    for delivery in stock.deliveries:
        supply[delivery.time] = supply.get(delivery.time, 0) + delivery.amount
    return supply


def _moves(problem: Problem, stock: Resource) -> list[tuple[int, Number, Number]]:
    modes = enumerate(problem._columns.modes)
    moves = ((at, x.uses.get(stock.name, 0), x.gives.get(stock.name, 0)) for at, x in modes)
    return [move for move in moves if any(move[1:])]
