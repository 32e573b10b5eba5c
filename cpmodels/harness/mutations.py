"""Small changes to a problem's JSON form, for `worst_case`. Many give no valid problem."""

from collections.abc import Iterator
from copy import deepcopy
from fractions import Fraction
from functools import reduce
from operator import getitem
from random import Random
from typing import Any, TypeAlias

from cpmodels.base.numbers import Number

Document: TypeAlias = dict[str, Any]
JsonPath: TypeAlias = tuple[str | int, ...]

_FIXED = ("objective", "precedences")  # No item is taken out of these on its own.


def numbers(document: Document) -> list[tuple[JsonPath, Number]]:
    found = ((path, value) for path, value in _walk(document) if path[0] != "objective")
    return [(path, value) for path, value in found if type(value) in (int, Fraction)]


def mutated(document: Document, random: Random, largest: int) -> Document:
    """A copy in which one to three numbers are changed by 1 or drawn afresh."""
    paths = numbers(document)
    # An amount of 1 mostly just names a machine.
    paths = [each for each in paths if "uses" not in each[0] or each[1] != 1] or paths
    for path, value in random.sample(paths, min(random.choice([1, 1, 2, 3]), len(paths))):
        new = random.choice([value - 1, value + 1, value + 1, random.randint(1, largest)])
        document = _with(document, path, min(new, largest) if new > 0 or value <= 0 else value)
    return document


def simpler(document: Document) -> Iterator[Document]:
    """Documents with one item less, and then those with smaller numbers."""
    for path, item in _walk(document):
        if isinstance(path[-1], int) and path[0] not in _FIXED:
            yield _without(document, path, item)
    found = numbers(document)
    halved = document
    for path, value in found:
        halved = _with(halved, path, -(-value // 2)) if value > 1 else halved
    if halved is not document:
        yield halved
    for path, value in found:
        for smaller in sorted({1, value // 2, value - 1}) if value > 1 else ():
            if smaller >= 1:
                yield _with(document, path, smaller)


def _walk(value: Any, path: JsonPath = ()) -> Iterator[tuple[JsonPath, Any]]:
    children = value.items() if isinstance(value, dict) else enumerate(value)
    for key, child in children:
        yield (*path, key), child
        if isinstance(child, dict | list):
            yield from _walk(child, (*path, key))


def _with(document: Document, path: JsonPath, value: Number) -> Document:
    changed = deepcopy(document)
    parent: Any = reduce(getitem, path[:-1], changed)  # type: ignore[arg-type]
    parent[path[-1]] = value
    return changed


def _without(document: Document, path: JsonPath, item: Any) -> Document:
    """A copy without an item. A removed task's predecessors then precede its successors, and
    its groups go on without it."""
    changed = deepcopy(document)
    parent: Any = reduce(getitem, path[:-1], changed)  # type: ignore[arg-type]
    del parent[path[-1]]
    if path[:-1] == ("tasks",) and (arcs := changed.get("precedences")):
        into = [arc for arc in arcs if arc["after"] == item["name"]]
        out = [arc for arc in arcs if arc["before"] == item["name"]]
        bridges = [{**first, "after": second["after"]} for first in into for second in out]
        changed["precedences"] = [arc for arc in arcs if arc not in into + out] + bridges
    if path[:-1] == ("tasks",) and (groups := changed.get("groups")):
        for group in groups:
            group["tasks"] = [name for name in group["tasks"] if name != item["name"]]
        changed["groups"] = [group for group in groups if group["tasks"]]
    return changed
