"""Shops of some hundred tasks, each of which is hard for a list scheduler in its own way."""

from itertools import pairwise, permutations
from random import Random

import cpmodels as cm

JOBS, STEPS = 40, 5
NIGHTS = [{"start": 480, "end": 600, "capacity": 0, "every": 600, "times": 40}]


def _shop(task=lambda job, step: {}, job=lambda job: {}, flow=False, machines=1):
    """`task` and `job` give further fields. Returns a builder, and each job's tasks."""
    shop, random, routes = cm.Builder(), Random(1), []
    shop.pool("crew", *(f"P{number}" for number in range(6)))
    for number in range(JOBS):
        name, route = shop.job(f"J{number}", **job(number)), []
        for step, centre in enumerate(range(STEPS) if flow else random.sample(range(8), STEPS)):
            fields = task(number, step)
            uses, gives = fields.pop("uses", {}), fields.pop("gives", {})
            modes = [
                {
                    "duration": random.randint(5, 40),
                    "uses": {f"M{centre}{own}": 1, **uses},
                    "gives": gives,
                }
                for own in ["", "b"][:machines]
            ]
            route.append(
                shop.task(f"{name}.{step}", modes=modes, job=name, after=route[-1:], **fields)
            )
        routes.append(route)
    return shop, routes


def _crewed(job, step):
    return {"uses": {"crew": 1}}


def blocking():
    return _shop(lambda job, step: {"uses": {"crew": 1}, "blocking": True})[0].build()


def no_wait():
    shop, routes = _shop(_crewed)
    for route in routes:
        for pair in pairwise(route):
            shop.precedence(*pair, max_lag=0)
    return shop.build()


def oven_soon_after():
    shop, routes = _shop()
    shop.resource("oven", batch=True, capacity=4)
    for number, route in enumerate(routes):
        shop.task(f"H{number}", 50 + 10 * (number % 3), "oven", family=f"F{number % 2}")
        shop.precedence(route[-1], f"H{number}", max_lag=60)
    return shop.build()


def no_idle_line():
    shop, _ = _shop(flow=True)
    for step in range(STEPS):
        shop.resource(f"M{step}", no_idle=True, same_order_as="M0" if step else None)
    return shop.build()


def one_order():
    shop, _ = _shop()
    shop.resource("M1", same_order_as="M0"), shop.resource("M2", same_order_as="M1")
    return shop.build()


def _tank(capacity, emptied_by):
    fields = {1: {"gives": {"tank": 5}}, emptied_by: {"uses": {"tank": 5}}}
    shop, _ = _shop(lambda job, step: dict(fields.get(step, {})))
    shop.stock("tank", capacity=capacity)
    return shop.build()


def small_tank():
    return _tank(10, 3)


def no_tank():
    return _tank(0, 2)


def fixtures_by_day():
    shop, routes = _shop()
    shop.resource("jig", capacity=4, calendar=NIGHTS)
    for route in routes:
        shop.group(route, holds={"jig": 1})
    return shop.build()


def light_to_dark():
    shop, _ = _shop(lambda job, step: {"family": f"C{job % 4}"})
    for before, after in permutations(range(4), 2):
        shop.setup("M0", f"C{before}", f"C{after}", 5, forbidden=after < before)
    return shop.build()


def too_many_orders():
    shop, routes = _shop(
        lambda job, step: {"optional": True},
        lambda job: {"deadline": 200 + 5 * job, "weight": 1 + job % 7},
    )
    for route in routes:
        shop.group(route, select="all_or_none")
    return shop.build(objective="skipped")


def level_load():
    shop, _ = _shop(lambda job, step: {"uses": {"power": 1 + (job + step) % 9}})
    shop.resource("power", capacity=100)
    return shop.build(objective="peak:power", limits={"makespan": 30 * JOBS})


def little_in_progress():
    return _shop(job=lambda job: {"deadline": 25 * JOBS})[0].build(objective="total_span")


def just_in_time():
    shop, _ = _shop(_crewed, lambda job: {"due": 150 + 20 * job})
    return shop.build(objective={"total_earliness": 1, "total_tardiness": 2})


def twin_jobs():
    shop, routes = _shop(flow=True, machines=2)
    for one, other in zip(routes[::2], routes[1::2], strict=True):
        shop.group(one[1], other[1], consecutive=True, same=["M1", "M1b"])
    return shop.build()


def four_eyes():
    shop, routes = _shop(lambda job, step: {"uses": {"crew" if step < 4 else "checkers": 1}})
    shop.pool("checkers", "P0", "P1")
    for route in routes:
        shop.group(route[:4], same=["crew"])
        shop.group(route[3:], different=["crew"])
    return shop.build()


def hired_hands():
    shop, _ = _shop(lambda job, step: {"uses": {"hands": 1}}, lambda job: {"deadline": 28 * JOBS})
    shop.resource("hands", capacity=4, overtime_cost=1, overtime_limit=1)
    return shop.build(objective="overload")


def wages():
    shop, _ = _shop(_crewed)
    for number in range(6):
        shop.resource(f"P{number}", unit_cost=10 + 2 * number)
    return shop.build(objective="cost", limits={"makespan": 30 * JOBS})


def laboratory_hours():
    shop, routes = _shop()
    shop.resource("lab", calendar=NIGHTS)
    for route in routes:
        shop.precedence(*route[1:3], min_lag=30, max_lag=90, working_time_of="lab")
    return shop.build(objective="total_flow")


def all_rules():
    return cm.generate("rich_shop:jobs=30:operations=6:add=all")


SHOPS = [
    *(blocking, no_wait, oven_soon_after, no_idle_line, one_order, small_tank, no_tank),
    *(fixtures_by_day, light_to_dark, too_many_orders, level_load, little_in_progress),
    *(just_in_time, twin_jobs, four_eyes, hired_hands, wages, laboratory_hours, all_rules),
]
