"""Precedences with lags, and longest paths in a graph that may have cycles."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from itertools import compress
from typing import NamedTuple

from cpmodels.problems.parts import Precedence, is_plain
from cpmodels.problems.problem import Problem
from cpmodels.translators.parts.network import Network
from cpmodels.translators.parts.units import in_steps


class Link(NamedTuple):
    """The start or end of `after` comes at `least` so long after the start or end of `before`."""

    before: int
    after: int
    from_end: bool
    to_end: bool
    least: int

    def start_gap(self, before_lasts: int, after_lasts: int) -> int:
        """The least time from the one start to the other, given the two durations."""
        return self.least + self.from_end * before_lasts - self.to_end * after_lasts

    def mirrored(self) -> "Link":
        """The same rule when time runs backward."""
        return Link(self.after, self.before, not self.to_end, not self.from_end, self.least)


@dataclass(frozen=True, kw_only=True)
class Lags:
    """The fields of a `Link` for each lag. A maximum lag is a minimum lag the other way round."""

    lag_before: list[int]
    lag_after: list[int]
    lag_from_end: list[bool]
    lag_to_end: list[bool]
    lag_least: list[int]

    @cached_property
    def links(self) -> list[Link]:
        ends = self.lag_from_end, self.lag_to_end
        return list(map(Link, self.lag_before, self.lag_after, *ends, self.lag_least))


def lags_of(problem: Problem, step: Fraction) -> Lags:
    """All precedences but the plain ones, as far as they always hold and count real time."""
    lagged = (arc for arc in firm_arcs(problem) if not is_plain(arc))
    links = [link for arc in lagged for link, clock in links_of(problem, arc, step) if not clock]
    return Lags(
        lag_before=[link.before for link in links],
        lag_after=[link.after for link in links],
        lag_from_end=[link.from_end for link in links],
        lag_to_end=[link.to_end for link in links],
        lag_least=[link.least for link in links],
    )


def firm_arcs(problem: Problem) -> list[Precedence]:
    """Those between tasks that always run."""
    columns = problem._columns
    if not (optional := set(compress(columns.name, columns.optional))):
        return problem._arcs
    return [arc for arc in problem._arcs if optional.isdisjoint((arc.before, arc.after))]


def links_of(
    problem: Problem, arc: Precedence, step: Fraction
) -> Iterator[tuple[Link, str | None]]:
    """Each with the resource whose working time it counts, if any."""
    before, after = problem._columns.number[arc.before], problem._columns.number[arc.after]
    from_end, to_end = arc.type.startswith("end"), arc.type.endswith("end")
    least, most = in_steps([arc.min_lag, arc.max_lag or 0], step)
    if least >= 0 or not arc.working_time_of:  # Real time runs at least as fast.
        yield Link(before, after, from_end, to_end, least), None
    if least and arc.working_time_of:
        yield Link(before, after, from_end, to_end, least), arc.working_time_of
    if arc.max_lag is not None:
        yield Link(after, before, to_end, from_end, -most), arc.working_time_of


def all_links(network: Network, lags: Iterable[Link]) -> list[Link]:
    return [*(Link(before, after, True, False, 0) for before, after in network.arcs), *lags]


def blocks_of(size: int, links: Sequence[Link]) -> list[list[int]]:
    """The sets of tasks that cycles of links tie together, each after those that lead to it."""
    network = Network(size, ((link.before, link.after) for link in links))
    if len(network.order) == size:
        return [[task] for task in network.order]
    import networkx as nx

    graph = nx.DiGraph(network.arcs)
    graph.add_nodes_from(range(size))
    blocks = nx.condensation(graph)
    return [sorted(blocks.nodes[block]["members"]) for block in nx.topological_sort(blocks)]


class PositiveCycleError(Exception):
    """The lags around these `tasks` ask for one of them to start after itself."""

    def __init__(self, tasks: list[int]) -> None:
        super().__init__(tasks)
        self.tasks = tasks


class Distances:
    """The least times between starts that hold in every choice of modes."""

    def __init__(
        self, links: Iterable[Link], shortest: Sequence[int], longest: Sequence[int]
    ) -> None:
        self._onward: list[list[tuple[int, int]]] = [[] for _ in shortest]
        for link in links:
            gap = link.start_gap(shortest[link.before], longest[link.after])
            self._onward[link.before].append((link.after, gap))

    def pushed(self, least: Sequence[int], blocks: Iterable[list[int]]) -> list[int]:
        """The earliest starts that keep the distances, with none below its `least`."""
        start, cause = list(least), dict[int, int]()
        for block in blocks:
            cause.clear()
            while self._push(block, start, cause):
                if cycle := _cycle_among(cause):
                    raise PositiveCycleError(cycle)
                block = block[::-1]  # Maximum lags mostly point backward.
        return start

    def _push(self, block: list[int], start: list[int], cause: dict[int, int]) -> bool:
        """One pass of Bellman and Ford. Says whether a task of the block has moved."""
        inside, moved = set(block), False
        for task in block:
            for after, gap in self._onward[task]:
                if start[task] + gap > start[after]:
                    start[after] = start[task] + gap
                    if after in inside:
                        cause[after], moved = task, True
        return moved


def _cycle_among(cause: dict[int, int]) -> list[int] | None:
    """Tasks that last pushed one another round a ring, which only a positive cycle can do."""
    met_from: dict[int, int] = {}
    for origin in cause:
        task, trail = origin, []
        while task in cause and task not in met_from:
            met_from[task] = origin
            trail.append(task)
            task = cause[task]
        if met_from.get(task) == origin:
            return [task, *reversed(trail[trail.index(task) :])]
    return None
