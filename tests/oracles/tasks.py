"""The tests' oracle. It reads only the description, and shares no logic with the package."""

from fractions import Fraction
from itertools import product

import numpy as np

from tests.oracles.batch_lab import lab_optimum
from tests.oracles.level import level_optimum
from tests.oracles.rich_shop import rich_optimum
from tests.oracles.robot_cell import cell_optimum, coupled_optimum

OWN_SHAPES = {
    "batch_lab": lab_optimum,
    "level": level_optimum,
    "robot_cell": cell_optimum,
    "coupled_tasks": coupled_optimum,
}


def optimum(problem, unit):
    """The best value, or None if there is no schedule. A shop for makespan needs no `unit`."""
    if problem.kind in OWN_SHAPES:
        return OWN_SHAPES[problem.kind](problem, unit)
    if problem._rich_rule:
        return rich_optimum(problem, unit)
    return shop_makespan(problem) if unit is None else by_every_start(problem, Fraction(unit))


def by_every_start(problem, unit, steps=None):
    """Try every mode and every start below `steps` times `unit`, and judge each by the rules."""
    steps = steps or _generous_horizon(problem, unit)
    values = [
        value
        for modes in product(*(task.modes for task in problem.tasks))
        if (value := _Candidates(problem, modes, unit, steps).best()) is not None
    ]
    return min(values, default=None)


def _generous_horizon(problem, unit):
    """Every date, then every duration and every lag, one after the other, and then some."""
    dates = [
        time or 0 for part in (*problem.jobs, *problem.tasks) for time in (part.release, part.due)
    ]
    for resource in problem.resources:
        periods = resource.calendar + resource.unattended
        dates += [p.end + (p.every or 0) * ((p.times or 1) - 1) for p in periods]
    work = sum(max(mode.duration for mode in task.modes) for task in problem.tasks)
    lags = sum(max(arc.min_lag, -(arc.max_lag or 0), 0) for arc in problem.precedences)
    return int((max(dates) + work + lags) / unit) + 2


