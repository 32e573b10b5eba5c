"""The members that tasks take from pools, as the checker judges them."""

from collections import Counter
from collections.abc import Iterator

from cpmodels.base.numbers import show
from cpmodels.checking.placement import ShopRulePlacement
from cpmodels.checking.violation import Violation, about
from cpmodels.problems.problem import Problem


def assignments(problem: Problem, placement: ShopRulePlacement) -> Iterator[Violation]:
    pools = {each.name: each.members for each in problem.resources if each.members}
    for task in placement.placed:
        for fault in _faults(problem, placement, task, pools):
            yield about(problem.tasks[task].name, "pool", fault, placement.start[task])


def _faults(
    problem: Problem, placement: ShopRulePlacement, task: int, pools: dict[str, tuple[str, ...]]
) -> Iterator[str]:
    uses, assigned = placement.mode_of(task).uses, placement.assigned.get(task, {})
    for pool in dict.fromkeys([*filter(pools.__contains__, uses), *assigned]):
        members, needed = assigned.get(pool, ()), uses.get(pool, 0)
        if pool not in pools:
            yield f"is assigned members of {pool!r}, which is no pool"
            continue
        if len(members) != needed:
            yield f"is assigned {len(members)} of {pool!r} but takes {show(needed)}"
        for member in (member for member in members if member not in pools[pool]):
            yield f"is assigned {member!r}, who is no member of {pool!r}"
        for member in problem.tasks[task].assigned.get(pool, ()) if needed else ():
            if member not in members:
                yield f"is not assigned {member!r}, to whom it is pinned"
    serving = Counter([*placement.members(task), *(name for name, x in uses.items() if x)])
    yield from (f"is served twice by {name!r}" for name, times in serving.items() if times > 1)
