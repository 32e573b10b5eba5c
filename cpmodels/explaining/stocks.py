"""The constraints of a stock: its supply, the times of its deliveries, and its capacity."""

from collections.abc import Iterator, Sequence
from math import inf
from typing import Any

from cpmodels.base.numbers import Number, readable
from cpmodels.explaining.relaxations import HIDDEN, Fields, Relaxable, Temporal, change
from cpmodels.problems.parts import Mode, Task
from cpmodels.problems.problem import Problem
from cpmodels.results.result import Result
from cpmodels.translators.parts.units import common_step


def of_stock(problem: Problem, at: int, scale: tuple[Number, Number]) -> Iterator[Relaxable]:
    """Deliveries that have come are taken as given."""
    stock = problem.resources[at]
    if stock.capacity < inf:
        yield StockCapacity(problem, at)
    to_come = [n for n, each in enumerate(stock.deliveries) if each.time >= problem.now]
    yield from (DeliveryTime(problem, at, scale, number) for number in to_come)
    yield Supply(problem, at, min(to_come, key=lambda n: stock.deliveries[n].time, default=None))


class _Level(Relaxable):
    """A bound on a stock's level, which moves in steps of all its amounts."""

    def __init__(self, problem: Problem, at: int) -> None:
        self._problem, self._at, self._stock = problem, at, problem.resources[at]
        name, modes = self._stock.name, problem._columns.modes
        supply = [self._stock.initial, *(each.amount for each in self._stock.deliveries)]
        moves = [side.get(name, 0) for mode in modes for side in (mode.uses, mode.gives)]
        bounds = [self._stock.capacity] if self._stock.capacity < inf else []
        self._supply = sum(supply)
        self.step, self.most = common_step([*supply, *moves, *bounds]), self._supply + sum(moves)


class StockCapacity(_Level):
    def __init__(self, problem: Problem, at: int) -> None:
        super().__init__(problem, at)
        name, most = self._stock.name, self._stock.capacity
        self._describe(
            "stock_capacity", name, most, f"stock {name!r} holds at most {readable(most)}"
        )

    def relax(self, fields: Fields, by: Number | None) -> None:
        capacity = fields["resources"][self._at].capacity
        change(fields, "resources", self._at, capacity=None if by is None else capacity + by)

    def advice(self, value: Any) -> str:
        return f"raise the capacity of {self._stock.name!r} to {readable(value)}"


class Supply(_Level):
    """The level stays at 0 or above. Its value is all that the stock gets, except from tasks.

    It grows by the initial level, or else by the delivery with the number `following`.
    """

    def __init__(self, problem: Problem, at: int, following: int | None) -> None:
        super().__init__(problem, at)
        self._following, stock = following, self._stock
        message = f"stock {stock.name!r} starts with {readable(stock.initial)}"
        if stock.deliveries:
            message += f", and {readable(self._supply - stock.initial)} is delivered"
        self._describe("stock", stock.name, self._supply, message)

    @property
    def ways(self) -> Sequence[Relaxable]:
        if self._following is None:
            return [self]
        return [self, LargerDelivery(self._problem, self._at, self._following)]

    def relax(self, fields: Fields, by: Number | None) -> None:
        """To remove the bound, the capacity rises with the level, so that it binds as before."""
        own = fields["resources"][self._at]
        more, room = (self.most, self.most) if by is None else (by, 0)
        change(
            fields, "resources", self._at, initial=own.initial + more, capacity=own.capacity + room
        )

    def is_stepwise(self, problem: Any) -> bool:
        """Where more may overflow, less may do although an amount in between does not."""
        return bool(problem.resources[self._at].capacity == inf)

    def advice(self, value: Any) -> str:
        level = self._stock.initial + value - self._supply
        return f"raise the initial level of {self._stock.name!r} to {readable(level)}"


class LargerDelivery(Supply):
    def __init__(self, problem: Problem, at: int, number: int) -> None:
        super().__init__(problem, at, None)
        self._number, self._delivery = number, self._stock.deliveries[number]

    def relax(self, fields: Fields, by: Number | None) -> None:
        if by is None:
            super().relax(fields, None)
        else:
            _set_delivery(fields, self._at, self._number, self._delivery.amount + by)

    def advice(self, value: Any) -> str:
        amount, when = self._delivery.amount + value - self._supply, self._delivery.time
        delivery = f"the delivery of {self._stock.name!r} at {self._problem._when(when)}"
        return f"raise {delivery} to {readable(amount)}"


class DeliveryTime(Temporal):
    """A relaxed delivery is a task, which may come sooner, or later if there is no room for it."""

    turn = 1  # Its amount may have changed.

    def __init__(self, problem: Problem, at: int, scale: tuple[Number, Number], number: int):
        super().__init__(problem, at, scale)
        self._stock, self._number = problem.resources[at].name, number
        delivery = problem.resources[at].deliveries[number]
        self._time, self._task = delivery.time, f"{HIDDEN}{self._stock} {number}"
        amount, when = readable(delivery.amount), problem._when(delivery.time)
        message = f"stock {self._stock!r} gets a delivery of {amount} at {when}"
        self._describe("delivery", self._stock, delivery.time, message)

    def relax(self, fields: Fields, by: Number | None) -> None:
        """Removed, it is optional: it may have come after the last end that a limit allows."""
        amount = fields["resources"][self._at].deliveries[self._number].amount
        _set_delivery(fields, self._at, self._number, 0)
        task = Task(
            name=self._task, modes=(Mode(duration=0, gives={self._stock: amount}),), weight=0
        )
        fields["tasks"].append(
            task.replace(optional=True)
            if by is None
            else task.replace(release=max(self._time - by, 0), deadline=self._time + by)
        )

    def new_value(self, by: Number, result: Result) -> Number:
        assert result.schedule
        time: Number = result.schedule[self._task].start
        return time

    def is_stepwise(self, problem: Any) -> bool:
        """Unlike the delivery, its task counts for a limit on the makespan."""
        is_bounded = problem.resources[self._at].capacity < inf
        return super().is_stepwise(problem) and not (is_bounded and problem.limits)

    def advice(self, value: Any) -> str:
        old, new = map(self._problem._when, (self._time, value))
        return f"move the delivery of {self._stock!r} from {old} to {new}"


def _set_delivery(fields: Fields, at: int, number: int, amount: Number) -> None:
    deliveries = list(fields["resources"][at].deliveries)
    deliveries[number] = deliveries[number].replace(amount=amount)
    change(fields, "resources", at, deliveries=deliveries)
