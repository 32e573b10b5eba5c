"""The precedences that hold only if both tasks run, or that count working time."""

from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property

from cpmodels.problems.problem import Problem
from cpmodels.translators.parts.lags import Link, links_of
from cpmodels.translators.parts.resources import Demands

REAL_TIME = -1  # In place of a resource whose working time counts.


@dataclass(frozen=True, kw_only=True)
class SideLags:
    """The fields of a `Link` for each, and its `clock`. Unlike `Lags`, they narrow no window."""

    side_before: list[int]
    side_after: list[int]
    side_from_end: list[bool]
    side_to_end: list[bool]
    side_least: list[int]
    side_clock: list[int]

    @cached_property
    def links(self) -> list[Link]:
        ends = self.side_from_end, self.side_to_end
        return list(map(Link, self.side_before, self.side_after, *ends, self.side_least))


def side_links(problem: Problem, step: Fraction) -> list[tuple[Link, str | None]]:
    if not problem._rich_rule:
        return []
    optional = problem._columns.optional
    links = (each for arc in problem._arcs for each in links_of(problem, arc, step))
    return [(x, clock) for x, clock in links if clock or optional[x.before] or optional[x.after]]


def side_lags_of(problem: Problem, step: Fraction, demands: Demands) -> SideLags:
    found = side_links(problem, step)
    return SideLags(
        side_before=[link.before for link, _ in found],
        side_after=[link.after for link, _ in found],
        side_from_end=[link.from_end for link, _ in found],
        side_to_end=[link.to_end for link, _ in found],
        side_least=[link.least for link, _ in found],
        side_clock=[demands.number[clock] if clock else REAL_TIME for _, clock in found],
    )
