"""For every variant: brute force and the exact methods agree, and no heuristic beats them."""

from functools import cache

import pytest

import cpmodels as cm
from cpmodels.solving.variants import VARIANTS, Case
from tests.inputs.small_problems import BOUNDED, small_problem
from tests.oracles.tasks import optimum

SEEDS = range(80)
EXACT = ["cpsat", "auto", "enumeration", "minizinc"]
ALWAYS_POSSIBLE = ["batch_lab", "robot_cell", "coupled_tasks"]

# The others have their optimum at any fraction: see test_preemptive_agreement.py.
UNBROKEN = {name: variant for name, variant in VARIANTS.items() if not variant.interrupts}

every_variant = pytest.mark.parametrize("variant", UNBROKEN)


@cache
def solved(variant, seed):
    problem, unit = small_problem(variant, seed)
    return problem, optimum(problem, unit)


def on_exact_grids(variant):
    """The other problems may have their optimum at any fraction: see test_off_grid.py."""
    problems = {seed: small_problem(variant, seed)[0] for seed in SEEDS}
    return [seed for seed, each in problems.items() if not Case(each).data().off_grid_causes(each)]


def check_exact(problem, best, method, seed):
    result = cm.solve(problem, method, workers=1)
    status = "infeasible" if best is None else "optimal"
    assert (result.status, result.objective) == (status, best), f"{method}, seed {seed}"


def check_heuristic(problem, best, name, seed):
    """Says whether it found a schedule."""
    result = cm.solve(problem, BOUNDED.get(name, name), workers=1, seed=seed)
    if result.schedule is None:
        assert result.status == "unknown" or best is None, f"{name}, seed {seed}"
        assert result.reason
        return False
    assert cm.check(problem, result) == [], f"{name}, seed {seed}"
    assert result.bound <= best <= result.objective, f"{name}, seed {seed}"
    return True


@pytest.mark.parametrize(
    ("variant", "method"),
    [
        pytest.param(name, method, marks=[pytest.mark.minizinc] * (method == "minizinc"))
        for name, variant in UNBROKEN.items()
        for method in EXACT
        if method != "enumeration" or (variant.kind == "schedule" and name != "rich_shop")
    ],
)
def test_exact_methods_prove_the_optimum(variant, method):
    for seed in on_exact_grids(variant):
        check_exact(*solved(variant, seed), method, seed)


@every_variant
def test_no_heuristic_is_below_the_optimum_or_invalid(variant):
    found = possible = 0
    for seed in on_exact_grids(variant):
        problem, best = solved(variant, seed)
        for name in set(cm.methods(problem)) - set(EXACT):
            possible += best is not None
            found += check_heuristic(problem, best, name, seed)
    assert found >= 0.85 * possible


@every_variant
def test_the_small_problems_are_of_their_variant_and_some_have_no_schedule(variant):
    cases = [solved(variant, seed) for seed in on_exact_grids(variant)]
    assert sum(Case(problem).variant.name == variant for problem, _ in cases) >= 0.8 * len(SEEDS)
    impossible = sum(best is None for _, best in cases)
    assert impossible == 0 if variant in ALWAYS_POSSIBLE else 2 <= impossible <= len(cases) / 2
