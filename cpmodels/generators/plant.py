"""Random plants: work centres with shifts and changeovers, and orders with due dates."""

from itertools import permutations
from random import Random
from typing import Any

from pydantic import PositiveInt

from cpmodels.generators.sizes import require_few_items, require_few_numbers, require_few_tasks
from cpmodels.problems.builder import Builder
from cpmodels.problems.problem import Problem

DAY, WEEK = 1440, 7 * 1440  # Minutes.
_SHIFTS = (480, 720, 960)
MACHINE_MINUTES_PER_OPERATION = 85  # With its share of the changeovers.


def plant(
    seed: int,
    *,
    jobs: PositiveInt = 40,
    operations: PositiveInt = 5,
    centres: PositiveInt | None = None,
    families: PositiveInt = 8,
) -> Problem:
    """Times are minutes from a Monday morning. Orders arrive faster than they can be made.

    By default there are more work centres for more jobs.
    """
    require_few_tasks(jobs=jobs, operations=operations)
    require_few_items(centres=centres or 1)
    require_few_numbers(centres=centres or round(jobs**0.3), pairs_of_families=4 * families**2)
    random, shop = Random(seed), Builder()
    sizes = [random.randint(1, 4) for _ in range(centres or round(jobs**0.3))]
    shifts = [random.choice(_SHIFTS) for _ in sizes]
    daily_minutes = [size * shift for size, shift in zip(sizes, shifts, strict=True)]
    days = 1 + jobs * operations * MACHINE_MINUTES_PER_OPERATION * 7 // (5 * sum(daily_minutes))
    kinds = [f"F{number}" for number in range(1, families + 1)]
    machines = [
        _add_centre(shop, random, f"C{at + 1}", size, weekdays(shift, 4 + days // 2), kinds)
        for at, (size, shift) in enumerate(zip(sizes, shifts, strict=True))
    ]
    for number in range(1, jobs + 1):
        release = DAY * random.randint(0, 3 * days // 4)
        due = release + DAY * random.randint(0, 2) + min(_SHIFTS)
        job = shop.job(f"J{number}", release=release, due=due, weight=random.choice([1, 1, 2, 4]))
        _add_route(shop, random, job, random.choices(machines, sizes, k=operations), kinds)
    return shop.build(objective="total_tardiness")


def weekdays(shift: int, weeks: int) -> list[dict[str, int]]:
    """A calendar that is open for the first `shift` minutes of each weekday."""
    nights = {"start": shift, "end": DAY, "every": DAY, "times": 7 * weeks}
    weekends = {"start": 5 * DAY, "end": WEEK, "every": WEEK, "times": weeks}
    return [{**each, "capacity": 0} for each in (nights, weekends)]


def changeover_minutes(random: Random) -> int:
    return 5 * random.randint(2, 12)


def minutes_by_machine(random: Random, machines: list[str]) -> dict[str, int]:
    """An operation takes much the same time on each machine of a work centre."""
    minutes = random.randint(15, 120)
    return {machine: round(minutes * random.uniform(0.85, 1.15)) for machine in machines}


def _add_centre(
    shop: Builder, random: Random, name: str, size: int, calendar: Any, families: list[str]
) -> list[str]:
    machines = [f"{name}M{number}" for number in range(1, size + 1)]
    changeovers = {pair: changeover_minutes(random) for pair in permutations(families, 2)}
    for machine in machines:
        shop.resource(machine, calendar=calendar, setups_pause=True)
        for (before, after), minutes in changeovers.items():
            shop.setup(machine, before, after, minutes)
    return machines


def _add_route(
    shop: Builder, random: Random, job: str, centres: list[list[str]], families: list[str]
) -> None:
    family, previous = random.choice(families), list[str]()
    for step, machines in enumerate(centres, start=1):
        minutes = minutes_by_machine(random, machines)
        rules: dict[str, Any] = {"family": family, "pausable": random.random() < 0.5}
        previous = [shop.task(f"{job}.{step}", machines=minutes, job=job, after=previous, **rules)]
