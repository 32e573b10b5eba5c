"""When a stock has enough for a task, or room for what it gives."""

from bisect import bisect_left
from collections.abc import Callable, Iterator
from operator import itemgetter

from cpmodels.base.numbers import Number
from cpmodels.checking.placement import ShopRulePlacement
from cpmodels.checking.stocks import level_of
from cpmodels.explaining.causes import Cause
from cpmodels.problems.problem import Problem
from cpmodels.problems.resources import Resource


class StockCauses:
    def __init__(self, problem: Problem, placement: ShopRulePlacement) -> None:
        self._placement, self._names = placement, problem._columns.name
        self._stocks = [each for each in problem.resources if each.kind == "stock"]
        self._levels = {each.name: level_of(each, placement) for each in self._stocks}

    def of(self, task: int) -> Iterator[Cause]:
        mode = self._placement.mode_of(task)
        for stock in self._stocks:
            if taken := mode.uses.get(stock.name):
                yield from self._by_shortage(task, stock, taken)
            if given := mode.gives.get(stock.name):
                yield from self._by_overflow(task, stock, given)

    def _by_shortage(self, task: int, stock: Resource, taken: Number) -> Iterator[Cause]:
        placement = self._placement
        time = self._fits_since(stock, placement.start[task], lambda level: level >= taken)
        if time is None:
            return
        for other in (other for other in placement.placed if placement.end[other] == time):
            if placement.mode_of(other).gives.get(stock.name):
                yield Cause(time, f"waits for {self._names[other]!r} to make {stock.name!r}", other)
        if any(each.time == time for each in stock.deliveries):
            yield Cause(time, f"waits for a delivery of {stock.name!r}")

    def _by_overflow(self, task: int, stock: Resource, given: Number) -> Iterator[Cause]:
        placement, most = self._placement, stock.capacity - given
        start, end = placement.start[task], placement.end[task]
        if (time := self._fits_since(stock, end, lambda level: level <= most)) is None:
            return
        for other in (other for other in placement.placed if placement.start[other] == time):
            if placement.mode_of(other).uses.get(stock.name):
                words = f"waits for {self._names[other]!r} to make room in {stock.name!r}"
                yield Cause(start - (end - time), words, other)

    def _fits_since(
        self, stock: Resource, until: Number, fits: Callable[[Number], bool]
    ) -> Number | None:
        """The time from which the level fits, up to just before another; None if it always has."""
        levels, since = self._levels[stock.name], until
        for at in reversed(range(bisect_left(levels, until, key=itemgetter(0)))):
            time, level = levels[at]
            if not fits(level):
                return since
            since = time
        return None
