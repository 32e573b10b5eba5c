"""The members that tasks take from pools, and the pauses that they cause. Compare lib/pools.mzn."""

from collections import defaultdict
from collections.abc import Iterator
from functools import cache
from itertools import pairwise

from ortools.sat.python.cp_model import (
    CpModel,
    IntVar,
    LinearExpr,
    LinearExprT,
)

from cpmodels.cpsat.lib.rich_tasks import RichTasks


def add_pools(model: CpModel, tasks: RichTasks) -> None:
    pools, chosen = tasks.data.pools, tasks.chosen
    for need, (mode, count) in enumerate(zip(pools.need_mode, pools.need_count, strict=True)):
        seats = pools.seats(need)
        model.add(LinearExpr.sum([chosen[seat] for seat in seats]) == count * chosen[mode])
        for seat in filter(pools.is_pinned, seats):
            model.add(chosen[seat] == chosen[mode])
    for mode in (mode for mode, needs in enumerate(pools.needs) if needs[1:]):
        by_member = defaultdict(list)
        for seat in pools.seats_of(mode):
            by_member[pools.member(seat)].append(chosen[seat])
        for seats_of_member in by_member.values():
            model.add_at_most_one(seats_of_member)


def add_elastic_tasks(model: CpModel, tasks: RichTasks) -> None:
    """Each is done after its duration, and the breaks that it waits out."""
    data = tasks.data
    for task, done in tasks.done.items():
        work = sum(data.duration[mode] * tasks.chosen[mode] for mode in data.modes(task))
        model.add(
            done == LinearExpr.sum([tasks.start[task], work, _add_pauses(model, tasks, task)])
        )
        if task not in data.batched:
            model.add(tasks.end[task] == done)


def _add_pauses(model: CpModel, tasks: RichTasks, task: int) -> LinearExprT:
    """A stretch in which a chosen resource is closed lies after the work, before it, or inside.
    That takes no list of the members' combinations. Returns the sum of those inside."""
    start, done, pauses = tasks.start[task], tasks.done[task], []
    margin = 0 if tasks.data.shop_rules.lenient else 1
    for since, until, closed in _closed_stretches(tasks, task):
        after, before, inside = (model.new_bool_var("") for _ in range(3))
        model.add(after + before + inside == closed)
        model.add(done <= since).only_enforce_if(after)
        model.add(until <= start).only_enforce_if(before)
        model.add(start + margin <= since).only_enforce_if(inside)
        model.add(until + margin <= done).only_enforce_if(inside)
        pauses.append((until - since) * inside)
    return LinearExpr.sum(pauses)


def _closed_stretches(tasks: RichTasks, task: int) -> Iterator[tuple[int, int, IntVar]]:
    """Those in a task's window, each with a literal for whether it is closed to the task."""
    data, breaks = tasks.data, tasks.data.shop_rules.breaks
    by_timetable = defaultdict(list)
    for mode in filter(data.shop_rules.pauses.__getitem__, data.options(task)):
        by_timetable[breaks.timetable[mode]].append(mode)

    @cache
    def any_applies(timetables: tuple[int, ...]) -> IntVar:
        found: IntVar = tasks.any_of([tasks.chosen[m] for x in timetables for m in by_timetable[x]])
        return found

    times = sorted({time for x in by_timetable for span in breaks.calendars[x] for time in span})
    for since, until in pairwise(times):
        closed = tuple(x for x in by_timetable if breaks.calendars[x].overlapping(since, until))
        if closed and data.earliest[task] < until and since < data.latest[task]:
            yield since, until, any_applies(closed)
