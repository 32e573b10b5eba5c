"""Years of calendar for a week of work: solve as if all were open after a while.

That rules no schedule out, so its proofs hold. A schedule that ends before then is a true one.
"""

from math import ceil
from typing import TypeVar

from cpmodels.base.numbers import Number
from cpmodels.problems.multi_criteria import named_criteria
from cpmodels.problems.parts import is_plain
from cpmodels.problems.problem import Problem, count_periods
from cpmodels.problems.resources import Absence, Period, Resource
from cpmodels.problems.timeline import SECONDS
from cpmodels.translators.parts.grid import time_step
from cpmodels.translators.parts.rounding import IRREGULAR

_MANY = 50_000  # Periods. Laying them out takes about a quarter of a second.
_WEEK = 7 * SECONDS["days"]

Repeated = TypeVar("Repeated", bound=Absence)


def shortened(problem: Problem) -> tuple[Problem, Number] | None:
    """The problem with few periods, and the time up to which it is the same."""
    count = count_periods(problem)
    # In a rich shop, more working time may rule a schedule out: it lengthens lags and idle times.
    if count <= _MANY or problem._interruptible or problem._rich_rule or _needs_its_pauses(problem):
        return None
    end, timeline = _last_end(problem), problem.timeline
    until = end * _MANY // (2 * count)
    if timeline:
        weeks = min(until * SECONDS[timeline.unit] // _WEEK + 2, timeline.weeks)
        timeline = timeline.replace(weeks=weeks)
    short = problem.replace(
        resources=[_cut(x, until) for x in problem.resources], timeline=timeline
    )
    if count_periods(short) > count / 2:
        return None
    step = time_step(short)
    since, last = until // step * step, -(-end // step) * step
    pairs = zip(short.resources, problem.resources, strict=True)
    return short.replace(resources=[_opened(*pair, since, last) for pair in pairs]), since


def _needs_its_pauses(problem: Problem) -> bool:
    """Whether a task may do worse, or break a rule, by ending sooner without them."""
    return any(task.pausable for task in problem.tasks) and (
        not IRREGULAR.isdisjoint(named_criteria(problem))
        or any(each.unattended for each in problem.resources)
        or not all(map(is_plain, problem.precedences))
    )


def _last_end(problem: Problem) -> int:
    """No period, shift or holiday that matters here lasts longer."""
    periods = (p for each in problem.resources for p in (*each.calendar, *each.unattended))
    ends = [p.end + (p.every or 0) * ((p.times or 1) - 1) for p in periods]
    if problem.timeline and any(each.shifts for each in problem.resources):
        ends.append((problem.timeline.weeks + 1) * _WEEK // SECONDS[problem.timeline.unit])
    return ceil(max(ends))


def _cut(resource: Resource, until: Number) -> Resource:
    fields = ("calendar", "unattended") if resource.kind == "renewable" else ()
    return resource.replace(**{name: _begun(getattr(resource, name), until) for name in fields})


def _opened(cut: Resource, whole: Resource, since: Number, until: Number) -> Resource:
    if not (whole.shifts or whole.calendar):
        return cut
    opening = Period(start=since, end=until, capacity=whole._peak)
    return cut.replace(calendar=[*cut.calendar, opening])


def _begun(periods: tuple[Repeated, ...], until: Number) -> list[Repeated]:
    def cut(period: Repeated) -> Repeated:
        if not (period.every and period.times):
            return period
        return period.replace(times=min(period.times, (until - period.start) // period.every + 1))

    return [cut(period) for period in periods if period.start <= until]
