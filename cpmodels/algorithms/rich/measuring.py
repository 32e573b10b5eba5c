"""The compiled value of a decoded schedule. It guides the search, and is never too low."""

from cpmodels.algorithms.arrays import NEVER, NONE
from cpmodels.algorithms.compiled import subroutine
from cpmodels.algorithms.objective import (
    INVALID,
    MAX_LATENESS,
    OVERLOAD,
    TOTAL_SETUP,
    measure_jobs,
    value_of,
)
from cpmodels.algorithms.rich.decoder import finish
from cpmodels.algorithms.rich.tables import Resource, Shop
from cpmodels.algorithms.rich.walk import Walk


@subroutine
def measure(walk: Walk) -> tuple[int, float]:
    """The value, and the guide. That prefers tasks to end early, which leads across plateaus."""
    shop, values, progress = walk.shop, walk.objective.measure, walk.progress[0]
    excess = finish(shop)
    if shop.status[0].placed < len(shop.order):
        return INVALID + min(excess, INVALID - 1), float(excess)
    _measure_jobs(walk)
    _measure_loads(walk)
    _measure_accounts(walk)
    ends, values[TOTAL_SETUP] = 0.0, 0
    for at in range(len(shop.tasks)):
        values[TOTAL_SETUP] += shop.tasks[at].setup
        ends += shop.tasks[at].finish
    value = value_of(walk.objective, excess)
    if value >= INVALID:
        return value, value - INVALID + ends / (len(shop.tasks) * 10.0)
    return value, value + progress.tie_weight * ends


@subroutine
def _measure_jobs(walk: Walk) -> None:
    """A job of which nothing runs has no weight and no due date."""
    shop, values, progress = walk.shop, walk.objective.measure, walk.progress[0]
    span = skipped = 0
    for at in range(len(shop.jobs)):
        job, judged = shop.jobs[at], walk.objective.jobs[at]
        first, judged.done = NEVER, 0
        for item in range(job.first_task, job.end_task):
            task = shop.tasks[shop.items[item]]
            if task.mode != task.left_out:
                first, judged.done = min(first, task.start), max(judged.done, task.finish)
        judged.weight, judged.due = (job.weight, job.due) if first < NEVER else (0, NEVER)
        span += judged.weight * (judged.done - first)
        skipped += job.weight - judged.weight
    measure_jobs(walk.objective)
    if values[MAX_LATENESS] < -NEVER // 2:
        values[MAX_LATENESS] = 0
    if progress.span != NONE:
        values[progress.span] = span
    if progress.skipped != NONE:
        values[progress.skipped] = skipped


@subroutine
def _measure_loads(walk: Walk) -> None:
    shop, values = walk.shop, walk.objective.measure
    values[OVERLOAD] = 0
    for at in range(len(shop.resources)):
        if shop.resources[at].overtime_price:
            values[OVERLOAD] += shop.resources[at].overtime_price * _excess(
                shop, shop.resources[at]
            )
    for at in range(len(walk.peaks)):
        values[walk.progress[0].first_peak + at] = peak_of(shop, shop.resources[walk.peaks[at]])


@subroutine
def peak_of(shop: Shop, resource: Resource) -> int:
    highest = 0
    for step in range(resource.first_step, resource.end_step - 1):
        highest = max(highest, shop.steps[step].load)
    return highest


@subroutine
def _excess(shop: Shop, resource: Resource) -> int:
    """A paused task counts here, though it asks nothing of a closed resource."""
    step, period, time, total = resource.first_step, resource.first_period, 0, 0
    while step < resource.end_step - 2:
        step_end, period_end = shop.steps[step + 1].time, shop.periods[period + 1].start
        until = min(step_end, period_end)
        total += (until - time) * max(shop.steps[step].load - shop.periods[period].capacity, 0)
        time, step, period = until, step + (step_end == until), period + (period_end == until)
    return total


@subroutine
def _measure_accounts(walk: Walk) -> None:
    shop, size = walk.shop, len(walk.shop.options)
    for account in range(len(walk.charges) // size):
        spent = 0
        for at in range(len(shop.tasks)):
            task = shop.tasks[at]
            for item in range(shop.options[task.mode].first_team, shop.options[task.mode].end_team):
                spent += walk.charges[account * size + shop.items[item]]
            spent += 0 if task.crew == NONE else walk.charges[account * size + task.crew]
        walk.objective.measure[walk.progress[0].first_account + account] = spent
