"""What the oracle for rich shops looks up in a description, with times in whole steps."""

from fractions import Fraction
from functools import cache
from math import inf


class Facts:
    def __init__(self, problem, unit):
        self.problem, self.unit = problem, int(unit) if unit % 1 == 0 else Fraction(unit)
        for lookup in ("steps", "capacity", "open_until", "is_attended", "setup"):
            setattr(self, lookup, cache(getattr(self, lookup)))
        tasks, resources = problem.tasks, problem.resources
        self.task = {each.name: each for each in tasks}
        self.resource = {each.name: each for each in resources}
        self.composites = {each.name: each for each in problem.composites}
        self.stages = [
            {stage: 1} if isinstance(stage, str) else stage
            for stage in (
                problem.objective if isinstance(problem.objective, tuple) else [problem.objective]
            )
        ]
        self.named = {*problem.limits, *(name for stage in self.stages for name in stage)}
        jobs = [(job, [t.name for t in tasks if t.job == job.name]) for job in problem.jobs]
        self.jobs = [each for each in jobs if each[1]] + [(t, [t.name]) for t in tasks if not t.job]
        self.job_number = {name: at for at, (_, names) in enumerate(self.jobs) for name in names}
        self.sequences = [self.sequence(*each) for each in problem.sequences.items()]
        self.overtime = {r.name: self.most_overtime(r) for r in resources if r.kind == "renewable"}
        self.machines = set(filter(self.is_machine, self.overtime))
        self.stocks = [each for each in resources if each.kind == "stock"]
        self.ovens = [each.name for each in resources if each.batch]
        self.ordered_alike = [(r.name, r.same_order_as) for r in resources if r.same_order_as]
        with_setups = {setup.resource for setup in problem.setups}
        self.changing = [r.name for r in resources if r.no_idle or r.name in with_setups]
        self.last_date = self.steps(max(date for date in self.dates() if date is not None))

    def steps(self, time):
        assert time % self.unit == 0
        return time // self.unit

    def dates(self):
        """After these, one time is like any other. A deadline only ever favours earlier times."""
        yield self.problem.now
        for part in (*self.problem.jobs, *self.problem.tasks):
            yield from (part.release, part.due if self.counts("total_earliness") else 0)
        for task in self.problem.tasks:
            yield from (task.start, task.setup_start)
        for each in self.problem.resources:
            yield from (delivery.time for delivery in each.deliveries)
            yield from (end for p in each.calendar + each.unattended for _, end in repeats(p))

    def counts(self, criterion, among=None):
        """Whether the objective or a limit names it, be it through composites."""
        return any(
            self.counts(criterion, self.composites[name].weights)
            if name in self.composites
            else name == criterion
            for name in among or self.named
        )

    def most_overtime(self, resource):
        if resource.overtime_cost is None or not self.counts("overload"):
            return 0
        return inf if resource.overtime_limit is None else resource.overtime_limit

    def is_held(self, name):
        return self.resource[name].kind in ("renewable", "pool")

    def is_machine(self, name):
        own = self.resource[name]
        amounts = {mode.uses.get(name, 0) for task in self.problem.tasks for mode in task.modes}
        highest = max([own.capacity, *(period.capacity for period in own.calendar)])
        return highest <= 1 and amounts <= {0, 1} and own.overtime_cost is None

    def with_members(self, names):
        return {member for name in names for member in self.resource[name].members or [name]}

    def capacity(self, name, step):
        own, time = self.resource[name], step * self.unit
        found = [p.capacity for p in own.calendar if any(a <= time < b for a, b in repeats(p))]
        return [own.capacity, *found][-1]

    def open_until(self, name, step):
        return sum(self.capacity(name, at) > 0 for at in range(step))

    def is_attended(self, name, step):
        away = (span for period in self.resource[name].unattended for span in repeats(period))
        return not any(since < step * self.unit < until for since, until in away)

    def setup(self, machine, before, after):
        """Between two tasks. None comes before the first."""
        since, to = (name and (self.task[name].family or name) for name in (before, after))
        entries = [s for s in self.problem.setups if (s.resource, s.to) == (machine, to)]
        own = [each for each in entries if not each.from_any and each.from_ == since]
        after_any = [each for each in entries if each.from_any and since != to]
        return next(iter(own + after_any), None)

    def sequence(self, machine, names):
        """A job stands for its next task on the machine."""
        users = [t for t in self.problem.tasks if all(m.uses.get(machine) for m in t.modes)]
        order = []
        for name in names:
            of_job = (t.name for t in users if t.job == name and t.name not in order)
            order.append(name if name in self.task else next(of_job))
        return order


def repeats(period):
    shifts = [repeat * (period.every or 0) for repeat in range(period.times or 1)]
    return [(period.start + shift, period.end + shift) for shift in shifts]
