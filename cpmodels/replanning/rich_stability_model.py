"""How far a rich shop's schedule is from an earlier one: also in members, choices and set-ups."""

from typing import Any

from ortools.sat.python.cp_model import IntVar, LinearExprT

from cpmodels.cpsat.lib.objective import at_least
from cpmodels.cpsat.rich_shop import RichModel
from cpmodels.problems.columns import Seat
from cpmodels.replanning.earlier_plan import EarlierPlan
from cpmodels.replanning.stability_model import Movement, Planned, StabilityModel
from cpmodels.translators.parts.shop_rules import FREE


class RichStabilityModel(StabilityModel, RichModel):
    """Reads and hints all the decisions of a rich shop."""


class RichMovement(Movement):
    """A task also moves if it loses a member, or is newly taken in or left out.

    After the tasks that move come the modes and members that change, and then the shifts of
    tasks and set-ups.
    """

    _shape = RichStabilityModel

    def __init__(self, data: Any, plan: EarlierPlan) -> None:
        super().__init__(data, plan)
        for task in data.tasks:
            if data.left_out(task) is not None:
                self._planned.setdefault(task, Planned(data.left_out(task), 0))
        seats = {seat: at for at, seat in enumerate(data.seat_names, start=data.first_mode[-1])}
        # The numbers of each task's mode and seats. One that no longer exists is None.
        self._chosen = {task: [old.mode] for task, old in self._planned.items()}
        self._setups: dict[int, int] = {}
        for task, place in self._places.items():
            mode = self._planned[task].mode
            for pool, members in place.assigned.items() if mode is not None else ():
                self._chosen[task] += [seats.get(Seat(mode or 0, pool, each)) for each in members]
            if place.setup_start is not None and place.setup_start >= 0:
                self._setups[task] = place.setup_start // data.time_step
        self._change_weight = (data.size + len(self._setups)) * self._farthest + 1
        self._weight = self._change_weight * (sum(map(len, self._chosen.values())) + 1)

    def of(self, solution: Any) -> int:
        """It does not count the shift of a set-up that is no longer needed."""
        taken = {*solution.mode, *solution.seats}
        changes = sum(each not in taken for own in self._chosen.values() for each in own)
        starts = ((solution.setup_start[task], old) for task, old in self._setups.items())
        shifts = sum(abs(new - old) for new, old in starts if new != FREE)
        return int(super().of(solution) + self._change_weight * changes + shifts)

    def _moved(self, solution: Any) -> set[int]:
        taken = {*solution.mode, *solution.seats}
        return super()._moved(solution) | {t for t, own in self._chosen.items() if {*own} - taken}

    def _terms(self, built: Any) -> list[LinearExprT]:
        terms = super()._terms(built)
        for task in self._chosen:
            terms += [self._change_weight * (1 - each) for each in self._choices(built, task)]
        for task in self._setups.keys() & built.setup_start.keys():
            shift = built.setup_start[task] - self._setups[task]
            terms.append(at_least(built.model, 0, self._farthest, [shift, -shift]))
        return terms

    def _choices(self, built: Any, task: int) -> list[IntVar | bool]:
        return [False if each is None else built.tasks.chosen[each] for each in self._chosen[task]]
