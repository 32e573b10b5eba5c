"""Seeded problems small enough for brute force, with the awkward cases that generators avoid."""

from fractions import Fraction
from itertools import combinations
from random import Random

import cpmodels as cm
from tests.inputs.small_rich_shops import rich_shop

MACHINES = ["a", "b", "c"]

# The local searches, with so few iterations that they end by themselves.
BOUNDED = {
    "tabu": "tabu:300",
    "genetic": "genetic:200",
    "penalty": "penalty:20",
    "annealing": "annealing:40",
    "iterated_greedy": "iterated_greedy:100",
    "job_insertion": "job_insertion:100",
    "balancing": "balancing:1000",
    "flattening": "flattening:50",
    "list_search": "list_search:300",
    "lns": "lns:3",
}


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


def batch_lab(random):
    """Five experiments at most, and a unit of which the times are multiples."""
    unit, products, left = _unit(random), {"P": [], "Q": []}, random.randint(3, 5)
    while left:
        chain = [random.randint(1, 3) * unit for _ in range(random.randint(0, min(2, left)))]
        series = {"count": random.randint(not chain, min(3, left - len(chain)))}
        if not chain or random.random() < 0.2:
            series |= {"duration": random.randint(1, 2) * unit, "temperature": random.randint(0, 1)}
        mixture = {"name": f"m{left}", "phase_one": chain, "phase_two": series}
        products[random.choice("PQ")].append(mixture | {"temperature": random.choice([0, 0, 1])})
        left -= len(chain) + series["count"]
    starts = [random.randint(0, 9) for _ in range(random.randint(0, 4))]
    criteria = ["makespan", "total_completion", "total_bar_time"]
    lab = cm.BatchLab(
        bars=random.choice([1, 2, 2, 2]),
        capacity=random.randint(1, 3),
        **{
            step: {
                "duration": random.choice([0, 0, 1, 2]) * unit,
                "crews": random.choice([1, None]),
            }
            for step in ("fill", "filter", "wash")
        },
        days_off=[{"start": at * unit, "end": (at + random.randint(0, 3)) * unit} for at in starts],
        products=[{"name": name, "mixtures": each} for name, each in products.items()],
        objective=random.choice([*criteria, dict(zip(criteria, [1, 0.5, 2], strict=True))]),
    )
    return lab, unit


def level(random):
    """Eight parts at most, with any criterion and sometimes a limit."""
    parts = random.choices("abcd", [1, 2, 3, 6], k=random.randint(1, 8))
    criteria = ["max_abs", "sum_abs", "sum_sqr"]
    limits = {random.choice(criteria[1:]): Fraction(random.randint(4, 30), 4)}
    problem = cm.Level(
        demands={name: parts.count(name) for name in "abcd"},
        objective=random.choice(criteria),
        max_deviation=random.choice([None, None, None, 0.5, Fraction(5, 8), 0.75, 2]),
        limits=limits if random.random() < 0.2 else {},
    )
    return problem, None


def robot_cell(random):
    """Three parts, with many times of 0 and empty trips that may be slower than loaded ones."""
    unit, stations = _unit(random), random.random() < 0.5
    machines = random.choice([1, 2, 2] if stations else [1, 2, 3, 3, 3, 4])
    legs = machines + (1 if stations else -1)

    def times(count, *choices):
        return [random.choice(choices) * unit for _ in range(count)]

    parts = [{"name": name, "times": times(machines, 0, 1, 2, 4, 6, 9)} for name in "abc"]
    parts[0] |= {"transport": times(legs, 0, 1, 3)} if random.random() < 0.3 else {}
    parts[2] |= {"times": parts[1]["times"]} if random.random() < 0.2 else {}
    cell = cm.RobotCell(
        parts=parts,
        stations=stations,
        no_wait=random.random() < 0.3,
        bath=machines == 1 and stations and random.random() < 0.5,
        order=random.sample("abc", 3) if random.random() < 0.15 else None,
        **{
            name: times(legs, 0, 0, 1, 2)
            for name in ("transport", "unload", "load", "empty_travel")
        },
        **{
            name: random.choices([0, 0, 0, 1, None], k=machines)
            for name in ("input_buffers", "output_buffers")
        },
    )
    return cell, None


def coupled_tasks(random):
    """Four tasks at most, which are sometimes all alike."""
    unit, counts = _unit(random), random.choice([[4], [2, 2], [1, 1, 2], [1, 0, 1, 1], [3, 1]])
    drawn = [[random.randint(*span) * unit for span in [(1, 3), (0, 7), (1, 3)]] for _ in counts]
    tasks = [
        {"name": f"t{at}", "first": first, "gap": gap, "second": second, "count": counts[at]}
        for at, (first, gap, second) in enumerate(drawn)
    ]
    return cm.CoupledTasks(tasks=tasks), unit


def _unit(random):
    return random.choice([1, 1, 60, Fraction(1, 10), Fraction(1, 3)])


def _duration(random):
    return 0 if random.random() < 0.08 else random.randint(1, 9)


def small_problem(variant, seed):
    """A problem, and a unit of which its times are multiples; None for a plain shop."""
    random = Random(seed)
    if variant in OWN_SHAPES:
        return OWN_SHAPES[variant](random)
    if variant in PLAIN and seed % 2:
        return PLAIN[variant](random), None
    mix = _Mix(random, **MIXES[variant])
    return mix.problem(), mix.unit


