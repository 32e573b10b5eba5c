"""Seeded problems small enough for brute force, with the awkward cases that generators avoid."""

from fractions import Fraction
from itertools import combinations
from random import Random

import cpmodels as cm

MACHINES = ["a", "b", "c"]


def job_shop(random):
    shop, unit = cm.Builder(), _unit(random)
    for job in range(3):
        steps = [{random.choice(MACHINES): _duration(random) * unit} for _ in range(3 - job // 2)]
        shop.route(f"J{job}", *steps)
    return shop.build()


def flexible_job_shop(random):
    shop, unit = cm.Builder(), _unit(random)
    jobs = [shop.job(name, exclusive=random.random() < 0.6) for name in "XY"]
    names = [f"t{number}" for number in range(6)]
    for name in random.sample(names, len(names)):
        able = random.choices(MACHINES, k=2 if name == "t0" else random.randint(1, 3))
        modes = [{"duration": _duration(random) * unit, "uses": {on: 1}} for on in able]
        shop.task(name, modes=modes, job=random.choice(jobs))
    for before, after in combinations(names, 2):
        if random.random() < 0.2:
            shop.precedence(before, after)
    return shop.build()


def _unit(random):
    return random.choice([1, 1, 60, Fraction(1, 10), Fraction(1, 3)])


def _duration(random):
    return 0 if random.random() < 0.08 else random.randint(1, 9)


def small_problem(variant, seed):
    return globals()[variant](Random(seed))
