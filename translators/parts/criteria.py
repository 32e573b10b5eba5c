"""The objective, the limits and the budgets, in whole numbers."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property

from cpmodels.base.numbers import Number
from cpmodels.problems.multi_criteria import named_criteria
from cpmodels.problems.objective import CONSUMPTION, JOB_CRITERIA, PEAK, is_rich_criterion
from cpmodels.problems.parts import Setup
from cpmodels.problems.problem import Problem, allows_overtime
from cpmodels.problems.resources import Resource
from cpmodels.translators.parts.flat_lists import split
from cpmodels.translators.parts.grid import weight_step
from cpmodels.translators.parts.jobs import RICH_JOB_CRITERIA, Jobs
from cpmodels.translators.parts.objective import ObjectiveData, Scale, objective_data
from cpmodels.translators.parts.resources import (
    amount_step,
    other_amounts,
    overtime_step,
    renewable_resources,
)
from cpmodels.translators.parts.rounding import MAXIMA
from cpmodels.translators.parts.shop_rules import longest_setups
from cpmodels.translators.parts.units import common_step, in_steps
from cpmodels.translators.parts.windows import Windows

# The criteria that depend on the times. The kernels know them by their place here.
TIMED = ("makespan", *JOB_CRITERIA, "overload", "total_setup")


@dataclass(frozen=True, kw_only=True)
class CriteriaData(ObjectiveData):
    """A basic term is a `criterion`, which depends on the times, or after those an *account*,
    which adds up a `charge` for each chosen mode: the cost, or one resource's consumption.

    A mode that may be interrupted is charged for each step that it runs, if it takes any.
    """

    criterion: list[str]
    charge: list[int]  # The first account's for every mode, then the second's.
    jobs: Jobs

    @property
    def account(self) -> list[str]:
        return self.basic[len(self.criterion) :]

    @cached_property
    def charges(self) -> list[list[int]]:
        """Each account's charge for each mode."""
        modes = len(self.charge) // max(len(self.account), 1)
        return [self.charge[at * modes : (at + 1) * modes] for at in range(len(self.account))]

    @property
    def criterion_weight(self) -> list[int]:
        return self.term_weight[: len(self.criterion)]

    @property
    def criterion_most(self) -> list[int]:
        return self.term_most[: len(self.criterion)]

    @property
    def account_weight(self) -> list[int]:
        return self.term_weight[len(self.criterion) : len(self.basic)]

    @cached_property
    def account_most(self) -> list[int]:
        return self.term_most[len(self.criterion) : len(self.basic)]

    def criteria(
        self,
        end: Sequence[int],
        overload: int,
        late_end: Sequence[int] | None = None,
        total_setup: int = 0,
    ) -> list[int]:
        """Each criterion's value. Or its least value, if tasks end from `end` to `late_end`."""
        known = {"makespan": max(end, default=0), "overload": overload, "total_setup": total_setup}
        if late_end is not None and "total_earliness" in self.criterion:
            known["total_earliness"] = self.jobs.measure("total_earliness", late_end)
        return [known[c] if c in known else self.jobs.measure(c, end) for c in self.criterion]

    def accounts(self, mode: Sequence[int]) -> list[int]:
        return [sum(charge[chosen] for chosen in mode) for charge in self.charges]