class _Candidates:
    """All the schedules with given modes: a column of starts for each task, counted in units."""

    def __init__(self, problem, modes, unit, steps):
        self.problem, self.unit = problem, unit
        self.mode = {task.name: mode for task, mode in zip(problem.tasks, modes, strict=True)}
        self.times = np.arange(steps + max(self.steps(mode.duration) for mode in modes))
        self.start = {}
        count = 1
        for task in problem.tasks:
            self.start = {name: np.repeat(each, steps) for name, each in self.start.items()}
            self.start[task.name] = np.tile(np.arange(steps), count)
            self.keep(self.in_window(task) & self.in_order() & self.attended(task))
            self.keep(self.within_capacities())
            count = len(self.start[task.name])

    def steps(self, time):
        assert (time / self.unit).denominator == 1
        return int(time / self.unit)

    def end(self, name):
        return self.start[name] + self.steps(self.mode[name].duration)

    def keep(self, valid):
        if valid is not True:
            self.start = {name: each[valid] for name, each in self.start.items()}

    def in_window(self, task):
        valid = True
        for part in (task, *(job for job in self.problem.jobs if job.name == task.job)):
            valid &= self.start[task.name] >= self.steps(part.release)
            if part.deadline is not None:
                valid &= self.end(task.name) <= self.steps(part.deadline)
        return valid

    def attended(self, task):
        valid = True
        used = [r for r in self.problem.resources if self.mode[task.name].uses.get(r.name)]
        for period in (period for resource in used for period in resource.unattended):
            for repeat in range(period.times or 1):
                shift = repeat * (period.every or 0)
                since, until = self.steps(period.start + shift), self.steps(period.end + shift)
                for time in (self.start[task.name], self.end(task.name)):
                    valid &= (time <= since) | (time >= until)
        return valid

    def in_order(self):
        valid, event = True, {"start": self.start.get, "end": self.end}
        for arc in self.problem.precedences:
            if arc.before in self.start and arc.after in self.start:
                first, second = arc.type.split("_to_")
                lag = event[second](arc.after) - event[first](arc.before)
                valid &= lag >= self.steps(arc.min_lag)
                if arc.max_lag is not None:
                    valid &= lag <= self.steps(arc.max_lag)
        return valid

    def excess(self, amounts, capacity):
        """For each schedule, the load above capacity summed over time. Amounts are in halves."""
        load = np.zeros((len(next(iter(self.start.values()))), len(self.times)), dtype=np.int8)
        for name, start in self.start.items():
            since = self.times - self.times[:, None]
            running = (since >= 0) & (since < self.steps(self.mode[name].duration))
            if amounts.get(name):
                load += (running * int(2 * amounts[name])).astype(np.int8)[start]
        return np.maximum(load - (2 * capacity).astype(np.int8), 0).sum(axis=1)

    def capacity(self, resource):
        capacity = np.full(len(self.times), float(resource.capacity))
        for period in resource.calendar:
            for repeat in range(period.times or 1):
                shift = repeat * (period.every or 0)
                span = slice(self.steps(period.start + shift), self.steps(period.end + shift))
                capacity[span] = period.capacity
        return capacity

    def excess_of(self, resource):
        amounts = {name: mode.uses.get(resource.name) for name, mode in self.mode.items()}
        return self.excess(amounts, self.capacity(resource))

    def is_soft(self, resource):
        named = "overload" in (*self.weights(), *self.problem.limits)
        return named and resource.overtime_cost is not None

    def within_capacities(self):
        valid = True
        for resource in self.problem.resources:
            if resource.kind == "renewable" and not self.is_soft(resource):
                valid &= self.excess_of(resource) == 0
        for job in self.problem.jobs:
            if job.exclusive:
                own = {task.name: 1 for task in self.problem.tasks if task.job == job.name}
                valid &= self.excess(own, np.ones(len(self.times))) == 0
        return valid

    def weights(self):
        objective = self.problem.objective
        return {objective: 1} if isinstance(objective, str) else objective

    def consumption(self, resource):
        return sum(
            mode.uses.get(resource.name, 0) * (mode.duration if resource.kind == "renewable" else 1)
            for mode in self.mode.values()
        )

    def jobs(self):
        """Each job with its completion in every schedule."""
        for job in self.problem.jobs:
            if ends := [self.end(t.name) for t in self.problem.tasks if t.job == job.name]:
                yield job, np.max(ends, axis=0) * float(self.unit)
        for task in self.problem.tasks:
            if task.job is None:
                yield task, self.end(task.name) * float(self.unit)

    def criterion(self, name):
        resources = self.problem.resources
        done = [(float(job.weight), float(job.release), job.due, end) for job, end in self.jobs()]
        late = [(w, (end - float(due)).round(9)) for w, _, due, end in done if due is not None]
        return {
            "feasibility": lambda: 0,
            "makespan": lambda: np.max([end for *_, end in done], axis=0),
            "max_lateness": lambda: np.max([by for _, by in late], axis=0),
            "max_tardiness": lambda: np.max([by for _, by in late], axis=0).clip(0),
            "total_tardiness": lambda: sum(w * by.clip(0) for w, by in late),
            "total_earliness": lambda: sum(w * (-by).clip(0) for w, by in late),
            "tardy_jobs": lambda: sum(w * (by > 0) for w, by in late),
            "total_completion": lambda: sum(w * end for w, *_, end in done),
            "total_flow": lambda: sum(w * (end - release) for w, release, _, end in done),
            "cost": lambda: float(sum(r.unit_cost * self.consumption(r) for r in resources)),
            "overload": lambda: sum(
                float(r.overtime_cost * self.unit / 2) * self.excess_of(r)
                for r in resources
                if self.is_soft(r)
            ),
            **{f"consumption:{r.name}": lambda r=r: float(self.consumption(r)) for r in resources},
        }[name]()

    def best(self):
        resources = self.problem.resources
        if any(r.budget is not None and self.consumption(r) > r.budget for r in resources):
            return None
        nought = np.zeros(len(next(iter(self.start.values()))))
        value = nought + sum(float(w) * self.criterion(c) for c, w in self.weights().items())
        for name, limit in self.problem.limits.items():
            value[nought + self.criterion(name) > float(limit) + 1e-7] = np.inf
        least = value.min(initial=np.inf)
        return None if least == np.inf else Fraction(least).limit_denominator(10_000)


def shop_makespan(problem):
    """The least makespan of a shop: try every order of the tasks, and every mode of each."""
    exclusive = {job.name for job in problem.jobs if job.exclusive}
    before = {
        task.name: [arc.before for arc in problem.precedences if arc.after == task.name]
        for task in problem.tasks
    }
    best = None

    def extend(ends, free):
        nonlocal best
        makespan = max(ends.values(), default=0)
        if best is not None and makespan >= best:
            return
        if len(ends) == len(problem.tasks):
            best = makespan
        for task in problem.tasks:
            if task.name in ends or any(name not in ends for name in before[task.name]):
                continue
            for mode in task.modes:
                held = [*mode.uses, *([("job", task.job)] if task.job in exclusive else [])]
                held = held if mode.duration else []
                waits = [ends[name] for name in before[task.name]] + [free.get(h, 0) for h in held]
                end = max(waits, default=0) + mode.duration
                extend({**ends, task.name: end}, {**free, **dict.fromkeys(held, end)})

    extend({}, {})
    return best
