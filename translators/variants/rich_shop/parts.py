"""The fields of a rich shop's model data, and of its solutions."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property
from itertools import compress
from typing import NamedTuple

from cpmodels.problems.columns import Seat
from cpmodels.translators.parts.batches import Batches
from cpmodels.translators.parts.flat_lists import NOT_FOR_MODELS
from cpmodels.translators.parts.holds import Holds
from cpmodels.translators.parts.job_orders import JobOrders
from cpmodels.translators.parts.neighbours import Neighbours
from cpmodels.translators.parts.optional_tasks import OptionalTasks
from cpmodels.translators.parts.pools import Pools
from cpmodels.translators.parts.rich_criteria import RichCriteria
from cpmodels.translators.parts.setters import Setters
from cpmodels.translators.parts.sharing import Sharings
from cpmodels.translators.parts.side_lags import SideLags
from cpmodels.translators.parts.stocks import UNLIMITED, Stocks
from cpmodels.translators.variants.general import GeneralData


class RichSolution(NamedTuple):
    """By task: its mode, its times, and when its set-up starts, which is `FREE` unless that has a
    crew. `seats` are those that are taken."""

    value: int
    mode: Sequence[int]
    start: Sequence[int]
    finish: Sequence[int]
    seats: Sequence[int]
    setup_start: Sequence[int]


@dataclass(frozen=True, kw_only=True)
class RichParts(GeneralData):
    """The lists by mode go on with the seats of `Pools`. A pool is also a resource.

    A resource that allows overtime has an `overtime_limit` in units, or `UNLIMITED`.
    """

    pools: Pools
    optional_tasks: OptionalTasks
    side_lags: SideLags
    stocks: Stocks
    batches: Batches
    sharings: Sharings
    holds: Holds
    neighbours: Neighbours
    setters: Setters
    job_orders: JobOrders
    overtime_limit: list[int]
    rich_criteria: RichCriteria
    seat_names: list[Seat] = field(metadata=NOT_FOR_MODELS)

    def left_out(self, task: int) -> int | None:
        """The mode that leaves a task out, if it is optional."""
        return self.first_mode[task + 1] - 1 if self.optional_tasks.optional[task] else None

    def most_overtime(self, resource: int) -> int | None:
        return None if self.overtime_limit[resource] == UNLIMITED else self.overtime_limit[resource]

    @cached_property
    def batched(self) -> set[int]:
        """The tasks that may be in a batch."""
        return {self.owner[m] for oven in self.batches.oven for m in self.demands.modes_on(oven)}

    @cached_property
    def skippable(self) -> list[bool]:
        """Whether each job may be left out whole."""
        optional = self.optional_tasks.optional
        return [all(optional[task] for task in tasks) for tasks in self.rich_criteria.tasks]

    @cached_property
    def elastic(self) -> set[int]:
        """The tasks whose length depends on more than their mode and their start: on their batch,
        or on the breaks of the members that they take."""
        seats = slice(self.first_mode[-1], None)
        return self.batched.union(compress(self.owner[seats], self.shop_rules.pauses[seats]))

    def may_stretch(self, mode: int) -> bool:
        return self.owner[mode] in self.pausing or self.owner[mode] in self.batched

    def options(self, task: int) -> list[int]:
        """Its modes and their seats."""
        return [each for mode in self.modes(task) for each in (mode, *self.pools.seats_of(mode))]
