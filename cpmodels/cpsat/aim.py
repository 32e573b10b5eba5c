"""The objective and the limits over any criteria. Compare lib/aim.mzn."""

from collections.abc import Sequence
from math import ceil, floor

from ortools.sat.python.cp_model import CpModel, IntVar, LinearExpr, LinearExprT

from cpmodels.problems.numbers import Number
from cpmodels.translators.models.aim import Aim


def add_aim(
    model: CpModel, aim: Aim, basic: Sequence[LinearExprT], least: Sequence[Number]
) -> IntVar:
    """Returns the objective. Each `basic` term is at least its true value, and can equal it."""
    terms, lowest = list(basic), list(map(floor, aim.terms(least)))
    for at, (is_max, parts) in enumerate(aim.composites, start=len(basic)):
        most = max(aim.term_most[at], lowest[at])
        values: list[LinearExprT] = []
        for term, factor, offset, has_target in parts:
            value = factor * terms[term] - offset
            highest = factor * aim.term_most[term] - offset
            values.append(at_least(model, 0, highest, [value]) if has_target else value)
        terms.append(at_least(model, lowest[at], most, values) if is_max else sum(values))
    for expression, most in zip(terms, aim.term_most, strict=True):
        model.add(expression <= most)
    bound = ceil(aim.value(least))
    objective = model.new_int_var(bound, max(aim.highest, bound), "objective")
    model.add(objective == LinearExpr.weighted_sum(terms, aim.term_weight))
    model.minimize(objective)
    return objective


def at_least(model: CpModel, lowest: int, highest: int, values: Sequence[LinearExprT]) -> IntVar:
    variable = model.new_int_var(lowest, max(lowest, highest), "")
    for value in values:
        model.add(variable >= value)
    return variable
