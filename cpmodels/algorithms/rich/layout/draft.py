"""The decoder's tables as lists of objects: while they are filled, and for plain Python."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from inspect import get_annotations
from itertools import pairwise
from typing import Any, TypeVar, get_args

from cpmodels.algorithms.arrays import NEVER, NONE, ints, table
from cpmodels.algorithms.rich import tables
from cpmodels.algorithms.rich.tables import Period, Resource, Shop, Use
from cpmodels.translators.variants.rich_shop import RichData

Row = TypeVar("Row")

_KINDS = {
    name: kind
    for name, annotation in get_annotations(Shop).items()
    for kind in get_args(annotation)[:1]
    if kind in vars(tables).values()
}
_ZEROS = {kind: dict.fromkeys(get_annotations(kind), 0) for kind in _KINDS.values()}


def row(kind: type[Row], /, **fields: Any) -> Row:
    """Other fields are 0."""
    made = kind()
    made.__dict__ = {**_ZEROS[kind], **fields}
    return made


def as_arrays(shop: Any, fields: Sequence[str] = Shop._fields) -> Shop:
    """A copy for the kernels, of all fields or of some."""

    def packed(name: str, rows: list[Any]) -> Any:
        if (kind := _KINDS.get(name)) is None:
            return ints(rows)
        columns = zip(*(vars(each).values() for each in rows), strict=True)
        return table(kind, len(rows), **dict(zip(_ZEROS[kind], columns, strict=False)))

    copy: Shop = shop._replace(**{name: packed(name, getattr(shop, name)) for name in fields})
    return copy


class Draft:
    """The crews are the options from `first_crew` on. `uses` collects each option's, and `supply`
    has the first steps of the profiles that do not start empty."""

    def __init__(self, data: RichData) -> None:
        self.data, self.first_crew = data, len(data.duration)
        self.shop: Any = Shop(*([] for _ in Shop._fields))  # type: ignore[arg-type]
        self.uses: dict[int, list[Use]] = defaultdict(list)
        self.supply: dict[int, list[tuple[int, int]]] = {}

    def attach(self, owner: object, name: str, rows: Iterable[Any], into: str = "items") -> None:
        """Append some rows to a table, and tell their owner where they are."""
        rows_so_far = getattr(self.shop, into)
        setattr(owner, f"first_{name}", len(rows_so_far))
        rows_so_far += rows
        setattr(owner, f"end_{name}", len(rows_so_far))

    def resource(self, periods: Iterable[tuple[int, int]] = ((0, 0),), **fields: Any) -> int:
        """Add one, with the start and the capacity of each period. Returns its number."""
        resource = row(Resource, **{"last": NONE, "group": NONE, "kept_for": NONE, **fields})
        rows, worked = [], 0
        for (start, capacity), (end, _) in pairwise([*periods, (NEVER, 0)]):
            rows.append(row(Period, start=start, capacity=capacity, worked=worked))
            worked += end - start if capacity else 0
        self.attach(resource, "period", [*rows, row(Period, start=NEVER, worked=NEVER)], "periods")
        self.shop.resources.append(resource)
        return len(self.shop.resources) - 1

    def use(self, mode: int, kind: int, resource: int, amount: int = 0, **fields: Any) -> None:
        fields = {"needs": amount, "task": self.data.owner[mode], **fields}
        self.uses[mode].append(row(Use, kind=kind, resource=resource, amount=amount, **fields))
