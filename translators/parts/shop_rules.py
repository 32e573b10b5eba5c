"""The shop-floor rules in whole numbers: pins, blocking, pauses and set-ups."""

from collections import defaultdict
from dataclasses import dataclass, field
from fractions import Fraction
from functools import cached_property

from cpmodels.problems.parts import Setup
from cpmodels.problems.problem import Problem
from cpmodels.problems.setups import SetupTable
from cpmodels.translators.parts.breaks import Breaks, breaks_of, resources_with_breaks
from cpmodels.translators.parts.flat_lists import NOT_FOR_MODELS, joined, offsets, split
from cpmodels.translators.parts.neighbours import sequenced_machines
from cpmodels.translators.parts.resources import Calendars, Demands, renewable_resources
from cpmodels.translators.parts.units import in_steps

FREE = -1  # In place of a pin.


@dataclass(frozen=True, kw_only=True)
class Setups:
    """Each use of a resource has a family, of which the resource has `family_count`, or 0.

    From ``first_setup[r]`` on stands a row of times for each family that may come before, and a
    last row for the opening set-ups. Family 0 stands for all that no set-up there names.
    A machine whose direct neighbours matter for another rule has at least that family.
    """

    use_family: list[int]
    family_count: list[int]
    first_setup: list[int]
    setup_time: list[int]
    task_family: list[str] = field(metadata=NOT_FOR_MODELS)
    entries: list[Setup | None] = field(metadata=NOT_FOR_MODELS)  # The source of each time.

    @property
    def machines(self) -> list[int]:
        return [resource for resource, count in enumerate(self.family_count) if count]

    def time(self, machine: int, before: int | None, after: int) -> int:
        """Between two families. None comes before the first."""
        return self.setup_time[self.place(machine, before, after)]

    def place(self, machine: int, before: int | None, after: int) -> int:
        """Where that time stands in `setup_time`."""
        count = self.family_count[machine]
        return self.first_setup[machine] + (count if before is None else before) * count + after


@dataclass(frozen=True, kw_only=True)
class ShopRules:
    """A task keeps the first `held_resources` until those that it has `awaited` have started.
    The others stand for exclusive jobs. A mode that `pauses` stops in the breaks of its own."""

    pinned_start: list[int]
    pinned_mode: list[int]
    first_awaited: list[int]
    awaited: list[int]
    held_resources: int
    pauses: list[bool]
    breaks: Breaks
    setups: Setups
    in_use: bool = field(metadata=NOT_FOR_MODELS)
    lenient: bool = field(default=False, metadata=NOT_FOR_MODELS)  # See `BreakCalendar.spans`.

    @cached_property
    def awaits(self) -> list[list[int]]:
        return split(self.awaited, self.first_awaited)


def shop_rules_of(
    problem: Problem, step: Fraction, horizon: int, demands: Demands, calendars: Calendars
) -> ShopRules:
    columns, tasks, in_use = problem._columns, problem.tasks, bool(problem._shop_rule)
    modes = len(columns.duration)
    pausable = [tasks[task].pausable for task in columns.owner]
    closing = resources_with_breaks(demands, calendars, pausable) if in_use else []
    renewable = renewable_resources(problem)
    setups_pause = {resource: renewable[resource].setups_pause for resource in closing}
    breaks = breaks_of(demands, calendars, setups_pause, modes, horizon)
    awaits: list[list[int]] = [[] for _ in tasks]
    for arc in problem.precedences if in_use else ():
        if tasks[task := columns.number[arc.before]].blocking:
            awaits[task].append(columns.number[arc.after])
    firsts = zip(columns.first_mode, tasks, strict=False)
    return ShopRules(
        pinned_start=[FREE if task.start is None else task.start // step for task in tasks],
        pinned_mode=[FREE if task.mode is None else first + task.mode for first, task in firsts],
        first_awaited=offsets(awaits),
        awaited=joined(awaits),
        held_resources=len(renewable),
        pauses=[may and bool(at) for may, at in zip(pausable, breaks.timetable, strict=True)],
        breaks=breaks,
        setups=_setups_of(problem, step, demands),
        in_use=in_use,
    )


def longest_setups(problem: Problem, step: Fraction) -> int:
    """No schedule spends more on set-ups."""
    total, columns = 0, problem._columns
    for machine, table in problem._setups.items():
        into: dict[str, int] = defaultdict(int)
        for setup in table:
            into[setup.to] = max(into[setup.to], setup.duration // step)
        users = columns.tasks_on(machine)
        total += sum(into[problem.tasks[task].family or columns.name[task]] for task in users)
    return total


def _setups_of(problem: Problem, step: Fraction, demands: Demands) -> Setups:
    machines, sequenced = renewable_resources(problem), sequenced_machines(problem)
    families, counts, entries = [], [], []
    for resource in range(len(demands.capacity)):
        name = machines[resource].name if resource < len(machines) else ""
        modes, table = demands.modes_on(resource), problem._setups.get(name)
        users = (problem.tasks[problem._columns.owner[mode]] for mode in modes if table)
        names, named = [task.family or task.name for task in users], table.families if table else ()
        own = dict.fromkeys(family for family in names if family in named)
        number = {family: at for at, family in enumerate(own, start=1)}
        count = len(number) + 1 if number or (modes and name in sequenced) else 0
        families += [number.get(family, 0) for family in names] or [0] * len(modes)
        counts.append(count)
        entries.append(_entries(table or SetupTable(), number, count))
    return Setups(
        use_family=families,
        family_count=counts,
        first_setup=offsets(entries),
        setup_time=in_steps((each.duration if each else 0 for each in joined(entries)), step),
        task_family=[task.family or "" for task in problem.tasks if problem.setups],
        entries=joined(entries),
    )


def _entries(table: SetupTable, number: dict[str, int], count: int) -> list[Setup | None]:
    """One machine's rows, joined."""
    entries: list[Setup | None] = [None] * (count * (count + 1))
    for after, setup in table.from_any.items():
        if column := number.get(after):
            entries[column::count] = [None if row == column else setup for row in range(count + 1)]
    for (before, after), setup in table.by_pair.items():
        if after in number and (before is None or before in number):
            entries[(number[before] if before else count) * count + number[after]] = setup
    return entries
