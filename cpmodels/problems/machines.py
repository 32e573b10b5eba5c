"""What the rules ask of the resources that they name."""

from collections.abc import Iterable, Mapping

from cpmodels.base.errors import InputError, unknown
from cpmodels.base.numbers import show
from cpmodels.problems.columns import Columns
from cpmodels.problems.resources import Resource

KIND_IN_WORDS = {
    "renewable": "renewable",
    "consumable": "consumable",
    "pool": "a pool",
    "stock": "a stock",
}


def why_no_machine(resource: Resource, columns: Columns) -> str | None:
    """A machine serves one task at a time. Only there do tasks have an order, and neighbours."""
    if resource.kind != "renewable":
        return f"is {KIND_IN_WORDS[resource.kind]}"
    if resource._peak > 1:
        return f"has capacity {show(resource._peak)}"
    if resource.overtime_cost is not None:
        return "has an overtime cost, so tasks may overlap on it"
    amounts = set(columns.users_of(resource.name).amount) - {1}
    return f"is used in the amount {show(min(amounts))}" if amounts else None


def require_machine(who_needs: str, resource: Resource, columns: Columns) -> None:
    if fault := why_no_machine(resource, columns):
        machine = "a machine that serves one task at a time"
        raise InputError(f"{who_needs} {machine}, but {resource.name!r} {fault}")


def require_kind(name: str, known: Mapping[str, Resource], *kinds: str) -> Resource:
    if name not in known:
        raise unknown("resource", name, known)
    if (kind := known[name].kind) not in kinds:
        wanted = " or ".join(map(KIND_IN_WORDS.__getitem__, kinds))
        raise InputError(f"{name!r} is {KIND_IN_WORDS[kind]}, but must be {wanted}")
    return known[name]


def require_holdable(names: Iterable[str], known: Mapping[str, Resource]) -> None:
    """For a set-up or a group. A schedule names only the members that tasks take."""
    for name in names:
        if name in known and known[name].kind == "pool":
            raise InputError(
                f"{name!r} is a pool, from which only tasks take; name one of its members, or a "
                "resource whose capacity is their number"
            )
        require_kind(name, known, "renewable")
