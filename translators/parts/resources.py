"""Renewable resources in whole numbers: who needs how much, and how much there is when."""

from bisect import bisect_left, bisect_right
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from functools import cached_property
from itertools import compress, groupby
from math import floor

from cpmodels.base.numbers import Number
from cpmodels.problems.columns import Users
from cpmodels.problems.problem import Problem, allows_overtime
from cpmodels.problems.resources import Resource
from cpmodels.translators.parts.flat_lists import NOT_FOR_MODELS, joined, offsets, split
from cpmodels.translators.parts.network import Network
from cpmodels.translators.parts.units import common_step, in_steps, require_small, spans_in_steps

HARD = -1  # The overtime price of a resource whose capacity may not be exceeded.


@dataclass(frozen=True, kw_only=True)
class Demands:
    """Resource r has at most `capacity`, and its *uses* run from ``first_use[r]`` to the next.

    An exclusive job is one more resource, of capacity 1. A mode that takes no time uses nothing.
    """

    resource_name: list[str]
    capacity: list[int]
    first_use: list[int]
    use_mode: list[int]
    use_amount: list[int]
    amount_step: list[Fraction] = field(metadata=NOT_FOR_MODELS)

    @cached_property
    def number(self) -> dict[str, int]:
        """Each resource's, by its name. An exclusive job never hides a resource."""
        return {name: at for at, name in reversed(list(enumerate(self.resource_name)))}

    def in_steps(self, amounts: Mapping[str, Number]) -> list[tuple[int, int]]:
        """Amounts by name, as resources and whole amounts."""
        numbered = ((self.number[name], amount) for name, amount in amounts.items() if amount)
        return [(at, amount // self.amount_step[at]) for at, amount in numbered]

    @cached_property
    def users(self) -> list[list[tuple[int, int]]]:
        """The modes that use each resource, with their amounts."""
        return split(list(zip(self.use_mode, self.use_amount, strict=True)), self.first_use)

    def by_mode(self, modes: int) -> list[list[tuple[int, int]]]:
        """The resources that each mode holds, with their amounts."""
        uses: list[list[tuple[int, int]]] = [[] for _ in range(modes)]
        for resource, users in enumerate(self.users):
            for mode, amount in users:
                uses[mode].append((resource, amount))
        return uses

    def modes_on(self, resource: int) -> list[int]:
        return self.use_mode[self.first_use[resource] : self.first_use[resource + 1]]

    def amounts_of(self, resource: int) -> list[int]:
        return self.use_amount[self.first_use[resource] : self.first_use[resource + 1]]


@dataclass(frozen=True, kw_only=True)
class Calendars:
    """Each resource's capacity as *periods*, of which the first starts at 0 and the last goes on.

    A unit above capacity costs the `overtime_price` for each step, unless that is `HARD`.
    """

    first_period: list[int]
    period_start: list[int]
    period_capacity: list[int]
    overtime_price: list[int]

    @cached_property
    def starts(self) -> list[list[int]]:
        return split(self.period_start, self.first_period)

    @cached_property
    def capacities(self) -> list[list[int]]:
        return split(self.period_capacity, self.first_period)

    def periods(self, resource: int, since: int, until: int) -> Iterator[tuple[int, int, int]]:
        """The start, end and capacity of each period, cut to lie between two times."""
        starts, capacities = self.starts[resource], self.capacities[resource]
        for at in range(bisect_right(starts, since) - 1, len(starts)):
            if (start := max(starts[at], since)) >= until:
                return
            end = min(starts[at + 1], until) if at + 1 < len(starts) else until
            yield start, end, capacities[at]


def resources_of(
    problem: Problem, step: Fraction, horizon: int, network: Network
) -> tuple[Demands, Calendars]:
    price_step = overtime_step(problem)
    names, modes, amounts, units, periods, prices = [], [], [], [], [], []
    for resource in renewable_resources(problem):
        users = _lasting_users(problem, resource)
        unit = amount_step(problem, resource)
        whole = in_steps(users.amount, unit)
        enough = sum(whole) + sum(other_amounts(problem, resource)) // unit
        require_small(enough, unit, f"resource {resource.name!r}: the amounts add up to")
        names.append(resource.name)
        modes.append(users.mode)
        amounts.append(whole)
        units.append(unit)
        periods.append(_periods(resource, step, horizon, unit, enough))
        soft = allows_overtime(problem, resource)
        prices.append((resource.overtime_cost or 0) * unit // price_step if soft else HARD)
    for job, members in _exclusive_modes(problem, network).items():
        names.append(f"job {job}")
        modes.append(members)
        amounts.append([1] * len(members))
        units.append(Fraction(1))
        periods.append([(0, 1)])
        prices.append(HARD)
    demands = Demands(
        resource_name=names,
        capacity=[max(capacity for _, capacity in each) for each in periods],
        first_use=offsets(modes),
        use_mode=joined(modes),
        use_amount=joined(amounts),
        amount_step=units,
    )
    calendars = Calendars(
        first_period=offsets(periods),
        period_start=[start for start, _ in joined(periods)],
        period_capacity=[capacity for _, capacity in joined(periods)],
        overtime_price=prices,
    )
    return demands, calendars


def overtime_step(problem: Problem) -> Fraction:
    """Every overload costs a whole multiple of this for each unit of time."""
    soft = [resource for resource in problem._resources if allows_overtime(problem, resource)]
    return common_step((each.overtime_cost or 0) * amount_step(problem, each) for each in soft)


def other_amounts(problem: Problem, resource: Resource) -> list[Number]:
    """What groups and set-ups may hold of a resource. They never hold more than the sum.

    In a rich shop there is always a unit, so that a resource that nothing uses still shows when
    it is open.
    """
    if not problem._rich_rule:
        return []
    held = [group.holds.get(resource.name, 0) for group in problem.groups]
    set_up = {(x.resource, x.uses.get(resource.name, 0)) for x in problem.setups if x.uses}
    return [1, *held, *(amount for _, amount in set_up)]


def exclusive_groups(problem: Problem, network: Network) -> dict[str, list[int]]:
    """The tasks of each exclusive job, unless its precedences already keep them apart."""
    members: dict[str, list[int]] = {job.name: [] for job in problem.jobs if job.exclusive}
    for number, task in enumerate(problem.tasks if members else ()):
        if task.job in members:
            members[task.job].append(number)
    return {job: tasks for job, tasks in members.items() if not network.is_chain(tasks)}


def renewable_resources(problem: Problem) -> list[Resource]:
    """In the order of the model data. A pool is one too, with all that its members ever have:
    that rules nothing out, and shows the bounds and the engines how little room there is."""
    known = {each.name: each for each in problem._resources}

    def pooled(pool: Resource) -> Resource:
        members = [known[name] for name in pool.members]
        endless = any(allows_overtime(problem, each) for each in members)
        everyone = sum(problem._columns.users_of(pool.name).amount)
        most = everyone if endless else sum(floor(each._peak) for each in members)
        return Resource(name=pool.name, capacity=most)

    return [pooled(x) if x.members else x for x in known.values() if not x._is_used_up]


def _lasting_users(problem: Problem, resource: Resource) -> Users:
    """The modes that take time on a resource."""
    users = problem._columns.users_of(resource.name)
    lasts = list(map(problem._columns.duration.__getitem__, users.mode))
    return Users(list(compress(users.mode, lasts)), list(compress(users.amount, lasts)))


def amount_step(problem: Problem, resource: Resource) -> Fraction:
    """A hard capacity may be rounded down to a step, but overtime depends on its exact value, and
    a pause on whether it is 0."""
    capacities = [resource.capacity, *(period.capacity for period in resource.calendar)]
    exact = allows_overtime(problem, resource) or bool(problem._shop_rule)
    amounts = [*_lasting_users(problem, resource).amount, *other_amounts(problem, resource)]
    return common_step([*amounts, *capacities * exact])


def _exclusive_modes(problem: Problem, network: Network) -> dict[str, list[int]]:
    first = problem._columns.first_mode
    return {
        job: [
            number
            for task in tasks
            for number, mode in enumerate(problem.tasks[task].modes, start=first[task])
            if mode.duration
        ]
        for job, tasks in exclusive_groups(problem, network).items()
    }


def _periods(
    resource: Resource, step: Fraction, horizon: int, unit: Fraction, enough: int
) -> list[tuple[int, int]]:
    """The start and capacity of each period that begins by the horizon."""
    spans = [(*span, p.capacity) for p in resource.calendar for span in spans_in_steps(p, step)]
    times = sorted({0, *(time for span in spans for time in span[:2] if time <= horizon)})
    capacities = capacity_profile(times, spans, resource.capacity)
    whole = (min(capacity, enough) for capacity in in_steps(capacities, unit))
    runs = groupby(zip(times, whole, strict=True), key=lambda period: period[1])
    return [next(alike) for _, alike in runs]


def capacity_profile(
    times: Sequence[Number], spans: Iterable[tuple[Number, Number, Number]], base: Number
) -> list[Number]:
    """The capacity from each time on. Later spans are painted over earlier ones."""
    capacities = [base] * len(times)
    for start, end, capacity in spans:
        first, last = bisect_left(times, start), bisect_left(times, end)
        capacities[first:last] = [capacity] * (last - first)
    return capacities
