"""The compiled value of a draft. One that breaks a rule is worse than any that does not."""

from typing import NamedTuple

from cpmodels.algorithms.arrays import Ints, Nodes
from cpmodels.algorithms.compiled import inner, subroutine
from cpmodels.algorithms.objective import (
    INVALID,
    MAKESPAN,
    MAX_LATENESS,
    MAX_TARDINESS,
    TARDY_JOBS,
    TOTAL_COMPLETION,
    TOTAL_EARLINESS,
    TOTAL_FLOW,
    TOTAL_SETUP,
    TOTAL_TARDINESS,
)
from cpmodels.algorithms.project.lanes import NEVER

UNPLACED = 2 * INVALID


class Judge(NamedTuple):
    """The goal. A criterion is its place in `TIMED`; a job without a due date has `NEVER`."""

    earliest: Ints
    latest: Ints
    criterion: Ints
    criterion_weight: Ints
    criterion_most: Ints
    account_weight: Ints
    account_most: Ints
    first_closer: Nodes
    closer: Nodes
    release: Ints
    due: Ints
    weight: Ints
    wants_delay: bool  # Whether a job may be better off ending later.


@subroutine
def fitness(judge: Judge, moment: Ints, spent: Ints, total_setup: int) -> int:
    value = excess = makespan = 0
    for task in range(len(judge.latest)):
        end = moment[2 * task + 1]
        makespan = max(makespan, end)
        excess += max(end - judge.latest[task], judge.earliest[task] - moment[2 * task], 0)
    for at in range(len(judge.criterion)):
        criterion = judge.criterion[at]
        term = makespan if criterion == MAKESPAN else _over_jobs(judge, moment, criterion)
        term += total_setup * (criterion == TOTAL_SETUP)
        value += judge.criterion_weight[at] * term
        excess += max(term - judge.criterion_most[at], 0)
    for account in range(len(spent)):
        value += judge.account_weight[account] * spent[account]
        excess += max(spent[account] - judge.account_most[account], 0)
    return INVALID + min(abs(excess), INVALID - 1) if excess else value


@inner
def completion(judge: Judge, moment: Ints, job: int) -> int:
    done = -NEVER
    for at in range(judge.first_closer[job], judge.first_closer[job + 1]):
        done = max(done, moment[2 * judge.closer[at] + 1])
    return done


@inner
def _over_jobs(judge: Judge, moment: Ints, criterion: int) -> int:
    """It is 0 for other criteria, which is right for the overload: drafts use no overtime."""
    total = -NEVER if criterion == MAX_LATENESS else 0
    for job in range(len(judge.due)):
        done, weight = completion(judge, moment, job), judge.weight[job]
        late = done - judge.due[job]
        if criterion in (MAX_LATENESS, MAX_TARDINESS):
            total = max(total, late)
        elif criterion == TOTAL_TARDINESS:
            total += weight * max(late, 0)
        elif criterion == TARDY_JOBS:
            total += weight * (late > 0)
        elif criterion == TOTAL_EARLINESS and judge.due[job] != NEVER:
            total += weight * max(-late, 0)
        elif criterion == TOTAL_COMPLETION:
            total += weight * done
        elif criterion == TOTAL_FLOW:
            total += weight * (done - judge.release[job])
    return total
