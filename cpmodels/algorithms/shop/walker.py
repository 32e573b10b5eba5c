"""One tabu walk: lays a shop out in the arrays of the kernels, and runs them."""

from collections.abc import Sequence

import numpy as np

from cpmodels.algorithms.shop import tabu_kernel
from cpmodels.algorithms.shop.graph import JOB, Graph, Ints, Nodes, Side
from cpmodels.algorithms.shop.tabu_kernel import (
    BEST,
    BEST_STEP,
    MODE_TENURE,
    RANDOM,
    STEP,
    TENURE,
    Shop,
    Walk,
)
from cpmodels.problems.builder import Builder
from cpmodels.translators.models.shop import NO_MACHINE, JobShopData, translate_job_shop
from cpmodels.translators.models.tasks import offsets

_COUNTERS = 16  # More than are used, so that two threads never share a cache line.
_TABU_SLOTS = 2**14
_TENURES = (5, 9)
_MODE_TENURES = (3, 12)


class Layout:
    """The fixed arrays. Nodes are the tasks, then machines, exclusive jobs and `nowhere`."""

    def __init__(self, data: JobShopData) -> None:
        self.size = size = len(data.tasks)
        first_group = size + len(data.machine_name)
        self.nowhere = nowhere = first_group + len(data.groups)
        job_node = [nowhere] * size
        for node, group in enumerate(data.groups, start=first_group):
            for task in group:
                job_node[task] = node if data.shortest[task] else nowhere
        self.shop = Shop(
            first_mode=_nodes(data.first_mode),
            duration=np.array(data.duration, dtype=np.int64),
            machine_node=_nodes(
                [nowhere if on == NO_MACHINE else size + on for on in data.machine]
            ),
            job_node=_nodes(job_node),
            nowhere=nowhere,
            finals=_nodes([task for task in data.tasks if not data.network.successors[task]]),
        )
        self.rank = np.array(data.network.rank)
        self._lay_chains(data, job_node)

    def _lay_chains(self, data: JobShopData, job_node: list[int]) -> None:
        """Put on the job lane every arc that fits there, and list the others."""
        nowhere = self.nowhere
        before, after = [nowhere] * (nowhere + 1), [nowhere] * (nowhere + 1)
        earlier: list[list[int]] = [[] for _ in data.tasks]
        later: list[list[int]] = [[] for _ in data.tasks]
        for first, second in data.network.arcs:
            if job_node[first] == job_node[second] == after[first] == before[second] == nowhere:
                after[first], before[second] = second, first
            else:
                later[first].append(second)
                earlier[second].append(first)
        self.past = self._side(before, earlier, data.earliest)
        self.future = self._side(after, later, [0] * self.size)

    def _side(self, chain: list[int], arcs: list[list[int]], margin: Sequence[int]) -> Side:
        link = np.full((len(chain), 2), self.nowhere, dtype=np.uint32)
        link[:, JOB] = chain
        return Side(
            link=link,
            first_arc=_nodes(offsets(arcs)),
            arc=_nodes([task for tasks in arcs for task in tasks]),
            margin=np.array(margin, dtype=np.int64),
            reach=_ints(len(chain)),
        )


class Walker:
    """The changing arrays, of which each thread has its own."""

    def __init__(self, layout: Layout, random: np.random.Generator) -> None:
        size, nodes = layout.size, layout.nowhere + 1
        self.random = random
        self._layout = layout
        self._graph = Graph(
            past=layout.past._replace(link=layout.past.link.copy(), reach=_ints(nodes)),
            future=layout.future._replace(link=layout.future.link.copy(), reach=_ints(nodes)),
            mode=_nodes([0] * size),
            duration=_ints(nodes),
            order=_nodes([0] * size),
            rank=_nodes([0] * size),
            marked=np.zeros(nodes, dtype=np.bool_),
            spare=_nodes([0] * size),
        )
        self._walk = Walk(
            state=_ints(_COUNTERS),
            move=_ints(_COUNTERS),
            path=_nodes([0] * size),
            reach=_ints(size),
            cursor=_nodes([0] * nodes),
            order_tabu=_ints(_TABU_SLOTS),
            mode_tabu=_ints(len(layout.shop.duration)),
            best_mode=_nodes([0] * size),
            best_start=_ints(size),
        )
        self._walk.state[RANDOM] = random.integers(2**62)

    def begin(self, mode: Nodes, time: np.ndarray) -> None:
        """Start from these modes, in the order of `time`, which must respect the precedences."""
        self._graph.mode[:] = mode
        self._graph.order[:] = np.lexsort((self._layout.rank, time))
        # No one length of ban suits every shop, so each walk draws its own.
        self._walk.state[TENURE] = self.random.integers(*_TENURES)
        self._walk.state[MODE_TENURE] = self.random.integers(*_MODE_TENURES)
        tabu_kernel.begin(self._layout.shop, self._graph, self._walk)

    def advance(self, steps: int) -> None:
        tabu_kernel.advance(self._layout.shop, self._graph, self._walk, steps)

    @property
    def best_value(self) -> int:
        return int(self._walk.state[BEST])

    @property
    def steps_since_best(self) -> int:
        return int(self._walk.state[STEP] - self._walk.state[BEST_STEP])

    def best(self) -> tuple[Nodes, Ints]:
        """The modes and starts of the best schedule since `begin`."""
        return self._walk.best_mode.copy(), self._walk.best_start.copy()


def warm_up() -> None:
    shop = Builder()
    shop.task("any", 1, "machine")
    walker = Walker(Layout(translate_job_shop(shop.build())), np.random.default_rng(0))
    walker.begin(_nodes([0]), _ints(1))
    walker.advance(1)


def _nodes(values: Sequence[int]) -> Nodes:
    return np.array(values, dtype=np.uint32)


def _ints(size: int) -> Ints:
    return np.zeros(size, dtype=np.int64)
