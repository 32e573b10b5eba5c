"""The method `iterated_greedy`."""

import numpy as np

from cpmodels.algorithms.arrays import Ints, column, ints
from cpmodels.algorithms.job_orders import kernels, structure
from cpmodels.algorithms.job_orders.decoders import Line
from cpmodels.algorithms.job_orders.kernels import BEST, OLD_PLACE, TRIAL
from cpmodels.algorithms.job_orders.layout import Layout
from cpmodels.algorithms.objective import INVALID
from cpmodels.algorithms.rounds import Improver, Round, one_task
from cpmodels.algorithms.scales import is_a_maximum, typical_duration, unit_slope
from cpmodels.algorithms.search import Search
from cpmodels.translators.variants.general import GeneralData, translate_general

_WORK_PER_CALL = 5_000_000  # About 10 ms.
_SECONDS_PER_JOB = 0.25
# The first and the last temperature, in what it costs to delay a job by a typical duration, and
# the most jobs that are out at once. Without waiting, a small change shifts whole jobs.
_PARAMETERS = {
    structure.FLOW: (0.1, 0.02, 6),
    structure.STAGES: (0.06, 0.015, 4),
    structure.IDENTICAL_STAGES: (0.06, 0.015, 4),
    structure.NO_WAIT: (1.8, 0.6, 9),
    structure.NO_WAIT_FLOW: (0.5, 0.1, 10),
}
_FOR_SUMS = 5  # A move shifts many jobs, and a sum counts each.


class IteratedGreedy(Improver):
    """An iteration puts one job back. The first order is built by insertion too, and is free."""

    def __init__(self, data: GeneralData, search: Search) -> None:
        self._data, self._search, self._layout = data, search, Layout(data)
        self._lines: dict[int, tuple[Line, Ints]] = {}
        self._unit = unit_slope(data) * typical_duration(data)
        self._unit *= 1 if is_a_maximum(data) else _FOR_SUMS
        self.longest_round = max(self.longest_round, _SECONDS_PER_JOB * len(self._layout.routes))

    def run(self, round_: Round) -> None:
        if round_.worker not in self._lines:
            self._lines[round_.worker] = self._begin(round_.random)
            round_.done -= len(self._layout.routes)
        line, orders = self._lines[round_.worker]
        hot, cold, most = _PARAMETERS[self._layout.structure]
        while round_.goes_on():
            temperature = self._unit * round_.temperature(hot, cold)
            steps = round_.at_most(_WORK_PER_CALL)
            round_.done += kernels.iterate(line, orders, temperature, steps, _WORK_PER_CALL, most)
            value = int(column(line.status, "best")[0])
            if value < INVALID and self._search.would_improve(value):
                kernels.schedule(line, orders[BEST])
                self._search.offer(self._data.solution(*self._layout.decisions(line)))

    def _begin(self, random: np.random.Generator) -> tuple[Line, Ints]:
        """For the makespan the longest jobs are inserted first, and otherwise the most urgent."""
        data, routes, jobs = self._data, self._layout.routes, self._data.objective.jobs
        line = self._layout.new_line(random)
        work = ints([sum(data.shortest[task] for task in route) for route in routes])
        if not jobs.closers:
            key = -work * 1.0
        elif jobs.dated:
            key = column(line.objective.jobs, "due") * 1.0
        else:
            key = ints(jobs.job_release) + work / np.maximum(jobs.job_weight, 1e-9)
        orders = np.tile(np.argsort(key, kind="stable"), (OLD_PLACE + 1, 1))
        orders[OLD_PLACE, orders[TRIAL]] = np.arange(len(routes))
        return line, orders

    @classmethod
    def warm_up(cls) -> None:
        cls.try_once(translate_general(one_task()))
