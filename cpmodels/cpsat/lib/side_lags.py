"""Precedences of optional tasks, and lags in working time. Compare lib/side_lags.mzn."""

from ortools.sat.python.cp_model import CpModel, LinearExprT

from cpmodels.cpsat.lib.rich_tasks import RichTasks
from cpmodels.translators.parts.side_lags import REAL_TIME


def add_side_lags(model: CpModel, tasks: RichTasks) -> None:
    def time(clock: int, task: int, is_end: bool) -> LinearExprT:
        if clock == REAL_TIME:
            return (tasks.end if is_end else tasks.start)[task]
        return tasks.working_time(clock, "end" if is_end else "start", task)

    lags = tasks.data.side_lags
    for lag, clock in zip(lags.links, lags.side_clock, strict=True):
        earlier, later = time(clock, lag.before, lag.from_end), time(clock, lag.after, lag.to_end)
        both_run = [tasks.runs(lag.before), tasks.runs(lag.after)]
        model.add(earlier + lag.least <= later).only_enforce_if(both_run)
