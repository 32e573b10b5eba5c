"""For every variant: brute force and the exact methods agree, and no heuristic beats them."""

from functools import cache

import pytest
from brute_force import optimum
from small_problems import small_problem

import cpmodels as cm
from cpmodels.solving.variants import VARIANTS

EXACT = ["cpsat", "auto", "minizinc"]
BOUNDED = {"tabu": "tabu:iterations=300"}

every_variant = pytest.mark.parametrize("variant", VARIANTS)


@cache
def solved(variant, seed):
    problem = small_problem(variant, seed)
    return problem, optimum(problem)


@every_variant
@pytest.mark.parametrize(
    "method", [pytest.param(m, marks=[pytest.mark.minizinc] * (m == "minizinc")) for m in EXACT]
)
def test_exact_methods_prove_the_optimum(variant, method):
    for seed in range(40):
        problem, best = solved(variant, seed)
        result = cm.solve(problem, method, workers=1)
        status = "infeasible" if best is None else "optimal"
        assert (result.status, result.objective) == (status, best), f"seed {seed}"


@every_variant
def test_no_heuristic_is_below_the_optimum_or_invalid(variant):
    for seed in range(40):
        problem, best = solved(variant, seed)
        for name in set(cm.methods(problem)) - set(EXACT):
            result = cm.solve(problem, BOUNDED.get(name, name), workers=1, seed=seed)
            assert cm.check(problem, result) == [], f"{name}, seed {seed}"
            assert result.bound <= best <= result.objective, f"{name}, seed {seed}"


@every_variant
def test_the_small_problems_are_of_their_variant(variant):
    found = [cm.solve(solved(variant, seed)[0], "cpsat").variant for seed in range(10)]
    assert found.count(variant) >= 8
