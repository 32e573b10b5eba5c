"""Lists the constraints that only a rich shop has."""

from collections.abc import Iterator
from functools import partial
from typing import Any

from cpmodels.base.errors import listed
from cpmodels.base.numbers import Number, readable
from cpmodels.explaining.pools import PoolSize
from cpmodels.explaining.relaxations import (
    Capacity,
    Fields,
    OnOff,
    PastSetups,
    Relaxable,
    change,
    now_binds_setups,
)
from cpmodels.explaining.stocks import of_stock
from cpmodels.problems.parts import Setup
from cpmodels.problems.problem import Problem, allows_overtime


def rich_constraints(problem: Problem, scale: tuple[Number, Number]) -> Iterator[Relaxable]:
    if now_binds_setups(problem):
        yield PastSetups(problem)
    for at in range(len(problem.groups)):
        yield from _of_group(problem, at)
    yield from _of_setups(problem)
    for at in range(len(problem.tasks)):
        yield from _of_pins(problem, at)
    for at, resource in enumerate(problem.resources):
        yield from _of_machine(problem, at)
        if resource.overtime_limit is not None and allows_overtime(problem, resource):
            yield OvertimeLimit(problem, at)
        if resource.kind == "pool":
            yield PoolSize(problem, at)
        if resource.kind == "stock":
            yield from of_stock(problem, at, scale)


def _of_group(problem: Problem, at: int) -> Iterator[Relaxable]:
    group = problem.groups[at]
    tasks, off = listed(group.tasks), partial(change, field="groups", at=at)
    if group.same:
        of = listed(group.same)
        words = f"tasks {tasks} use the same of {of}", f"let {tasks} differ in {of}"
        yield OnOff("same", group.tasks, words, partial(off, same=()))
    if group.different:
        of = listed(group.different)
        words = f"tasks {tasks} share none of {of}", f"let {tasks} share {of}"
        yield OnOff("different", group.tasks, words, partial(off, different=()))
    if group.holds:
        of = listed(list(group.holds))
        holds = f"tasks {tasks} hold" if group.tasks[1:] else f"task {tasks} holds"
        words = f"{holds} {of} from first to last", f"let {tasks} do without {of}"
        yield OnOff("holds", group.tasks, words, partial(off, holds={}))
    if group.consecutive:
        words = f"tasks {tasks} follow one another directly", f"let others come between {tasks}"
        yield OnOff("consecutive", group.tasks, words, partial(off, consecutive=False))
    if group.select:
        rule = "exactly one" if group.select == "one" else group.select.replace("_", " ")
        words = f"{rule} of the tasks {tasks} must run", f"choose freely which of {tasks} run"
        yield OnOff("select", group.tasks, words, partial(off, select=None))


def _of_setups(problem: Problem) -> Iterator[Relaxable]:
    for machine, table in problem._setups.items():
        for setup in (setup for setup in table if setup.forbidden):
            place = f"directly follow {setup.from_!r}" if setup.from_ else "come first"
            place = "come first or follow any other family" if setup.from_any else place
            place += f" on {machine!r}"
            words = f"{setup.to!r} may not {place}", f"let {setup.to!r} {place}"
            off = partial(_change_setups, setups={setup}, forbidden=False)
            yield OnOff("forbidden", (machine, *filter(None, [setup.from_, setup.to])), words, off)
        if attended := [setup for setup in table if setup._is_attended]:
            used = list(dict.fromkeys(n for each in attended for n, x in each.uses.items() if x))
            words = (
                f"set-ups on {machine!r} need {listed(used)}",
                f"set {machine!r} up without {listed(used)}",
            )
            off = partial(_change_setups, setups=set(attended), uses={})
            yield OnOff("setter", (machine, *used), words, off)


def _change_setups(fields: Fields, setups: set[Setup], **changes: Any) -> None:
    """They are found by their families, for other relaxations may have changed or moved them."""

    def key(setup: Setup) -> tuple[object, ...]:
        return setup.resource, setup.from_, setup.to, setup.from_any

    meant = set(map(key, setups))
    fields["setups"] = [x.replace(**changes) if key(x) in meant else x for x in fields["setups"]]


def _of_pins(problem: Problem, at: int) -> Iterator[Relaxable]:
    """Those of a task that has started belong to its start."""
    task, off = problem.tasks[at], partial(change, field="tasks", at=at)
    if task.start is not None and task.start < problem.now:
        return
    if members := [member for each in task.assigned.values() for member in each]:
        words = (
            f"task {task.name!r} is pinned to {listed(members)}",
            f"let task {task.name!r} take other members",
        )
        yield OnOff("assigned", (task.name, *members), words, partial(off, assigned={}))
    if task.setup_start is not None:
        subject, begun = f"the set-up of task {task.name!r}", task.setup_start < problem.now
        state, verb = ("has begun", "restart") if begun else ("is pinned", "unpin")
        words = f"{subject} {state} at {problem._when(task.setup_start)}", f"{verb} {subject}"
        yield OnOff("setup_start", task.name, words, partial(off, setup_start=None), begun)


def _of_machine(problem: Problem, at: int) -> Iterator[Relaxable]:
    resource, off = problem.resources[at], partial(change, field="resources", at=at)
    name, other = resource.name, resource.same_order_as
    if resource.batch:  # Without it tasks end sooner, which a maximum lag may forbid.
        words = (
            f"resource {name!r} works in batches of one family, which start and end together",
            f"let tasks enter and leave {name!r} one by one",
        )
        yield OnOff("batch", name, words, partial(off, batch=False), may_bind=True)
    if resource.no_idle:
        words = f"resource {name!r} may not stand idle", f"let {name!r} stand idle"
        yield OnOff("no_idle", name, words, partial(off, no_idle=False))
    if other:
        words = (
            f"jobs pass {name!r} in the same order as {other!r}",
            f"let jobs change their order between {other!r} and {name!r}",
        )
        yield OnOff("same_order_as", (name, other), words, partial(off, same_order_as=None))


class OvertimeLimit(Relaxable):
    def __init__(self, problem: Problem, at: int) -> None:
        capacity, resource = Capacity(problem, at), problem.resources[at]
        self.step, self.most = capacity.step, capacity.most
        self._at, self._name, self._old = at, resource.name, resource.overtime_limit or 0
        message = f"resource {self._name!r} has at most {readable(self._old)} in overtime"
        self._describe("overtime_limit", self._name, self._old, message)

    def relax(self, fields: Fields, by: Number | None) -> None:
        change(fields, "resources", self._at, overtime_limit=None if by is None else self._old + by)

    def advice(self, value: Any) -> str:
        return f"raise the overtime limit of {self._name!r} to {readable(value)}"
