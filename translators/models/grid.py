"""The time grid, and when a proof on it holds for all times.

Add one random fraction of a step to every start of a valid schedule, and round down. All data lie
on the grid, so the schedule stays valid. Each sum keeps its value on average; a sum of zero stays
zero; and a maximum keeps within any limit that lies on the grid. If the fraction is 0, no regular
criterion grows. So the grid loses nothing unless a limit on a sum pulls against another criterion,
and one of them is not regular.

A task that pauses is the other exception. Rounding may move its end back over a closure, which
does harm if something holds that end up, or if a criterion is not regular.
"""

from collections.abc import Iterator
from fractions import Fraction

from cpmodels.problems.description import Problem, periods_of
from cpmodels.problems.multi_criteria import named_composites, named_criteria
from cpmodels.problems.numbers import Number
from cpmodels.problems.objective import DUE_DATE_CRITERIA, weights_of
from cpmodels.problems.parts import Job, Task, is_plain
from cpmodels.translators.models.resources import overtime_step
from cpmodels.translators.models.units import common_step

MAXIMA = ("makespan", "max_lateness", "max_tardiness")
SUMS = ("total_tardiness", "total_earliness", "total_completion", "total_flow", "overload")
IRREGULAR = frozenset({"total_earliness", "overload"})  # Ending sooner can make these worse.
PAUSES = "the pauses"  # Stands among the delicate limits.


def time_step(problem: Problem) -> Fraction:
    """The largest step of which every time that matters is a whole multiple."""
    return common_step(_times(problem))


def delicate_limits(problem: Problem) -> list[str]:
    """The limits, or composites, because of which a better schedule may lie between the steps."""
    if not IRREGULAR & named_criteria(problem):
        return []
    sums = [name for name, limit in problem.limits.items() if name in SUMS and limit > 0]
    weights, composites = weights_of(problem.objective), named_composites(problem)
    timed = [name for name, weight in weights.items() if weight and name in SUMS + MAXIMA]
    if composites:
        return sums + [composite.name for composite in composites]
    if len(timed) == 1 and timed[0] in sums:  # That limit only cuts off worse schedules.
        sums.remove(timed[0])
    rivals = len(sums) + bool(timed)
    return sums if rivals > 1 and IRREGULAR.intersection([*sums, *timed]) else []


def weight_step(problem: Problem) -> Fraction:
    return common_step(job.weight for job in _jobs_and_tasks(problem))


def _jobs_and_tasks(problem: Problem) -> list[Job | Task]:
    return [*problem.jobs, *(task for task in problem.tasks if not task.job)]


def _times(problem: Problem) -> Iterator[Number]:
    tasks, judged = problem._columns, named_criteria(problem).intersection(DUE_DATE_CRITERIA)
    yield from filter(None, {*tasks.duration, *tasks.release, *tasks.deadline})
    yield from filter(None, tasks.due if judged else ())
    for job in problem.jobs:
        yield from (job.release, job.deadline or 0, (job.due or 0) if judged else 0)
    for arc in problem._arcs:
        if not is_plain(arc):
            yield from (arc.min_lag, arc.max_lag or 0)
    yield problem.now
    if problem._floor_rule:
        yield from (task.start or 0 for task in problem.tasks)
        yield from (setup.duration for setup in problem.setups)
    for period in periods_of(problem):
        yield from (period.start, period.end, period.every or 0)
    if IRREGULAR & named_criteria(problem):
        yield from (limit for name, limit in problem.limits.items() if name in MAXIMA)
    # This catches the simplest optima between the steps.
    for name in set(delicate_limits(problem)).intersection(SUMS):
        per_time = overtime_step(problem) if name == "overload" else weight_step(problem)
        yield problem.limits[name] / per_time
