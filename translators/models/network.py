"""A precedence graph without cycles, over tasks numbered from 0."""

from collections.abc import Iterable, Sequence
from functools import cached_property


class Network:
    """Plain lists, because a graph library's objects cost too much at 100,000 tasks."""

    def __init__(self, size: int, arcs: Iterable[tuple[int, int]]) -> None:
        self.arcs = list(dict.fromkeys(arcs))
        self.successors: list[list[int]] = [[] for _ in range(size)]
        self.predecessors: list[list[int]] = [[] for _ in range(size)]
        for before, after in self.arcs:
            self.successors[before].append(after)
            self.predecessors[after].append(before)

    @cached_property
    def order(self) -> list[int]:
        """The tasks, each after its predecessors. Those in or after a cycle are left out."""
        waiting = [len(before) for before in self.predecessors]
        order = [task for task, count in enumerate(waiting) if not count]
        for task in order:
            for after in self.successors[task]:
                waiting[after] -= 1
                if not waiting[after]:
                    order.append(after)
        return order

    def heads(self, duration: Sequence[int], floor: Sequence[int] | None = None) -> list[int]:
        """The longest path before each task, which is at least its `floor`."""
        return _longest_paths(self.order, self.successors, duration, floor)

    def tails(self, duration: Sequence[int], floor: Sequence[int] | None = None) -> list[int]:
        """The longest path after each task, which is at least its `floor`."""
        return _longest_paths(self.order[::-1], self.predecessors, duration, floor)

    def is_chain(self, tasks: Iterable[int]) -> bool:
        """Whether arcs link these tasks one to the next, so that no two can overlap."""
        ranked = sorted(tasks, key=self.rank.__getitem__)
        return all(ranked[i - 1] in self.predecessors[ranked[i]] for i in range(1, len(ranked)))

    @cached_property
    def rank(self) -> list[int]:
        """Each task's position in `order`."""
        return sorted(range(len(self.order)), key=self.order.__getitem__)


def _longest_paths(
    order: list[int], onward: list[list[int]], duration: Sequence[int], floor: Sequence[int] | None
) -> list[int]:
    length = [0] * len(order) if floor is None else list(floor)
    for task in order:
        reached = length[task] + duration[task]
        for other in onward[task]:
            length[other] = max(length[other], reached)
    return length
