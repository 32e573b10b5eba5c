"""Seeded mixes of a rich shop's rules with everything else, small enough for brute force."""

from fractions import Fraction
from itertools import permutations, product
from random import Random

import cpmodels as cm

RULES = [
    *["pool", "stock", "batch", "no_idle", "same_order_as", "overtime_limit", "optional"],
    *["same", "different", "holds", "consecutive", "select", "setter", "forbidden"],
    *["working_time_of", "peak", "total_span", "skipped"],
]
TYPES = ["end_to_start", "end_to_start", "start_to_start", "end_to_end", "start_to_end"]
CRITERIA = [
    *["makespan", "total_completion", "total_flow", "total_tardiness"] * 3,
    *["max_lateness", "max_tardiness", "tardy_jobs", "total_earliness", "total_setup", "cost"],
    *["feasibility", "makespan", "total_completion"],
]
PEOPLE = ["ann", "bob", "cy"]


def rich_shop(random, rules=None, pauses=False):
    """A problem with these `RULES` or with a few at random, and a unit that divides its times.

    With `pauses` it has three tasks and many breaks, so its optimum may lie between the steps.
    """
    mix = _Mix(random, rules or random.sample(RULES, random.choice([1, 2, 2, 3, 3, 4, 5])), pauses)
    return mix.problem(), mix.unit


def with_rule(rule, seed):
    """The same, with one given rule beside the older ones."""
    return rich_shop(Random(f"{rule} {seed}"), [rule])


