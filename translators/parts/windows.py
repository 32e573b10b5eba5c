"""The horizon, and the window in which each task must run."""

from collections.abc import Sequence
from fractions import Fraction
from typing import NamedTuple

from cpmodels.base.errors import path_in_words
from cpmodels.base.numbers import Number
from cpmodels.problems.multi_criteria import named_criteria
from cpmodels.problems.parts import Job, Task
from cpmodels.problems.problem import Problem, periods_of
from cpmodels.translators.parts.grid import fixed_events
from cpmodels.translators.parts.lags import (
    Distances,
    Link,
    PositiveCycleError,
    all_links,
    blocks_of,
)
from cpmodels.translators.parts.network import Network
from cpmodels.translators.parts.shop_rules import longest_setups
from cpmodels.translators.parts.side_lags import side_links
from cpmodels.translators.parts.units import in_steps, in_steps_or_none, require_small


class Timing(NamedTuple):
    """What a problem says about time, in whole steps. `stretched` is `longest` with pauses."""

    step: Fraction
    shortest: list[int]
    longest: list[int]
    stretched: list[int]
    network: Network
    lags: list[Link]


class Windows(NamedTuple):
    """`earliest` starts and `latest` ends. A `fault` is a proof that there is no schedule."""

    horizon: int
    earliest: list[int]
    latest: list[int]
    fault: str | None


def windows_of(problem: Problem, timing: Timing, least_horizon: int) -> Windows:
    release, deadline = own_windows(problem, timing.step)
    horizon = max(_safe_horizon(problem, timing, release), least_horizon)
    if problem._rich_rule:  # A task that is left out stands at time 0.
        release = [
            0 if task.optional else x for x, task in zip(release, problem.tasks, strict=True)
        ]
    own_latest = [horizon if time is None else min(time, horizon) for time in deadline]
    horizon = max(own_latest, default=horizon)
    require_small(max([horizon, *release]), timing.step, "tasks: the durations and waits add up to")
    try:
        earliest, latest = _narrowed(timing, release, own_latest)
    except PositiveCycleError as cycle:
        ring = path_in_words(problem.tasks[task].name for task in cycle.tasks)
        fault = f"the lags form a positive cycle, so a task would start after itself: {ring}"
        return Windows(horizon, release, own_latest, fault)
    missed = _missed_pin(problem, timing.step, earliest)
    missed = missed or _missed_deadline(problem, timing, release, earliest, own_latest)
    return Windows(horizon, earliest, own_latest if missed else latest, missed)


def own_windows(problem: Problem, step: Fraction) -> tuple[list[int], list[int | None]]:
    tasks = problem._columns
    release, deadline = list(tasks.release), list(tasks.deadline)
    if problem.now or problem._shop_rule:
        release = [
            max(t.release, problem.now if t.start is None else t.start) for t in problem.tasks
        ]
    dated = {job.name: job for job in problem.jobs if job.release or job.deadline is not None}
    for task, name in enumerate(tasks.job) if dated else ():
        if name in dated:
            release[task] = max(release[task], dated[name].release)
            given = (time for time in (deadline[task], dated[name].deadline) if time is not None)
            deadline[task] = min(given, default=None)
    return in_steps(release, step), in_steps_or_none(deadline, step)


def _safe_horizon(problem: Problem, timing: Timing, release: Sequence[int]) -> int:
    """If there is a schedule, there is one that ends by then and is no worse in any criterion.

    A task *reaches* from its set-up to its end, or as far as its lags push another start. After
    the last release, pin, period, delivery and (for earliness) due date, a gap that nothing reaches
    can be closed by moving everything after it. That breaks no rule and worsens no criterion: it
    keeps every order and every batch, shortens what is held, and merges instants of a stock.
    """
    reach = list(timing.longest)
    for link in timing.lags:
        gap = link.start_gap(timing.longest[link.before], timing.shortest[link.after])
        reach[link.before] = max(reach[link.before], gap)
    changes = [last_change(problem)]
    if "total_earliness" in named_criteria(problem):
        parts: list[Job | Task] = [*problem.jobs, *problem.tasks]
        changes += [part.due or 0 for part in parts]
    reach += [max(link.least, 0) for link, _ in side_links(problem, timing.step)]
    setups = longest_setups(problem, timing.step)
    fixed = in_steps([*changes, *fixed_events(problem)], timing.step)
    return max([0, *release, *fixed]) + sum(reach) + setups


def last_change(problem: Problem) -> Number:
    """When the last period of any resource ends."""
    ends = (p.end + (p.every or 0) * ((p.times or 1) - 1) for p in periods_of(problem))
    return max(ends, default=0)


def _narrowed(timing: Timing, release: list[int], latest: list[int]) -> tuple[list[int], list[int]]:
    """Latest ends are earliest starts when time runs backward."""
    backward = [-time for time in latest]
    if timing.lags:
        links = all_links(timing.network, timing.lags)
        blocks, durations = blocks_of(len(release), links), (timing.shortest, timing.stretched)
        earliest = Distances(links, *durations).pushed(release, blocks)
        try:
            backward = Distances(map(Link.mirrored, links), *durations).pushed(
                backward, blocks[::-1]
            )
        except PositiveCycleError as cycle:
            raise PositiveCycleError(cycle.tasks[::-1]) from None
    else:
        earliest = timing.network.heads(timing.shortest, release)
        backward = timing.network.tails(timing.shortest, backward)
    return earliest, [-time for time in backward]


def _missed_pin(problem: Problem, step: Fraction, earliest: list[int]) -> str | None:
    for task, start in zip(problem.tasks, earliest, strict=True) if problem._shop_rule else ():
        if task.start is not None and task.start < start * step:
            pin, soonest = problem._when(task.start), problem._when(start * step)
            return f"task {task.name!r} is pinned at {pin}, but cannot start before {soonest}"
    return None


def _missed_deadline(
    problem: Problem, timing: Timing, release: list[int], earliest: list[int], latest: list[int]
) -> str | None:
    for task, shortest in enumerate(timing.shortest):
        if (end := earliest[task] + shortest) > latest[task]:
            name = problem.tasks[task].name
            deadline = problem._when(latest[task] * timing.step, True)
            if latest[task] < release[task]:
                cause = f"before its release at {problem._when(release[task] * timing.step)}"
            else:
                cause = f"but cannot end before {problem._when(end * timing.step)}"
            return f"task {name!r} has the deadline {deadline}, {cause}"
    return None
