"""Tasks that may be left out, and the groups that select among them."""

from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property

from cpmodels.base.errors import listed
from cpmodels.problems.problem import Problem
from cpmodels.translators.parts.flat_lists import joined, offsets, split
from cpmodels.translators.parts.windows import own_windows

SELECTIONS = ("one", "at_least_one", "all_or_none")
ONE, AT_LEAST_ONE, ALL_OR_NONE = range(3)


@dataclass(frozen=True, kw_only=True)
class OptionalTasks:
    """An `optional` task's last mode leaves it out: it then starts and ends at time 0, where it
    delays no job. If it runs, it starts no sooner than its `run_release`.

    Selection s is among the tasks from ``first_selected[s]`` to the next. Its `selection_rule`
    is a place in `SELECTIONS`.
    """

    optional: list[bool]
    run_release: list[int]
    selection_rule: list[int]
    first_selected: list[int]
    selected: list[int]

    @cached_property
    def selections(self) -> list[tuple[int, list[int]]]:
        return list(
            zip(self.selection_rule, split(self.selected, self.first_selected), strict=True)
        )


def optional_tasks_of(problem: Problem, step: Fraction) -> OptionalTasks:
    number, groups = problem._columns.number, [each for each in problem.groups if each.select]
    selected = [[number[name] for name in group.tasks] for group in groups]
    return OptionalTasks(
        optional=problem._columns.optional,
        run_release=own_windows(problem, step)[0],
        selection_rule=[SELECTIONS.index(str(group.select)) for group in groups],
        first_selected=offsets(selected),
        selected=joined(selected),
    )


def impossible_selection(problem: Problem) -> str | None:
    columns = problem._columns
    for group in (each for each in problem.groups if each.select == "one"):
        firm = [name for name in group.tasks if not columns.optional[columns.number[name]]]
        if len(firm) > 1:
            return f"only one of {listed(firm)} may run, but none of them is optional"
    return None
