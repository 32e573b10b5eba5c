"""The value of a valid schedule, from the description alone."""

from cpmodels.problems.description import Problem
from cpmodels.problems.numbers import Number
from cpmodels.problems.schedule import Schedule


def measure(problem: Problem, schedule: Schedule) -> dict[str, Number]:
    """The schedule's value for each criterion that applies to the problem."""
    return {"makespan": max((entry.end for entry in schedule), default=0)}


def objective_value(problem: Problem, criteria: dict[str, Number]) -> Number:
    return criteria[problem.objective]