def criteria_of(problem: Problem, step: Fraction, windows: Windows, jobs: Jobs) -> CriteriaData:
    limits = _limits(problem)
    named = {*named_criteria(problem), *limits} - {each.name for each in problem.composites}
    timed = (*TIMED, "preemptions") if problem.preemptive else TIMED
    criteria = [n for n in timed if n in named and (n != "total_setup" or problem.setups)]
    criteria += sorted(filter(is_rich_criterion, named))
    scales, charges = {}, []
    for name in criteria:
        unit = _criterion_step(problem, name, step)
        scales[name] = Scale(unit, _highest(problem, name, unit, windows, jobs))
    for name in sorted(named.difference(criteria)):
        prices = prices_of(problem, name)
        rates = _priced(problem, prices)
        of_setups = {setup_charge(setup, prices) for setup in problem.setups if setup.uses}
        highest = _most_charged(problem, rates) + max(of_setups, default=0) * len(problem.tasks)
        if problem.preemptive:
            lengths = problem._columns.duration
            rates = [x * step / t if t else x for x, t in zip(rates, lengths, strict=True)]
        unit = common_step([*rates, *of_setups])
        scales[name] = Scale(unit, highest // unit)
        charges += in_steps(rates, unit)
    objective = objective_data(problem, scales, limits)
    if not problem.preemptive:  # There, only the engines need small numbers.
        objective.require_small()
    return CriteriaData(**vars(objective), criterion=criteria, charge=charges, jobs=jobs)


def _limits(problem: Problem) -> dict[str, Number]:
    """A budget is a limit on consumption."""
    limits = dict(problem.limits)
    for resource in problem.resources:
        if resource.budget is not None:
            name = CONSUMPTION + resource.name
            limits[name] = min(resource.budget, limits.get(name, resource.budget))
    return limits


def _criterion_step(problem: Problem, name: str, step: Fraction) -> Fraction:
    if name in (*MAXIMA, "total_setup"):
        return step
    if name == "preemptions":
        return Fraction(1)
    if name == "overload":
        return step * overtime_step(problem)
    if name.startswith(PEAK):
        return amount_step(problem, _judged(problem, name))
    return weight_step(problem) * (1 if name in ("tardy_jobs", "skipped") else step)


def _judged(problem: Problem, peak: str) -> Resource:
    return next(each for each in renewable_resources(problem) if PEAK + each.name == peak)


def _everyone(problem: Problem, resource: Resource) -> Number:
    """No load is higher."""
    return sum(
        [*problem._columns.users_of(resource.name).amount, *other_amounts(problem, resource)]
    )


def _highest(problem: Problem, name: str, step: Fraction, windows: Windows, jobs: Jobs) -> int:
    """No schedule within the windows has a higher value."""
    if name == "makespan":
        return windows.horizon
    if name == "total_setup":
        return longest_setups(problem, step)
    if name == "preemptions":
        return sum(windows.latest)
    if name == "overload":
        priced = [each for each in problem.resources if allows_overtime(problem, each)]
        if problem._shop_rule:  # A task may hold a resource for longer than it works.
            rates = ((r.overtime_cost or 0) * _everyone(problem, r) for r in priced)
            return sum(rates) * windows.horizon // overtime_step(problem)
        charges = _priced(problem, {r.name: r.overtime_cost or 0 for r in priced})
        return _most_charged(problem, charges) // step
    if name.startswith(PEAK):
        return _everyone(problem, _judged(problem, name)) // step
    if name in RICH_JOB_CRITERIA:
        return sum(jobs.job_weight) * (windows.horizon if name == "total_span" else 1)
    ends = windows.earliest if name == "total_earliness" else windows.latest
    if any(problem._columns.optional):  # A job that cannot run may seem to add less than nothing.
        return sum(max(jobs.only([job]).measure(name, ends), 0) for job in range(len(jobs.closers)))
    return int(jobs.measure(name, ends))


def prices_of(problem: Problem, account: str) -> dict[str, Number]:
    """What a unit of each resource's consumption adds to an account. A criterion with nothing to
    count, such as `feasibility`, is an account that stays empty."""
    if account == "cost":
        return {each.name: each.unit_cost for each in problem.resources}
    return {each.name: 1 for each in problem.resources if CONSUMPTION + each.name == account}


def setup_charge(setup: Setup, prices: Mapping[str, Number]) -> Number:
    return setup.duration * sum(x * prices.get(name, 0) for name, x in setup.uses.items())


def _priced(problem: Problem, prices: Mapping[str, Number]) -> list[Number]:
    """What each mode and seat adds."""
    columns = problem._columns
    charges: list[Number] = [0] * len(columns.duration)
    for resource in (each for each in problem.resources if prices.get(each.name)):
        price, is_used_up = prices[resource.name], resource._is_used_up
        for mode, amount in zip(*columns.users_of(resource.name), strict=True):
            charges[mode] += amount * price * (1 if is_used_up else columns.duration[mode])
    return charges


def _most_charged(problem: Problem, charges: list[Number]) -> Number:
    first = problem._columns.first_mode
    return sum(map(max, split(charges, first))) + sum(charges[first[-1] :])
