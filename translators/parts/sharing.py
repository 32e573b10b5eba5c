"""The resources that the tasks of a group must share, or may not."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import cache
from typing import NamedTuple

from cpmodels.problems.problem import Problem
from cpmodels.translators.parts.flat_lists import NOT_FOR_MODELS, joined, offsets


class Sharing(NamedTuple):
    """The rule of one `group` about one resource, with the modes of each task that use it."""

    is_same: bool
    group: int
    claims: list[tuple[int, list[int]]]


@dataclass(frozen=True, kw_only=True)
class Sharings:
    """A *sharing* is a group's rule about one resource. If it `is_same`, all its running tasks
    use the resource or none does; otherwise at most one does.

    Its *sharers* run from ``first_sharer[s]`` to the next. Each is a task, with the modes and
    seats that use the resource: its *claims*, from ``first_claim[k]`` to the next.
    """

    sharing_is_same: list[bool]
    first_sharer: list[int]
    sharer_task: list[int]
    first_claim: list[int]
    claim_mode: list[int]
    rules: list[Sharing] = field(metadata=NOT_FOR_MODELS)


def sharings_of(problem: Problem) -> Sharings:
    rules = list(_rules(problem))
    sharers = joined(rule.claims for rule in rules)
    return Sharings(
        sharing_is_same=[rule.is_same for rule in rules],
        first_sharer=offsets([rule.claims for rule in rules]),
        sharer_task=[task for task, _ in sharers],
        first_claim=offsets([modes for _, modes in sharers]),
        claim_mode=joined(modes for _, modes in sharers),
        rules=rules,
    )


def _rules(problem: Problem) -> Iterator[Sharing]:
    columns = problem._columns
    members = {each.name: each.members or (each.name,) for each in problem.resources}

    @cache
    def users(resource: str) -> dict[int, list[int]]:
        by_task = defaultdict(list)
        for mode in columns.users_of(resource).mode:
            by_task[columns.owner[mode]].append(mode)
        return by_task

    for at, group in enumerate(problem.groups):
        tasks = [columns.number[name] for name in group.tasks]
        for is_same, names in [(True, group.same), (False, group.different)]:
            for resource in dict.fromkeys(member for name in names for member in members[name]):
                claims = [(task, users(resource).get(task, [])) for task in tasks]
                if any(modes for _, modes in claims):
                    yield Sharing(is_same, at, claims)
