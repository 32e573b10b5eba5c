"""The data of standalone/operator_absence.mzn."""

from cpmodels.base.errors import InputError
from cpmodels.base.numbers import Number
from cpmodels.problems.problem import Problem
from cpmodels.problems.resources import Resource
from cpmodels.translators.parts.intervals import Intervals
from cpmodels.translators.standalone.common import (
    criterion_among,
    require_only,
    step_for,
    steps_per_unit,
)
from cpmodels.translators.standalone.dzn import Matrix, Names, Parameter


def parameters(problem: Problem, step: Number | None) -> list[Parameter]:
    require_only(problem)
    criterion_among(problem, "makespan")
    machines, durations = _machines(problem), problem._columns.duration
    absences = Intervals(span for each in machines.unattended for span in each.spans())
    step = step_for([*durations, *absences.starts, *absences.ends], step)
    rows = [[start // step, end // step] for start, end in absences]
    return [
        *steps_per_unit(step),
        Parameter("TASK", Names(problem._columns.name)),
        Parameter("duration", [duration // step for duration in durations]),
        Parameter("absences", Matrix(rows, "") if rows else [], "The start and the end of each"),
        *[Parameter("machines", int(machines.capacity))] * (machines.capacity >= 2),
    ]


def _machines(problem: Problem) -> Resource:
    """The resource on which time is spent. A task that takes none can be done at time 0, which is
    always attended, so it does not matter what it uses."""
    modes = [task.modes[0] for task in problem.tasks if task.modes[0].duration]
    used = [r for r in problem.resources if any(mode.uses.get(r.name) for mode in modes)]
    if used[1:]:
        raise InputError(f"it has one kind of machine, not {used[0].name!r} and {used[1].name!r}")
    machines = (used or problem.resources)[0]
    if machines.capacity < 1:
        raise InputError(f"it needs at least one machine, which {machines.name!r} lacks")
    return machines
