"""When a proof on the time grid holds for all times.

Add one fraction of a step, the same for all, to every start of a valid schedule, and round down.
All data lie on the grid, so each such *rounding* breaks no rule. Over the fractions from 0 to 1:

- no rounding raises a criterion of the modes or the order, the tardy jobs, or a sum that is 0;
- no rounding takes a maximum past a limit that lies on the grid;
- every other criterion keeps its value on average, and so does a weighted sum of them;
- the fraction 0 raises no regular criterion.

The objective and the other limits are *requirements*, which a rounding may miss. One rounding
meets them all if they are about regular criteria only, or all about the same criterion, or if there
is just one and it is a weighted sum. In any other case a better schedule may lie between the steps.

A rounding keeps the order of all events and every whole distance between them, in real time and in
working time. So it keeps the batches, the neighbours and the gaps on a machine, and the lags. What
is held at a step was held together at some instant, and a stock's level there is one that it had.
So it raises no peak either. A task that pauses is an exception: see `GeneralData.off_grid_causes`.
"""

from collections.abc import Collection, Iterator
from fractions import Fraction
from typing import NamedTuple

from cpmodels.base.numbers import Number
from cpmodels.problems.objective import Weights, weights_of
from cpmodels.problems.problem import Problem

MAXIMA = ("makespan", "max_lateness", "max_tardiness")
SUMS = (
    "total_tardiness",
    "total_earliness",
    "total_completion",
    "total_flow",
    "total_span",
    "overload",
)
# Moving a task forward can make these worse.
IRREGULAR = frozenset({"total_earliness", "total_span", "overload"})
PAUSES = "the pauses"  # Stands among the off-grid causes.


class Requirement(NamedTuple):
    """The `criteria` that a rounding may raise, and whether it is a weighted sum of them."""

    criteria: frozenset[str]
    is_linear: bool


class Roundings:
    """Of one problem, on a grid with some step.

    A limit that is `at_best` is proven to be the least value possible. If it is on a weighted sum,
    no rounding is below it, and so none is above it.
    """

    def __init__(self, problem: Problem, step: Fraction, at_best: Collection[str] = ()) -> None:
        self._composites = {composite.name: composite for composite in problem.composites}
        self._problem, self._step, self._unaffected = problem, step, set[str]()
        self._at_best = {name for name in at_best if self._requirement({name: 1}).is_linear}
        self._unaffected = self._at_best | {
            name
            for limit in problem.limits.items()
            for name, most in self._unfolded(*limit)
            if name in SUMS and most <= 0
        }

    def limits_at_risk(self) -> dict[str, list[Requirement]]:
        """The limits that a rounding may break."""
        found = {
            name: [
                requirement
                for part, most in self._unfolded(name, limit)
                if part not in MAXIMA or most % self._step
                if (requirement := self._requirement({part: 1})).criteria
            ]
            for name, limit in self._problem.limits.items()
        }
        return {name: requirements for name, requirements in found.items() if requirements}

    def objectives(self) -> list[Requirement]:
        """Of a list of objectives each is a requirement, as on a front."""
        objective = self._problem.objective
        stages = objective if isinstance(objective, tuple) else [objective]
        return [each for each in map(self._requirement, map(weights_of, stages)) if each.criteria]

    def off_grid_causes(self) -> list[str]:
        """The limits or criteria because of which no one rounding is known to meet all."""
        limits = self.limits_at_risk()
        requirements = [*self.objectives(), *(each for own in limits.values() for each in own)]
        criteria = {name for requirement in requirements for name in requirement.criteria}
        if IRREGULAR.isdisjoint(criteria) or len(criteria) == 1:
            return []
        if len(requirements) == 1 and requirements[0].is_linear:
            return []
        weights = weights_of(self._problem.objective)
        return [*limits] or [name for name in weights if self._requirement({name: 1}).criteria]

    def _unfolded(self, name: str, most: Number) -> Iterator[tuple[str, Number]]:
        """A limit on a composite as limits on its parts, where that says the same."""
        composite = self._composites.get(name)
        if composite is None or name in self._at_best:
            yield name, most
            return
        weights = {part: weight for part, weight in composite.weights.items() if weight}
        no_excess = most == 0 and all(n in composite.targets or n in SUMS for n in weights)
        if not (composite.combine == "max" or len(weights) == 1 or no_excess):
            yield name, most
            return
        for part, weight in weights.items():
            yield from self._unfolded(part, composite.targets.get(part, 0) + Fraction(most, weight))

    def _requirement(self, weights: Weights) -> Requirement:
        parts = [self._part(name) for name, weight in weights.items() if weight]
        criteria = frozenset(name for part in parts for name in part.criteria)
        return Requirement(criteria, all(part.is_linear for part in parts))

    def _part(self, name: str) -> Requirement:
        if name in self._unaffected or name not in self._composites:
            moves = name in SUMS + MAXIMA and name not in self._unaffected
            return Requirement(frozenset([name] * moves), True)
        composite = self._composites[name]
        criteria, is_linear = self._requirement(composite.weights)
        has_target = any(self._part(part).criteria for part in composite.targets)
        bends = has_target or (composite.combine == "max" and len(composite.weights) > 1)
        return Requirement(criteria, is_linear and not (bends and criteria))
