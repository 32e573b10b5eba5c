"""Model data for job shops, with fixed or flexible machines."""

from collections import defaultdict
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, TypeVar

from cpmodels.problems.description import Mode, Problem
from cpmodels.problems.numbers import show
from cpmodels.translators.models.shop_bounds import machine_bound, sequence_bound
from cpmodels.translators.models.tasks import Clock, TaskData, network_of, offsets, task_fields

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
        limits = self.first_member
        return [self.member[limits[g] : limits[g + 1]] for g in range(len(limits) - 1)]


def job_shop_misfit(problem: Problem) -> str | None:
    """Why the problem is not a job shop, or None if it is one."""
    for task in problem.tasks:
        if len(task.modes) > 1:
            return f"task {task.name!r} has several modes"
    network = network_of(problem)
    for task, before, after in zip(
        problem.tasks, network.predecessors, network.successors, strict=True
    ):
        if len(before) > 1 or len(after) > 1:
            return f"the precedences branch at task {task.name!r}"
    if exclusive_groups(problem):
        return "an exclusive job leaves the order of its tasks open"
    return flexible_shop_misfit(problem)


def flexible_shop_misfit(problem: Problem) -> str | None:
    """Why the problem is not a flexible job shop, or None if it is one."""
    for task in problem.tasks:
        for mode in task.modes:
            needs = _needs(mode)
            if mode.duration and len(needs) != 1:
                return f"task {task.name!r} uses {len(needs)} resources, not one machine"
            if mode.duration and (amount := mode.uses[needs[0]]) != 1:
                return f"task {task.name!r} uses {show(amount)} of {needs[0]!r}, not one machine"
    return None


def translate_job_shop(problem: Problem, clock: Clock | None = None) -> JobShopData:
    return _with_bound(JobShopData(**task_fields(problem, clock), **_machine_fields(problem)))


def translate_flexible_shop(problem: Problem, clock: Clock | None = None) -> FlexibleShopData:
    groups = exclusive_groups(problem)
    data = FlexibleShopData(
        **task_fields(problem, clock),
        **_machine_fields(problem),
        first_member=offsets(groups),
        member=[task for group in groups for task in group],
    )
    return _with_bound(data)


def exclusive_groups(problem: Problem) -> list[list[int]]:
    """The tasks of each exclusive job, unless its precedences already keep them apart."""
    exclusive = {job.name for job in problem.jobs if job.exclusive}
    if not exclusive:
        return []
    members = defaultdict(list)
    for number, task in enumerate(problem.tasks):
        if task.job in exclusive:
            members[task.job].append(number)
    network = network_of(problem)
    return [tasks for tasks in members.values() if not network.is_chain(tasks)]


def _needs(mode: Mode) -> list[str]:
    return [resource for resource, amount in mode.uses.items() if amount]


def _machine_fields(problem: Problem) -> dict[str, Any]:
    number = {resource.name: position for position, resource in enumerate(problem.resources)}
    modes = (mode for task in problem.tasks for mode in task.modes)
    return {
        "machine_name": list(number),
        "machine": [number[_needs(mode)[0]] if mode.duration else NO_MACHINE for mode in modes],
    }


Shop = TypeVar("Shop", bound=JobShopData)


def _with_bound(data: Shop) -> Shop:
    work = list(zip(data.earliest, data.shortest, data.network.tails(data.shortest), strict=True))
    eligible = [frozenset(data.machine[mode] for mode in data.modes(task)) for task in data.tasks]
    bounds = [sequence_bound(work[task] for task in group) for group in data.groups]
    bounds.append(machine_bound(work, eligible))
    return replace(data, least_makespan=max(data.least_makespan, *bounds))
