"""The method `job_insertion`."""

import numpy as np

from cpmodels.algorithms.arrays import column, zeros
from cpmodels.algorithms.blocking import kernels
from cpmodels.algorithms.blocking.layout import Layout
from cpmodels.algorithms.rounds import Improver, Round, one_task
from cpmodels.algorithms.scales import typical_duration, unit_slope
from cpmodels.algorithms.search import Search
from cpmodels.translators.parts.tasks import Solution
from cpmodels.translators.variants.general import GeneralData, translate_general

_WORK_PER_CALL = 2_000_000  # About 10 ms.
_SECONDS_PER_TASK = 0.1
_TEMPERATURES = 1, 0.2  # The first and the last, in the cost of delaying a job a typical duration.


class JobInsertion(Improver):
    """An iteration takes some jobs out and puts them back. A round cools from the best schedule."""

    def __init__(self, data: GeneralData, search: Search) -> None:
        self._data, self._search, self._layout = data, search, Layout(data)
        self._unit = unit_slope(data) * typical_duration(data)
        self.longest_round = max(self.longest_round, _SECONDS_PER_TASK * data.size)

    def run(self, round_: Round) -> None:
        layout, first = self._layout, self._search.best
        assert first is not None
        shop = layout.new_shop(first.value, round_.random)
        sequences, lengths = layout.sequences(first)
        best, own = zeros(self._data.size), np.argsort(layout.number)
        while round_.goes_on():
            temperature = self._unit * round_.temperature(*_TEMPERATURES)
            steps = round_.at_most(_WORK_PER_CALL)
            round_.done += kernels.iterate(
                shop, sequences, lengths, best, temperature, steps, _WORK_PER_CALL
            )
            if self._search.would_improve(column(shop.status, "best")[0]):
                self._search.offer(self._data.solution(first.mode, best[own].tolist()))

    @classmethod
    def warm_up(cls) -> None:
        cls.try_once(translate_general(one_task()), Solution(1, [0], [0]))
