"""The variables of the tasks of a rich shop. Compare lib/rich_tasks.mzn."""

from collections import defaultdict
from collections.abc import Sequence
from functools import cache
from typing import Any

from ortools.sat.python.cp_model import (
    CpModel,
    IntervalVar,
    IntVar,
)

from cpmodels.cpsat.lib.shop_rules import ShopRuleTasks
from cpmodels.translators.variants.rich_shop import RichData


class RichTasks(ShopRuleTasks):
    """The lists by mode go on with the seats. An elastic task's own work is `done` by its end.

    Other rules put what groups and set-ups hold in `others`, before the calendars read it.
    """

    data: RichData

    def __init__(self, model: CpModel, data: RichData) -> None:
        self._model = model
        self.done: dict[int, IntVar] = {}
        self.others: dict[int, list[tuple[IntervalVar, int]]] = defaultdict(list)
        self.working_time = cache(self._working_time)
        super().__init__(model, data)
        for need, mode in enumerate(data.pools.need_mode):
            for _ in data.pools.seats(need):
                self._define_seat(model, mode)

    def other_load(self, resource: int) -> list[tuple[IntervalVar, int]]:
        return self.others[resource]

    def runs(self, task: int) -> Any:
        mode = self.data.left_out(task)
        return True if mode is None else negation(self.chosen[mode])

    def any_of(self, literals: Sequence[Any]) -> Any:
        """A literal for whether one of them holds."""
        if not literals or any(each is True for each in literals):
            return bool(literals)
        if len(literals) == 1:
            return literals[0]
        self._model.add_max_equality(found := self._model.new_bool_var(""), literals)
        return found

    def in_any(self, modes: Sequence[int]) -> Any:
        """A literal for whether one of some modes or seats is chosen."""
        is_certain = bool(modes) and list(modes) == list(self.data.modes(self.data.owner[modes[0]]))
        return is_certain or self.any_of([self.chosen[mode] for mode in modes])

    def _define_task(self, model: CpModel, task: int) -> None:
        if task not in self.data.elastic:
            return super()._define_task(model, task)
        data, start = self.data, self.start[task]
        end, self.done[task] = (model.new_int_var(0, max(data.latest[task], 0), "") for _ in "ab")
        length = model.new_int_var(data.shortest[task], max(data.longest[task], 0), "")
        chosen = [model.new_bool_var("") for _ in data.modes(task)]
        model.add_exactly_one(chosen)
        self.end.append(end)
        self.chosen += chosen
        self.interval += [
            model.new_optional_interval_var(start, length, end, x, "") for x in chosen
        ]
        self.whole.append(model.new_interval_var(start, length, end, ""))
        return None

    def _define_seat(self, model: CpModel, mode: int) -> None:
        """It is taken up for as long as its mode's other resources are."""
        held, taken = self._held[mode], model.new_bool_var("")
        times: tuple[Any, Any, Any] = held.start_expr(), held.size_expr(), held.end_expr()
        self.chosen.append(taken)
        self._held.append(model.new_optional_interval_var(*times, taken, ""))

    def _working_time(self, resource: int, event: str, task: int) -> IntVar:
        """For how long a resource has been open by a task's `start`, its `end`, or when it
        `leaves`."""
        model, horizon, time = self._model, self.data.horizon, getattr(self, event)[task]
        worked, before, cases = model.new_int_var(0, horizon, ""), 0, []
        for since, until, capacity in self.data.calendars.periods(resource, 0, horizon + 1):
            cases.append(model.new_bool_var(""))
            model.add_linear_constraint(time, since, until - 1).only_enforce_if(cases[-1])
            model.add(worked == before + (time - since if capacity else 0)).only_enforce_if(
                cases[-1]
            )
            before += until - since if capacity else 0
        model.add_exactly_one(cases)
        return worked


def negation(literal: Any) -> Any:
    return not literal if isinstance(literal, bool) else ~literal
