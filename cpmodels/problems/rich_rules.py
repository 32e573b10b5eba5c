"""The rules that make a problem a *rich shop*: which it uses, and whether they make sense."""

from collections.abc import Collection, Iterator, Mapping, Sequence
from typing import Protocol

from cpmodels.base.errors import InputError, listed, located, unknown
from cpmodels.base.numbers import show
from cpmodels.problems.columns import Columns
from cpmodels.problems.machines import require_holdable, require_kind, require_machine
from cpmodels.problems.objective import is_rich_criterion
from cpmodels.problems.parts import Group, Mode, Precedence, Setup, Task
from cpmodels.problems.resources import Resource

Known = Mapping[str, Resource]


class Parts(Protocol):
    """What is read here of a problem."""

    @property
    def resources(self) -> Sequence[Resource]: ...
    @property
    def tasks(self) -> Sequence[Task]: ...
    @property
    def precedences(self) -> Sequence[Precedence]: ...
    @property
    def setups(self) -> Sequence[Setup]: ...
    @property
    def groups(self) -> Sequence[Group]: ...
    @property
    def _columns(self) -> Columns: ...


def rich_rules(problem: Parts, criteria: Collection[str]) -> Iterator[str]:
    """In words, each use of such a rule."""
    yield from _of_resources(problem.resources)
    yield from (f"the tasks {listed(each.tasks, 3)} are a group" for each in problem.groups)
    for setup in problem.setups:
        if setup.forbidden or setup.uses:
            what = "is forbidden" if setup.forbidden else "uses other resources"
            yield f"a set-up on {setup.resource!r} {what}"
    for arc in problem.precedences:
        if arc.working_time_of:
            yield f"the lag from {arc.before!r} to {arc.after!r} counts working time"
    yield from _of_tasks(problem.tasks, problem._columns)
    yield from (f"it has the criterion {n!r}" for n in sorted(criteria) if is_rich_criterion(n))


def _of_resources(resources: Sequence[Resource]) -> Iterator[str]:
    for each in resources:
        if each.kind in ("pool", "stock"):
            yield f"resource {each.name!r} is a {each.kind}"
        for field in ("batch", "no_idle", "same_order_as"):
            if getattr(each, field):
                yield f"resource {each.name!r} has the rule {field!r}"
        if each.overtime_limit is not None:
            yield f"resource {each.name!r} has an overtime limit"


def _of_tasks(tasks: Sequence[Task], columns: Columns) -> Iterator[str]:
    for task in tasks:
        if task.optional:
            yield f"task {task.name!r} is optional"
        if task.assigned or task.setup_start is not None:
            yield f"task {task.name!r} has its members or its set-up pinned"
    for number, mode in zip(columns.owner, columns.modes, strict=False):
        if mode.gives:
            yield f"task {columns.name[number]!r} gives to a stock"


def check_rich_rules(problem: Parts) -> None:
    known = {each.name: each for each in problem.resources}
    for position, resource in enumerate(problem.resources):
        with located(f"resources[{position}] {resource.name!r}"):
            _check_resource(resource, known, problem._columns)
    for position, group in enumerate(problem.groups):
        with located(f"groups[{position}]"):
            _check_group(group, known, problem._columns)
    for position, arc in enumerate(problem.precedences):
        if arc.working_time_of:
            with located(f"precedences[{position}]: working_time_of"):
                require_kind(arc.working_time_of, known, "renewable")
    only_one = {
        "batch machine": {each.name for each in problem.resources if each.batch},
        "machine whose set-ups have 'uses'": {x.resource for x in problem.setups if x._is_attended},
    }
    for position, task in enumerate(problem.tasks):
        with located(f"tasks[{position}] {task.name!r}"):
            for mode in task.modes:
                _check_mode(mode, known)
                for what, names in only_one.items():
                    _require_at_most_one(what, names, mode, known)
            if task.assigned:
                with located("assigned"):
                    _check_pinned_members(task, known)


def _check_resource(resource: Resource, known: Known, columns: Columns) -> None:
    with located("members"):
        for member in resource.members:
            if member in known and known[member].kind == "pool":
                raise InputError(f"{member!r} is a pool itself; list its members here instead")
            require_kind(member, known, "renewable")
    if resource.no_idle:
        require_machine("no_idle needs", resource, columns)
    if other := resource.same_order_as:
        with located("same_order_as"):
            if other == resource.name:
                raise InputError("it must name another machine")
            for each in (resource, require_kind(other, known, "renewable")):
                require_machine("an order of jobs needs", each, columns)


def _check_group(group: Group, known: Known, columns: Columns) -> None:
    for name in group.tasks:
        if name not in columns.number:
            raise unknown("task", name, columns.number)
    for field in ("same", "different"):
        with located(field):
            for name in (name for name in getattr(group, field) if name not in known):
                raise unknown("resource", name, known)
    with located("holds"):
        require_holdable(group.holds, known)


def _check_mode(mode: Mode, known: Known) -> None:
    for name, amount in mode.uses.items():
        if known[name].kind == "pool" and amount % 1:
            raise InputError(f"uses: it takes whole members of {name!r}, not {show(amount)}")
    for name in mode.gives:
        with located("gives"):
            require_kind(name, known, "stock")


def _require_at_most_one(what: str, names: set[str], mode: Mode, known: Known) -> None:
    """An entry has one end and one `setup_start`, so only one machine can set each."""
    if len(names) < 2:
        return
    used = {name: amount for name, amount in mode.uses.items() if amount}
    direct = names.intersection(used)
    offered = {name: names.intersection(known[name].members) - direct for name in used}
    seats = sum(min(used[name], len(members)) for name, members in offered.items())
    if len(direct) + seats > 1 and len(found := direct.union(*offered.values())) > 1:
        raise InputError(
            f"a task can use only one {what} at a time, but it may use {listed(sorted(found))}"
        )


def _check_pinned_members(task: Task, known: Known) -> None:
    for pool, members in task.assigned.items():
        own = require_kind(pool, known, "pool").members
        for member in (member for member in members if member not in own):
            raise unknown(f"member of {pool!r}", member, own)
        if len(members) > (most := max(mode.uses.get(pool, 0) for mode in task.modes)):
            raise InputError(
                f"it names {len(members)} of {pool!r}, but the task takes {show(most)}"
            )
    named = [member for members in task.assigned.values() for member in members]
    for member in named:
        if named.count(member) > 1 or all(mode.uses.get(member) for mode in task.modes):
            raise InputError(f"{member!r} cannot serve the task twice")
