"""The method `list_search`: annealing of priorities, and then of the list that they give.

A dispatcher closes the gaps that a change opens, so it finds good schedules in few steps, at any
size. A list can express more, and is quicker to decode, but a change to it spoils more.
"""

from collections.abc import Iterator
from functools import partial
from threading import Lock
from typing import Any

from cpmodels.algorithms.arrays import NONE, zeros
from cpmodels.algorithms.objective import INVALID
from cpmodels.algorithms.rich import moves
from cpmodels.algorithms.rich.following import ways_to_follow
from cpmodels.algorithms.rich.layout import lay_out
from cpmodels.algorithms.rich.layout.draft import as_arrays
from cpmodels.algorithms.rich.lists import prepare, starts_for
from cpmodels.algorithms.rich.tables import Shop
from cpmodels.algorithms.rich.walker import GENES, Walker
from cpmodels.algorithms.rounds import Improver, Round, one_task
from cpmodels.algorithms.search import Search
from cpmodels.translators.parts.rounding import IRREGULAR
from cpmodels.translators.variants.rich_shop import RichData, translate_rich_shop
from cpmodels.translators.variants.rich_shop.parts import RichSolution

_WINDOW = 1500  # Tasks among which the dispatcher chooses.
_SECONDS_PER_TASK = 0.05
_HALF_AND_HALF = 400  # With so many tasks, dispatching gets half of the time.
_TUNING = 0.25  # The share of that for the rule itself.
_HOPELESS = 0.3  # The gap to the best schedule at which it stops.
_HEAT_FOR_PRIORITIES = 0.05, 0.005
_HEAT_FOR_LISTS = 0.03, 0.002
_HEAT_FOR_REPAIRS = 0.3


class ListSearch(Improver):
    """An iteration is one move. The first lists are free."""

    def __init__(self, data: RichData, search: Search[Any]) -> None:
        self._data, self._search, self._lists = data, search, lay_out(data)
        self._shop, self._lock, self._halt = as_arrays(self._lists), Lock(), zeros(1)
        search.set_when_finished(self._halt)
        self._workers: dict[int, tuple[Walker, Walker, Iterator[Shop]]] = {}
        self.longest_round = max(self.longest_round, _SECONDS_PER_TASK * data.size)

    def run(self, round_: Round) -> None:
        data = self._data
        if round_.worker not in self._workers:
            new = partial(Walker, data, self._shop, self._halt, round_.random)
            dispatcher, lister = new(_WINDOW), new(0)
            self._workers[round_.worker] = dispatcher, lister, self._starts()
        dispatcher, lister, starts = self._workers[round_.worker]
        self._try_starts(round_, starts, lister, dispatcher)
        if not round_.goes_on():
            return
        share = data.size / (data.size + _HALF_AND_HALF)
        dispatcher.take_up(dispatcher.best_plan)
        self._anneal(round_, dispatcher, {moves.RULE: 1}, share * _TUNING, (1e-9, 1e-9))
        if self._is_promising(dispatcher):
            self._anneal(round_, dispatcher, _priority_moves(data), share, _HEAT_FOR_PRIORITIES)
        if (best := self._search.best) and best.value < lister.best:
            self._follow(lister, best)
        lister.take_up((lister if best or lister.best < dispatcher.best else dispatcher).best_plan)
        self._anneal(round_, lister, _list_moves(data), 1, _HEAT_FOR_LISTS)

    def _try_starts(self, round_: Round, starts: Iterator[Shop], *walkers: Walker) -> None:
        """Once there is a schedule, the rest of them may wait for the next round."""
        for start in starts:
            for walker in walkers:
                walker.take_up(start)
                self._offer(walker)
            has_one = any(walker.best < INVALID for walker in walkers)
            if not round_.goes_on() or (has_one and round_.progress > _TUNING):
                return

    def _starts(self) -> Iterator[Shop]:
        for start in starts_for(self._data, None):
            with self._lock:
                prepare(self._lists, self._data, start)
                genes = as_arrays(self._lists, GENES)
            yield genes

    def _follow(self, lister: Walker, solution: RichSolution) -> None:
        """The less of it that is kept, the more room the moves have."""
        with self._lock:
            for _ in ways_to_follow(self._lists, self._data, solution):
                if lister.take_up(as_arrays(self._lists, GENES)) <= solution.value:
                    return

    def _is_promising(self, dispatcher: Walker) -> bool:
        if not (best := self._search.best):
            return True
        return bool(
            dispatcher.best - best.value <= _HOPELESS * (best.value - self._data.lower_bound)
        )

    def _anneal(
        self,
        round_: Round,
        walker: Walker,
        kinds: dict[int, int],
        until: float,
        heat: tuple[float, float],
    ) -> None:
        """Until the round has made so much progress."""
        since, (hot, cold) = round_.progress, heat
        walker.use_moves(kinds)
        while round_.goes_on() and (progress := round_.progress) < until:
            steps = max(int(min((until - progress) * round_.iterations, 10**6)), 1)
            cooled = hot * (cold / hot) ** ((progress - since) / (until - since))
            round_.done += walker.iterate(
                steps, cooled if walker.best < INVALID else _HEAT_FOR_REPAIRS
            )
            self._offer(walker)

    def _offer(self, walker: Walker) -> None:
        if walker.has_news(self._search) and (found := walker.solution()):
            self._search.offer(found)

    @classmethod
    def warm_up(cls) -> None:
        cls.try_once(translate_rich_shop(one_task()))


def _priority_moves(data: RichData) -> dict[int, int]:
    return _choice_moves(data) | {moves.RULE: 1, moves.TASK_BIAS: 8, moves.JOB_BIAS: 12}


def _list_moves(data: RichData) -> dict[int, int]:
    return _choice_moves(data) | {
        moves.OVERTAKE: 8,
        moves.SHIFT_JOB: 4 * (len(data.rich_criteria.tasks) < data.size),
        moves.SWAP_JOBS: 2,
        moves.MODE: 3 * (data.first_mode[-1] > data.size),
        moves.FOLLOW: 4,
        moves.SEAT: 2 * bool(data.pools.need_mode),
        moves.BATCH: 4 * bool(data.batched),
    }


def _choice_moves(data: RichData) -> dict[int, int]:
    waits = not IRREGULAR.isdisjoint(data.objective.criterion)
    return {
        moves.FLIP: 6 * any(data.optional_tasks.optional),
        moves.WAIT: 4 * waits + bool(data.held_up()),
        moves.CLOSE_UP: 4 * waits,
        moves.OVERTIME: 4 * bool(data.soft),
        moves.CEILING: int(any(at != NONE for at in data.rich_criteria.criterion_resource)),
    }
