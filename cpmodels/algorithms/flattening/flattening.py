"""The method `flattening`."""

import numpy as np

from cpmodels.algorithms.arrays import column, ints, nodes, table, zeros
from cpmodels.algorithms.flattening import kernels
from cpmodels.algorithms.flattening.distances import Pair, Project, Status
from cpmodels.algorithms.flattening.structure import NO_PATH
from cpmodels.algorithms.project.task_graph import TaskGraph
from cpmodels.algorithms.random_numbers import counters
from cpmodels.algorithms.rounds import Improver, Round, one_task
from cpmodels.algorithms.scales import typical_duration
from cpmodels.algorithms.search import Search
from cpmodels.translators.parts.tasks import Solution
from cpmodels.translators.variants.general import GeneralData, translate_general

_WORK_PER_CALL = 10_000_000  # About 10 ms.
_SECONDS_PER_TASK = 0.1
_TEMPERATURES = 0.4, 0.07  # The first and the last, in typical durations.


class Flattening(Improver):
    """An iteration frees some tasks and orders them again. A round cools from the best schedule."""

    def __init__(self, data: GeneralData, search: Search) -> None:
        self._data, self._search = data, search
        self._block, self._by_lags = ints(TaskGraph(data).block_of), _distances(data)
        self._use = zeros(data.size, len(data.demands.capacity))
        self._clashes = np.zeros((data.size, data.size), dtype=bool)
        for resource, capacity in enumerate(data.demands.capacity):
            tasks, use = data.demands.modes_on(resource), ints(data.demands.amounts_of(resource))
            self._use[tasks, resource] = use
            self._clashes[np.ix_(tasks, tasks)] |= use[:, None] + use > capacity
        np.fill_diagonal(self._clashes, False)
        self.longest_round = max(self.longest_round, _SECONDS_PER_TASK * data.size)

    def run(self, round_: Round) -> None:
        project, unit = self._project(round_.random), typical_duration(self._data)
        while round_.goes_on():
            temperature = unit * round_.temperature(*_TEMPERATURES)
            steps = round_.at_most(_WORK_PER_CALL)
            round_.done += kernels.iterate(project, temperature, steps, _WORK_PER_CALL)
            if self._search.would_improve(column(project.status, "best")[0]):
                self._search.offer(self._data.solution(self._data.tasks, project.best.tolist()))

    def _project(self, random: np.random.Generator) -> Project:
        data, first = self._data, self._search.best
        assert first is not None
        return Project(
            duration=ints(data.duration),
            use=self._use,
            capacity=ints(data.demands.capacity),
            clashes=self._clashes,
            block=self._block,
            by_lags=self._by_lags.copy(),
            distance=self._by_lags.copy(),
            pairs=table(Pair, int(self._clashes.sum()) // 2),
            status=table(Status, 1, value=first.value, best=first.value),
            start=ints(first.start),
            best=ints(first.start),
            order=np.argsort(first.start, kind="stable"),
            is_free=zeros(data.size),
            running=zeros(data.size),
            pushed=nodes([0] * (data.size + 2)),
            load=zeros(max(self._use.shape)),
            random=counters(random),
        )

    @classmethod
    def warm_up(cls) -> None:
        cls.try_once(translate_general(one_task()), Solution(1, [0], [0]))


def _distances(data: GeneralData) -> np.ndarray:
    """Floyd and Warshall's longest paths."""
    size, duration = data.size, data.duration
    distance = np.where(np.eye(size + 2), 0, NO_PATH).astype(np.int32)
    distance[size, :size], distance[:size, size + 1] = data.earliest, duration
    for link in data.links:
        gap = link.start_gap(duration[link.before], duration[link.after])
        distance[link.before, link.after] = max(distance[link.before, link.after], gap)
    for via in range(size + 2):
        np.maximum(distance, distance[:, via, None] + distance[via], out=distance)
    distance[distance < NO_PATH // 2] = NO_PATH
    return distance
