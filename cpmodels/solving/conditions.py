"""What methods ask of a problem beyond its variant. Each says why it is not met, if it is not."""

from collections.abc import Callable
from itertools import chain
from typing import Any

from cpmodels.algorithms.absence.one_machine import one_machine_misfit
from cpmodels.problems.base import Description, require_problem
from cpmodels.problems.description import Problem
from cpmodels.problems.errors import InputError
from cpmodels.problems.objective import JOB_CRITERIA
from cpmodels.solving.variants import Case
from cpmodels.translators.models.absences import unattended
from cpmodels.translators.models.data import ModelData
from cpmodels.translators.models.operator_absence import OperatorAbsenceData
from cpmodels.translators.models.tasks import TaskData, several_modes

_MOST_PENALTY_CELLS = 10_000_000


def nothing(case: Case) -> None:
    return None


def no_deadlines_or_limits(case: Case) -> str | None:
    problem: Problem = case.problem
    tasks = zip(problem._columns.name, problem._columns.deadline, strict=True)
    for name, deadline in chain(((job.name, job.deadline) for job in problem.jobs), tasks):
        if deadline is not None:
            return f"it cannot keep the deadline of {name!r}"
    return "it cannot keep limits" if case.problem.limits else None


def no_floor_rules(case: Case) -> str | None:
    rule: str | None = case.problem._floor_rule
    return rule and f"it knows no shop-floor rules, and {rule}"


def no_composites(case: Case) -> str | None:
    """A weighted sum that has had its turn in a list is a composite too."""
    if case.data().goal.composites:
        return "it cannot judge a composite, or keep a weighted sum at its best"
    return None


def makespan_alone(case: Case) -> str | None:
    goal = case.data().goal
    other = None if goal.minimised == ["makespan"] else "it minimises only the makespan"
    return other or no_deadlines_or_limits(case)


def one_machine(*more: Callable[[OperatorAbsenceData], str | None]) -> Callable[[Case], str | None]:
    """The problem of Lehoux's chapter 4, and some `more` conditions on its data."""

    def condition(case: Case) -> str | None:
        reasons = (misfit(case.data()) for misfit in (one_machine_misfit, *more))
        return no_deadlines_or_limits(case) or next(filter(None, reasons), None)

    return condition


def all_ready_for_makespan(case: Case) -> bool:
    return not (makespan_alone(case) or any(case.data().earliest))


def of_data(misfit: Callable[[Any], str | None]) -> Callable[[Case], str | None]:
    return lambda case: misfit(case.data())


def unlimited(misfit: Callable[[Any], str | None]) -> Callable[[Case], str | None]:
    """No deadlines and no limits, and a condition on the data."""
    return lambda case: no_deadlines_or_limits(case) or misfit(case.data())


def require_one_objective(problem: Description, needed_by: str) -> None:
    if isinstance(require_problem(problem).objective, tuple):
        raise InputError(
            f"objective: {needed_by} needs one, not a list; choose it, as with --objective, "
            "and put the others in 'limits'"
        )


def model_fits(case: Case) -> str | None:
    data: ModelData = case.data()
    return data.too_large()


def require_model_fits(data: ModelData) -> None:
    if fault := data.too_large():
        raise InputError(f"the model is too large: {fault}")


def suits_penalty(case: Case) -> str | None:
    data: TaskData = case.data()
    goal = data.goal
    reason = no_floor_rules(case) or several_modes(case.problem) or unattended(case.problem)
    if reason := reason or no_composites(case):
        return reason
    if other := next((name for name in goal.criterion if name in JOB_CRITERIA), None):
        return f"it knows feasibility, overload and makespan, but not {other}"
    if {"makespan", "overload"} <= set(goal.minimised):
        return "it minimises either the overload or the makespan, and not their sum"
    exclusive = sum(job.exclusive for job in case.problem.jobs)
    cells = (len(case.problem.resources) + exclusive + 1) * data.horizon
    return data.grid_fault(cells, _MOST_PENALTY_CELLS, "the load")


def has_overtime(case: Case) -> bool:
    return bool(case.data().overtime_cells)
