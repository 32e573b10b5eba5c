"""The value of a laboratory's valid schedule, from the description alone."""

from cpmodels.problems.entries import Batch
from cpmodels.problems.lab.description import BatchLab
from cpmodels.problems.lab.experiments import experiments_of
from cpmodels.problems.numbers import Number
from cpmodels.problems.schedule import Schedule


def values(lab: BatchLab, schedule: Schedule[Batch]) -> dict[str, Number]:
    last_wash = {batch.bar: batch.wash_end for batch in sorted(schedule, key=lambda b: b.wash_end)}
    return {
        "makespan": max((batch.filter_end for batch in schedule), default=0),
        "total_completion": sum(completions(lab, schedule).values()),
        "total_bar_time": sum(last_wash.values()),
    }


def completions(lab: BatchLab, schedule: Schedule[Batch]) -> dict[str, Number]:
    """When each product's last experiment has been filtered."""
    experiments = experiments_of(lab)
    return {
        experiments[name].product: batch.filter_end
        for batch in sorted(schedule, key=lambda batch: batch.filter_end)
        for name in batch.experiments
    }
