"""Model data for any mix of modes, lags, calendars, budgets and shop-floor rules."""

from collections import Counter
from collections.abc import Collection, Sequence
from dataclasses import dataclass, replace
from functools import cached_property, partial
from itertools import compress
from typing import Any, TypeVar

from cpmodels.problems.problem import Problem
from cpmodels.translators.parts.breaks import Breaks, breaks_of, resources_with_breaks
from cpmodels.translators.parts.grid import time_step
from cpmodels.translators.parts.lags import Lags, Link, all_links
from cpmodels.translators.parts.model_data import Grid
from cpmodels.translators.parts.project_bounds import energy_bound, task_that_fits_nowhere
from cpmodels.translators.parts.resources import HARD, Calendars, Demands, resources_of
from cpmodels.translators.parts.rounding import IRREGULAR, PAUSES, Roundings
from cpmodels.translators.parts.shop_rules import ShopRules, shop_rules_of
from cpmodels.translators.parts.sum_bounds import Capacities
from cpmodels.translators.parts.tasks import TaskData, task_fields
from cpmodels.translators.parts.unattended import Unattended, unattended_of

_MOST_NEIGHBOURS = 250_000
_NEIGHBOURS_PER_MODE = 10  # So many take an engine as long to read as one mode does.


@dataclass(frozen=True, kw_only=True)
class GeneralData(TaskData):
    """Resources of any capacity, which may change over time. Budgets are limits on accounts."""

    variant = "general"

    lags: Lags
    demands: Demands
    calendars: Calendars
    unattended: Unattended
    shop_rules: ShopRules

    @cached_property
    def links(self) -> list[Link]:
        """The plain precedences and the lags alike."""
        return all_links(self.network, self.lags.links)

    @cached_property
    def uses(self) -> list[list[tuple[int, int]]]:
        return self.demands.by_mode(len(self.duration))

    @cached_property
    def breaks(self) -> Breaks:
        """The `shop_rules` has them only if the models need them."""
        if self.shop_rules.in_use:
            return self.shop_rules.breaks
        closing = dict.fromkeys(
            resources_with_breaks(self.demands, self.calendars, self.shop_rules.pauses), False
        )
        return breaks_of(self.demands, self.calendars, closing, len(self.duration), self.horizon)

    @cached_property
    def soonest(self) -> tuple[list[int], list[int]]:
        """Where jobs are judged, each is laid alone on its calendars."""
        if not (self.objective.jobs.closers and self.breaks.closure_start):
            return super().soonest
        head, end, overtime = list(self.earliest), [0] * self.size, bool(self.soft)

        def first_end(mode: int) -> int:
            since, pauses = head[self.owner[mode]], self.shop_rules.pauses[mode]
            if overtime and not pauses:
                return since + self.duration[mode]
            return self.breaks.of(mode).first_end(since, self.duration[mode], pauses)

        for task in self.network.order:
            end[task] = min(map(first_end, self.modes(task)))
            for after in self.network.successors[task]:
                head[after] = max(head[after], end[task])
        return head, end

    def hard_capacities(self) -> Capacities:
        soft, calendars = set(self.soft), self.calendars
        periods = zip(calendars.starts, calendars.capacities, strict=True)
        return Capacities(
            uses=[[use for use in uses if use[0] not in soft] for uses in self.uses],
            periods=[list(zip(*each, strict=True)) for each in periods],
        )

    @property
    def soft(self) -> list[int]:
        """The resources that allow overtime."""
        return [at for at, price in enumerate(self.calendars.overtime_price) if price != HARD]

    @cached_property
    def pausing(self) -> set[int]:
        """The tasks that may pause."""
        return set(compress(self.owner, self.shop_rules.pauses))

    def may_stretch(self, mode: int) -> bool:
        """Whether a task may last longer than the mode's duration."""
        return self.shop_rules.pauses[mode]

    def most_overtime(self, resource: int) -> int | None:
        """In units at any time, if there is a limit."""
        return None

    @property
    def overtime_cells(self) -> int:
        return len(self.soft) * self.horizon

    @property
    def choices(self) -> int:
        return super().choices + self._neighbours // _NEIGHBOURS_PER_MODE

    def too_large(self) -> str | None:
        if self._neighbours > _MOST_NEIGHBOURS:
            return (
                f"it has {self._neighbours:,} pairs of modes that may be neighbours on a machine "
                f"with set-ups or the like, more than {_MOST_NEIGHBOURS:,}"
            )
        return super().too_large()

    @property
    def _neighbours(self) -> int:
        return sum(
            len(self.demands.modes_on(each)) ** 2 for each in self.shop_rules.setups.machines
        )

    def off_grid_causes(self, problem: Problem, at_best: Collection[str] = ()) -> list[str]:
        """Rounding may move the end of a task that pauses back over a break. That does harm if
        something holds the end up, or if a criterion is not regular."""
        at_risk = bool(self.pausing) and not (
            IRREGULAR.isdisjoint(self.objective.criterion)
            and self.pausing.isdisjoint(self.held_up())
        )
        at_risk = at_risk and not self._halves_suffice(problem)
        return super().off_grid_causes(problem, at_best) + [PAUSES] * at_risk

    def held_up(self) -> set[int]:
        """The tasks that may break a rule by ending sooner."""
        watched = compress(self.owner, map(self.unattended.of, range(len(self.owner))))
        return {link.after for link in self.lags.links if link.to_end}.union(watched)

    def _halves_suffice(self, problem: Problem) -> bool:
        """Moving each time between two steps to their middle breaks no rule, and changes no pause.
        So a grid of half steps loses nothing if no criterion of the times is in demand."""
        whole = Roundings(problem, step := time_step(problem))
        return not (step % (2 * self.time_step) or whole.objectives() or whole.limits_at_risk())

    def families_on(self, machine: int) -> list[tuple[int, int]]:
        """The modes that use a machine, each with its family there."""
        uses = range(self.demands.first_use[machine], self.demands.first_use[machine + 1])
        return [
            (self.demands.use_mode[use], self.shop_rules.setups.use_family[use]) for use in uses
        ]

    def ends(self, mode: Sequence[int], start: Sequence[int]) -> list[int]:
        end, shop_rules = super().ends(mode, start), self.shop_rules
        for task, chosen in enumerate(mode) if shop_rules.in_use else ():
            if shop_rules.pauses[chosen]:
                end[task] = self.end_of(chosen, start[task])
        return end

    def end_of(self, mode: int, start: int) -> int:
        if self.shop_rules.pauses[mode]:
            return self.shop_rules.breaks.of(mode).end_of(start, self.duration[mode])
        return start + self.duration[mode]

    def total_setup(self, mode: Sequence[int], start: Sequence[int]) -> int:
        total = 0
        for machine in self.shop_rules.setups.machines:
            users = ((self.owner[user], user, family) for user, family in self.families_on(machine))
            turns = sorted(
                (start[task], family) for task, user, family in users if mode[task] == user
            )
            families = [family for _, family in turns]
            total += sum(
                map(partial(self.shop_rules.setups.time, machine), [None, *families], families)
            )
        return total

    def overload(self, mode: Sequence[int], start: Sequence[int]) -> int:
        total, end = 0, self.ends(mode, start) if self.soft else []
        for resource in self.soft:
            changes: dict[bool, Counter[int]] = {False: Counter(), True: Counter()}
            for user, amount in self.demands.users[resource]:
                if mode[task := self.owner[user]] == user:
                    leaves = max(
                        [end[task], *(start[other] for other in self.shop_rules.awaits[task])]
                    )
                    changes[self.shop_rules.pauses[user]][start[task]] += amount
                    changes[self.shop_rules.pauses[user]][leaves] -= amount
            excess = self.excess(resource, firm=changes[False], pausing=changes[True])
            total += self.calendars.overtime_price[resource] * excess
        return total

    def excess(self, resource: int, firm: Counter[int], pausing: Counter[int]) -> int:
        """From the changes in the load. That of the pausing tasks counts only while it is open."""
        excess = load = while_open = since = 0
        for time in sorted({*firm, *pausing}):
            for start, end, capacity in self.calendars.periods(resource, since, time):
                excess += (end - start) * max(load + while_open * bool(capacity) - capacity, 0)
            load, while_open, since = load + firm[time], while_open + pausing[time], time
        return excess