OWN_SHAPES = {
    "batch_lab": batch_lab,
    "level": level,
    "robot_cell": robot_cell,
    "coupled_tasks": coupled_tasks,
    "rich_shop": rich_shop,
}
PLAIN = {"job_shop": job_shop, "flexible_job_shop": flexible_job_shop}
MIXES = {
    "job_shop": {},
    "flexible_job_shop": {"modes": True},
    "project": {"modes": True, "crews": True, "budgets": True, "lags": True},
    "variable_capacity": {"crews": True, "lags": True, "calendars": True},
    "operator_absence": {"modes": True, "absences": True, "independent": True},
    "general": dict.fromkeys(["modes", "crews", "budgets", "lags", "calendars", "absences"], True),
}
TYPES = ["end_to_start", "start_to_start", "end_to_end", "start_to_end"]
CRITERIA = [
    *["makespan", "max_lateness", "max_tardiness", "total_tardiness", "tardy_jobs"],
    *["total_earliness", "total_completion", "total_flow", "cost", "consumption:a", "feasibility"],
]


class _Mix:
    """Four tasks, with a random mix of the features that are switched on and of all criteria."""

    modes = crews = budgets = lags = calendars = absences = independent = False

    def __init__(self, random, **features):
        self.random, self.unit, self.builder = random, _unit(random), cm.Builder()
        vars(self).update(features)

    def problem(self):
        for name in "ab":
            self.builder.resource(name, **self.resource(name))
        if self.budgets:
            budget = self.random.randint(4, 9)
            self.builder.resource("stock", kind="consumable", budget=budget, unit_cost=1.5)
        exclusive = self.modes and not self.independent and self.chance(0.4)
        self.builder.job("X", due=self.time(1, 7), exclusive=exclusive)
        self.builder.job("Y", **self.window(), **self.dated())
        for number, job in enumerate(["X", "X", "Y", self.random.choice([None, "Y"])]):
            count = self.random.randint(1 + (number == 0), 2) if self.modes else 1
            fields = self.window() | ({} if job else self.dated())
            self.builder.task(
                f"t{number}", modes=[self.mode() for _ in range(count)], job=job, **fields
            )
        if not self.independent:
            self.add_precedences()
        return self.builder.build(**self.objective())

    def chance(self, probability):
        return self.random.random() < probability

    def time(self, least, most):
        return self.random.randint(least, most) * self.unit

    def some(self, probability, **fields):
        return {name: value for name, value in fields.items() if self.chance(probability)}

    def window(self):
        return self.some(0.2, release=self.time(1, 3)) | self.some(0.12, deadline=self.time(3, 12))

    def dated(self):
        return self.some(0.7, due=self.time(-1, 7), weight=self.random.choice([0, 0.5, 2, 3]))

    def resource(self, name):
        fields = self.some(0.7, unit_cost=self.random.randint(1, 3))
        if self.crews:
            fields["capacity"] = self.random.choice([2, 2, 2.5, 3])
        if self.budgets:
            fields |= self.some(0.2, budget=self.time(6, 18))
        if self.calendars:
            fields["calendar"] = [self.period() for _ in range(self.random.randint(name == "a", 2))]
            fields |= self.some(0.7, overtime_cost=self.random.choice([0, 1, 1, 2.5]))
        if self.independent:
            fields["capacity"] = self.random.choice([1, 1, 2])
        if self.absences and self.chance(1 if self.independent else 0.4):
            fields["unattended"] = [self.absence() for _ in range(self.random.randint(1, 2))]
        return fields

    def absence(self):
        start = self.time(0, 4)
        repeats = {"every": self.time(1, 3), "times": 2} if self.chance(0.3) else {}
        return {"start": start, "end": start + self.time(0, 4), **repeats}

    def period(self):
        start = self.time(0, 3)
        repeats = {"every": self.time(1, 3), "times": 2} if self.chance(0.3) else {}
        capacity = self.random.choice([0, 0, 1, 1, 4])
        return {"start": start, "end": start + self.time(0, 3), "capacity": capacity, **repeats}

    def mode(self):
        uses = {self.random.choice("ab"): self.random.choice([1, 1.5, 2, 2]) if self.crews else 1}
        if self.budgets:
            uses |= self.some(0.4, a=self.random.randint(0, 3), b=1)
            uses |= self.some(0.8, stock=self.random.randint(0, 3))
        return {"duration": 0 if self.chance(0.08) else self.time(1, 3), "uses": uses}

    def add_precedences(self):
        for before, after in [("t0", "t1"), ("t2", "t3")]:
            if self.chance(0.5):
                self.builder.precedence(before, after)
        for _ in range(self.random.randint(0, 2) if self.lags else 0):
            draw = self.random.choices if self.chance(0.15) else self.random.sample
            ends = (f"t{number}" for number in draw(range(4), k=2))
            least = self.time(-3, 2) or -self.unit
            most = self.some(0.4, max_lag=least + self.time(0, 4))
            self.builder.precedence(*ends, type=self.random.choice(TYPES), min_lag=least, **most)

    def objective(self):
        criteria = CRITERIA + ["overload"] * 4 * self.calendars
        first, second, limited = self.random.sample(criteria, 3)
        objective = {first: 2, second: 0.5} if self.chance(0.3) else first
        limit = self.random.randint(0, 2) if limited == "tardy_jobs" else self.time(0, 20)
        return {"objective": objective, "limits": self.some(0.3, **{limited: limit})}
