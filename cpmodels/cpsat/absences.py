"""Periods in which nothing may start or end. Compare lib/absences.mzn."""

from functools import cache

from ortools.sat.python.cp_model import CpModel, Domain

from cpmodels.cpsat.tasks import Tasks
from cpmodels.translators.models.periods import Periods
from cpmodels.translators.models.project import GeneralData


def add_attendance(model: CpModel, tasks: Tasks, data: GeneralData) -> None:
    @cache
    def starts(rota: int, duration: int) -> Domain:
        return outside(data.absences.rotas[rota].barred_starts(duration), data.horizon)

    for mode, rota in enumerate(data.absences.rota):
        if not data.absences.rotas[rota]:
            continue
        start, end = tasks.start[data.owner[mode]], tasks.end[data.owner[mode]]
        pauses = data.floor.pauses[mode]  # Then its end does not follow at a fixed distance.
        allowed = starts(rota, 0 if pauses else data.duration[mode])
        for event in (start, end) if pauses else (start,):
            attended = model.add_linear_expression_in_domain(event, allowed)
            attended.only_enforce_if(tasks.chosen[mode])


def outside(periods: Periods[int], horizon: int) -> Domain:
    """The times from 0 to the horizon that lie in no period."""
    inside = Domain.from_intervals(
        [[start + 1, end - 1] for start, end in periods if end - start > 1]
    )
    return Domain(0, horizon).intersection_with(inside.complement())
