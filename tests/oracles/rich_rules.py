"""The rules and criteria of a rich shop, judged step by step, for the oracle in rich_shop.py.

Times are whole numbers of steps. `times` gives the start and end of some of the running tasks.
While others are missing, a rule objects only to what they cannot mend, and a criterion is at most
its final value.
"""

from collections import defaultdict
from functools import cache
from itertools import combinations, pairwise, permutations, product
from math import inf

from tests.oracles.rich_facts import Facts


class Way:
    """A task's mode, with the members that it takes from each pool."""

    def __init__(self, facts: Facts, task, number, assigned):
        self.number, self.assigned, self.mode = number, assigned, task.modes[number]
        self.duration = facts.steps(self.mode.duration)
        self.uses = {name: amount for name, amount in self.mode.uses.items() if amount}
        self.uses |= {member: 1 for members in assigned.values() for member in members}
        self.held = {n: x for n, x in self.uses.items() if self.duration and facts.is_held(n)}
        self.oven = next((name for name in self.held if facts.resource[name].batch), None)
        self.pauses = task.pausable and self.duration > 0
        self.facts, self.done = facts, cache(self._done)

    def _done(self, start):
        """When its own work is done, or None if it cannot start then."""
        if not self.pauses:
            return start + self.duration
        steps = range(start, max(start, self.facts.last_date) + self.duration)
        worked = [at for at in steps if all(self.facts.capacity(r, at) for r in self.held)]
        enough = len(worked) >= self.duration and worked[0] == start
        return worked[self.duration - 1] + 1 if enough else None


