"""Which tasks of a group run, and which resources they share, as the checker judges it."""

from collections.abc import Iterator
from itertools import pairwise

from cpmodels.base.errors import listed
from cpmodels.checking.placement import ShopRulePlacement
from cpmodels.checking.violation import Violation
from cpmodels.problems.problem import Problem


def selections(problem: Problem, placement: ShopRulePlacement) -> Iterator[Violation]:
    for group in (group for group in problem.groups if group.select):
        count, size = len(placement.running(group.tasks)), len(group.tasks)
        holds = {"one": count == 1, "at_least_one": count > 0, "all_or_none": count in (0, size)}
        if not holds[rule := str(group.select)]:
            message = f"{rule.replace('_', ' ')} of {listed(group.tasks)} must run, not {count}"
            yield Violation(rule="select", message=message, tasks=group.tasks)


def shared_resources(problem: Problem, placement: ShopRulePlacement) -> Iterator[Violation]:
    members = {each.name: each.members or (each.name,) for each in problem.resources}

    def among(names: tuple[str, ...], tasks: list[int]) -> list[tuple[str, set[str]]]:
        meant = {member for name in names for member in members[name]}
        used = ({name for name, x in placement.uses(task).items() if x} for task in tasks)
        return [(problem.tasks[t].name, own & meant) for t, own in zip(tasks, used, strict=True)]

    for group in problem.groups:
        tasks = placement.running(group.tasks)
        for (one, ours), (other, theirs) in pairwise(among(group.same, tasks)):
            if ours != theirs:
                message = (
                    f"tasks {one!r} and {other!r} must use the same of {listed(group.same)}, "
                    f"but only one of them uses {listed(sorted(ours ^ theirs))}"
                )
                yield Violation(rule="same", message=message, tasks=(one, other))
        first_user: dict[str, str] = {}
        for task, used in among(group.different, tasks):
            for name in sorted(used):
                if (other := first_user.setdefault(name, task)) != task:
                    message = f"tasks {other!r} and {task!r} may not both use {name!r}"
                    yield Violation(
                        rule="different", message=message, tasks=(other, task), resource=name
                    )
