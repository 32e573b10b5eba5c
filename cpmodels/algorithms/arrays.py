"""The arrays of the algorithms. This module does not load Numba."""

from collections.abc import Callable, Sequence
from typing import TypeAlias, cast

import numpy as np
from numpy.typing import NDArray

Ints: TypeAlias = NDArray[np.int64]
Nodes: TypeAlias = NDArray[np.uint32]  # Unsigned, which spares Numba its test for negative indices.

# In a kernel, two unsigned numbers give an unsigned result, and `int` does not change that.
signed = cast(Callable[[int], int], np.int64)


def nodes(values: Sequence[int]) -> Nodes:
    return np.array(values, dtype=np.uint32)


def ints(values: Sequence[int]) -> Ints:
    return np.array(values, dtype=np.int64)


def zeros(*shape: int) -> Ints:
    return np.zeros(shape, dtype=np.int64)
