"""The past stays as it was: pins for the tasks and the set-ups that have begun."""

from collections.abc import Iterator

from cpmodels.base.errors import InputError, located, unknown
from cpmodels.base.numbers import Number
from cpmodels.checking.placement import ShopRulePlacement
from cpmodels.problems.parts import Task
from cpmodels.problems.problem import Problem
from cpmodels.replanning.earlier_plan import EarlierPlan, Members, Place, as_schedule


def restarted(problem: Problem, restart: set[str]) -> Problem:
    """Unpin the restarted tasks that have begun: those that are pinned before `now`, or whose
    set-ups are."""
    for name in restart - problem._columns.number.keys():
        with located("restart"):
            raise unknown("task", name, problem._columns.name)

    def has_begun(task: Task) -> bool:
        return any(
            time is not None and time < problem.now for time in (task.start, task.setup_start)
        )

    if not (freed := restart & {task.name for task in problem.tasks if has_begun(task)}):
        return problem
    free: dict[str, object] = {"start": None, "mode": None, "assigned": {}, "setup_start": None}
    return problem.replace(
        tasks=[t.replace(**free) if t.name in freed else t for t in problem.tasks]
    )


def with_past_pinned(problem: Problem, planned: EarlierPlan, restart: set[str]) -> Problem:
    """A pin in the problem itself wins over the earlier plan."""
    pools = {each.name: each.members for each in problem.resources if each.members}
    kept = {name: place for name, place in planned.items() if name not in restart}
    tasks = [
        _pinned(task, kept[task.name], problem.now, pools) if task.name in kept else task
        for task in problem.tasks
    ]
    if any(place.setup_start is not None for place in kept.values()):
        for at, machine in _begun_setups(problem, tasks, planned, restart):
            tasks[at] = _with_setup_pinned(tasks[at], kept[tasks[at].name], machine, pools)
    return problem.replace(tasks=tasks)


def _pinned(task: Task, place: Place, now: Number, pools: Members) -> Task:
    start = place.start if task.start is None else task.start
    if start >= now:
        return task
    if start < 0:
        raise InputError(
            f"task {task.name!r} began before the plan's start; keep the earlier start date"
        )
    if (mode := place.mode if task.mode is None else task.mode) is None:
        raise InputError(
            f"task {task.name!r} has started in a mode that it no longer has; "
            "give it back, or restart the task"
        )
    assigned = members_kept(task, mode, place.assigned)
    for pool, members in assigned.items():
        for member in (each for each in members if each not in pools.get(pool, members)):
            raise InputError(
                f"task {task.name!r} has started with {member!r}, who is no longer in {pool!r}; "
                "keep the member and give it a break from now on, or restart the task"
            )
    assigned = {pool: members for pool, members in assigned.items() if pool in pools}
    return task.replace(start=start, mode=mode, assigned=assigned, optional=False)


def members_kept(task: Task, mode: int, wanted: Members) -> Members:
    """The task's own pins, and as many of the `wanted` members as the mode still takes."""
    uses, assigned = task.modes[mode].uses, dict(task.assigned)
    for pool, members in wanted.items():
        own, taken = assigned.get(pool, ()), {m for each in assigned.values() for m in each}
        free = [member for member in members if not (member in taken or uses.get(member))]
        if more := free[: max(int(uses.get(pool, 0)) - len(own), 0)]:
            assigned[pool] = (*own, *more)
    return assigned


def _begun_setups(
    problem: Problem, tasks: list[Task], planned: EarlierPlan, restart: set[str]
) -> Iterator[tuple[int, str]]:
    """The numbers of their tasks, with their machines.

    One has not begun as planned if the task before it took longer, or its own has come sooner.
    """
    placement = ShopRulePlacement(problem, as_schedule(problem, planned))

    def was_done(at: int, time: Number) -> bool:
        task, uses = tasks[at], placement.uses(at)
        if task.start is None or task.mode is None:
            return False
        spans = placement.open_spans(uses if task.pausable else {}, task.start, time)
        return sum(end - start for start, end in spans) >= task.modes[task.mode].duration

    for machine, before, at, _, _ in placement.attended:
        task, time = tasks[at], placement.setup_start.get(at, problem.now)
        place = planned[task.name]
        is_as_planned = task.mode in (None, place.mode) and task.name not in restart
        is_as_planned &= task.start is None or task.start >= place.start
        if 0 <= time < problem.now and is_as_planned and (before is None or was_done(before, time)):
            yield at, machine


def _with_setup_pinned(task: Task, place: Place, machine: str, pools: Members) -> Task:
    """The task is bound to the machine that is set up for it, which may be a member of a pool."""
    assert place.mode is not None
    seat = {x: (machine,) for x, own in place.assigned.items() if machine in own}
    seat = {pool: own for pool, own in seat.items() if machine in pools.get(pool, ())}
    return task.replace(
        mode=place.mode,
        assigned=members_kept(task, place.mode, seat),
        setup_start=place.setup_start if task.setup_start is None else task.setup_start,
        optional=False,
    )
