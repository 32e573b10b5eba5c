"""The arrays of the algorithms. This module does not load Numba."""

from collections.abc import Callable, Sequence, Sized
from inspect import get_annotations
from typing import Any, Protocol, Self, TypeAlias, TypeVar, cast

import numpy as np
from numpy.typing import NDArray

Ints: TypeAlias = NDArray[np.int64]
Nodes: TypeAlias = NDArray[np.uint32]  # Unsigned, which spares Numba its test for negative indices.

NEVER = 2**60  # A time after all others.
NONE = -1  # In place of an index.

# In a kernel, two unsigned numbers give an unsigned result, and `int` does not change that.
signed = cast(Callable[[int], int], np.int64)


def nodes(values: Sequence[int]) -> Nodes:
    return np.array(values, dtype=np.uint32)


def ints(values: Sequence[int]) -> Ints:
    return np.array(values, dtype=np.int64)


def zeros(*shape: int) -> Ints:
    return np.zeros(shape, dtype=np.int64)


Row = TypeVar("Row", covariant=True)


class Table(Protocol[Row]):
    """An array of records, whose fields are the annotations of a class.

    A kernel reads and writes ``rows[3].start`` in place. One table compiles faster than an array
    for each field, and a row's fields share a cache line.
    """

    def __getitem__(self, at: int) -> Row: ...
    def __setitem__(self, at: int, row: Any) -> None: ...
    def __len__(self) -> int: ...
    def copy(self) -> Self: ...


def table(row: type[Row], size: int, **columns: Any) -> Table[Row]:
    """Fields without a column are 0, and so is the rest of a column that is too short."""
    rows = np.zeros(size, dtype=np.dtype(list(get_annotations(row).items()), align=True))
    for name, values in columns.items():
        rows[name][: len(values) if hasattr(values, "__len__") else size] = values
    return cast(Table[Row], rows)


def column(rows: Table[Any], name: str) -> NDArray[Any]:
    """A view of one field."""
    return cast(NDArray[Any], rows)[name]


def spans(lists: Sequence[Sized]) -> tuple[Ints, Ints]:
    """Where each list begins and where it ends, once all are joined."""
    lengths = ints(list(map(len, lists)))
    return lengths.cumsum() - lengths, lengths.cumsum()
