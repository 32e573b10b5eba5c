"""A problem's tasks as plain lists, which are many times quicker to read than the records."""

from collections import defaultdict
from collections.abc import Sequence
from itertools import accumulate
from typing import NamedTuple

from cpmodels.base.numbers import Number
from cpmodels.problems.parts import Mode, Task
from cpmodels.problems.resources import Resource


class Users(NamedTuple):
    """The modes that use some of a resource, and how much each does."""

    mode: list[int]
    amount: list[Number]


class Seat(NamedTuple):
    """A `member` of a `pool` that a `mode` may take."""

    mode: int
    pool: str
    member: str


class Columns:
    """Each field of the tasks is a list. Modes are numbered through all tasks: those of task t run
    from ``first_mode[t]`` to the next. A resource that is only mentioned has no `users`.

    An optional task has one more mode, its last, which takes no time and uses nothing. After all
    modes come the `seats`, each numbered like a mode that uses one unit of its member. So whatever
    holds for a machine's users holds for a member's.
    """

    def __init__(self, tasks: Sequence[Task], resources: Sequence[Resource]) -> None:
        self.name = [task.name for task in tasks]
        self.job = [task.job for task in tasks]
        self.release = [task.release for task in tasks]
        self.deadline = [task.deadline for task in tasks]
        self.due = [task.due for task in tasks]
        self.weight = [task.weight for task in tasks]
        self.number = {name: at for at, name in enumerate(self.name)}
        self.optional = [task.optional for task in tasks]
        by_task = [
            (*task.modes, Mode(duration=0)) if task.optional else task.modes for task in tasks
        ]
        self.first_mode = [0, *accumulate(map(len, by_task))]
        self.owner = [at for at, own in enumerate(by_task) for _ in own]
        self.modes = modes = [mode for own in by_task for mode in own]
        self.duration = [mode.duration for mode in modes]
        users: dict[str, Users] = defaultdict(lambda: Users([], []))
        for at, mode in enumerate(modes):
            for resource, amount in mode.uses.items():
                listed = users[resource]
                if amount:
                    listed.mode.append(at)
                    listed.amount.append(amount)
        self.users = dict(users)
        self.seats: list[Seat] = []
        for pool in (each for each in resources if each.members):
            self._add_seats(pool)

    def users_of(self, resource: str) -> Users:
        return self.users.get(resource) or Users([], [])

    def tasks_on(self, resource: str) -> list[int]:
        """Those that may use it, in a mode or through a pool."""
        return sorted({self.owner[mode] for mode in self.users_of(resource).mode})

    def _add_seats(self, pool: Resource) -> None:
        """A member that the mode uses by name cannot serve it again."""
        own = {member: self.users.setdefault(member, Users([], [])) for member in pool.members}
        for mode in list(self.users_of(pool.name).mode):
            uses = self.modes[mode].uses
            for member, users in own.items():
                if not uses.get(member):
                    users.mode.append(len(self.owner))
                    users.amount.append(1)
                    self.owner.append(self.owner[mode])
                    self.duration.append(self.duration[mode])
                    self.seats.append(Seat(mode, pool.name, member))
