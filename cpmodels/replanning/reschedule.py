"""`reschedule`: a new plan for a changed problem, which keeps the past and disturbs little."""

import logging
from collections.abc import Callable, Iterable
from typing import Any

from cpmodels.base.errors import InputError, located
from cpmodels.problems.description import Description, require_problem
from cpmodels.problems.problem import Problem
from cpmodels.problems.timeline import is_date
from cpmodels.replanning.earlier_plan import earlier_plan
from cpmodels.replanning.past import restarted, with_past_pinned
from cpmodels.replanning.repair import repaired
from cpmodels.replanning.stability import stabilised
from cpmodels.results.result import Result
from cpmodels.results.schedule import Entries, Schedule
from cpmodels.solving.engines.highspy_clash import ortools_clash
from cpmodels.solving.initial import as_result, no_worse_than
from cpmodels.solving.options import one_or_several
from cpmodels.solving.run import Progress, Run
from cpmodels.solving.solve import solve_within
from cpmodels.solving.variants import Case

_SHARE_FOR_THE_REPAIR = 0.2
_SHARE_FOR_THE_OBJECTIVE = 0.75


def reschedule(
    problem: Description,
    earlier: Result | Schedule[Any] | Entries,
    now: object,
    *,
    restart: str | Iterable[str] = (),
    repair_only: bool = False,
    method: str = "auto",
    time_limit: float | None = None,
    workers: int | None = None,
    seed: int = 0,
    progress: Callable[[Progress], object] | None = None,
) -> Result:
    """Solve a problem that has changed, keeping what an earlier plan has already started.

    A task that the plan started before `now` stays where it is, with its members and its set-up,
    and no other starts before then. Among equally good schedules, one that moves few tasks is
    chosen.

    Args:
        problem: The problem as it is now.
        earlier: The earlier plan: a result, a schedule or its entries.
        now: The present moment, as a time or a date.
        restart: The names of tasks that count as not begun.
        repair_only: Keep the earlier order if that is possible, and only delay tasks, although a
            better schedule may exist.
        method: A name from `methods`, with any options.
        time_limit: Seconds for the whole call; 60 by default.
        workers: Threads to use; one for each core by default.
        seed: Sets every random choice.
        progress: Called with the state of the search, as in `solve`.

    Returns:
        The new plan. Its `problem` has `now`, and a pin on each task that has started.

    Examples:
        >>> import cpmodels as cm
        >>> shop = cm.Builder()
        >>> _ = shop.task("a", 3, "saw"), shop.task("b", 2, "saw", after="a")
        >>> plan = cm.solve(shop.build())
        >>> _ = shop.task("rush", 1, "saw", deadline=4)
        >>> [entry.start for entry in cm.reschedule(shop.build(), plan, now=1).schedule]
        [0, 4, 3]
    """
    run = Run(time_limit, workers, seed, progress)
    restart = set(one_or_several(restart))
    changed = restarted(_plannable(problem).replace(now=now), restart)
    if changed.timeline and is_date(now) and changed.timeline.time(str(now)) < 0:
        logging.getLogger("cpmodels").warning("now is before the plan's start: nothing has started")
    with located("earlier"):
        planned = earlier_plan(changed, earlier)
    pinned = with_past_pinned(changed, planned, restart)
    start = repaired(pinned, planned, run.part(_SHARE_FOR_THE_REPAIR, quiet=True))
    if start is not None and repair_only:
        variant = Case(pinned).variant.name
        result = as_result(pinned, start).replace(variant=variant, method="repair")
    else:
        part = run.part(_SHARE_FOR_THE_OBJECTIVE, patient=start is None)
        result = solve_within(part, pinned, method, start)
        result = result if start is None else _unless_better(start, result)
    if result.schedule is not None and not (result.interrupted or ortools_clash()):
        result = stabilised(result, planned, run.rest(1 - _SHARE_FOR_THE_OBJECTIVE))
    return result.replace(seconds=round(run.elapsed, 4))


def _unless_better(repair: Schedule, result: Result) -> Result:
    """Keep the repaired plan unless the result is better: a solve moves many tasks for no gain."""
    result = no_worse_than(repair, result)
    assert isinstance(result.problem, Problem)
    kept = as_result(result.problem, repair)
    if kept.objective != result.objective:
        return result
    return result.replace(schedule=repair, criteria=kept.criteria)


def _plannable(problem: Description) -> Problem:
    if not isinstance(require_problem(problem), Problem):
        raise InputError(f"a {problem.kind!r} problem cannot be rescheduled")
    assert isinstance(problem, Problem)
    if problem._interruptible:
        raise InputError("a problem with interruptions or operators cannot be rescheduled")
    return problem
