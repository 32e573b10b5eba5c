"""The rules about the order of the tasks on a machine, in whole numbers."""

from collections.abc import Iterator
from itertools import pairwise

from cpmodels.problems.machines import why_no_machine
from cpmodels.problems.problem import Problem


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
            users = set(columns.tasks_on(machine.name))
            yield from ((machine.name, *pair) for pair in pairs if users.issuperset(pair))
