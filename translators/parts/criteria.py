"""The objective, the limits and the budgets, in whole numbers."""

from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property

from cpmodels.base.numbers import Number
from cpmodels.problems.multi_criteria import named_criteria
from cpmodels.problems.objective import CONSUMPTION, JOB_CRITERIA
from cpmodels.problems.problem import Problem, allows_overtime
from cpmodels.problems.resources import Resource
from cpmodels.translators.parts.flat_lists import joined, split
from cpmodels.translators.parts.grid import weight_step
from cpmodels.translators.parts.jobs import Jobs
from cpmodels.translators.parts.objective import ObjectiveData, Scale, objective_data
from cpmodels.translators.parts.resources import overtime_step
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
    scales, charges = {}, []
    for name in criteria:
        unit = _criterion_step(problem, name, step)
        scales[name] = Scale(unit, _highest(problem, name, unit, windows, jobs))
    for name in sorted(named.difference(criteria)):
        by_task = _charges(problem, name)
        rates = joined(by_task)
        if problem.preemptive:
            lengths = problem._columns.duration
            rates = [x * step / t if t else x for x, t in zip(rates, lengths, strict=True)]
        unit = common_step(rates)
        scales[name] = Scale(unit, sum(map(max, by_task)) // unit)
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
    return weight_step(problem) * (1 if name == "tardy_jobs" else step)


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
            rates = (
                (r.overtime_cost or 0) * sum(problem._columns.users_of(r.name).amount)
                for r in priced
            )
            return sum(rates) * windows.horizon // overtime_step(problem)
        return sum(map(max, _priced(problem, {r: r.overtime_cost or 0 for r in priced}))) // step
    ends = windows.earliest if name == "total_earliness" else windows.latest
    return int(jobs.measure(name, ends))


def _charges(problem: Problem, name: str) -> list[list[Number]]:
    """What each mode of each task adds to an account. A criterion with nothing to count, such
    as `feasibility`, is one that stays empty."""
    if name == "cost":
        return _priced(problem, {each: each.unit_cost for each in problem.resources})
    return _priced(problem, {r: 1 for r in problem.resources if CONSUMPTION + r.name == name})


def _priced(problem: Problem, prices: dict[Resource, Number]) -> list[list[Number]]:
    columns = problem._columns
    charges: list[Number] = [0] * len(columns.duration)
    for resource, price in prices.items():
        for mode, amount in zip(*columns.users_of(resource.name), strict=True) if price else ():
            time = columns.duration[mode] if resource.kind == "renewable" else 1
            charges[mode] += amount * price * time
    return split(charges, columns.first_mode)
