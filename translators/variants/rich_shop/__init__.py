"""Model data for a rich shop: the general variant with pools, stocks, batches, groups, setters
and optional tasks. Each rule is a part in `translators/parts`."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import compress
from typing import Any, Self

from immutabledict import immutabledict

from cpmodels.problems.columns import Seat
from cpmodels.problems.problem import Problem
from cpmodels.results.schedule import Schedule
from cpmodels.translators.parts.batches import batches_of
from cpmodels.translators.parts.holds import holds_of, oversized_hold
from cpmodels.translators.parts.job_orders import job_orders_of
from cpmodels.translators.parts.model_data import Grid
from cpmodels.translators.parts.neighbours import neighbours_of
from cpmodels.translators.parts.optional_tasks import impossible_selection, optional_tasks_of
from cpmodels.translators.parts.pools import pools_of, unstaffed_task
from cpmodels.translators.parts.resources import Demands
from cpmodels.translators.parts.rich_criteria import rich_criteria_of
from cpmodels.translators.parts.setters import setters_of
from cpmodels.translators.parts.sharing import sharings_of
from cpmodels.translators.parts.side_lags import REAL_TIME, side_lags_of
from cpmodels.translators.parts.stocks import UNLIMITED, stocks_of, unbalanced_stock
from cpmodels.translators.parts.units import in_steps, in_units
from cpmodels.translators.variants.general import general_fields, with_bounds
from cpmodels.translators.variants.rich_shop.bounds import least_terms, stock_bound
from cpmodels.translators.variants.rich_shop.parts import RichParts, RichSolution
from cpmodels.translators.variants.rich_shop.valuation import Valuation


@dataclass(frozen=True, kw_only=True)
class RichData(RichParts):
    """Its solutions have more decisions than those of the other variants."""

    variant = "rich_shop"

    @cached_property
    def least_terms(self) -> list[int]:
        return least_terms(self)

    @property
    def _neighbours(self) -> int:
        """With the other pairs for which the models have a variable."""
        batches = sum(len(self.demands.modes_on(oven)) ** 2 for oven in self.batches.oven)
        jobs = sum(len(passages) ** 2 for passages in self.job_orders.passages)
        breaks = len(self.elastic & self.pausing) * len(set(self.shop_rules.breaks.closure_start))
        clocks = (self.calendars.starts[x] for x in self.side_lags.side_clock if x != REAL_TIME)
        return super()._neighbours + batches + jobs + breaks + sum(map(len, clocks))

    def held_up(self) -> set[int]:
        machines = compress(range(len(self.neighbours.no_idle)), self.neighbours.no_idle)
        modes = [mode for machine in machines for mode in self.demands.modes_on(machine)]
        for moves, capacity in zip(self.stocks.moves, self.stocks.stock_capacity, strict=True):
            modes += [mode for mode, _, gives in moves if gives and capacity != UNLIMITED]
        lagged = (link.after for link in self.side_lags.links if link.to_end)
        found = super().held_up().union(lagged, map(self.owner.__getitem__, modes))
        return found if found.isdisjoint(self.batched) else found | self.batched

    def narrowed(self, value: Any = None) -> Self:
        """A job that is left out ends at 0, and must not seem late for that."""
        dues = compress(self.objective.jobs.job_due, self.skippable)
        return self if min(dues, default=0) < 0 else super().narrowed(value)

    def solution(  # type: ignore[override]
        self,
        mode: Sequence[int],
        start: Sequence[int],
        finish: Sequence[int] = (),
        taken: Sequence[bool] = (),
        setup_start: Sequence[int] = (),
    ) -> RichSolution:
        """Whether each seat is `taken`. A `setup_start` counts only where there is a crew. Without
        pools, batches and crews, the modes and the starts are enough."""
        finish, setup_start = finish or self.ends(mode, start), setup_start or start
        seats = list(compress(range(self.first_mode[-1], len(self.duration)), taken))
        return Valuation(self, RichSolution(0, mode, start, finish, seats, setup_start)).solution()

    def within_limits(self, decided: RichSolution) -> RichSolution | None:
        """With its value, unless it breaks a limit or a budget."""
        valuation = Valuation(self, decided)
        return valuation.solution() if self.objective.allows(valuation.terms) else None

    def solution_of(self, schedule: Schedule) -> RichSolution | None:  # type: ignore[override]
        mode = [first - 1 for first in self.first_mode[1:]]
        times, seats = [(0, 0, 0)] * self.size, set[Seat]()
        number = {name: task for task, name in enumerate(self.task_name)}
        for entry in schedule:
            task = number[entry.task]
            mode[task] = self.first_mode[task] + entry.mode
            own = entry.start, entry.end, entry.setup_start or 0
            if (
                any(time % self.time_step for time in own)
                or entry.end > self.latest[task] * self.time_step
            ):
                return None
            times[task] = tuple(in_steps(own, self.time_step))  # type: ignore[assignment]
            for pool, members in (entry.assigned or {}).items():
                seats.update(Seat(mode[task], pool, member) for member in members)
        start, finish, setup_start = ([each[at] for each in times] for at in range(3))
        return self.solution(
            mode, start, finish, [x in seats for x in self.seat_names], setup_start
        )

    def schedule(self, solution: RichSolution, problem: Problem) -> Schedule:  # type: ignore[override]
        tasks = [task for task in self.tasks if solution.mode[task] != self.left_out(task)]
        assigned: dict[int, dict[str, tuple[str, ...]]] = {}
        for seat in sorted(solution.seats):
            _, pool, member = self.seat_names[seat - self.first_mode[-1]]
            own = assigned.setdefault(self.owner[seat], {})
            own[pool] = (*own.get(pool, ()), member)
        start, end, setup_start = (
            in_units((times[task] for task in tasks), self.time_step)
            for times in (solution.start, solution.finish, solution.setup_start)
        )
        return Schedule._of_columns(
            problem,
            task=[self.task_name[task] for task in tasks],
            mode=[int(solution.mode[task]) - self.first_mode[task] for task in tasks],
            start=start,
            end=end,
            assigned=[immutabledict(assigned[t]) if t in assigned else None for t in tasks],
            setup_start=[time if time >= 0 else None for time in setup_start],
        )


def rich_shop_misfit(problem: Problem) -> str | None:
    return None if problem._rich_rule else "it is for the rules that no other variant has"


def _overtime_limits(problem: Problem, demands: Demands) -> list[int]:
    limits = [UNLIMITED] * len(demands.capacity)
    for resource in problem.resources:
        if resource.overtime_limit is not None:
            at = demands.number[resource.name]
            limits[at] = resource.overtime_limit // demands.amount_step[at]
    return limits


def translate_rich_shop(problem: Problem, grid: Grid | None = None) -> RichData:
    fields = general_fields(problem, grid)
    step, demands, objective = fields["time_step"], fields["demands"], fields["objective"]
    setups = fields["shop_rules"].setups
    criteria = rich_criteria_of(problem, demands, objective.criterion)
    faults = unstaffed_task, unbalanced_stock, impossible_selection, oversized_hold
    fields["fault"] = fields["fault"] or next(filter(None, (x(problem) for x in faults)), None)
    data = RichData(
        **fields,
        pools=pools_of(problem, demands),
        optional_tasks=optional_tasks_of(problem, step),
        side_lags=side_lags_of(problem, step, demands),
        stocks=stocks_of(problem, step),
        batches=batches_of(problem, demands),
        sharings=sharings_of(problem),
        holds=holds_of(problem, demands),
        neighbours=neighbours_of(problem, demands, setups.entries),
        setters=setters_of(problem, step, demands, setups, objective),
        job_orders=job_orders_of(problem, demands, criteria.task_job),
        overtime_limit=_overtime_limits(problem, demands),
        rich_criteria=criteria,
        seat_names=problem._columns.seats,
    )
    least, fault = stock_bound(data, problem)
    least = max(least, data.least_makespan)
    return with_bounds(replace(data, least_makespan=least, fault=data.fault or fault))
