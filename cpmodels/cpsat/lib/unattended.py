"""Periods in which nothing may start or end. Compare lib/unattended.mzn."""

from functools import cache

from ortools.sat.python.cp_model import CpModel, Domain

from cpmodels.cpsat.lib.tasks import Tasks
from cpmodels.translators.parts.intervals import Intervals
from cpmodels.translators.variants.general import GeneralData


def add_attendance(model: CpModel, tasks: Tasks, data: GeneralData) -> None:
    @cache
    def starts(rota: int, duration: int) -> Domain:
        return outside(data.unattended.periods[rota].barred_starts(duration), data.horizon)

    for mode, rota in enumerate(data.unattended.rota):
        if not data.unattended.periods[rota]:
            continue
        start, end = tasks.start[data.owner[mode]], tasks.end[data.owner[mode]]
        stretches = data.may_stretch(mode)  # Then its end does not follow at a fixed distance.
        allowed = starts(rota, 0 if stretches else data.duration[mode])
        for event in (start, end) if stretches else (start,):
            attended = model.add_linear_expression_in_domain(event, allowed)
            attended.only_enforce_if(tasks.chosen[mode])


def outside(periods: Intervals[int], horizon: int) -> Domain:
    """The times from 0 to the horizon that lie in no period."""
    inside = Domain.from_intervals(
        [[start + 1, end - 1] for start, end in periods if end - start > 1]
    )
    return Domain(0, horizon).intersection_with(inside.complement())
