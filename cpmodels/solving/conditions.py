"""What methods ask of a problem beyond its variant.

A condition returns the reason why it is not met, or None. The functions that return a bool tell
`auto` whether a method suits a problem.
"""

from collections.abc import Callable
from itertools import chain
from typing import Any

from cpmodels.algorithms.job_orders.structure import is_flow_line
from cpmodels.algorithms.operator_absence.one_machine import one_machine_misfit
from cpmodels.algorithms.routes import plain_machines_misfit
from cpmodels.algorithms.sequences.structure import has_cycles, has_machines_only
from cpmodels.base.errors import InputError
from cpmodels.problems.description import Description, require_problem
from cpmodels.problems.multi_criteria import named_criteria
from cpmodels.problems.objective import JOB_CRITERIA
from cpmodels.problems.problem import Problem
from cpmodels.problems.rich_rules import rich_rules
from cpmodels.solving.variants import Case
from cpmodels.translators.parts.features import has_unattended, several_modes
from cpmodels.translators.parts.model_data import ModelData
from cpmodels.translators.parts.tasks import TaskData
from cpmodels.translators.variants.general import GeneralData
from cpmodels.translators.variants.operator_absence import OperatorAbsenceData

_MOST_PENALTY_CELLS = 10_000_000


def nothing(case: Case) -> None:
    return None


def no_deadlines(case: Case) -> str | None:
    problem: Problem = case.problem
    tasks = zip(problem._columns.name, problem._columns.deadline, strict=True)
    for name, deadline in chain(((job.name, job.deadline) for job in problem.jobs), tasks):
        if deadline is not None:
            return f"it cannot keep the deadline of {name!r}"
    return None


def no_deadlines_or_limits(case: Case) -> str | None:
    return no_deadlines(case) or ("it cannot keep limits" if case.problem.limits else None)


def without_deadlines(misfit: Callable[[GeneralData], str | None]) -> Callable[[Case], str | None]:
    return lambda case: no_deadlines(case) or misfit(case.data("general"))


def only_job_orders(case: Case) -> str | None:
    """Of the rules of a rich shop."""
    rules = rich_rules(case.problem, named_criteria(case.problem))
    return next((rule for rule in rules if not rule.endswith("the rule 'same_order_as'")), None)


def no_shop_rules(case: Case) -> str | None:
    rule: str | None = case.problem._shop_rule
    return rule and f"it knows no shop-floor rules, and {rule}"


def no_composites(case: Case) -> str | None:
    """No composite objective. In a lexicographic list, an earlier weighted sum counts as one."""
    if case.data().objective.composites:
        return "it cannot judge a composite, or keep a weighted sum at its best"
    return None


def makespan_alone(case: Case) -> str | None:
    objective = case.data().objective
    other = None if objective.minimised == ["makespan"] else "it minimises only the makespan"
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
    objective = data.objective
    reason = no_shop_rules(case) or several_modes(case.problem) or has_unattended(case.problem)
    if reason := reason or no_composites(case):
        return reason
    if other := next((name for name in objective.criterion if name in JOB_CRITERIA), None):
        return f"it knows feasibility, overload and makespan, but not {other}"
    if {"makespan", "overload"} <= set(objective.minimised):
        return "it minimises either the overload or the makespan, and not their sum"
    exclusive = sum(job.exclusive for job in case.problem.jobs)
    cells = (len(case.problem.resources) + exclusive + 1) * data.horizon
    return data.too_many_cells(cells, _MOST_PENALTY_CELLS, "the load")


def has_overtime(case: Case) -> bool:
    return bool(case.data().overtime_cells)


def shop_for_makespan(case: Case) -> str | None:
    """A flexible job shop, which may have set-ups."""
    reason = case.misfit("flexible_job_shop")
    if reason and case.problem.setups:
        data = case.data("general")
        plain = not (data.shop_rules.awaited or data.lags.links or plain_machines_misfit(data))
        if plain and max(data.demands.capacity, default=1) <= 1:
            reason = None
        else:
            reason = "it takes set-ups only in a shop that has no other rule"
    return reason or makespan_alone(case)


def suits_annealing(case: Case) -> bool:
    """Not where tasks share a resource: there the activity lists of `genetic` do better."""
    if not (case.misfit("flexible_job_shop") or makespan_alone(case)):
        return False
    data = case.data("general")
    return data.shop_rules.in_use or has_machines_only(data)


def follows_a_job_order(case: Case) -> bool:
    """Whether `iterated_greedy` suits: a flow line, or any other shop that has no set-ups.

    A plain shop is judged by its own data, which spares a large one a second translation.
    """
    if case.misfit("flexible_job_shop"):
        return not case.data("general").shop_rules.setups.machines
    data = case.data("flexible_job_shop")
    return is_flow_line(data, data.machine)


def has_maximum_lags(case: Case) -> bool:
    """Whether the links form a cycle, as maximum lags do however they are written."""
    if not case.misfit("flexible_job_shop"):
        return False
    return has_cycles(case.data("general"))
