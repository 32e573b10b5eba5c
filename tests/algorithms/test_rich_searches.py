"""The heuristics for rich shops at a real size, with bounds checks."""

from random import Random

import pytest

import cpmodels as cm
from cpmodels.solving.variants import Case
from tests.inputs import large_rich_shops
from tests.inputs.large_rich_shops import SHOPS
from tests.inputs.large_shops import large_shop


@pytest.mark.parametrize("shop", SHOPS)
def test_there_is_a_first_schedule_and_the_search_improves_it(shop):
    problem = shop()
    first = cm.solve(problem, "dispatch")
    better = cm.solve(problem, "list_search:2500", workers=1)
    assert len(problem.tasks) >= 200
    assert cm.check(problem, first) == cm.check(problem, better) == []
    assert better.objective < first.objective or first.status == "optimal"


def test_a_seed_repeats_the_search_and_a_start_is_followed():
    problem = large_rich_shops.all_rules()
    one, other = (cm.solve(problem, "list_search:400", workers=1, seed=5) for _ in range(2))
    assert one.schedule == other.schedule
    further = cm.solve(problem, "list_search:2500", workers=1, initial=one)
    assert further.objective < one.objective


def test_a_pool_has_a_seat_for_each_member_and_no_combinations():
    shop, random = cm.Builder(), Random(0)
    shop.pool("crew", *(f"P{number}" for number in range(40)))
    for number in range(500):
        shop.task(f"T{number}", random.randint(1, 20), {"crew": 3})
    problem = shop.build()
    assert len(Case(problem).data().duration) == 500 + 500 * 40
    assert cm.solve(problem, "dispatch:staggered").gap < 0.05


def in_one_order(line):
    first, *others = line.resources
    tied = (each.replace(same_order_as=first.name) for each in others)
    return line.replace(resources=[first, *tied])


@pytest.mark.parametrize("rules", ["flow", "flow setups", "flow releases", "flow no_wait"])
def test_a_flow_line_in_one_order_has_the_search_over_job_orders(rules):
    line = large_shop(rules, 0, "makespan", jobs=20)
    tied = cm.solve(in_one_order(line), "iterated_greedy:300", workers=1)
    assert tied.variant == "rich_shop"
    assert tied.objective <= cm.solve(in_one_order(line), "dispatch").objective


@pytest.mark.parametrize(
    ("problem", "reason"),
    [
        (lambda: in_one_order(large_shop("flow flexible", 0, "makespan")), "the same machines"),
        (large_rich_shops.no_idle_line, "is a pool"),
    ],
)
def test_the_search_over_job_orders_refuses_what_it_might_break(problem, reason):
    with pytest.raises(cm.InputError, match=reason):
        cm.solve(problem(), "iterated_greedy")


def test_no_other_heuristic_takes_a_rich_shop():
    fitting = set(cm.methods(large_rich_shops.small_tank()))
    assert fitting == {"auto", "cpsat", "minizinc", "dispatch", "list_search"}


def test_a_setup_that_has_begun_keeps_its_machine_and_its_setter():
    shop = cm.Builder()
    shop.task("begun", 2, "press", release=9, setup_start=2)
    shop.task("rush", 1, "press"), shop.task("other", 1, "saw")
    for machine, family in [("press", "begun"), ("press", "rush"), ("saw", "other")]:
        shop.setup(machine, None, family, 3, uses="setter", from_any=True)
    schedule = cm.solve(shop.build(now=3), "dispatch:earliest_start").schedule
    assert [entry.setup_start for entry in schedule] == [2, 11, 5]


def test_an_engine_leaves_no_needless_waiting():
    shop = cm.Builder()
    shop.pool("crew", "ann", "bob")
    shop.task("long", 20, "crew"), shop.task("short", 1, "crew", release=3)
    late = [
        {"task": "long", "start": 0, "end": 20, "assigned": {"crew": ["ann"]}},
        {"task": "short", "start": 15, "end": 16, "assigned": {"crew": ["bob"]}},
    ]
    assert cm.solve(shop.build(), "cpsat", initial=late).schedule["short"].start == 3
