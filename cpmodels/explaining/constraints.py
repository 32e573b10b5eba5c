"""Lists the constraints of a problem that a user could relax."""

from collections.abc import Iterator
from functools import partial

from cpmodels.base.numbers import Number, readable
from cpmodels.explaining import relaxations
from cpmodels.explaining.pools import is_only_a_member
from cpmodels.explaining.relaxations import Fields, OnOff, Relaxable, change, drop_setups
from cpmodels.explaining.rich_constraints import rich_constraints
from cpmodels.problems.multi_criteria import MultiCriteria
from cpmodels.problems.parts import is_plain
from cpmodels.problems.problem import Problem
from cpmodels.solving.variants import Case


def constraints_of(problem: MultiCriteria) -> list[Relaxable]:
    """Those that come first are the first to be left out of a conflict."""
    limits: list[Relaxable] = [relaxations.Limit(*each) for each in problem.limits.items()]
    if not isinstance(problem, Problem):
        return limits
    found = [each for at in range(len(problem.resources)) for each in _of_calendar(problem, at)]
    if _breaks_may_help(problem):
        for each in found:
            each.may_bind = each.constraint.kind != "unattended"
    scale = _scale(problem)
    found += rich_constraints(problem, scale) if problem._rich_rule else ()
    found += [*_of_shop_rules(problem), *_of_amounts(problem), *_of_times(problem, scale)]
    return found + limits


def _breaks_may_help(problem: Problem) -> bool:
    """In a rich shop they may fill idle time, delay an end, or stop the clock of a lag."""
    return bool(problem._rich_rule) and (
        any(each.no_idle for each in problem.resources)
        or any(task.pausable for task in problem.tasks)
        or any(arc.working_time_of for arc in problem.precedences)
    )


def _of_calendar(problem: Problem, at: int) -> Iterator[Relaxable]:
    resource, timeline = problem.resources[at], problem.timeline
    name, peak, off = resource.name, resource._peak, partial(change, field="resources", at=at)
    subject, all_hours = f"resource {name!r}", f"let {name!r} work in full at all hours"
    if timeline and (resource.shifts or resource.holidays):
        weeks = f"{timeline.weeks} week{'s' * (timeline.weeks > 1)}"
        in_shifts = f"works only in its shifts, which run for {weeks}"
        state = in_shifts if resource.shifts else "has holidays"
        words = f"{subject} {state}", all_hours
        yield OnOff("shifts", name, words, partial(off, shifts=(), holidays=(), capacity=peak))
    elif resource.capacity < peak:
        words = f"{subject} has {readable(resource.capacity)} outside its periods", all_hours
        yield OnOff("calendar", name, words, partial(off, capacity=peak))
    for number, period in enumerate(resource.calendar):
        if period.capacity < peak:
            span = f"from {problem._when(period.start)} to {problem._when(period.end)}"
            span += f" and every {problem._how_long(period.every)}" if period.every else ""
            state = f"has only {readable(period.capacity)}" if period.capacity else "is down"
            words = f"{subject} {state} {span}", f"have all of {name!r} {span}"
            yield OnOff("calendar", name, words, partial(_relax_period, at, number))
    if resource.unattended:
        words = f"{subject} has unattended periods", f"attend {name!r} at all times"
        yield OnOff("unattended", name, words, partial(off, unattended=()))


def _relax_period(at: int, number: int, fields: Fields) -> None:
    """Shrink a break to nothing, so that the shifts apply again; or raise a reduced capacity."""
    resource = fields["resources"][at]
    calendar, period = list(resource.calendar), resource.calendar[number]
    lifted = {"capacity": resource._peak} if period.capacity else {"end": period.start}
    calendar[number] = period.replace(**lifted)
    change(fields, "resources", at, calendar=calendar)


def _of_shop_rules(problem: Problem) -> Iterator[Relaxable]:
    """Set-ups and blocking may fill the time of a machine that must not stand idle."""
    never_idle = {each.name for each in problem.resources if each.no_idle}
    for name in problem._setups:
        words = f"resource {name!r} has set-ups", f"do without the set-ups on {name!r}"
        yield OnOff("setups", name, words, partial(drop_setups, machine=name), name in never_idle)
    for at, task in enumerate(problem.tasks):
        if task.blocking:
            words = f"task {task.name!r} is blocking", f"let {task.name!r} leave when it ends"
            off = partial(change, field="tasks", at=at, blocking=False)
            yield OnOff("blocking", task.name, words, off, bool(never_idle))


def _of_amounts(problem: Problem) -> Iterator[Relaxable]:
    for at, resource in enumerate(problem.resources):
        if resource.kind == "renewable" and not (
            problem.operators or is_only_a_member(problem, resource)
        ):
            yield relaxations.Capacity(problem, at)
        if resource.budget is not None:
            yield relaxations.Budget(at, resource.name, resource.budget)


def _of_times(problem: Problem, scale: tuple[Number, Number]) -> Iterator[Relaxable]:
    for at, task in enumerate(problem.tasks):
        if (task.start, task.mode) != (None, None):
            yield relaxations.Pin(problem, at, scale)
    for at, arc in enumerate(problem.precedences):
        if not is_plain(arc):
            yield relaxations.Lag(problem, at, scale, "min_lag")
        if arc.max_lag is not None:
            yield relaxations.Lag(problem, at, scale, "max_lag")
    for field in ("jobs", "tasks"):
        for at, part in enumerate(getattr(problem, field)):
            if part.deadline is not None:
                yield relaxations.Deadline(problem, at, scale, field)


def _scale(problem: Problem) -> tuple[Number, Number]:
    """The time step, and the horizon that the problem would have without its deadlines."""
    undated = problem.replace(
        jobs=[job.replace(deadline=None) for job in problem.jobs],
        tasks=[t if t.deadline is None else t.replace(deadline=None) for t in problem.tasks],
    )
    data = Case(undated).data()
    return Case(problem).data().time_step, data.horizon * data.time_step
