"""Random plants with people, a setter, an oven and deliveries, and any other rule of a rich shop.

Whatever the rules, this is a valid schedule: wait for the last delivery, make one job at a time in
the order of their families, and then pass them all down the finishing line.
"""

from dataclasses import dataclass, field
from itertools import cycle, pairwise, permutations
from math import ceil
from random import Random
from typing import Annotated, Any, NamedTuple

from pydantic import Field, PositiveInt

from cpmodels.base.errors import located, unknown
from cpmodels.generators.plant import (
    DAY,
    MACHINE_MINUTES_PER_OPERATION,
    WEEK,
    changeover_minutes,
    minutes_by_machine,
    weekdays,
)
from cpmodels.generators.sizes import require_few_items, require_few_numbers, require_few_tasks
from cpmodels.problems.builder import Builder
from cpmodels.problems.problem import Problem

USUAL_RULES = ("skills", "setter", "oven", "deliveries")
# Each job has one of these, in turn, between two operations that follow one another.
_PAIR_RULES = ("holds", "same", "different", "consecutive", "routes", "working_time", "buffer")
OTHER_RULES = (
    *_PAIR_RULES,
    *("forbidden", "from_any", "orders", "no_idle", "same_order_as", "overtime", "shifts"),
)

_HOUR, _SHIFT = 60, 960  # Minutes.
_CREWS = (0, 0, 1, 1, 1, 2)
_PEOPLE_PER_MACHINE = 0.7
_FIRING_MINUTES = (90, 120, 180)  # By recipe.


def rich_shop(
    seed: int,
    *,
    jobs: PositiveInt = 8,
    operations: Annotated[int, Field(ge=3)] = 5,
    centres: PositiveInt | None = None,
    families: PositiveInt = 6,
    add: str = "",
    omit: str = "",
    objective: str = "total_tardiness",
) -> Problem:
    """Times are minutes from a Monday morning. Orders arrive faster than they can be made.

    The plant has the `USUAL_RULES`. `add` and `omit` name rules, as in ``holds+shifts``, or `all`.
    """
    centres = centres or round(1.6 * jobs**0.3)
    require_few_tasks(jobs=jobs, operations=operations)
    require_few_items(centres=centres)
    require_few_numbers(centres=centres, pairs_of_families=3 * families**2)
    rules = {*USUAL_RULES, *_rules("add", add, OTHER_RULES)} - _rules("omit", omit, USUAL_RULES)
    plant = _Plant(Random(seed), rules, jobs, operations, centres, min(families, jobs))
    # Without a price, every order that may be skipped would be, and overtime is not allowed.
    prices = {"skipped": DAY * ("orders" in rules), "overload": int("overtime" in rules)}
    weights = {name: price for name, price in prices.items() if price} | {objective: 1}
    return plant.shop.build(objective=weights if len(weights) > 1 else objective)


def _rules(option: str, text: str, all_means: tuple[str, ...]) -> set[str]:
    names, known = set(text.replace("+", " ").replace(",", " ").split()), USUAL_RULES + OTHER_RULES
    with located(option):
        for name in sorted(names - {"all", *known}):
            raise unknown("rule", name, known)
    return names.union(all_means) if "all" in names else names


class _Centre(NamedTuple):
    machines: list[str]
    skill: str


@dataclass
class _Step:
    """A task in the making. On any of its machines it also `uses` and `gives` the same."""

    name: str
    minutes: dict[str, int]
    uses: dict[str, int] = field(default_factory=dict)
    gives: dict[str, int] = field(default_factory=dict)
    fields: dict[str, Any] = field(default_factory=dict)

    def modes(self) -> list[dict[str, Any]]:
        return [
            {"duration": minutes, "uses": {machine: 1, **self.uses}, "gives": self.gives}
            for machine, minutes in self.minutes.items()
        ]


