"""Model data for tasks that share resources of any capacity: three variants."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import TypeVar

from cpmodels.problems.description import Problem, allows_overtime
from cpmodels.translators.models.absences import Absences, absences_of, unattended
from cpmodels.translators.models.data import Clock
from cpmodels.translators.models.flat import NOT_FOR_MODELS
from cpmodels.translators.models.lags import Lags, Link, all_links
from cpmodels.translators.models.project_bounds import energy_bound, homeless_task
from cpmodels.translators.models.resources import HARD, Calendars, Demands, resources_of
from cpmodels.translators.models.tasks import TaskData, several_modes, task_fields


@dataclass(frozen=True, kw_only=True)
class GeneralData(TaskData):
    """Resources of any capacity, which may change over time. Budgets are accounts of the `goal`."""

    variant = "general"

    lags: Lags
    demands: Demands
    calendars: Calendars
    absences: Absences

    @cached_property
    def links(self) -> list[Link]:
        """The plain precedences and the lags alike."""
        return all_links(self.network, self.lags.links)

    @cached_property
    def uses(self) -> list[list[tuple[int, int]]]:
        return self.demands.by_mode(len(self.duration))

    @property
    def soft(self) -> list[int]:
        """The resources that allow overtime."""
        return [at for at, price in enumerate(self.calendars.overtime_price) if price != HARD]

    @property
    def overtime_cells(self) -> int:
        return len(self.soft) * self.horizon

    def overload(self, mode: Sequence[int], start: Sequence[int]) -> int:
        total = 0
        for resource in self.soft:
            changes: Counter[int] = Counter()
            for user, amount in self.demands.users[resource]:
                if mode[task := self.owner[user]] == user:
                    changes[start[task]] += amount
                    changes[start[task] + self.duration[user]] -= amount
            total += self.calendars.overtime_price[resource] * self._excess(resource, changes)
        return total

    def _excess(self, resource: int, changes: Counter[int]) -> int:
        excess = load = since = 0
        for time in sorted(changes):
            for start, end, capacity in self.calendars.periods(resource, since, time):
                excess += (end - start) * max(load - capacity, 0)
            load, since = load + changes[time], time
        return excess


@dataclass(frozen=True, kw_only=True)
class ProjectData(GeneralData):
    """Capacities are constant and hard, so the models need no calendars."""

    variant = "project"

    calendars: Calendars = field(metadata=NOT_FOR_MODELS)
    absences: Absences = field(metadata=NOT_FOR_MODELS)


@dataclass(frozen=True, kw_only=True)
class VariableCapacityData(GeneralData):
    """Each task has one mode, on at most one group of machines."""

    variant = "variable_capacity"

    absences: Absences = field(metadata=NOT_FOR_MODELS)


def changing_capacity(problem: Problem) -> str | None:
    """In words, a resource with a calendar or with overtime."""
    for resource in problem.resources:
        if resource.calendar:
            return f"resource {resource.name!r} has a calendar"
        if allows_overtime(problem, resource):
            return f"resource {resource.name!r} allows overtime"
    return None


def limited_consumption(problem: Problem) -> str | None:
    """In words, a resource that can be used up."""
    for resource in problem.resources:
        if resource.kind == "consumable" or resource.budget is not None:
            return f"resource {resource.name!r} has a budget or is consumable"
    return None


def project_misfit(problem: Problem) -> str | None:
    """Why the problem is not a project, or None if it is one."""
    return changing_capacity(problem) or unattended(problem)


def variable_capacity_misfit(problem: Problem) -> str | None:
    """Why the problem is not one of machine groups, or None if it is one."""
    if reason := limited_consumption(problem) or unattended(problem) or several_modes(problem):
        return reason
    for task in problem.tasks:
        if sum(map(bool, task.modes[0].uses.values())) > 1:
            return f"task {task.name!r} uses several resources"
    return None


def translate_project(problem: Problem, clock: Clock | None = None) -> ProjectData:
    return translate_as(ProjectData, problem, clock)


def translate_variable_capacity(problem: Problem, clock: Clock | None = None) -> GeneralData:
    return translate_as(VariableCapacityData, problem, clock)


def translate_general(problem: Problem, clock: Clock | None = None) -> GeneralData:
    return translate_as(GeneralData, problem, clock)


Data = TypeVar("Data", bound=GeneralData)


def translate_as(record: type[Data], problem: Problem, clock: Clock | None) -> Data:
    fields, lags = task_fields(problem, clock)
    demands, calendars = resources_of(
        problem, fields["time_step"], fields["horizon"], fields["network"]
    )
    absences = absences_of(problem, fields["time_step"], fields["horizon"])
    data = record(**fields, lags=lags, demands=demands, calendars=calendars, absences=absences)
    if fault := data.fault or homeless_task(data, demands, calendars):
        return replace(data, fault=fault)
    least, fault = energy_bound(data, demands, calendars)
    return replace(data, least_makespan=max(least, data.least_makespan), fault=fault)
