"""The method `annealing`: simulated annealing of the machine sequences and the modes."""

from math import inf
from time import monotonic

import numpy as np

from cpmodels.algorithms.arrays import column, ints, zeros
from cpmodels.algorithms.objective import INVALID
from cpmodels.algorithms.project.task_graph import TaskGraph
from cpmodels.algorithms.rounds import Improver, Round, one_task
from cpmodels.algorithms.scales import is_a_maximum
from cpmodels.algorithms.search import Search
from cpmodels.algorithms.sequences import kernels, moves
from cpmodels.algorithms.sequences.dispatch_tuning import DispatchTuner
from cpmodels.algorithms.sequences.layout import Layout
from cpmodels.algorithms.sequences.tables import Shop
from cpmodels.translators.parts.flat_lists import joined
from cpmodels.translators.parts.tasks import Solution
from cpmodels.translators.variants.general import GeneralData, translate_general

_WORK_PER_CALL = 200_000  # About 10 ms.
_SECONDS_PER_TASK = 0.05  # After so long a round, another one gains more than a longer one.
_DISPATCHING = 0.08  # The share of the time for the dispatching rule, at most.
_MOST_DISPATCHES = 300
# The first and the last temperature, in what it costs to delay a job by a typical duration.
_FOR_MAXIMA, _FOR_SUMS, _WITH_SHIFTS = (0.3, 0.025), (2.5, 0.35), (4.5, 0.35)


class Annealing(Improver):
    """An iteration is as many moves as there are tasks. Each round cools from the best schedule."""

    def __init__(self, data: GeneralData, search: Search) -> None:
        self._data, self._search = data, search
        self._layout = Layout(TaskGraph(data))
        self._tuners: dict[int, DispatchTuner] = {}
        self._kinds = ints(_mix_of_moves(data))
        has_shifts = bool(data.breaks.closure_start)
        for_sums = _WITH_SHIFTS if has_shifts else _FOR_SUMS
        self._temperatures = _FOR_MAXIMA if is_a_maximum(data) else for_sums
        # Nights make deep valleys, and a small shop finds a better one by heating up more often.
        seconds = _SECONDS_PER_TASK * data.size * (min(data.size / 1200, 1) if has_shifts else 1)
        self.longest_round = max(self.longest_round, seconds)

    def run(self, round_: Round) -> None:
        size, layout, kinds = self._data.size, self._layout, self._kinds
        dispatched = self._dispatch(round_)
        shop = self._load(self._search.best, round_.random) if self._search.best else dispatched
        if shop is None:
            return
        unit = layout.unit_slope * layout.typical_duration
        best, scratch = zeros(2 * size), zeros(size)
        while round_.goes_on():
            most = int(min((round_.iterations - round_.done) * size + 1, _WORK_PER_CALL))
            temperature = unit * round_.temperature(*self._temperatures)
            tried = kernels.anneal(shop, kinds, temperature, most, _WORK_PER_CALL, best, scratch)
            round_.done += tried / size
            self._offer(int(column(shop.status, "best")[0]), best[:size], best[size:])

    def _dispatch(self, round_: Round) -> Shop | None:
        """Tune the rule before a worker's first round, since the annealing keeps much of its
        order. Returns the last sequences, which may break a limit."""
        if round_.worker in self._tuners and self._search.best:
            return None
        tuner = self._tuners.setdefault(round_.worker, DispatchTuner(self._layout, round_.random))
        seconds = inf if round_.is_counted else _DISPATCHING * self._search.seconds_left
        until = monotonic() + seconds
        for _ in range(round_.at_most(_MOST_DISPATCHES)):
            shop = tuner.attempt()
            mode, start = (column(shop.tasks, name)[:-1] for name in ("mode", "start"))
            self._offer(int(column(shop.status, "value")[0]), mode, start)
            if monotonic() > until or self._search.finished:
                break
        return shop

    def _load(self, solution: Solution, random: np.random.Generator) -> Shop:
        shop, order = self._layout.new_shop(random), self._layout.graph.in_order(solution.start)
        modes = self._layout.modes_at(solution.mode)
        kernels.load(shop, ints(joined(order)), modes, ints(solution.start))
        return shop

    def _offer(self, value: int, mode: np.ndarray, start: np.ndarray) -> None:
        if value < INVALID and self._search.would_improve(value):
            modes = self._layout.mode_number[mode].tolist()
            self._search.offer(Solution(value, modes, start.tolist()))

    @classmethod
    def warm_up(cls) -> None:
        cls.try_once(translate_general(one_task()))


def _mix_of_moves(data: GeneralData) -> list[int]:
    flexible = len(data.duration) > data.size
    counts = {
        moves.SHIFT: 10,
        moves.JOIN_FAMILY: 3 * bool(data.shop_rules.setups.machines),
        moves.REINSERT: 4 if flexible else 1,
        moves.EXCHANGE: 1 * flexible,
        moves.REINSERT_ROUTE: 1 * bool(data.links),
    }
    return [kind for kind, count in counts.items() for _ in range(count)]