class _Plant:
    """Fills a builder. Each resource is sized so that it is about as busy as the machines."""

    def __init__(
        self,
        random: Random,
        rules: set[str],
        jobs: int,
        operations: int,
        centres: int,
        families: int,
    ) -> None:
        self.shop, self._random, self._rules = Builder(), random, rules
        self._operations = operations
        self._families = [f"F{number}" for number in range(1, families + 1)]
        sizes = [3, *(random.randint(2, 3) for _ in range(centres - 1))]
        self._machines = sum(sizes)
        self._slowdown = WEEK / (5 * _SHIFT) if "shifts" in rules else 1
        # The minutes from one finished job to the next, and those for all jobs.
        self._pace = operations * MACHINE_MINUTES_PER_OPERATION * self._slowdown / self._machines
        self._span = ceil(jobs * self._pace)
        self._weeks = 2 + 2 * self._span // WEEK
        self._hours = {"calendar": weekdays(_SHIFT, self._weeks)} if "shifts" in rules else {}
        self._centres = [self._add_centre(at + 1, size) for at, size in enumerate(sizes)]
        if "skills" in rules:
            self._add_people()
        self._add_shared_resources()
        steel = [random.randint(1, 5) for _ in range(jobs)]
        if "deliveries" in rules:
            self._add_deliveries(sum(steel))
        pair_rules = cycle([rule for rule in _PAIR_RULES if rule in rules] or [""])
        ordered = self._families + random.choices(self._families, k=jobs - families)
        for number, (family, amount) in enumerate(zip(ordered, steel, strict=True), start=1):
            self._add_job(number, family, amount, next(pair_rules))

    def _add_centre(self, number: int, size: int) -> _Centre:
        """The setter serves the first centre, whose three machines are enough to keep one busy."""
        machines = [f"C{number}M{at}" for at in range(1, size + 1)]
        setups = self._setups(attended="setter" in self._rules and number == 1)
        for machine in machines:
            self.shop.resource(machine, setups_pause=bool(self._hours), **self._hours)
            for pair, fields in setups.items():
                self.shop.setup(machine, *pair, **fields)
        return _Centre(machines, f"skill{number}")

    def _setups(self, attended: bool) -> dict[tuple[str | None, str], dict[str, Any]]:
        first, *others = families = self._families
        pairs: list[Any] = list(permutations(families, 2))
        fields: dict[str, Any] = {"uses": "setter"} if attended else {}
        if "from_any" in self._rules:
            pairs, fields = [(None, family) for family in families], {**fields, "from_any": True}
        setups = {pair: {"duration": changeover_minutes(self._random), **fields} for pair in pairs}
        if "forbidden" in self._rules and others:
            setups[others[-1], first] = {"forbidden": True}
        return setups

    def _add_people(self) -> None:
        """They stand in a ring, and each centre's skill is known to those who are nearest."""
        count = max(3, round(_PEOPLE_PER_MACHINE * self._machines))
        people = [self.shop.resource(f"P{at + 1}", **self._hours) for at in range(count)]
        passed = 0
        for machines, skill in self._centres:
            first = passed * count // self._machines
            ring = people[first:] + people[:first]
            self.shop.pool(skill, *ring[: len(machines) + 1])
            passed += len(machines)

    def _add_shared_resources(self) -> None:
        firing = 1.5 * sum(_FIRING_MINUTES) / len(_FIRING_MINUTES)  # A job takes 1 or 2 places.
        clamped = 2 * MACHINE_MINUTES_PER_OPERATION * self._slowdown
        overtime = {"overtime_cost": 1, "overtime_limit": ceil(self._machines / 10)}
        resources: dict[str, tuple[str, dict[str, Any]]] = {
            "setter": ("setter", self._hours),
            "oven": ("oven", {"batch": True, "capacity": max(3, ceil(firing / self._pace / 0.7))}),
            "holds": ("fixtures", {"capacity": ceil(1.2 * clamped / self._pace)}),
            "routes": ("contractor", {"capacity": 2}),
            "working_time": ("lab", {"calendar": weekdays(8 * _HOUR, self._weeks)}),
            "buffer": ("buffer", {"kind": "stock", "capacity": 3 + self._machines // 3}),
            "overtime": ("porters", {"capacity": ceil(self._machines / 6), **overtime}),
        }
        for name, fields in (resources[rule] for rule in resources if rule in self._rules):
            self.shop.resource(name, **fields)
        if "same_order_as" in self._rules:
            self.shop.resource("paint", same_order_as="pack")
        if self._rules & {"same_order_as", "no_idle"}:
            self.shop.resource("pack", no_idle="no_idle" in self._rules)

    def _add_deliveries(self, needed: int) -> None:
        """The steel comes in equal lots, a little more slowly than the orders."""
        count = max(1, min(self._span // (6 * _HOUR), needed - 1))
        lot, every = ceil(needed / (count + 1)), 5 * ceil(0.8 * self._span / count / 5)
        deliveries = [{"time": every * at, "amount": lot} for at in range(1, count + 1)]
        self.shop.stock("steel", initial=lot, deliveries=deliveries)

    def _add_job(self, number: int, family: str, steel: int, pair_rule: str) -> None:
        random, job = self._random, f"J{number}"
        fired = 2 * self._operations // 3
        paired = random.randrange(fired - 1)
        sizes = [len(centre.machines) for centre in self._centres]
        route = random.choices(self._centres, sizes, k=self._operations)
        crews = random.choices(_CREWS, k=self._operations)
        if pair_rule in ("same", "different", "consecutive"):
            route[paired + 1], crews[paired], crews[paired + 1] = route[paired], 1, 1
        steps = [
            self._operation(f"{job}.{at}", centre, crew, family)
            for at, (centre, crew) in enumerate(zip(route, crews, strict=True), start=1)
        ]
        if "oven" in self._rules:
            steps[fired] = self._firing(steps[fired].name, family)
        if "deliveries" in self._rules:
            steps[0].uses["steel"] = steel
        steps += self._finishing(job)
        self.shop.job(job, **self._dates(steps), weight=random.choice([1, 1, 2, 4]))
        for before, after in pairwise(steps):
            self.shop.precedence(before.name, after.name)
        if pair_rule == "routes":
            steps.append(self._alternative(steps, paired))
        elif pair_rule:
            self._add_pair_rule(pair_rule, steps[paired], steps[paired + 1], route[paired])
        if "orders" in self._rules and number % 3 == 1 and pair_rule != "routes":
            self._select("all_or_none", *steps)
        for step in steps:
            self.shop.task(step.name, modes=step.modes(), job=job, **step.fields)

    def _operation(self, name: str, centre: _Centre, crew: int, family: str) -> _Step:
        step = _Step(name, minutes_by_machine(self._random, centre.machines))
        is_heavy, may_pause = self._random.random() < 0.25, self._random.random() < 0.5
        step.fields |= {"family": family, "pausable": may_pause and "shifts" in self._rules}
        if crew and "skills" in self._rules:
            step.uses[centre.skill] = crew
        if is_heavy and "overtime" in self._rules:
            step.uses["porters"] = 1
        return step

    def _firing(self, name: str, family: str) -> _Step:
        recipe = self._families.index(family) % len(_FIRING_MINUTES)
        minutes = _FIRING_MINUTES[recipe] - 10 * self._random.randint(0, 2)
        places = {"oven": self._random.randint(1, 2)}
        return _Step(name, {"oven": minutes}, places, fields={"family": f"H{recipe + 1}"})

    def _finishing(self, job: str) -> list[_Step]:
        """The line comes last and needs nothing else, so it can always wait for all the jobs."""
        line = ["pack"] if "no_idle" in self._rules else []
        return [
            _Step(f"{job}.{machine}", {machine: ceil(self._pace * self._random.uniform(0.6, 1.1))})
            for machine in (["paint", "pack"] if "same_order_as" in self._rules else line)
        ]

    def _dates(self, steps: list[_Step]) -> dict[str, int]:
        release = _HOUR * self._random.randint(0, 3 * self._span // (4 * _HOUR))
        work = self._slowdown * sum(min(step.minutes.values()) for step in steps)
        return {"release": release, "due": release + round(work * self._random.uniform(1.1, 1.8))}

    def _add_pair_rule(self, rule: str, first: _Step, second: _Step, centre: _Centre) -> None:
        pair = first.name, second.name
        choices = [*centre.machines, *[centre.skill] * ("skills" in self._rules)]
        match rule:
            case "holds":
                self.shop.group(*pair, holds={"fixtures": 1})
            case "same" | "different":
                self.shop.group(*pair, **{rule: choices})
            case "consecutive":
                self.shop.group(*pair, same=centre.machines, consecutive=True)
            case "working_time":
                minutes = 30 * self._random.randint(1, 4)
                self.shop.precedence(*pair, min_lag=minutes, working_time_of="lab")
            case "buffer":
                first.gives["buffer"] = second.uses["buffer"] = self._random.randint(1, 3)

    def _alternative(self, steps: list[_Step], at: int) -> _Step:
        """A contractor can do two operations, but more slowly."""
        first, second, following = steps[at : at + 3]
        minutes = 3 * (min(first.minutes.values()) + min(second.minutes.values())) // 2
        material = {name: amount for name, amount in first.uses.items() if name == "steel"}
        outside = _Step(f"{first.name}x", {"contractor": minutes}, material)
        if at:
            self.shop.precedence(steps[at - 1].name, outside.name)
        self.shop.precedence(outside.name, following.name)
        self._select("all_or_none", first, second)
        self._select("one", first, outside)
        return outside

    def _select(self, rule: str, *steps: _Step) -> None:
        for step in steps:
            step.fields["optional"] = True
        self.shop.group([step.name for step in steps], select=rule)
