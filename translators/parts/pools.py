"""The members that modes take from pools, in whole numbers."""

from collections import Counter
from dataclasses import dataclass, field
from functools import cached_property

from cpmodels.base.errors import listed
from cpmodels.base.numbers import show
from cpmodels.problems.parts import Mode
from cpmodels.problems.problem import Problem
from cpmodels.translators.parts.flat_lists import NOT_FOR_MODELS
from cpmodels.translators.parts.resources import Demands


@dataclass(frozen=True, kw_only=True)
class Pools:
    """A *need* is a mode's call for `need_count` members of one pool.

    It has a *seat* for each member that it may take: those from ``first_seat[n]`` to the next.
    Seats are numbered on from the last mode, and each is a mode to `Demands` and the other parts.
    The lists by seat count from the first seat.
    """

    need_mode: list[int]
    need_count: list[int]
    first_seat: list[int]
    seat_member: list[int]
    seat_pinned: list[bool]
    pools: list[int] = field(metadata=NOT_FOR_MODELS)  # As resources.

    def seats(self, need: int) -> range:
        return range(self.first_seat[need], self.first_seat[need + 1])

    def member(self, seat: int) -> int:
        return self.seat_member[seat - self.first_seat[0]]

    def is_pinned(self, seat: int) -> bool:
        return self.seat_pinned[seat - self.first_seat[0]]

    @cached_property
    def needs(self) -> list[list[int]]:
        """By mode."""
        needs: list[list[int]] = [[] for _ in range(self.first_seat[0])]
        for need, mode in enumerate(self.need_mode):
            needs[mode].append(need)
        return needs

    def seats_of(self, mode: int) -> list[int]:
        return [seat for need in self.needs[mode] for seat in self.seats(need)]


def pools_of(problem: Problem, demands: Demands) -> Pools:
    """A mode that cannot take a pinned member, as it uses that one by name, needs too many."""
    columns, tasks = problem._columns, problem.tasks
    seats = Counter((seat.pool, seat.mode) for seat in columns.seats)
    modes, counts, first = [], [], [columns.first_mode[-1]]
    for pool in (each for each in problem.resources if each.members):
        for mode, amount in zip(*columns.users_of(pool.name), strict=True):
            pinned = tasks[columns.owner[mode]].assigned.get(pool.name, ())
            is_barred = any(map(columns.modes[mode].uses.get, pinned))
            modes.append(mode)
            counts.append(
                len(pool.members) + 1 if is_barred else min(int(amount), len(pool.members) + 1)
            )
            first.append(first[-1] + seats[pool.name, mode])
    return Pools(
        need_mode=modes,
        need_count=counts,
        first_seat=first,
        seat_member=[demands.number[seat.member] for seat in columns.seats],
        seat_pinned=[
            member in tasks[columns.owner[mode]].assigned.get(pool, ())
            for mode, pool, member in columns.seats
        ],
        pools=[demands.number[each.name] for each in problem.resources if each.members],
    )


def unstaffed_task(problem: Problem) -> str | None:
    """In words, a task that takes more members in every mode than some of its pools have."""
    members = {each.name: set(each.members) for each in problem.resources if each.members}

    def shortage(mode: Mode) -> str | None:
        pools = [name for name, amount in mode.uses.items() if amount and name in members]
        for some in [*([pool] for pool in pools), pools]:
            free = {m for pool in some for m in members[pool] if not mode.uses.get(m)}
            if (needed := sum(mode.uses[pool] for pool in some)) > len(free):
                return (
                    f"it takes {show(needed)} members of {listed(some)}, but can have {len(free)}"
                )
        return None

    for task in problem.tasks if members else ():
        if not task.optional and all(map(shortage, task.modes)):
            return f"task {task.name!r} fits no resource: {shortage(task.modes[0])}"
    return None
