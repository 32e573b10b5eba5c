"""Rich shops, case by case and against brute force. test_agreement.py has further random mixes."""

from fractions import Fraction
from functools import cache
from random import Random

import pytest

import cpmodels as cm
from cpmodels.solving.variants import Case
from tests.inputs.small_rich_shops import RULES, rich_shop, with_rule
from tests.oracles.rich_shop import rich_optimum
from tests.solving.test_agreement import check_exact, check_heuristic

EXACT = ["cpsat", "auto", pytest.param("minizinc", marks=pytest.mark.minizinc)]
HEURISTICS = ["dispatch", "list_search"]
HALF = Fraction(1, 2)


def a_pool_shares_its_members(shop):
    """Whoever welds has other work too."""
    shop.pool("welders", "ann", "bob")
    for task, who in {"weld": "welders", "fit": "ann", "paint": "bob"}.items():
        shop.task(task, 4, who)
    return "makespan", 8


def both_steps_use_one_mould(shop):
    """Each step is quickest in another mould."""
    shop.group(shop.route("part", {"A": 1, "B": 3}, {"A": 6, "B": 2}), same=["A", "B"])
    return "makespan", 5


def work_waits_for_a_delivery(shop):
    shop.stock("bolts", initial=10, deliveries=[{"time": 10, "amount": 20}])
    for frame in "abc":
        shop.task(frame, 2, {"bolts": 8})
    return "makespan", 12


def a_batch_ends_with_its_longest_task(shop):
    shop.resource("oven", capacity=2, batch=True)
    for arrival, hours in enumerate([4, 3, 2]):
        shop.task(f"tray {arrival}", hours, "oven", release=arrival)
    return "total_completion", 17


def two_presses_share_a_setter(shop):
    for press in ("left", "right"):
        for colour, other in [("red", "blue"), ("blue", "red")]:
            shop.task(f"{colour} on the {press}", 1, press, family=colour)
            shop.setup(press, colour, other, 3, uses="setter")
    return "makespan", 8


def the_only_possible_order_is_forbidden(shop):
    shop.task("dark", 2, "booth", deadline=2)
    shop.task("light", 2, "booth")
    shop.setup("booth", "dark", "light", forbidden=True)
    return "makespan", None


def a_crew_is_levelled(shop):
    shop.resource("crew", capacity=9)
    for at, (days, people) in enumerate([(2, 2), (2, 2), (3, 1), (1, 3)]):
        shop.task(f"job {at}", days, {"crew": people}, deadline=4)
    return "peak:crew", 5


def the_quicker_of_two_routes_is_taken(shop):
    milled = shop.task("mill", 7, "miller", optional=True)
    turned = shop.task("turn", 3, "lathe", optional=True)
    ground = shop.task("grind", 2, "miller", optional=True, after=turned)
    shop.group(milled, turned, select="one")
    shop.group(turned, ground, select="all_or_none")
    return "makespan", 5


CASES = [
    a_pool_shares_its_members,
    both_steps_use_one_mould,
    work_waits_for_a_delivery,
    a_batch_ends_with_its_longest_task,
    two_presses_share_a_setter,
    the_only_possible_order_is_forbidden,
    a_crew_is_levelled,
    the_quicker_of_two_routes_is_taken,
]


def built(case):
    objective, best = case(shop := cm.Builder())
    return shop.build(objective=objective), best


@pytest.mark.parametrize("case", CASES)
def test_brute_force_gives_the_known_value(case):
    problem, best = built(case)
    assert rich_optimum(problem, 1) == best


@pytest.mark.parametrize("method", EXACT)
@pytest.mark.parametrize("case", CASES)
def test_exact_methods_give_the_known_value(case, method):
    check_exact(*built(case), method, seed=None)


optimum = cache(rich_optimum)


def check_claims(problem, unit, method, seed):
    """Where a better schedule may lie between the steps, a result need only be true."""
    if Case(problem).data().off_grid_causes(problem):
        check_unrefuted(problem, Fraction(unit, 2 if len(problem.tasks) <= 3 else 1), method, seed)
    else:
        check_exact(problem, optimum(problem, unit), method, seed)


def check_unrefuted(problem, step, method, seed=None):
    """No schedule on multiples of `step` contradicts the result. Returns its status."""
    result, best = cm.solve(problem, method, workers=1), optimum(problem, step)
    if best is not None:
        assert result.status != "infeasible" and result.bound <= best, f"{method}, seed {seed}"
        assert result.status != "optimal" or result.objective <= best, f"{method}, seed {seed}"
    return result.status


