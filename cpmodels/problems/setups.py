"""A problem's set-ups as a table for each machine."""

import logging
from collections.abc import Iterator, Sequence
from difflib import get_close_matches
from itertools import chain

from cpmodels.base.errors import InputError, listed, located, unknown
from cpmodels.problems.columns import Columns
from cpmodels.problems.machines import require_holdable, require_machine
from cpmodels.problems.parts import Setup, Task
from cpmodels.problems.resources import Resource

MOST_FAMILIES = 2000  # On one machine: the solvers hold a square table of them.


class SetupTable:
    """The set-ups of one machine: by their two families, and those `from_any` by their one."""

    def __init__(self) -> None:
        self.by_pair: dict[tuple[str | None, str], Setup] = {}
        self.from_any: dict[str, Setup] = {}

    def __iter__(self) -> Iterator[Setup]:
        return chain(self.by_pair.values(), self.from_any.values())

    @property
    def families(self) -> set[str]:
        return {family for setup in self for family in (setup.from_, setup.to) if family}

    def between(self, before: str | None, after: str) -> Setup | None:
        """None comes before the machine's first task."""
        own = self.by_pair.get((before, after))
        return own if own or before == after else self.from_any.get(after)

    def add(self, setup: Setup) -> None:
        if setup.from_any:
            earlier = self.from_any.setdefault(setup.to, setup)
        else:
            earlier = self.by_pair.setdefault((setup.from_, setup.to), setup)
        if earlier is not setup and earlier != setup:
            what = "another duration" if earlier.duration != setup.duration else "other rules"
            raise InputError(f"an earlier entry gives this set-up {what}")


def setup_tables(
    setups: Sequence[Setup], resources: Sequence[Resource], columns: Columns
) -> dict[str, SetupTable]:
    known = {each.name: each for each in resources}
    tables: dict[str, SetupTable] = {}
    for position, setup in enumerate(setups):
        with located(f"setups[{position}]"):
            if setup.resource not in known:
                raise unknown("resource", setup.resource, known)
            if setup.resource not in tables:
                require_machine("set-ups need", known[setup.resource], columns)
                tables[setup.resource] = SetupTable()
            if setup.uses:
                with located("uses"):
                    require_holdable(setup.uses, known)
            tables[setup.resource].add(setup)
    for machine, table in tables.items():
        if len(table.families) > MOST_FAMILIES:
            raise InputError(f"setups: {machine!r} has more than {MOST_FAMILIES:,} families")
    return tables


def mention_absent(setups: Sequence[Setup], tasks: Sequence[Task]) -> None:
    """A plant's standing table has such families every week, but a slip of the pen has too."""
    families = {task.family or task.name for task in tasks} if setups else set()
    named = dict.fromkeys(family for setup in setups for family in (setup.from_, setup.to))
    if absent := [family for family in named if family and family not in families]:
        alike = ((name, get_close_matches(name, families, 1, 0.7)) for name in absent[:10])
        hint = next((f"; is {name!r} meant to be {x[0]!r}?" for name, x in alike if x), "")
        notice = f"setups: no task has the family {listed(absent)}{hint}"
        logging.getLogger("cpmodels").warning("%s", notice)
