"""The shop-floor rules as the checker applies them: pins, pauses and set-ups."""

from collections.abc import Iterator
from itertools import groupby
from operator import attrgetter

from cpmodels.base.numbers import show
from cpmodels.checking.placement import Placement, ShopRulePlacement
from cpmodels.checking.violation import Violation, about
from cpmodels.problems.problem import Problem
from cpmodels.results.entries import Entry
from cpmodels.results.schedule import Schedule


def with_pieces_joined(problem: Problem, schedule: Schedule) -> Schedule:
    """A pausable task may be given with an entry for each stretch in which it works."""
    names = schedule._columns["task"]
    if not problem._shop_rule or len(set(names)) == len(names):
        return schedule
    placement, tasks = (
        ShopRulePlacement(problem, schedule),
        {task.name: task for task in problem.tasks},
    )
    entries: list[Entry] = []
    for name, group in groupby(
        sorted(schedule, key=attrgetter("task", "start")), attrgetter("task")
    ):
        pieces, task = list(group), tasks.get(name)
        whole = pieces[0].replace(end=pieces[-1].end)
        if task and task.pausable and 0 <= whole.mode < len(task.modes):
            members = [name for each in (whole.assigned or {}).values() for name in each]
            uses = {**task.modes[whole.mode].uses, **dict.fromkeys(members, 1)}
            spans = placement.open_spans(uses, whole.start, whole.end)
            if pieces == [whole.replace(start=start, end=end) for start, end in spans]:
                pieces = [whole]
        entries += pieces
    return Schedule(entries, problem)


def pins(problem: Problem, placement: Placement) -> Iterator[Violation]:
    first = problem._columns.first_mode
    for number in placement.placed if problem.now or problem._shop_rule else ():
        task, start = problem.tasks[number], placement.start[number]
        if task.start is None and 0 <= start < problem.now:
            fault = f"starts at {show(start)}, in the past: it is now {show(problem.now)}"
            yield about(task.name, "past", fault, start)
        if task.start is not None and task.start != start:
            fault = f"starts at {show(start)} but is pinned at {show(task.start)}"
            yield about(task.name, "pin", fault, start)
        if task.mode not in (None, mode := placement.mode[number] - first[number]):
            fault = f"runs in mode {mode} but is pinned to mode {task.mode}"
            yield about(task.name, "pin", fault, start)


def pause_fault(placement: ShopRulePlacement, task: int) -> str | None:
    """In words, how a pausable task's times do not fit its work."""
    start, end, duration = (
        placement.start[task],
        placement.end[task],
        placement.mode_of(task).duration,
    )
    spans = placement.working(task)
    if (worked := sum(until - since for since, until in spans)) != duration:
        return (
            f"works for {show(worked)} from {show(start)} to {show(end)} but takes {show(duration)}"
        )
    if spans[0][0] != start:
        return f"starts at {show(start)}, when a resource that it uses is closed"
    if spans[-1][1] != end:
        return f"ends at {show(end)} but its work is done at {show(spans[-1][1])}"
    return None


def setups(problem: Problem, placement: Placement) -> Iterator[Violation]:
    names = problem._columns.name
    for machine, before, task, since, setup in placement.changeovers():
        if not (setup and setup.duration and isinstance(placement, ShopRulePlacement)):
            continue
        duration = setup.duration
        if (
            sum(b - a for a, b in placement.setup_spans(machine, since, placement.start[task]))
            < duration
        ):
            after = (
                "to open" if before is None else f"after {names[before]!r} leaves at {show(since)}"
            )
            yield Violation(
                rule="setup",
                message=f"task {names[task]!r} starts at {show(placement.start[task])}, but "
                f"resource {machine!r} needs a set-up of {show(duration)} {after}",
                tasks=(names[task],) if before is None else (names[before], names[task]),
                resource=machine,
                time=placement.start[task],
            )
