"""With a limit on overtime or earliness, the optimum may lie between the steps of the time grid."""

from fractions import Fraction
from random import Random

import pytest
from brute_force import by_every_start

import cpmodels as cm
from cpmodels.translators.models.grid import delicate_limits


def overlap(limit, resources="m"):
    """Two tasks of length 2 that may overlap, at a price of 1 for each resource."""
    plant = cm.Builder()
    for name in resources:
        plant.resource(name, overtime_cost=1)
    for name in "ab":
        plant.task(name, 2, dict.fromkeys(resources, 1))
    return plant.build(limits={"overload": limit})


@pytest.mark.parametrize(("limit", "best"), [(0, 4), (0.5, 3.5), (1, 3), (2, 2), (9, 2)])
def test_an_optimum_on_the_grid_is_proven_for_all_times(limit, best):
    result = cm.solve(overlap(limit))
    assert (result.status, result.objective, result.reason) == ("optimal", best, None)


def test_the_best_on_the_grid_is_not_called_optimal_if_a_better_one_lies_between():
    problem = overlap(1, resources="mn")
    better = [{"task": "a", "start": 0, "end": 2}, {"task": "b", "start": 1.5, "end": 3.5}]
    assert cm.check(problem, better) == []
    result = cm.solve(problem)
    assert (result.status, result.objective, result.bound) == ("feasible", 4, 3)
    assert "multiples of 1" in result.reason


def test_no_proof_or_bound_is_contradicted_on_a_finer_grid():
    statuses = []
    for seed in range(60):
        problem = _pulling_both_ways(Random(seed))
        assert delicate_limits(problem)
        result, finer = cm.solve(problem, workers=1), by_every_start(problem, Fraction(1, 6))
        statuses.append(result.status)
        if finer is not None:
            assert result.status != "infeasible", f"seed {seed}"
            assert result.bound <= finer, f"seed {seed}"
    assert {"optimal", "feasible"} <= set(statuses)


def _pulling_both_ways(random):
    plant = cm.Builder()
    plant.resource("m", overtime_cost=1)
    plant.resource("n", overtime_cost=random.randint(1, 2))
    for name, weight in zip("abc", (1, 2, 3), strict=True):
        uses = dict.fromkeys(random.sample("mn", 1 + (name != "a")), 1)
        plant.task(name, random.randint(1, 2), uses, due=random.randint(1, 4), weight=weight)
    limited = random.sample(["overload", "total_earliness"], random.randint(1, 2))
    return plant.build(
        objective=random.choice(["makespan", "max_lateness", "total_completion"]),
        limits={name: random.randint(1, 4) for name in limited},
    )
