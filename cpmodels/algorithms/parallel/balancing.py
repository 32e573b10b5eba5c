"""The method `balancing`."""

import numpy as np

from cpmodels.algorithms.arrays import NEVER, Ints, ints, zeros
from cpmodels.algorithms.parallel.kernels import OVERLOADED, TARGET, Loads, balance
from cpmodels.algorithms.random_numbers import counters
from cpmodels.algorithms.rounds import Improver, Round, one_task
from cpmodels.algorithms.scales import typical_duration
from cpmodels.algorithms.search import Search
from cpmodels.translators.parts.tasks import Solution
from cpmodels.translators.variants.job_shop import JobShopData, translate_job_shop

_MOVES_PER_CALL = 100_000  # About 10 ms.
_SECONDS_PER_TASK = 0.003
_TEMPERATURES = 0.1, 0.01  # The first and the last, in typical durations.


class Balancing(Improver):
    """An iteration is one move. Each round cools from the best schedule."""

    def __init__(self, data: JobShopData, search: Search) -> None:
        self._data, self._search = data, search
        shape, slowest_first = (data.size, len(data.machine_name)), np.argsort(data.duration)[::-1]
        cell = ints(data.owner)[slowest_first], ints(data.machine)[slowest_first]
        self._mode, self._duration = zeros(*shape), np.full(shape, NEVER)
        self._mode[cell], self._duration[cell] = slowest_first, ints(data.duration)[slowest_first]
        self.longest_round = max(self.longest_round, _SECONDS_PER_TASK * data.size)

    def run(self, round_: Round) -> None:
        loads, unit = self._loads(round_.random), typical_duration(self._data)
        while round_.goes_on():
            moves = round_.at_most(_MOVES_PER_CALL)
            balance(loads, unit * round_.temperature(*_TEMPERATURES), moves)
            round_.done += moves
            if self._search.would_improve(loads.state[TARGET] + 1):
                self._search.offer(self._solution(loads.best))

    def _loads(self, random: np.random.Generator) -> Loads:
        assert self._search.best is not None
        (size, machines), duration = self._duration.shape, self._duration
        machine = ints(self._data.machine)[ints(self._search.best.mode)]
        load, members, place = zeros(machines), zeros(machines, size), zeros(size)
        np.add.at(load, machine, duration[np.arange(size), machine])
        for each in range(machines):
            own = np.flatnonzero(machine == each)
            members[each, : len(own)], place[own] = own, np.arange(len(own))
        state = counters(random)
        state[TARGET], state[OVERLOADED] = load.max() - 1, np.sum(load == load.max())
        by_speed = np.lexsort((random.random(duration.shape), duration))
        count = np.bincount(machine, minlength=machines)
        return Loads(
            duration, by_speed, state, machine, place, members, count, load, machine.copy()
        )

    def _solution(self, machine: Ints) -> Solution:
        mode = self._mode[np.arange(len(machine)), machine].tolist()
        start, free = [], [0] * len(self._data.machine_name)
        for chosen, on in zip(mode, machine.tolist(), strict=True):
            start.append(free[on])
            free[on] += self._data.duration[chosen]
        return self._data.solution(mode, start)

    @classmethod
    def warm_up(cls) -> None:
        cls.try_once(translate_job_shop(one_task()), Solution(1, [0], [0]))