@pytest.mark.parametrize("method", EXACT)
@pytest.mark.parametrize("rule", RULES)
def test_exact_methods_agree_with_brute_force_under_each_rule(rule, method):
    for seed in range(4):
        check_claims(*with_rule(rule, seed), method, seed)


@pytest.mark.parametrize("method", HEURISTICS)
@pytest.mark.parametrize("rule", RULES)
def test_heuristics_find_valid_schedules_under_each_rule(rule, method):
    found = possible = 0
    for seed in range(8):
        problem, unit = with_rule(rule, seed)
        if not Case(problem).data().off_grid_causes(problem):
            possible += (best := optimum(problem, unit)) is not None
            found += check_heuristic(problem, best, method, seed)
    assert found >= possible / 2 > 0


def crowded(seed):
    """With many rules at once."""
    random = Random(seed)
    return rich_shop(random, random.sample(RULES, random.randint(4, 7)))


def paused(seed):
    return rich_shop(Random(seed), pauses=True)


@pytest.mark.parametrize("method", EXACT)
def test_exact_methods_agree_with_brute_force_under_many_rules(method):
    for seed in range(30):
        check_claims(*crowded(seed), method, seed)


def test_no_proof_or_bound_is_refuted_on_half_steps():
    seen = set()
    for seed in range(40):
        problem, unit = paused(seed)
        seen.add(check_unrefuted(problem, Fraction(unit, 2), "cpsat", seed))
    assert {"optimal", "infeasible"} <= seen


def by_a_full_stock(shop):
    shop.stock("shelf", capacity=0)
    shop.task("make", 1, "mill", pausable=True, gives={"shelf": 1})
    shop.task("pack", 1, "shelf", release=3)


def by_a_machine_that_may_not_idle(shop):
    shop.resource("belt", no_idle=True)
    shop.task("make", 1, {"mill": 1, "belt": 1}, pausable=True)
    shop.task("pack", 1, "belt", release=3, after="make")


def by_its_batch(shop):
    shop.resource("oven", capacity=2, batch=True)
    shop.task("make", 1, {"mill": 1, "oven": 1}, pausable=True)
    shop.task("warm", 1, "oven")
    shop.task("pack", 1, release=3)
    shop.precedence("make", "warm", type="start_to_start", max_lag=0)
    shop.precedence("warm", "pack", max_lag=0)


def by_a_lag_in_working_time(shop):
    shop.task("make", 1, "mill", pausable=True)
    shop.task("pack", 1, "bench", release=3)
    shop.precedence("make", "pack", max_lag=0, working_time_of="bench")


def by_a_lag_from_a_member(shop):
    shop.task("make", 1, shop.pool("mills", "mill"), pausable=True)
    shop.task("pack", 1, release=3)
    shop.precedence("make", "pack", max_lag=0)


def by_a_lag_to_an_optional_task(shop):
    shop.task("make", 1, "mill", pausable=True)
    shop.group(shop.task("pack", 1, release=3, optional=True), select="one")
    shop.precedence("make", "pack", max_lag=0)


@pytest.mark.parametrize("method", EXACT)
@pytest.mark.parametrize(
    "held_up",
    [
        by_a_full_stock,
        by_a_machine_that_may_not_idle,
        by_its_batch,
        by_a_lag_in_working_time,
        by_a_lag_from_a_member,
        by_a_lag_to_an_optional_task,
    ],
)
def test_no_proof_is_claimed_where_it_is_best_to_start_just_before_a_break(held_up, method):
    """The end of 'make' is held up until 3, which is in the break."""
    shop = cm.Builder()
    shop.resource("mill", calendar=[{"start": 2, "end": 4, "capacity": 0}])
    held_up(shop)
    problem = shop.build()
    assert (optimum(problem, 1), optimum(problem, HALF)) == (6, 5.5)
    assert check_unrefuted(problem, HALF, method) == "feasible"


@pytest.mark.parametrize("method", EXACT)
def test_a_limit_on_the_span_may_be_met_between_the_steps(method):
    shop = cm.Builder()
    shop.job("gear", weight=2)
    shop.task("cut", 1, job="gear")
    shop.task("grind", 1, job="gear", release=3)
    shop.task("sweep", 3, after="cut", weight=0)
    problem = shop.build(limits={"total_span": 5})
    assert (optimum(problem, 1), optimum(problem, HALF)) == (6, 5.5)
    assert check_unrefuted(problem, HALF, method) in ("optimal", "feasible")
