"""The description of a just-in-time line that is to make its parts at even rates."""

from collections.abc import Mapping
from typing import Annotated, Literal

from immutabledict import immutabledict
from pydantic import Field

from cpmodels.problems.base import Description
from cpmodels.problems.display import MOST_ROWS, html_records
from cpmodels.problems.entries import Slot
from cpmodels.problems.numbers import Exact, NonNegative, Number, Whole
from cpmodels.problems.objective import ranking_among
from cpmodels.problems.record import Frozen, Name

Criterion = Literal["max_abs", "sum_abs", "sum_sqr"]
CRITERIA = ("max_abs", "sum_abs", "sum_sqr")


class Level(Description):
    """One part is made at each position. A *deviation* is how far the number made of one type is
    from its share of the positions so far.

    Attributes:
        objective: The largest deviation, their sum or the sum of their squares; or a list of these
            in lexicographic order.
        max_deviation: No deviation may be larger. It is the limit on `max_abs`.

    >>> Level(demands={"a": 1, "b": 1, "c": 4, "d": 4}, objective="sum_abs")
    <Level: 4 types, 10 parts>
    """

    kind: Literal["level"] = "level"
    demands: Annotated[Mapping[Name, Annotated[Whole, Field(ge=0)]], Frozen]
    objective: Annotated[str | tuple[str, ...], ranking_among(*CRITERIA)] = "max_abs"
    max_deviation: NonNegative | None = None
    limits: Annotated[Mapping[Criterion, Exact], Frozen] = immutabledict()

    _entry = Slot

    def _counts(self) -> dict[str, int]:
        return {"type": len(self.demands), "part": sum(self.demands.values())}

    def _html(self) -> str:
        rows = [{"type": name, "demand": demand} for name, demand in self.demands.items()]
        return html_records(rows[:MOST_ROWS], len(rows))


def all_limits(problem: Level) -> dict[str, Number]:
    """With `max_deviation` as one of them."""
    limits: dict[str, Number] = dict(problem.limits.items())
    if (most := problem.max_deviation) is not None:
        limits["max_abs"] = min(most, limits.get("max_abs", most))
    return limits
