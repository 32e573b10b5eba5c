"""The oracle for rich shops: every choice of tasks, modes, members, starts and set-up starts.

It reads only the description, and shares no logic with the package. All times are multiples of a
`unit`, and shifts and holidays are not read.
"""

from itertools import combinations, product

from tests.oracles.rich_facts import Facts
from tests.oracles.rich_rules import Rules, Way


def rich_optimum(problem, unit):
    """The best value, a tuple of them for a list of objectives, or None if nothing is valid."""
    search = _Search(problem, unit)
    for rules, times, setups in search.schedules():
        search.to_beat = search.worth(rules, times, setups)
    if search.to_beat is None or isinstance(problem.objective, tuple):
        return search.to_beat
    return search.to_beat[0]


def valid_schedules(problem, unit, random=None):
    """Each one up to the horizon, as a list of entries. Given `random`, in a random order."""
    for rules, times, setups in _Search(problem, unit, random).schedules():
        yield [
            {"task": name, "mode": way.number, "start": start * unit, "end": end * unit}
            | ({"assigned": way.assigned} if way.assigned else {})
            | ({"setup_start": setups[name][1] * unit} if name in setups else {})
            for name, way in rules.ways.items()
            for start, end in [times[name]]
        ]


def judge(problem, unit, entries, criteria=()):
    """The values of some `criteria`, or None if the entries are no valid schedule."""
    search = _Search(problem, unit)
    facts, steps = search.facts, search.facts.steps
    ways = {entry["task"]: _way_of(entry, facts) for entry in entries}
    if len(ways) < len(entries) or None in ways.values():
        return None
    rules = Rules(facts, ways)
    times = {entry["task"]: (steps(entry["start"]), steps(entry["end"])) for entry in entries}
    if not all(rules.allows_alone(name, *span) for name, span in times.items()):
        return None
    stated = {e["task"]: steps(e["setup_start"]) for e in entries if "setup_start" in e}
    if rules.allows_the_choice() and rules.allows(times):
        for setups in rules.setup_choices(times):
            is_meant = stated == {name: start for name, (_, start) in setups.items()}
            if is_meant and search.worth(rules, times, setups):
                return rules.values(criteria, times, setups)
    return None


def horizon(facts):
    """Some best schedule ends by then.

    Call a step after the last date *needed* if a task runs in it, or a set-up, or if it is among
    the first steps of a lag that must be that long. A set-up without `uses` is taken to run just
    before its task. Cut out any other step, and let everything later come one step earlier. No
    event passes another, no load rises, and each level of a stock is one that it had before. A gap
    on a `no_idle` machine has only needed steps. So no rule breaks and no criterion grows, and in
    the end only needed steps are left.
    """
    problem, needed = facts.problem, 0
    for task in problem.tasks:
        needed += max(mode.duration for mode in task.modes)
        for machine in facts.changing:
            into = (s for s in problem.setups if s.to == (task.family or task.name))
            needed += max((s.duration for s in into if s.resource == machine), default=0)
    needed += sum(max(arc.min_lag, -(arc.max_lag or 0), 0) for arc in problem.precedences)
    return facts.last_date + facts.steps(needed)


def _ways(task, facts):
    for number, mode in enumerate(task.modes):
        used = {name: amount for name, amount in mode.uses.items() if amount}
        pools = [name for name in used if facts.resource[name].kind == "pool"]
        for crews in product(*(combinations(facts.resource[p].members, used[p]) for p in pools)):
            assigned = dict(zip(pools, crews, strict=True))
            taken = [*used, *(member for crew in crews for member in crew)]
            pinned = all(set(task.assigned.get(p, ())) <= set(assigned[p]) for p in pools)
            if len(set(taken)) == len(taken) and pinned and task.mode in (None, number):
                yield Way(facts, task, number, assigned)


def _way_of(entry, facts):
    def in_order(assigned):
        return {pool: sorted(members) for pool, members in assigned.items() if members}

    stated = entry["mode"], in_order(entry.get("assigned", {}))
    ways = _ways(facts.task[entry["task"]], facts)
    return next((way for way in ways if (way.number, in_order(way.assigned)) == stated), None)


class _Search:
    """Depth first. It drops what already breaks a rule or a limit, or cannot be below `to_beat`."""

    def __init__(self, problem, unit, random=None):
        self.problem, self.facts, self.to_beat = problem, Facts(problem, unit), None
        self.mixed = (lambda some: random.sample(some, len(some))) if random else list

    def schedules(self):
        tasks, last = self.problem.tasks, horizon(self.facts)
        options = [[*_ways(task, self.facts), *[None] * task.optional] for task in tasks]
        for chosen in self.mixed(list(product(*options))):
            ways = {task.name: way for task, way in zip(tasks, chosen, strict=True) if way}
            rules = Rules(self.facts, ways)
            if rules.allows_the_choice() and self.promises(rules, {}):
                yield from self.extend(rules, {}, {n: self.spans(rules, n, last) for n in ways})

    def spans(self, rules, name, last):
        """In a batch, a task may end when any other is done."""
        way = rules.ways[name]
        peers = [rules.ways[other] for other in rules.users[way.oven]] if way.oven else [way]
        spans = {(start, peer.done(start) or start) for start in range(last + 1) for peer in peers}
        return self.mixed(sorted(s for s in spans if s[1] <= last and rules.allows_alone(name, *s)))

    def extend(self, rules, times, spans):
        """`spans` has the starts and ends that are left for each task that is not placed yet."""
        if not spans:
            for setups in self.mixed(list(rules.setup_choices(times))):
                if self.is_better(rules, times, setups):
                    yield rules, times, setups
            return
        left = {}
        for name, options in spans.items():
            left[name] = [span for span in options if self.promises(rules, times | {name: span})]
            if not left[name]:
                return
        name = min(left, key=lambda name: len(left[name]))
        for span in left.pop(name):
            if self.is_better(rules, times | {name: span}, {}):
                yield from self.extend(rules, times | {name: span}, left)

    def promises(self, rules, times):
        return self.is_better(rules, times, {}) and rules.allows(times)

    def is_better(self, rules, times, setups):
        worth = self.worth(rules, times, setups)
        return worth is not None and (self.to_beat is None or worth < self.to_beat)

    def worth(self, rules, times, setups):
        """The value of each objective in the list, or None if a limit is broken."""
        values = rules.values(self.facts.named, times, setups)
        if any(values[name] > most for name, most in self.problem.limits.items()):
            return None
        return tuple(
            sum(by * values[name] for name, by in stage.items() if by)
            for stage in self.facts.stages
        )
