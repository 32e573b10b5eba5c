"""The objective, the limits and the budgets, in whole numbers."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from functools import cached_property
from operator import le, mul

from cpmodels.problems.description import Problem, allows_overtime
from cpmodels.problems.numbers import Number, show
from cpmodels.problems.objective import CONSUMPTION, JOB_CRITERIA, weights_of
from cpmodels.problems.parts import Mode, Resource
from cpmodels.translators.models.flat import NOT_FOR_MODELS, joined
from cpmodels.translators.models.grid import MAXIMA, weight_step
from cpmodels.translators.models.jobs import Jobs
from cpmodels.translators.models.resources import overtime_step
from cpmodels.translators.models.units import common_step, in_steps, require_small
from cpmodels.translators.models.windows import Windows

# The criteria that depend on the times. The kernels know them by their place here.
TIMED = ("makespan", *JOB_CRITERIA, "overload")


@dataclass(frozen=True, kw_only=True)
class Goal:
    """Minimise the weighted sum of some *terms*, each of which has a `most`.

    A term is a `criterion`, which depends on the times, or an *account*, which adds up a `charge`
    for each chosen mode: the cost, or one resource's consumption. A term that is only limited has
    the weight 0. The objective counts in units of `objective_step`.
    """

    objective_step: Fraction
    criterion: list[str]
    criterion_weight: list[int]
    criterion_most: list[int]
    account: list[str]
    account_weight: list[int]
    account_most: list[int]
    charge: list[int]  # The first account's for every mode, then the second's.
    jobs: Jobs
    term_step: list[Fraction] = field(metadata=NOT_FOR_MODELS)

    @cached_property
    def charges(self) -> list[list[int]]:
        """Each account's charge for each mode."""
        modes = len(self.charge) // max(len(self.account), 1)
        return [self.charge[at * modes : (at + 1) * modes] for at in range(len(self.account))]

    @cached_property
    def weights(self) -> list[int]:
        return self.criterion_weight + self.account_weight

    @cached_property
    def most(self) -> list[int]:
        return self.criterion_most + self.account_most

    @cached_property
    def minimised(self) -> list[str]:
        """The terms that have a weight."""
        names = self.criterion + self.account
        return [name for name, weight in zip(names, self.weights, strict=True) if weight]

    def criteria(
        self, end: Sequence[int], overload: int, late_end: Sequence[int] | None = None
    ) -> list[int]:
        """Each criterion's value. Or its least value, if tasks end from `end` to `late_end`."""
        known = {"makespan": max(end, default=0), "overload": overload}
        if late_end is not None and "total_earliness" in self.criterion:
            known["total_earliness"] = self.jobs.measure("total_earliness", late_end)
        return [known[c] if c in known else self.jobs.measure(c, end) for c in self.criterion]

    def accounts(self, mode: Sequence[int]) -> list[int]:
        return [sum(charge[chosen] for chosen in mode) for charge in self.charges]

    def value(self, terms: Sequence[int]) -> int:
        """The objective, from the values of the criteria followed by those of the accounts."""
        return sum(map(mul, self.weights, terms))

    def allows(self, terms: Sequence[int]) -> bool:
        return all(map(le, terms, self.most))

    def limit_out_of_reach(self, least: Sequence[int], problem: Problem) -> str | None:
        """In words, a limit or budget that is below the `least` value of its term."""
        limits = _limits(problem)
        for name, value, step in zip(
            self.criterion + self.account, least, self.term_step, strict=True
        ):
            if name in limits and value * step > limits[name]:
                limit = show(limits[name])
                return f"{name} is at least {show(value * step)}, above its limit {limit}"
        return None


def goal_of(problem: Problem, step: Fraction, windows: Windows, jobs: Jobs) -> Goal:
    weights, limits = weights_of(problem.objective), _limits(problem)
    criteria = [name for name in TIMED if name in weights or name in limits]
    accounts = [name for name in {**weights, **limits} if name not in TIMED]
    steps = {name: _criterion_step(problem, name, step) for name in criteria}
    most = {name: _highest(problem, name, steps[name], windows, jobs) for name in criteria}
    charges = []
    for name in accounts:
        by_task = _charges(problem, name)
        steps[name] = common_step(joined(by_task))
        most[name] = sum(map(max, by_task)) // steps[name]
        charges += in_steps(joined(by_task), steps[name])
    objective_step = common_step(weight * steps[name] for name, weight in weights.items())
    weight = {name: weights.get(name, 0) * steps[name] // objective_step for name in steps}
    for name in steps:
        require_small(most[name], steps[name], f"{name}: it can come to")
    require_small(
        sum(weight[name] * abs(most[name]) for name in steps),
        objective_step,
        "objective: it can come to",
    )
    for name, limit in limits.items():
        most[name] = min(most[name], limit // steps[name])
    return Goal(
        objective_step=objective_step,
        criterion=criteria,
        criterion_weight=[weight[name] for name in criteria],
        criterion_most=[most[name] for name in criteria],
        account=accounts,
        account_weight=[weight[name] for name in accounts],
        account_most=[most[name] for name in accounts],
        charge=charges,
        jobs=jobs,
        term_step=list(steps.values()),
    )


def _limits(problem: Problem) -> dict[str, Number]:
    """A budget is a limit on consumption."""
    limits = dict(problem.limits)
    for resource in problem.resources:
        if resource.budget is not None:
            name = CONSUMPTION + resource.name
            limits[name] = min(resource.budget, limits.get(name, resource.budget))
    return limits


def _criterion_step(problem: Problem, name: str, step: Fraction) -> Fraction:
    if name in MAXIMA:
        return step
    if name == "overload":
        return step * overtime_step(problem)
    return weight_step(problem) * (1 if name == "tardy_jobs" else step)


def _highest(problem: Problem, name: str, step: Fraction, windows: Windows, jobs: Jobs) -> int:
    """No schedule within the windows has a higher value."""
    if name == "makespan":
        return windows.horizon
    if name == "overload":
        priced = [each for each in problem.resources if allows_overtime(problem, each)]
        return sum(map(max, _priced(problem, {r: r.overtime_cost or 0 for r in priced}))) // step
    return jobs.measure(name, windows.earliest if name == "total_earliness" else windows.latest)


def _charges(problem: Problem, name: str) -> list[list[Number]]:
    """What each mode of each task adds to an account. `feasibility` is one that stays empty."""
    if name == "cost":
        return _priced(problem, {each: each.unit_cost for each in problem.resources})
    return _priced(problem, {r: 1 for r in problem.resources if CONSUMPTION + r.name == name})


def _priced(problem: Problem, prices: dict[Resource, Number]) -> list[list[Number]]:
    rates = {each.name: (price, each.kind == "renewable") for each, price in prices.items()}

    def charge(mode: Mode) -> Number:
        used = ((amount, *rates[name]) for name, amount in mode.uses.items() if name in rates)
        return sum(amount * price * (mode.duration if held else 1) for amount, price, held in used)

    return [[charge(mode) for mode in task.modes] for task in problem.tasks]
