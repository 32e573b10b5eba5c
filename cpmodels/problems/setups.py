"""A problem's set-ups as a table for each machine."""

from collections.abc import Sequence
from typing import TypeAlias

from cpmodels.problems.columns import Columns
from cpmodels.problems.errors import InputError, located, unknown
from cpmodels.problems.numbers import Number, show
from cpmodels.problems.parts import Resource, Setup, Task

MOST_FAMILIES = 2000  # On one machine: the solvers hold a square table of them.

SetupTimes: TypeAlias = dict[tuple[str | None, str], Number]  # By the two families.


def setup_times(
    setups: Sequence[Setup], resources: Sequence[Resource], tasks: Sequence[Task], columns: Columns
) -> dict[str, SetupTimes]:
    known = {each.name: each for each in resources}
    families = dict.fromkeys(task.family or task.name for task in tasks) if setups else {}
    tables: dict[str, SetupTimes] = {}
    for position, setup in enumerate(setups):
        with located(f"setups[{position}]"):
            if setup.resource not in known:
                raise unknown("resource", setup.resource, known)
            if setup.resource not in tables:
                _require_machine(known[setup.resource], columns)
            for family in (setup.from_ or setup.to, setup.to):
                if family not in families:
                    raise unknown("family", family, families)
            table = tables.setdefault(setup.resource, {})
            if table.setdefault((setup.from_, setup.to), setup.duration) != setup.duration:
                raise InputError("an earlier entry gives this set-up another duration")
    for machine, table in tables.items():
        if len({family for pair in table for family in pair} - {None}) > MOST_FAMILIES:
            raise InputError(f"setups: {machine!r} has more than {MOST_FAMILIES:,} families")
    return tables


def _require_machine(resource: Resource, columns: Columns) -> None:
    """Only tasks that come one at a time have direct neighbours."""
    amounts = set(columns.users_of(resource.name).amount) - {1}
    if resource.kind != "renewable":
        fault = "is consumable"
    elif resource._peak > 1:
        fault = f"has capacity {show(resource._peak)}"
    elif resource.overtime_cost is not None:
        fault = "has an overtime cost, so tasks may overlap on it"
    elif amounts:
        fault = f"is used in the amount {show(min(amounts))}"
    else:
        return
    raise InputError(
        f"set-ups need a machine that serves one task at a time, but {resource.name!r} {fault}"
    )
