"""The step of the time grid. `rounding.py` says when a proof on it holds for all times."""

from collections.abc import Iterator
from fractions import Fraction

from cpmodels.base.numbers import Number
from cpmodels.problems.multi_criteria import named_composites, named_criteria
from cpmodels.problems.objective import DUE_DATE_CRITERIA
from cpmodels.problems.parts import Job, Task, is_plain
from cpmodels.problems.problem import Problem, periods_of
from cpmodels.translators.parts.resources import overtime_step
from cpmodels.translators.parts.rounding import IRREGULAR, MAXIMA, SUMS, Roundings
from cpmodels.translators.parts.units import common_step

_MOST_PARTS = 12  # Into which a target may divide the step.


def time_step(problem: Problem) -> Fraction:
    """The largest step of which every time that matters is a whole multiple."""
    step = common_step(_times(problem))
    if IRREGULAR.isdisjoint(named_criteria(problem)):
        return step
    step = common_step([step, *(x for name, x in problem.limits.items() if name in MAXIMA)])
    composites = named_composites(problem)
    targets = [x for each in composites for name, x in each.targets.items() if name in MAXIMA]
    if step <= _MOST_PARTS * (finer := common_step([step, *targets])):
        step = finer
    # This catches the simplest optima between the steps.
    for name in problem.limits.keys() & SUMS & {*Roundings(problem, step).off_grid_causes()}:
        per_time = overtime_step(problem) if name == "overload" else weight_step(problem)
        step = common_step([step, problem.limits[name] / per_time])
    return step


def weight_step(problem: Problem) -> Fraction:
    return common_step(job.weight for job in _jobs_and_tasks(problem))


def fixed_events(problem: Problem) -> list[Number]:
    """The times of the deliveries, and of the set-ups that are pinned."""
    if not problem._rich_rule:
        return []
    deliveries = [delivery.time for each in problem.resources for delivery in each.deliveries]
    return deliveries + [task.setup_start for task in problem.tasks if task.setup_start]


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
    yield from (problem.now, *fixed_events(problem))
    if problem._shop_rule:
        yield from (task.start or 0 for task in problem.tasks)
        yield from (setup.duration for setup in problem.setups)
    for period in periods_of(problem):
        yield from (period.start, period.end, period.every or 0)
