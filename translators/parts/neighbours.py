"""The rules about direct neighbours on a machine, in whole numbers."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from itertools import pairwise

from cpmodels.problems.machines import why_no_machine
from cpmodels.problems.parts import Setup
from cpmodels.problems.problem import Problem
from cpmodels.translators.parts.resources import Demands


@dataclass(frozen=True, kw_only=True)
class Neighbours:
    """Each entry of `Setups.setup_time` may be forbidden. If the `pair_first` task and the
    `pair_second` both take time on the `pair_machine`, they are direct neighbours there."""

    setup_forbidden: list[bool]
    no_idle: list[bool]  # By resource.
    pair_machine: list[int]
    pair_first: list[int]
    pair_second: list[int]

    @property
    def pairs(self) -> Iterator[tuple[int, int, int]]:
        return zip(self.pair_machine, self.pair_first, self.pair_second, strict=True)


def neighbours_of(problem: Problem, demands: Demands, setups: Iterable[Setup | None]) -> Neighbours:
    pairs = list(_consecutive(problem))
    no_idle = {demands.number[each.name] for each in problem.resources if each.no_idle}
    return Neighbours(
        setup_forbidden=[bool(setup and setup.forbidden) for setup in setups],
        no_idle=[resource in no_idle for resource in range(len(demands.capacity))],
        pair_machine=[demands.number[machine] for machine, _, _ in pairs],
        pair_first=[first for _, first, _ in pairs],
        pair_second=[second for _, _, second in pairs],
    )


def sequenced_machines(problem: Problem) -> set[str]:
    """Those whose direct neighbours matter, even if they have no set-ups."""
    no_idle = {each.name for each in problem.resources if each.no_idle}
    return no_idle | {machine for machine, _, _ in _consecutive(problem)}


def _consecutive(problem: Problem) -> Iterator[tuple[str, int, int]]:
    """Each machine that two consecutive tasks may share, with the two."""
    columns = problem._columns
    groups = (map(columns.number.__getitem__, x.tasks) for x in problem.groups if x.consecutive)
    pairs = list(dict.fromkeys(pair for tasks in groups for pair in pairwise(tasks)))
    for machine in problem.resources if pairs else ():
        if not why_no_machine(machine, columns):
            modes = columns.users_of(machine.name).mode
            users = {columns.owner[mode] for mode in modes if columns.duration[mode]}
            yield from ((machine.name, *pair) for pair in pairs if users.issuperset(pair))
