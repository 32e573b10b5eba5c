"""The arrays and the random numbers that compiled kernels have in common."""

from collections.abc import Callable, Sequence
from typing import TypeAlias, cast

import numpy as np
from numpy.typing import NDArray

from cpmodels.algorithms.compiled import inner

Ints: TypeAlias = NDArray[np.int64]
Nodes: TypeAlias = NDArray[np.uint32]  # Unsigned, which spares Numba its test for negative indices.

RANDOM = 0  # Where a kernel's array of counters keeps the state of its random numbers.
COUNTERS = 16  # More than are used, so that two threads never share a cache line.

# In a kernel, two unsigned numbers give an unsigned result, and `int` does not change that.
signed = cast(Callable[[int], int], np.int64)


def nodes(values: Sequence[int]) -> Nodes:
    return np.array(values, dtype=np.uint32)


def ints(values: Sequence[int]) -> Ints:
    return np.array(values, dtype=np.int64)


def zeros(*shape: int) -> Ints:
    return np.zeros(shape, dtype=np.int64)


def counters(random: np.random.Generator) -> Ints:
    state = zeros(COUNTERS)
    state[RANDOM] = random.integers(2**62)
    return state


@inner
def random_below(state: Ints, limit: int) -> int:
    """`limit` must be below 2^32."""
    state[RANDOM] = state[RANDOM] * 6364136223846793005 + 1442695040888963407
    drawn: int = ((state[RANDOM] >> 33) & 0x7FFFFFFF) * limit >> 31
    return drawn
