"""The rules about the order of the tasks on a machine, as the checker judges them."""

from collections import Counter
from collections.abc import Iterator
from itertools import groupby, pairwise

from cpmodels.base.numbers import show
from cpmodels.checking.placement import ShopRulePlacement
from cpmodels.checking.violation import Violation
from cpmodels.problems.machines import why_no_machine
from cpmodels.problems.problem import Problem


def forbidden_neighbours(problem: Problem, placement: ShopRulePlacement) -> Iterator[Violation]:
    names = problem._columns.name
    for machine, before, task, _, setup in placement.changeovers():
        if setup and setup.forbidden:
            place = "come first" if before is None else f"directly follow {names[before]!r}"
            yield Violation(
                rule="forbidden",
                message=f"task {names[task]!r} may not {place} on {machine!r}",
                tasks=(names[task],) if before is None else (names[before], names[task]),
                resource=machine,
                time=placement.start[task],
            )


def idle_times(problem: Problem, placement: ShopRulePlacement) -> Iterator[Violation]:
    names = problem._columns.name
    setups = {(each.machine, each.task): each.duration for each in placement.changeovers()}
    for machine in (each.name for each in problem.resources if each.no_idle):
        for before, task in pairwise(placement.turns(machine)):
            gap = placement.setup_spans(machine, placement.leaves[before], placement.start[task])
            idle = sum(until - since for since, until in gap) - setups.get((machine, task), 0)
            if idle > 0:
                yield Violation(
                    rule="no_idle",
                    message=f"resource {machine!r} stands idle for {show(idle)} between "
                    f"{names[before]!r} and {names[task]!r}",
                    tasks=(names[before], names[task]),
                    resource=machine,
                    time=placement.leaves[before],
                )


def consecutive_tasks(problem: Problem, placement: ShopRulePlacement) -> Iterator[Violation]:
    columns = problem._columns
    pairs = [
        pair for group in problem.groups if group.consecutive for pair in pairwise(group.tasks)
    ]
    machines = (each.name for each in problem.resources if not why_no_machine(each, columns))
    for machine in machines if pairs else ():
        place = {columns.name[task]: at for at, task in enumerate(placement.turns(machine))}
        for first, second in pairs:
            if first in place and second in place and place[second] != place[first] + 1:
                yield Violation(
                    rule="consecutive",
                    message=f"task {second!r} does not directly follow {first!r} on {machine!r}",
                    tasks=(first, second),
                    resource=machine,
                    time=placement.start[columns.number[second]],
                )


def job_orders(problem: Problem, placement: ShopRulePlacement) -> Iterator[Violation]:
    def jobs_on(machine: str) -> list[tuple[str, str]]:
        tasks = map(problem.tasks.__getitem__, placement.turns(machine))
        return [("job", task.job) if task.job else ("task", task.name) for task in tasks]

    for machine, other in ((x.name, x.same_order_as) for x in problem.resources if x.same_order_as):
        here, there = jobs_on(machine), jobs_on(other)
        common = set(here) & set(there)
        # A job that comes back after another is listed twice.
        ours, theirs = (
            [j for j, _ in groupby(x for x in on if x in common)] for on in (here, there)
        )
        if len(ours) > len(common) or ours != theirs:
            message = (
                f"jobs must pass {machine!r} and {other!r} in one order, but "
                f"{_first_difference(ours, theirs)}"
            )
            yield Violation(rule="same_order", message=message, resource=machine)


def _first_difference(ours: list[tuple[str, str]], theirs: list[tuple[str, str]]) -> str:
    for (kind, name), times in (Counter(ours) | Counter(theirs)).items():
        if times > 1:
            return f"{kind} {name!r} comes both before and after another"
    one, other = next(pair for pair in zip(ours, theirs, strict=True) if pair[0] != pair[1])
    return f"{one[0]} {one[1]!r} is ahead of {other[0]} {other[1]!r} only on the first"
