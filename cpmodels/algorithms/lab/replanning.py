"""What becomes of a plan when something unforeseen happens. Each function returns a new state."""

from dataclasses import replace

from cpmodels.algorithms.lab.dispatcher import State
from cpmodels.algorithms.lab.resources import COOK, PlannedBatch, Resources
from cpmodels.base.numbers import Number
from cpmodels.problems.resources import Absence


def after_breakdown(state: State, bar: int, until: Number | None) -> State:
    """What the bar has not finished cooking is lost. The rest is still filtered and washed."""
    now, batches = state.now, []
    for each in state.batches:
        if each.bar != bar or each.spans[COOK][1] <= now:
            batches.append(each)
        elif each.start < now:
            cut = [(min(start, now), min(end, now)) for start, end in each.spans]
            batches.append(replace(each, lost=True, spans=cut))
    return _replanned(replace(state, batches=batches, repaired={**state.repaired, bar: until}))


def after_day_off(state: State, period: Absence) -> State:
    lab = state.lab.replace(days_off=(*state.lab.days_off, period))
    return _replanned(replace(state, lab=lab))


def after_move(state: State, bar: int, start: Number) -> State:
    coming = [each for each in state.batches if each.bar == bar and each.start >= state.now]
    first = min(coming, key=lambda each: each.start, default=None)
    batches = [replace(each, moved=True) if each is first else each for each in state.batches]
    return _replanned(replace(state, batches=batches, held={**state.held, bar: start}))


def _replanned(state: State) -> State:
    """Plan anew from now. Steps that have begun keep their starts. Batches that have not begun are
    dropped, unless a user has placed them."""
    resources, now = Resources(state.lab, state.repaired, state.held), state.now
    kept = [
        _begun_part(each, resources, now)
        for each in sorted(state.batches, key=lambda each: each.start)
        if each.start < now or each.moved
    ]
    for batch in kept:
        resources.book(batch)
    for batch in kept:
        resources.complete(batch, now)
    return replace(state, batches=kept, outcomes=dict(state.outcomes))


def _begun_part(batch: PlannedBatch, resources: Resources, now: Number) -> PlannedBatch:
    copy = replace(batch, experiments=list(batch.experiments))
    if batch.end < now or (batch.lost and batch.end == now):
        return copy
    copy.spans = [
        resources.extended(step, start, batch.cooking)
        for step, (start, _) in enumerate(batch.spans)
        if start < now
    ]
    if len(copy.spans) > COOK:
        start, end = copy.spans[COOK]
        copy.lost |= end - start != batch.cooking
    return copy
