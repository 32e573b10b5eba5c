"""The machines that jobs must pass in one order."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property

from cpmodels.problems.problem import Problem
from cpmodels.translators.parts.flat_lists import NOT_FOR_MODELS, joined, offsets, split
from cpmodels.translators.parts.resources import Demands

Passage = tuple[list[int], list[int]]


@dataclass(frozen=True, kw_only=True)
class JobOrders:
    """An *order* ties two machines. It has a *passage* for each job that may visit both: those
    from ``first_passage[o]`` to the next. A passage has the job's modes and seats on the one
    machine, `here`, and those on the other, `there`.
    """

    first_passage: list[int]
    first_here: list[int]
    here: list[int]
    first_there: list[int]
    there: list[int]
    tied: list[tuple[int, int]] = field(metadata=NOT_FOR_MODELS)  # Each order's machines.

    @cached_property
    def passages(self) -> list[list[Passage]]:
        """By order."""
        here, there = split(self.here, self.first_here), split(self.there, self.first_there)
        return split(list(zip(here, there, strict=True)), self.first_passage)


def job_orders_of(problem: Problem, demands: Demands, job_of: Sequence[int]) -> JobOrders:
    owner, number = problem._columns.owner, demands.number

    def visits(machine: int) -> dict[int, list[int]]:
        by_job = defaultdict(list)
        for mode in demands.modes_on(machine):
            by_job[job_of[owner[mode]]].append(mode)
        return by_job

    tied = [(number[x.name], number[x.same_order_as]) for x in problem.resources if x.same_order_as]
    both = ((visits(one), visits(other)) for one, other in tied)
    passages = [[(here[job], there[job]) for job in here if job in there] for here, there in both]
    here, there = ([passage[side] for passage in joined(passages)] for side in (0, 1))
    return JobOrders(
        first_passage=offsets(passages),
        first_here=offsets(here),
        here=joined(here),
        first_there=offsets(there),
        there=joined(there),
        tied=tied,
    )
