"""From exact numbers to the whole numbers that the engines take."""

from collections.abc import Iterable
from fractions import Fraction
from math import floor, gcd, lcm

from cpmodels.base.errors import InputError
from cpmodels.base.numbers import Number, show, whole_if_possible
from cpmodels.problems.resources import Absence

# CP-SAT reports bounds as doubles, which are exact up to here. It also leaves the compiled
# kernels room to add a few such numbers in 64 bits.
LARGEST = 2**53


def common_step(numbers: Iterable[Number]) -> Fraction:
    """The largest step of which every number is a whole multiple; 1 if all are zero.

    >>> common_step([3600, 5400]), common_step([Fraction(1, 2), Fraction(1, 3)])
    (Fraction(1800, 1), Fraction(1, 6))
    """
    distinct = set(numbers)
    numerator = gcd(*(number.numerator for number in distinct))
    return Fraction(numerator or 1, lcm(*(number.denominator for number in distinct)))


def in_steps(numbers: Iterable[Number], step: Fraction) -> list[int]:
    """How many whole steps each number holds, rounded down."""
    numerator, denominator = step.numerator, step.denominator
    if step == 1:
        return list(map(floor, numbers))
    return [number * denominator // numerator for number in numbers]


def in_steps_or_none(times: Iterable[Number | None], step: Fraction) -> list[int | None]:
    return [None if time is None else time // step for time in times]


def in_units(steps: Iterable[int], step: Fraction) -> list[Number]:
    """The way back from `in_steps`."""
    if step.denominator == 1:
        length = step.numerator
        return [int(count) * length for count in steps]
    return [whole_if_possible(int(count) * step) for count in steps]


def require_small(steps: int, step: Number, subject: str) -> None:
    if abs(steps) >= LARGEST:
        raise InputError(
            f"{subject} {steps:.3g} steps of {show(step)}, too large for the solvers, which count "
            f"up to 2^53 = {LARGEST:.3g}; round the numbers or use a larger unit"
        )


def spans_in_steps(period: Absence, step: Fraction) -> list[tuple[int, int]]:
    """The start and end of each occurrence."""
    start, end, every = in_steps([period.start, period.end, period.every or 0], step)
    return [(start + at * every, end + at * every) for at in range(period.times or 1)]