class _Mix:
    """Three to five tasks on the machines a and b. A method for each rule adds it to the parts."""

    def __init__(self, random, rules, pauses):
        self.random, self.rules = random, rules
        self.share_pausable = 0.8 if pauses else random.choice([0, 0, 0, 0.6])
        self.share_closed = 0.8 if pauses else 0.35
        self.unit = random.choice([1, 1, 1, 60, Fraction(1, 4)])
        self.resources, self.criteria, self.weights = {}, list(CRITERIA), {}
        self.precedences, self.groups, self.setups, self.fields = [], [], {}, {}
        for name in "ab":
            self.resource(name, **self.some(0.4, setups_pause=True))
        size = 3 if pauses else random.choice([3, 3, 4, 4, 4, 5])
        size = max(size, 4 * ("same_order_as" in rules))
        self.jobs = [{"name": "X", "due": self.time(1, 7)}, {"name": "Y", **self.dated()}]
        self.jobs[0] |= self.some(0.15, exclusive=True)
        self.jobs[1] |= self.some(0.1, release=self.time(1, 2), deadline=self.time(8, 12))
        jobs = ["X", "X", *random.choices(["Y", "Y", None], k=2), random.choice(["X", "Y", None])]
        self.tasks = [self.task(f"t{at}", job) for at, job in enumerate(jobs[:size])]

    def problem(self):
        self.older_rules()
        for rule in sorted(self.rules, key=RULES.index):
            getattr(self, rule)()
        for _ in range(self.random.choice([0, 0, 0, 1, 2])):
            self.oddity()
        self.pins_and_deadlines()
        self.sequence()
        parts = {"jobs": self.jobs, "tasks": self.tasks, "precedences": self.precedences}
        return cm.Problem(
            resources=[{"name": name, **fields} for name, fields in self.resources.items()],
            setups=list(self.setups.values()),
            groups=self.groups,
            **(parts | self.fields | self.objective()),
        )

    # Draws.

    def chance(self, probability):
        return self.random.random() < probability

    def time(self, least, most):
        return self.random.randint(least, most) * self.unit

    def some(self, probability, **fields):
        return {name: value for name, value in fields.items() if self.chance(probability)}

    def some_tasks(self, least, most=4):
        return self.random.sample(
            self.tasks, self.random.randint(least, min(most, len(self.tasks)))
        )

    def some_modes(self, least):
        """Of at least so many tasks."""
        chosen = (task["modes"] for task in self.some_tasks(least))
        return [m for modes in chosen for m in modes if m is modes[0] or self.chance(0.6)]

    def dated(self):
        return self.some(0.7, due=self.time(0, 7), weight=self.random.choice([0, 0.5, 2, 2, 3]))

    def period(self, **fields):
        start = self.time(0, 4)
        repeats = {"every": self.time(2, 3), "times": 2} if self.chance(0.1) else {}
        return {"start": start, "end": start + self.time(1, 2), **repeats, **fields}

    # The older rules.

    def resource(self, name, capacity=1, **fields):
        """A renewable one, unless it is there already."""
        if name not in self.resources:
            closed = self.period(capacity=self.random.choice([0, 0, capacity - 1]))
            self.resources[name] = (
                {"capacity": capacity, **fields}
                | self.some(self.share_closed, calendar=[closed])
                | self.some(0.5, unit_cost=self.random.randint(1, 3))
                | self.some(0.06, unattended=[self.period()], budget=self.time(7, 14))
            )
            self.criteria.append(f"consumption:{name}")
        return name

    def task(self, name, job):
        machines = self.random.sample("ab", 2) if self.chance(0.3) else self.random.choice("aab")
        return (
            {"name": name, "job": job, "modes": list(map(self.mode, machines))}
            | self.some(0.8, family=self.random.choice("ppq"))
            | self.some(self.share_pausable, pausable=True)
            | self.some(0.2, blocking=True, release=self.time(1, 3))
            | ({} if job else self.dated())
        )

    def mode(self, machine):
        return {"duration": 0 if self.chance(0.06) else self.time(1, 3), "uses": {machine: 1}}

    def older_rules(self):
        for before, after in [("t0", "t1"), ("t2", "t3")][: len(self.tasks) // 2]:
            if self.chance(0.55):
                no_wait = self.some(0.1, max_lag=0)
                self.precedences.append({"before": before, "after": after, **no_wait})
        if self.chance(0.25):
            self.lag()
        if self.chance(0.2):
            self.crew()
        if self.chance(0.1):
            self.resources["power"] = {"kind": "consumable", "budget": 5, "unit_cost": 1.5}
            for mode in self.some_modes(2):
                mode["uses"]["power"] = self.random.randint(0, 2)
        if self.chance(0.25):
            self.changeovers(self.random.choice("aab"))

    def lag(self, **fields):
        before, after = (task["name"] for task in self.some_tasks(2, 2))
        if self.chance(0.7):
            before, after = sorted([before, after])
        least = self.time(-2, 3)
        most = self.some(0.3, max_lag=least + self.time(0, 4))
        arc = {"type": self.random.choice(TYPES), "min_lag": least, **most, **fields}
        if arc == {"type": "end_to_start", "min_lag": 0, **fields}:
            before, after = sorted([before, after])  # A cycle of plain precedences is no input.
        self.precedences.append({"before": before, "after": after, **arc})

    def crew(self):
        if "crew" not in self.resources:
            self.resource("crew", self.random.choice([2, 2, 3]))
            for mode in self.some_modes(2):
                mode["uses"]["crew"] = self.random.choice([1, 1, 1.5, 2, 2])
            if self.chance(0.3):
                self.overtime("crew")
        return "crew"

    def overtime(self, name):
        self.resources[name]["overtime_cost"] = self.random.choice([0, 0.5, 1, 1])
        self.criteria += ["overload"] * 6

    def families(self):
        return sorted({task.get("family", task["name"]) for task in self.tasks})

    def setup(self, machine, before, after, **fields):
        """Any family comes `before` if that is "*"."""
        since = {"from_any": True} if before == "*" else {"from": before}
        self.setups[machine, before, after] = {"resource": machine, "to": after, **since, **fields}

    def changeovers(self, machine, **fields):
        pairs = list(product(["*", None, *self.families()], self.families()))
        for before, after in self.random.sample(pairs, min(len(pairs), self.random.randint(3, 5))):
            duration = 0 if self.chance(0.1) else self.time(1, 2)
            self.setup(machine, before, after, duration=duration, **self.some(0.85, **fields))
        self.criteria.append("total_setup")

    def oddity(self):
        """A resource in a role for which it was not made."""
        renewable = [name for name, each in self.resources.items() if "kind" not in each]
        name, mode = self.random.choice(renewable), self.some_modes(1)[0]
        attended = [each for each in self.setups.values() if "uses" in each]
        match self.random.randrange(7):
            case 0:
                self.group(1, 2, holds={name: 1})
            case 1 if attended:
                self.random.choice(attended)["uses"] = {name: 1}
            case 2:
                shift = {"start": self.time(0, 1), "end": self.time(8, 11), "capacity": 1}
                self.resources[name] |= {"capacity": 0, "calendar": [shift]}
            case 3:
                self.resources[name]["unattended"] = [self.period(end=self.time(5, 6))]
            case 4:
                mode["duration"] = 0
            case 5:
                mode["uses"].setdefault(self.random.choice(list(self.resources)), 0)
            case 6 if not any(each.get("batch") for each in self.resources.values()):
                self.resources[name]["batch"] = True

    def pins_and_deadlines(self):
        """Without deadlines the solvers' horizon is tested, but brute force is slow."""
        size = len(self.tasks)
        is_open = self.chance({3: 0.85, 4: 0.3, 5: 0}[size])
        deadline = None if is_open else self.time(2 * size + 4, 2 * size + 6)
        for task in self.tasks:
            task["deadline"] = self.time(4, 8) if self.chance(0.04) else deadline
            task |= self.some(0.03, start=self.time(0, 6), mode=len(task["modes"]) - 1)
        self.fields |= self.some(0.12, now=self.time(1, 2))

    def sequence(self):
        on_a = [t["name"] for t in self.tasks if all(m["uses"].get("a") for m in t["modes"])]
        if len(on_a) > 1 and self.chance(0.25 if "optional" in self.rules else 0.08):
            self.fields["sequences"] = {"a": on_a}

    def objective(self):
        """The `weights` that the rules ask for go in a sum, a list, a composite or limits."""
        first, second, limited = (self.random.choice(self.criteria) for _ in range(3))
        weights = {first: 1} | self.some(0.25, **{second: 0.5}) | self.weights
        most = self.time(4, 24)
        if limited.startswith("peak") or limited in ("tardy_jobs", "skipped"):
            most = self.random.randint(1, 3)
        fields = {"objective": weights, "limits": self.some(0.15, **{limited: most})}
        if len(weights) == 1:
            return fields | {"objective": next(iter(weights))}
        if self.chance(0.15):
            return fields | {"objective": list(reversed(weights))}
        if self.chance(0.08):
            own = {"name": "own", "weights": weights, "combine": self.random.choice(["sum", "max"])}
            own |= self.some(0.5, targets={first: self.time(0, 4)})
            return fields | {"objective": "own", "composites": [own]}
        return fields

    # The rules of a rich shop.

    def pool(self):
        """Of people, whose skills may overlap, or of the two machines."""
        if self.chance(0.3):
            pools = {"either": ["a", "b"]}
            for task in self.some_tasks(2, 3):
                task["modes"] = [self.mode("either")]
        else:
            pools = {"welders": PEOPLE[:2]} | self.some(0.4, fitters=PEOPLE[self.chance(0.7) :])
            for name in sorted({name for members in pools.values() for name in members}):
                self.resource(name, self.random.choice([1, 1, 1, 1, 2]))
            self.take_people(pools)
        for name, members in pools.items():
            self.resources[name] = {"kind": "pool", "members": members}
            self.criteria += [f"consumption:{name}", f"peak:{name}", "cost"]
            for task in self.tasks:
                if name in task["modes"][0]["uses"] and self.chance(0.08):
                    free = [each for each in members if each not in task["modes"][0]["uses"]]
                    task["assigned"] = {name: [self.random.choice(free)]}

    def take_people(self, pools):
        for task in self.some_tasks(2, 3):
            uses = task["modes"][0]["uses"]
            if self.chance(0.6):
                uses.pop("a", None)
            uses[self.random.choice(list(pools))] = self.random.choice([1, 1, 1, 2])
            if max(uses.values()) == 1 and self.chance(0.25):
                uses[self.random.choice(["ann", *pools])] = 1
        if self.chance(0.4):
            self.tasks[-1]["modes"][-1]["uses"]["bob"] = 1
            self.tasks[-1]["modes"][-1]["uses"].pop("welders", None)
        if self.chance(0.1):
            self.overtime("ann")
        elif self.resources["ann"]["capacity"] == 1 and self.chance(0.2):
            self.changeovers("ann")

    def stock(self):
        """Just about enough arrives in all, and late."""
        for task in self.some_tasks(2):
            gives = self.chance(0.5 if task["name"] in ("t0", "t2") else 0.15)
            amount = self.random.choice([1, 1, 1.5, 2, 2, 3])
            for mode in task["modes"]:
                mode.setdefault("gives" if gives else "uses", {})["bolts"] = amount
                if self.chance(0.1):
                    mode["uses"]["bolts"], mode["gives"] = 1, {"bolts": 2}
        first = [task["modes"][0] for task in self.tasks]
        lack = sum(m["uses"].get("bolts", 0) - m.get("gives", {}).get("bolts", 0) for m in first)
        initial = self.random.randint(0, 2)
        late = max(lack - initial, 0) + self.random.choice([0, 0, 1, 2])
        amounts = [late - 1, 1] if late > 1 and self.chance(0.5) else [late] * (late > 0)
        self.resources["bolts"] = {
            "kind": "stock",
            "initial": initial,
            "deliveries": [{"time": self.time(0, 6), "amount": each} for each in amounts],
            **self.some(0.4, capacity=max(initial + late - lack, self.random.randint(2, 3))),
            **self.some(0.3, unit_cost=2),
        }
        self.criteria.append("consumption:bolts")

    def batch(self):
        oven = self.resource("oven", self.random.choice([2, 2, 3]), batch=True)
        if self.chance(0.1):
            self.overtime(oven)
        for mode in self.some_modes(3):
            if self.chance(0.85):
                mode["uses"] = {n: x for n, x in mode["uses"].items() if n not in ("a", "b")}
            mode["uses"][oven] = self.random.choice([1, 1, 1, 1, 2])
        if "ann" in self.resources and self.chance(0.3):  # An oven may be a member too.
            self.resources["welders"]["members"] = ["ann", "bob", oven]

    def no_idle(self):
        """A late release tempts the machine to wait."""
        for machine in self.random.choice(["a", "a", "ab"]):
            self.resources[machine]["no_idle"] = True
        self.random.choice(self.tasks[1:])["release"] = self.time(4, 6)
        self.criteria += ["total_completion", "total_flow", "total_tardiness"] * 5

    def same_order_as(self):
        """Two jobs pass both machines, often in opposite directions."""
        self.resources["b"]["same_order_as"] = "a"
        self.precedences += [{"before": f"t{at}", "after": f"t{at + 1}"} for at in (0, 2)]
        routes = self.random.choice(["abab", "abba", "abba"])
        for task, machine in zip(self.tasks, routes, strict=False):
            if self.chance(0.7):
                del task["modes"][1:]
            uses = task["modes"][0]["uses"]
            if uses.keys() & {"a", "b"}:
                others = {name: x for name, x in uses.items() if name not in ("a", "b")}
                task["modes"][0]["uses"] = {machine: 1, **others}
            if not task["job"] and self.chance(0.8):
                task |= {"job": "Y", "due": None, "weight": 1}

    def overtime_limit(self):
        self.overtime(self.crew())
        self.resources["crew"] |= {"capacity": 2, "overtime_limit": self.random.choice([0.5, 1, 1])}
        for mode in self.some_modes(3):
            mode["uses"]["crew"] = self.random.choice([1, 1.5, 2, 2])
        self.spread()
        if self.chance(0.9):
            self.weights["overload"] = self.random.choice([0, 0.25])

    def spread(self):
        """Some tasks leave the machines, so that other rules decide whether they overlap."""
        for mode in self.some_modes(1):
            mode["uses"].pop("a", None)

    def optional(self):
        """Something must speak for running them."""
        for task in self.some_tasks(1, 3):
            task["optional"] = True
        if self.chance(0.6):
            self.weights["skipped"] = self.time(2, 9)

    def group(self, least=2, most=3, **fields):
        tasks = self.some_tasks(least, most)
        self.groups.append({"tasks": [task["name"] for task in tasks], **fields})
        return tasks

    def sharing(self, field, most):
        """Tasks with a choice, of members or else of machines."""
        pools = [name for name, each in self.resources.items() if each.get("kind") == "pool"]
        if pools and self.chance(0.7):
            pool = self.random.choice(pools)
            users = [t["name"] for t in self.tasks if pool in t["modes"][0]["uses"]]
            if len(users) > 1:
                return self.groups.append({"tasks": users[:most], field: [pool]})
        names = self.random.choice([["a", "b"], ["a", "b"], ["a"], list(self.resources)[-2:]])
        for task in self.group(2, most, **{field: names}):
            if len(task["modes"]) == 1 and self.chance(0.8):
                task["modes"].append(self.mode("b" if "a" in task["modes"][0]["uses"] else "a"))
        return None

    def same(self):
        self.sharing("same", 3)

    def different(self):
        self.sharing("different", 2)

    def holds(self):
        """A jig that another task or another group wants too, or something that is there."""
        self.spread()
        held = self.crew() if self.chance(0.25) else self.resource("jig")
        inside = self.group(1 if self.chance(0.1) else 2, 2, holds={held: 1})
        outside = [task for task in self.tasks if task not in inside]
        if self.chance(0.5):
            self.groups.append({"tasks": [task["name"] for task in outside], "holds": {held: 1}})
        else:
            outside[0]["modes"][0]["uses"][held] = 1
        self.criteria.append(f"peak:{held}")

    def consecutive(self):
        """Mostly in the order of the precedences, and with a wait in which another task fits."""
        tasks = self.group(2, self.random.choice([2, 2, 3]), consecutive=True)
        if self.chance(0.85):
            tasks.sort(key=self.tasks.index)
            self.groups[-1]["tasks"].sort()
        tasks[-1]["release"] = self.time(2, 6)

    def select(self):
        for _ in range(self.random.choice([1, 1, 2])):
            for task in self.group(
                select=self.random.choice(["one", "at_least_one", "all_or_none"])
            ):
                task["optional"] = task.get("optional") or self.chance(0.85)

    def setter(self):
        """The setter has breaks or other work. A task may use only one machine that needs one."""
        wanted = [name for name in ("crew", "bob") if name in self.resources and self.chance(0.6)]
        setter = wanted[0] if wanted else self.resource("setter")
        if not wanted and self.chance(0.5):
            self.random.choice(self.tasks)["modes"][0]["uses"][setter] = 1
        for machine in self.random.choice(["a", "ab", "ab"]):
            self.changeovers(machine, uses={setter: 1})
        self.setup("a", "*", self.families()[0], duration=self.time(1, 2), uses={setter: 1})
        for task in self.tasks:
            task |= self.some(0.05, setup_start=self.time(0, 4))
        self.criteria += [f"peak:{setter}", "cost"]

    def forbidden(self):
        """After a family, as the first, after any other family, or after the same one."""
        for task, family in zip(self.tasks, "ppqrq", strict=False):
            task["family"] = family if self.chance(0.8) else self.random.choice("pqr")
        families = self.families()
        pairs = [*permutations(families, 2), *product([None], families[1:])] * 6
        pairs += [(before, after) for after in families for before in ("*", after)]
        for machine in self.random.choice(["a", "a", "aa", "ab"]):
            self.setup(machine, *self.random.choice(pairs), forbidden=True)

    def working_time_of(self):
        clock = "a" if self.chance(0.25) else self.resource("office")
        self.resources[clock]["calendar"] = [self.period(capacity=0) for _ in range(2)]
        self.lag(working_time_of=clock)
        if self.chance(0.6):
            lag = {"min_lag": self.time(1, 2), "working_time_of": clock}
            self.precedences.append({"before": "t0", "after": "t1", **lag})

    def peak(self):
        there = [name for name in ("welders", "oven", "jig", "setter") if name in self.resources]
        name = self.random.choice(there) if there and self.chance(0.7) else self.crew()
        self.weights[f"peak:{name}"] = self.time(1, 4)

    def total_span(self):
        self.weights["total_span"] = self.random.choice([1, 2, 4])

    def skipped(self):
        for task in self.some_tasks(2):
            task["optional"] = True
        self.weights["skipped"] = self.time(1, 8)