class Rules:
    """For one choice of the tasks that run, and of a way for each."""

    def __init__(self, facts: Facts, ways):
        self.facts, self.problem, self.ways = facts, facts.problem, ways
        self.users = defaultdict(list)
        for name, way in ways.items():
            for resource in way.held:
                self.users[resource].append(name)
        self.arcs = [a for a in self.problem.precedences if a.before in ways and a.after in ways]
        self.groups = [(group, self.running(group.tasks)) for group in self.problem.groups]
        self.jobs = [(job, self.running(names)) for job, names in facts.jobs]
        self.sequences = [self.running(names) for names in facts.sequences]
        self.blocked_by = defaultdict(list)
        for arc in self.arcs:
            if facts.task[arc.before].blocking and ways[arc.before].duration:
                self.blocked_by[arc.before].append(arc.after)

    def running(self, names):
        return [name for name in names if name in self.ways]

    def is_whole(self, times):
        return len(times) == len(self.ways)

    # Rules that need no times.

    def allows_the_choice(self):
        mandatory = all(task.optional or task.name in self.ways for task in self.problem.tasks)
        return (
            mandatory
            and all(self.selects(*each) and self.shares(*each) for each in self.groups)
            and self.within_budgets({})
        )

    def selects(self, group, running):
        count = len(running)
        return {
            None: True,
            "one": count == 1,
            "at_least_one": count >= 1,
            "all_or_none": count in (0, len(group.tasks)),
        }[group.select]

    def shares(self, group, running):
        same, different = map(self.facts.with_members, (group.same, group.different))
        used = [set(self.ways[name].uses) for name in running]
        return all(a & same == b & same and not a & b & different for a, b in combinations(used, 2))

    def within_budgets(self, setups):
        budgeted = (each for each in self.problem.resources if each.budget is not None)
        return all(self.consumption(each.name, setups) <= each.budget for each in budgeted)

    # Rules of time. `setups` gives each task's set-up with `uses`, and its start.

    def allows_alone(self, name, start, end):
        task, way, steps = self.facts.task[name], self.ways[name], self.facts.steps
        done = way.done(start)
        if done is None or end < done or (end > done and not way.oven):
            return False
        for part in (task, *(job for job in self.problem.jobs if job.name == task.job)):
            if start < steps(part.release):
                return False
            if part.deadline is not None and end > steps(part.deadline):
                return False
        if not all(self.facts.is_attended(used, at) for used in way.uses for at in (start, end)):
            return False
        return (
            start >= steps(self.problem.now) if task.start is None else start == steps(task.start)
        )

    def allows(self, times):
        return (
            all(self.keeps_lag(arc, times) for arc in self.arcs)
            and self.keeps_sequences_and_jobs_apart(times)
            and self.within_capacities(times, {})
            and all(self.batches(oven, times) for oven in self.facts.ovens)
            and all(self.keeps_level(stock, times) for stock in self.facts.stocks)
            and all(self.changes_over(machine, times) for machine in self.facts.changing)
            and all(self.keeps_job_order(*pair, times) for pair in self.facts.ordered_alike)
            and all(self.follow(g.tasks, times) for g in self.problem.groups if g.consecutive)
        )

    def keeps_lag(self, arc, times):
        if arc.before not in times or arc.after not in times:
            return True
        first = times[arc.before][arc.type.startswith("end")]
        second = times[arc.after][arc.type.endswith("end")]
        lag, steps = second - first, self.facts.steps
        if clock := arc.working_time_of:
            if arc.min_lag >= 0 and second < first:
                return False
            lag = self.facts.open_until(clock, second) - self.facts.open_until(clock, first)
        return steps(arc.min_lag) <= lag and (arc.max_lag is None or lag <= steps(arc.max_lag))

    def keeps_sequences_and_jobs_apart(self, times):
        for names in self.sequences:
            if any(a[1] > b[0] for a, b in pairwise(placed(names, times))):
                return False
        exclusive = (names for job, names in self.jobs if getattr(job, "exclusive", False))
        pairs = (pair for names in exclusive for pair in combinations(placed(names, times), 2))
        return not any(overlap(*pair) for pair in pairs)

    def leaves(self, name, times):
        if name not in self.blocked_by:
            return times[name][1]
        return max([times[name][1], *(start for start, _ in placed(self.blocked_by[name], times))])

    def load(self, resource, times, setups, in_breaks=False):
        """By step. A task that can pause needs nothing of a resource in that resource's breaks."""
        load = defaultdict(int)
        for name in self.users[resource]:
            if name in times:
                way = self.ways[name]
                for at in range(times[name][0], self.leaves(name, times)):
                    if in_breaks or not way.pauses or self.facts.capacity(resource, at):
                        load[at] += way.held[resource]
        for group, names in self.groups:
            if resource in group.holds and (spans := placed(names, times)):
                for at in range(min(spans)[0], max(end for _, end in spans)):
                    load[at] += group.holds[resource]
        for setup, start in setups.values():
            itself = setup.resource == resource and self.facts.resource[resource].setups_pause
            for at in range(start, start + self.facts.steps(setup.duration)):
                load[at] += max(setup.uses.get(resource, 0), int(itself))
        return load

    def excess(self, resource, times, setups):
        load, capacity = self.load(resource, times, setups), self.facts.capacity
        return [by for at, amount in load.items() if (by := amount - capacity(resource, at)) > 0]

    def within_capacities(self, times, setups):
        for resource, allowed in self.facts.overtime.items():
            if allowed < inf and max(self.excess(resource, times, setups), default=0) > allowed:
                return False
        return True

    def batches(self, oven, times):
        names = [name for name in self.users[oven] if name in times]
        stay = {name: (times[name][0], self.leaves(name, times)) for name in names}
        for a, b in combinations(names, 2):
            alike = times[a] == times[b] and self.facts.task[a].family == self.facts.task[b].family
            if overlap(stay[a], stay[b]) and not alike:
                return False
        if len(names) < len(self.users[oven]):
            return True
        ends_when_done = {(times[n][0], self.ways[n].done(times[n][0])) for n in names}
        return all(times[name] in ends_when_done for name in names)

    def keeps_level(self, stock, times):
        change = defaultdict(int, {0: stock.initial})
        for delivery in stock.deliveries:
            change[self.facts.steps(delivery.time)] += delivery.amount
        for name, way in self.ways.items():
            if stock.name in way.uses or stock.name in way.mode.gives:
                if name not in times:
                    return True
                change[times[name][0]] -= way.uses.get(stock.name, 0)
                change[times[name][1]] += way.mode.gives.get(stock.name, 0)
        levels = (sum(by for at, by in change.items() if at <= now) for now in change)
        return all(0 <= level <= stock.capacity for level in levels)

    def order(self, machine, times):
        return sorted((name for name in self.users[machine] if name in times), key=times.get)

    def changeovers(self, machine, times):
        """Each task with the one before it and their set-up, once the machine has all its tasks."""
        if len(order := self.order(machine, times)) == len(self.users[machine]):
            for before, after in pairwise([None, *order]):
                yield before, after, self.facts.setup(machine, before, after)

    def changes_over(self, machine, times):
        own, facts = self.facts.resource[machine], self.facts
        for before, after, setup in self.changeovers(machine, times):
            since, until = self.leaves(before, times) if before else 0, times[after][0]
            if own.setups_pause:
                since, until = facts.open_until(machine, since), facts.open_until(machine, until)
            idle = until - since - (facts.steps(setup.duration) if setup else 0)
            if idle < 0 or (setup and setup.forbidden):
                return False
            if idle and own.no_idle and before and all(n in times for n in self.awaited(before)):
                return False
        return True

    def awaited(self, name):
        return self.blocked_by.get(name, ())

    def keeps_job_order(self, one, other, times):
        def ahead(machine):
            jobs = [self.facts.job_number[name] for name in self.order(machine, times)]
            return set(combinations(jobs, 2))

        first, second = ahead(one), ahead(other)
        pairs = permutations(range(len(self.jobs)), 2)
        return not any((a, b) in first and (b, a) in second for a, b in pairs)

    def follow(self, names, times):
        for a, b in pairwise(names):
            if a in times and b in times:
                shared = self.facts.machines.intersection(self.ways[a].held, self.ways[b].held)
                if any((a, b) not in pairwise(self.order(each, times)) for each in shared):
                    return False
        return True

    def setup_choices(self, times):
        """Every valid way to time the set-ups that have `uses`, once all tasks are placed."""
        choices = {
            after: [(setup, at) for at in self.setup_starts(before, after, setup, times)]
            for machine in self.facts.changing
            for before, after, setup in self.changeovers(machine, times)
            if setup and setup.duration and any(setup.uses.values())
        }
        for chosen in product(*choices.values()):
            setups = dict(zip(choices, chosen, strict=True))
            if not setups or (
                self.within_budgets(setups) and self.within_capacities(times, setups)
            ):
                yield setups

    def setup_starts(self, before, after, setup, times):
        task, steps = self.facts.task[after], self.facts.steps
        since = self.leaves(before, times) if before else 0
        starts = range(since, times[after][0] - steps(setup.duration) + 1)
        if task.setup_start is not None:
            return [at for at in starts if at == steps(task.setup_start)]
        return [at for at in starts if task.start is not None or at >= steps(self.problem.now)]

    # Criteria, in the problem's own units.

    def consumption(self, resource, setups):
        timed = self.facts.is_held(resource)
        by_tasks = sum(
            way.uses.get(resource, 0) * (way.mode.duration if timed else 1)
            for way in self.ways.values()
        )
        return by_tasks + sum(s.uses.get(resource, 0) * s.duration for s, _ in setups.values())

    def values(self, names, times, setups):
        """Of the criteria and composites with these `names`."""
        return {name: self.value(name, times, setups) for name in names}

    def value(self, name, times, setups):
        if composite := self.facts.composites.get(name):
            parts = self.values(composite.weights, times, setups)
            parts |= {part: max(parts[part] - to, 0) for part, to in composite.targets.items()}
            terms = [by * parts[part] if by else 0 for part, by in composite.weights.items()]
            return max(terms) if composite.combine == "max" else sum(terms)
        what, _, resource = name.partition(":")
        if what == "consumption":
            return self.consumption(resource, setups)
        if what == "peak":
            return max(self.load(resource, times, setups, in_breaks=True).values(), default=0)
        if what in ("cost", "overload", "total_setup"):
            return getattr(self, what)(times, setups)
        return self.of_jobs(name, times)

    def cost(self, times, setups):
        priced = (each for each in self.problem.resources if each.unit_cost)
        return sum(each.unit_cost * self.consumption(each.name, setups) for each in priced)

    def overload(self, times, setups):
        priced = (each for each in self.problem.resources if each.overtime_cost)
        total = sum(r.overtime_cost * sum(self.excess(r.name, times, setups)) for r in priced)
        return total * self.facts.unit

    def total_setup(self, times, setups):
        found = (each for on in self.facts.changing for *_, each in self.changeovers(on, times))
        return sum(setup.duration for setup in found if setup)

    def of_jobs(self, name, times):
        unit, begun = self.facts.unit, []
        for job, names in self.jobs:
            if spans := placed(names, times):
                end = max(end for _, end in spans) * unit
                begun.append((job, min(spans)[0] * unit, end, len(spans) == len(names)))
        late = [(j.weight, end - j.due, over) for j, _, end, over in begun if j.due is not None]
        return {
            "feasibility": lambda: 0,
            "preemptions": lambda: 0,
            "skipped": lambda: sum(job.weight for job, names in self.jobs if not names),
            "makespan": lambda: max((end for _, _, end, _ in begun), default=0),
            "total_completion": lambda: sum(job.weight * end for job, _, end, _ in begun),
            "total_flow": lambda: sum(j.weight * (end - j.release) for j, _, end, _ in begun),
            "total_span": lambda: sum(j.weight * (end - start) for j, start, end, _ in begun),
            "max_lateness": lambda: max(
                (by for _, by, _ in late), default=0 if self.is_whole(times) else -inf
            ),
            "max_tardiness": lambda: max([0, *(by for _, by, _ in late)]),
            "total_tardiness": lambda: sum(weight * by for weight, by, _ in late if by > 0),
            "tardy_jobs": lambda: sum(weight for weight, by, _ in late if by > 0),
            "total_earliness": lambda: sum(-w * by for w, by, over in late if over and by < 0),
        }[name]()


def placed(names, times):
    return [times[name] for name in names if name in times]


def overlap(one, other):
    return max(one[0], other[0]) < min(one[1], other[1])