def translate_general(problem: Problem, grid: Grid | None = None) -> GeneralData:
    return translate_as(GeneralData, problem, grid)


Data = TypeVar("Data", bound=GeneralData)


def translate_as(record: type[Data], problem: Problem, grid: Grid | None) -> Data:
    return with_bounds(record(**general_fields(problem, grid)))


def general_fields(problem: Problem, grid: Grid | None) -> dict[str, Any]:
    fields, lags = task_fields(problem, grid)
    step, horizon = fields["time_step"], fields["horizon"]
    demands, calendars = resources_of(problem, step, horizon, fields["network"])
    return fields | {
        "lags": lags,
        "demands": demands,
        "calendars": calendars,
        "unattended": unattended_of(problem, step, horizon),
        "shop_rules": shop_rules_of(problem, step, horizon, demands, calendars),
    }


def with_bounds(data: Data) -> Data:
    """With what its resources prove: a later least makespan, or a fault."""
    demands, calendars = data.demands, data.calendars
    if fault := data.fault or task_that_fits_nowhere(
        data, demands, calendars, data.shop_rules.pauses
    ):
        return replace(data, fault=fault)
    least, fault = energy_bound(data, demands, calendars)
    return replace(data, least_makespan=max(least, data.least_makespan), fault=fault)
