"""With pauses or opposed criteria, no proof about a rich shop is contradicted on a finer grid."""

from fractions import Fraction
from functools import partial
from random import Random

import pytest

import cpmodels as cm
from cpmodels.solving.engines.cpsat import cpsat
from cpmodels.solving.lexicographic import with_objective
from cpmodels.solving.run import Run
from cpmodels.solving.variants import Case
from tests.inputs.small_rich_shops import RULES, with_rule

OPPOSED = ["total_span", "total_earliness", "makespan", "total_completion"]


def on_the_grid(problem, step=None):
    """A checked result, with no attempt to extend its proof."""
    case = Case(problem, step)
    return Run(None, 1, 0, None).execute(partial(cpsat, case), problem, case.data(), "cpsat")


def with_pauses(problem, unit, random):
    def with_break(resource):
        start = random.randint(1, 4) * unit
        closed = {"start": start, "end": start + random.randint(1, 3) * unit, "capacity": 0}
        return resource.replace(calendar=[*resource.calendar, closed])

    return with_objective(problem, random.choice(OPPOSED)).replace(
        resources=[with_break(x) if x.kind == "renewable" else x for x in problem.resources],
        tasks=[task.replace(pausable=True) for task in problem.tasks],
    )


def with_a_tight_limit(problem, unit, random):
    minimised, limited = random.sample(OPPOSED, 2)
    least = on_the_grid(with_objective(problem, limited)).objective or 0
    return with_objective(problem, minimised, {limited: least + random.randint(0, 2) * unit})


@pytest.mark.parametrize("rule", RULES)
def test_no_proof_or_bound_is_contradicted_by_thirds_of_a_step(rule):
    at_risk = 0
    for seed in range(8):
        problem, unit = with_rule(rule, seed)
        problem = (with_a_tight_limit if seed % 2 else with_pauses)(problem, unit, Random(seed))
        if Case(problem).data().off_grid_causes(problem):
            at_risk += 1
            result = cm.solve(problem, "cpsat", workers=1)
            finer = on_the_grid(problem, Fraction(unit, 3))
            if finer.schedule is not None:
                assert result.status != "infeasible", f"seed {seed}"
                assert result.bound <= finer.objective, f"seed {seed}"
    assert at_risk


def test_a_task_that_must_just_outlast_a_break_is_not_called_optimal():
    """There is no room for what it gives until the break is over. The sooner it starts, the
    sooner it ends, but only while some of its work is left for after the break."""
    shop = cm.Builder()
    shop.resource("m", calendar=[{"start": 2, "end": 5, "capacity": 0}])
    shop.stock("rack", initial=1, capacity=1)
    shop.task("make", 2, "m", gives={"rack": 1}, pausable=True)
    shop.task("take", 0, "rack", release=5)
    problem = shop.build()
    better = [{"task": "make", "start": 0.5, "end": 5.5}, {"task": "take", "start": 5, "end": 5}]
    assert cm.check(problem, better) == []
    result = cm.solve(problem, "cpsat")
    assert (result.status, result.objective, result.bound) == ("feasible", 6, 5)
