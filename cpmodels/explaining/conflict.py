"""Finds a minimal set of conflicting constraints, and the least relaxation of each.

Every step is an ordinary solve of a relaxed problem, so each verdict is a checked schedule or a
proof. A solver's own core is not used: CP-SAT may put into one what was never assumed.
"""

from collections.abc import Mapping
from typing import Any

from cpmodels.base.numbers import Number, whole_if_possible
from cpmodels.explaining.constraints import constraints_of
from cpmodels.explaining.explanation import Explanation, Relaxation
from cpmodels.explaining.relaxations import Relaxable, relaxed
from cpmodels.problems.multi_criteria import MultiCriteria
from cpmodels.problems.objective import weights_of
from cpmodels.problems.problem import Problem
from cpmodels.results.result import Result
from cpmodels.solving.lexicographic import with_objective
from cpmodels.solving.run import Run
from cpmodels.solving.solve import solve_within

_SHARE_FOR_THE_CONFLICT = 0.6
_SHARE_FOR_A_SOLVE = 0.15
_MOST_RELAXATIONS = 20

Amounts = Mapping[Relaxable, Number | None]


def explain_conflict(problem: MultiCriteria, result: Result, run: Run) -> Explanation:
    solver = _Solver(problem, run.part(_SHARE_FOR_THE_CONFLICT, quiet=True))
    rules = constraints_of(problem)
    dropped: dict[Relaxable, None] = {}
    # Those that may bind go last, or their removal could pass for a conflict of the others.
    minimal = _drop_needless(solver, [rule for rule in rules if not rule.may_bind], dropped)
    minimal &= _drop_needless(solver, [rule for rule in rules if rule.may_bind], dropped)
    conflict = [rule for rule in reversed(rules) if rule not in dropped]
    solver.run = run
    ways = (way for rule in conflict[:_MOST_RELAXATIONS] for way in rule.ways)
    found = (_relaxation(solver, way, dropped) for way in ways)
    return Explanation(
        result=result,
        conflict=tuple(rule.constraint for rule in conflict),
        minimal=minimal,
        relaxations=tuple(filter(None, found)),
    )


class _Solver:
    """Solves relaxations of a problem; unless told an objective, only for feasibility."""

    def __init__(self, problem: MultiCriteria, run: Run) -> None:
        self._problem, self.run, self._interrupted = problem, run, False
        plain = isinstance(problem, Problem)
        self._objective = "feasibility" if plain else next(iter(weights_of(problem.objective)))

    @property
    def stopped(self) -> bool:
        return self._interrupted or self.run.seconds_left <= 0

    def solve(self, amounts: Amounts, objective: str | None = None) -> Result:
        if self.stopped:
            return Result(status="unknown")
        problem: Any = relaxed(with_objective(self._problem, objective or self._objective), amounts)
        result = solve_within(self.run.part(_SHARE_FOR_A_SOLVE, quiet=True), problem, "auto")
        self._interrupted = result.interrupted
        return result


def _drop_needless(solver: _Solver, rules: list[Relaxable], dropped: dict[Relaxable, None]) -> bool:
    """Drop all these constraints if the rest still conflict, or else try each half.

    Returns whether each one that stays is proven to be needed.
    """
    if not rules or solver.stopped:
        return not rules
    result = solver.solve(dropped | dict.fromkeys(rules))
    if result.status == "infeasible":
        dropped |= dict.fromkeys(rules)
        return True
    if len(rules) == 1:
        return result.schedule is not None
    half = len(rules) // 2
    first = _drop_needless(solver, rules[:half], dropped)
    return _drop_needless(solver, rules[half:], dropped) and first


def _relaxation(solver: _Solver, rule: Relaxable, dropped: Amounts) -> Relaxation | None:
    """The least change that makes the whole problem feasible, or else ends this conflict."""
    for others in ({}, dropped) if dropped else ({},):
        result = solver.solve({**others, rule: None}, rule.criterion)
        if result.schedule is None:
            continue
        value, least = None, True
        if rule.criterion:
            value, least = result.criteria[rule.criterion], result.status == "optimal"
        elif rule.step:
            value, least = _least_change(solver, rule, others)
            least = least and rule.is_stepwise(result.problem)
        if value is None and rule.step and not rule.removable:
            return None
        return Relaxation(
            constraint=rule.constraint,
            value=value,
            least=least,
            suffices=not others,
            message=rule.advice(value) + ("" if least else " (less may do)"),
        )
    return None


def _least_change(solver: _Solver, rule: Relaxable, others: Amounts) -> tuple[Number | None, bool]:
    """The new value, and whether it is proven least: by growing steps, and then bisection."""
    most = -(-rule.most // rule.step)
    failed, enough, value, least = 0, most + 1, None, True
    while failed + 1 < enough and not solver.stopped:
        steps = min(4 * failed + 1, most) if value is None else (failed + enough) // 2
        amount = whole_if_possible(steps * rule.step)
        result = solver.solve({**others, rule: amount})
        if result.schedule is None:
            failed, least = steps, result.status == "infeasible"
        else:
            enough, value = steps, whole_if_possible(rule.new_value(amount, result))
    return value, least and failed + 1 == enough
