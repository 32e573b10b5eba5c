"""Model data for job shops, with fixed or flexible machines."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, TypeVar

from cpmodels.problems.description import Problem
from cpmodels.problems.numbers import show
from cpmodels.problems.parts import is_plain
from cpmodels.translators.models.data import Clock
from cpmodels.translators.models.flat import joined, offsets, split
from cpmodels.translators.models.project import limited_consumption, project_misfit
from cpmodels.translators.models.resources import exclusive_groups
from cpmodels.translators.models.shop_bounds import machine_bound, sequence_bound
from cpmodels.translators.models.sum_bounds import Supply
from cpmodels.translators.models.tasks import (
    TaskData,
    network_of,
    several_modes,
    task_fields,
)

NO_MACHINE = -1


@dataclass(frozen=True, kw_only=True)
class JobShopData(TaskData):
    """Each mode runs on one `machine`; one that takes no time has `NO_MACHINE`."""

    variant = "job_shop"

    machine_name: list[str]
    machine: list[int]

    @cached_property
    def machine_modes(self) -> list[list[int]]:
        """The modes that run on each machine."""
        modes: list[list[int]] = [[] for _ in self.machine_name]
        for mode, machine in enumerate(self.machine):
            if machine != NO_MACHINE:
                modes[machine].append(mode)
        return modes

    def supply(self) -> Supply:
        uses = [[] if machine == NO_MACHINE else [(machine, 1)] for machine in self.machine]
        return Supply(uses, periods=[[(0, 1)] for _ in self.machine_name])

    @property
    def groups(self) -> list[list[int]]:
        """The tasks of each exclusive job whose precedences leave its order open."""
        return []


@dataclass(frozen=True, kw_only=True)
class FlexibleShopData(JobShopData):
    """The tasks of group g are ``member[first_member[g]:first_member[g + 1]]``."""

    variant = "flexible_job_shop"

    first_member: list[int]
    member: list[int]

    @property
    def groups(self) -> list[list[int]]:
        return split(self.member, self.first_member)


def job_shop_misfit(problem: Problem) -> str | None:
    """Why the problem is not a job shop, or None if it is one."""
    if reason := project_misfit(problem) or several_modes(problem):
        return reason
    network = network_of(problem)
    for task, before, after in zip(
        problem.tasks, network.predecessors, network.successors, strict=True
    ):
        if len(before) > 1 or len(after) > 1:
            return f"the precedences branch at task {task.name!r}"
    if exclusive_groups(problem, network):
        return "an exclusive job leaves the order of its tasks open"
    return flexible_shop_misfit(problem)


def flexible_shop_misfit(problem: Problem) -> str | None:
    """Why the problem is not a flexible job shop, or None if it is one."""
    if reason := limited_consumption(problem) or project_misfit(problem):
        return reason
    for resource in problem.resources:
        if resource.capacity != 1:
            return f"resource {resource.name!r} has capacity {show(resource.capacity)}"
    for arc in problem._arcs:
        if not is_plain(arc):
            return f"the precedence {arc.before!r} -> {arc.after!r} has a type or a lag"
    return not_one_machine(problem)


def not_one_machine(problem: Problem) -> str | None:
    """In words, a task that takes time on something else than exactly one machine."""
    columns = problem._columns
    count = [0] * len(columns.duration)
    for resource, users in columns.users.items():
        for mode, amount in zip(*users, strict=True):
            count[mode] += 1
            if amount != 1 and columns.duration[mode]:
                task = columns.name[columns.owner[mode]]
                return f"task {task!r} uses {show(amount)} of {resource!r}, not one machine"
    for mode, duration in enumerate(columns.duration):
        if duration and count[mode] != 1:
            task = columns.name[columns.owner[mode]]
            return f"task {task!r} uses {count[mode]} resources, not one machine"
    return None


def translate_job_shop(problem: Problem, clock: Clock | None = None) -> JobShopData:
    fields, _ = task_fields(problem, clock)
    return _with_bound(JobShopData(**fields, **_machine_fields(problem)))


def translate_flexible_shop(problem: Problem, clock: Clock | None = None) -> FlexibleShopData:
    fields, _ = task_fields(problem, clock)
    groups = exclusive_groups(problem, fields["network"]).values()
    fields |= {"first_member": offsets(groups), "member": joined(groups)}
    return _with_bound(FlexibleShopData(**fields, **_machine_fields(problem)))


def _machine_fields(problem: Problem) -> dict[str, Any]:
    columns, names = problem._columns, [resource.name for resource in problem.resources]
    machine = [NO_MACHINE] * len(columns.duration)
    for number, name in enumerate(names):
        for mode in filter(columns.duration.__getitem__, columns.users_of(name).mode):
            machine[mode] = number
    return {"machine_name": names, "machine": machine}


Shop = TypeVar("Shop", bound=JobShopData)


def _with_bound(data: Shop) -> Shop:
    work = list(zip(data.earliest, data.shortest, data.network.tails(data.shortest), strict=True))
    eligible = [frozenset(data.machine[mode] for mode in data.modes(task)) for task in data.tasks]
    bounds = [sequence_bound(work[task] for task in group) for group in data.groups]
    bounds.append(machine_bound(work, eligible))
    return replace(data, least_makespan=max(data.least_makespan, *bounds))
