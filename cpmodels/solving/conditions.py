"""What methods ask of a problem beyond its variant. Each says why it is not met, if it is not."""

from cpmodels.problems.errors import InputError
from cpmodels.problems.numbers import show
from cpmodels.problems.objective import JOB_CRITERIA
from cpmodels.problems.parts import Job, Task
from cpmodels.solving.variants import Case
from cpmodels.translators.models.tasks import TaskData, several_modes

_MOST_OVERTIME_CELLS = 200_000
_MOST_PENALTY_CELLS = 10_000_000


def nothing(case: Case) -> None:
    return None


def no_deadlines_or_limits(case: Case) -> str | None:
    parts: list[Job | Task] = [*case.problem.jobs, *case.problem.tasks]
    if late := next((part for part in parts if part.deadline is not None), None):
        return f"it cannot keep the deadline of {late.name!r}"
    return "it cannot keep limits" if case.problem.limits else None


def makespan_alone(case: Case) -> str | None:
    goal = case.data().goal
    other = None if goal.minimised == ["makespan"] else "it minimises only the makespan"
    return other or no_deadlines_or_limits(case)


def overtime_grid_fits(case: Case) -> str | None:
    return _overtime_fault(case.data())


def require_overtime_grid(data: TaskData) -> None:
    if fault := _overtime_fault(data):
        raise InputError(f"the model is too large: {fault}")


def suits_penalty(case: Case) -> str | None:
    goal = case.data().goal
    if reason := several_modes(case.problem):
        return reason
    if other := next((name for name in goal.criterion if name in JOB_CRITERIA), None):
        return f"it knows feasibility, overload and makespan, but not {other}"
    if {"makespan", "overload"} <= set(goal.minimised):
        return "it minimises either the overload or the makespan, and not their sum"
    exclusive = sum(job.exclusive for job in case.problem.jobs)
    cells = (len(case.problem.resources) + exclusive + 1) * case.data().horizon
    return _grid_fault(case.data(), cells, _MOST_PENALTY_CELLS, "the load")


def has_overtime(case: Case) -> bool:
    return bool(case.data().overtime_cells)


def _overtime_fault(data: TaskData) -> str | None:
    return _grid_fault(data, data.overtime_cells, _MOST_OVERTIME_CELLS, "overtime")


def _grid_fault(data: TaskData, cells: int, most: int, counted: str) -> str | None:
    if cells <= most:
        return None
    return (
        f"it counts {counted} on a grid, and {data.horizon:,} steps of {show(data.time_step)} need "
        f"{cells:,} cells, more than {most:,} (round the times, or give deadlines)"
    )
