"""The sizes by which the searches scale their settings. This module does not load Numba."""

from operator import mul
from statistics import fmean

from cpmodels.translators.parts.criteria import TIMED
from cpmodels.translators.parts.rounding import MAXIMA
from cpmodels.translators.parts.tasks import TaskData


def unit_slope(data: TaskData) -> float:
    """About what it costs to delay one job by one step. Temperatures are scaled by it."""
    objective = data.objective
    weight = fmean(objective.jobs.job_weight or [1])
    own = {**dict.fromkeys((*MAXIMA, "total_setup"), 1), "tardy_jobs": weight / tardy_span(data)}
    slopes = [
        own.get(name, weight * (name in (*TIMED, "total_span"))) for name in objective.criterion
    ]
    slopes += [0] * len(objective.account)
    for _, parts in objective.composites:
        slopes.append(fmean(part.factor * slopes[part.term] for part in parts))
    return sum(map(mul, objective.term_weight, slopes)) or 1


def is_a_maximum(data: TaskData) -> bool:
    """Whether only the worst job counts."""
    return set(data.objective.minimised) <= set(MAXIMA)


def typical_duration(data: TaskData) -> int:
    return max(1, sum(data.shortest) // max(data.size, 1))


def tardy_span(data: TaskData) -> int:
    """The delay that makes about one more job tardy."""
    return 4 * typical_duration(data)
