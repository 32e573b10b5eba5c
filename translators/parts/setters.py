"""The set-ups that hold a setter or the like, in whole numbers."""

from dataclasses import dataclass, field
from fractions import Fraction
from functools import cache
from typing import NamedTuple

from cpmodels.problems.parts import Setup
from cpmodels.problems.problem import Problem
from cpmodels.translators.parts.criteria import CriteriaData, prices_of, setup_charge
from cpmodels.translators.parts.flat_lists import NOT_FOR_MODELS, joined, offsets
from cpmodels.translators.parts.resources import Demands
from cpmodels.translators.parts.shop_rules import FREE, Setups

NO_CREW = -1


class Crew(NamedTuple):
    duration: int
    uses: tuple[tuple[int, int], ...]  # Resources and amounts.
    charges: tuple[int, ...]  # By account.


@dataclass(frozen=True, kw_only=True)
class Setters:
    """A *crew* is what a set-up holds, and for how long. Each entry of `Setups.setup_time` has its
    `setup_crew`, or `NO_CREW`. The uses of crew c run from ``first_crew_use[c]`` to the next.

    A set-up with a crew starts no sooner than its task's `setup_release`, and at its `setup_pin`
    unless that is `FREE`.
    """

    setup_crew: list[int]
    crew_duration: list[int]
    first_crew_use: list[int]
    crew_resource: list[int]
    crew_amount: list[int]
    crew_charge: list[int]  # The first account's for every crew, then the second's.
    setup_release: list[int]
    setup_pin: list[int]
    crews: list[Crew] = field(metadata=NOT_FOR_MODELS)


def setters_of(
    problem: Problem, step: Fraction, demands: Demands, setups: Setups, objective: CriteriaData
) -> Setters:
    pausing = {each.name for each in problem.resources if each.setups_pause}
    prices = [prices_of(problem, account) for account in objective.account]
    units = objective.term_step[len(objective.criterion) :]
    crews: dict[Crew, int] = {}

    @cache
    def crew_of(setup: Setup) -> int:
        # In one piece it cannot pause, so it takes such a machine, which must then be open.
        uses = {setup.resource: int(setup.resource in pausing), **setup.uses}
        charges = (setup_charge(setup, x) // unit for x, unit in zip(prices, units, strict=False))
        crew = Crew(setup.duration // step, tuple(demands.in_steps(uses)), tuple(charges))
        return crews.setdefault(crew, len(crews))

    setup_crew = [crew_of(x) if x and x._is_attended else NO_CREW for x in setups.entries]
    uses = [crew.uses for crew in crews]
    pins = [(task.start, task.setup_start) for task in problem.tasks]
    return Setters(
        setup_crew=setup_crew,
        crew_duration=[crew.duration for crew in crews],
        first_crew_use=offsets(uses),
        crew_resource=[resource for resource, _ in joined(uses)],
        crew_amount=[amount for _, amount in joined(uses)],
        crew_charge=[crew.charges[at] for at in range(len(prices)) for crew in crews],
        setup_release=[problem.now // step if pin == (None, None) else 0 for pin in pins],
        setup_pin=[FREE if pin is None else pin // step for _, pin in pins],
        crews=list(crews),
    )
