"""cpmodels reschedule"""

from pathlib import Path
from time import monotonic
from typing import Annotated

import typer

import cpmodels as cm
from cpmodels.base.errors import located
from cpmodels.cli.common import (
    File,
    SolveOptions,
    option,
    with_objective_options,
    with_option_groups,
)
from cpmodels.cli.report import Report
from cpmodels.cli.source import Source


@with_option_groups
def reschedule(
    file: File,
    earlier: Annotated[
        Path, typer.Argument(metavar="PLAN", help="The earlier result: .json, .csv or .xlsx.")
    ],
    now: Annotated[str, option("WHEN", "A time, or a date: '2027-03-02 10:00'.")],
    restart: Annotated[
        list[str] | None,
        option("TASK", "It has to begin again; may be repeated."),
    ] = None,
    repair_only: Annotated[
        bool, typer.Option("--repair-only", help="Keep the order; seek no better schedule.")
    ] = False,
    *,
    options: SolveOptions,
    report: Report,
    source: Source,
) -> None:
    """Plan a changed problem anew. What has started stays, and little else moves."""
    from cpmodels.cli.progress import progress_line
    from cpmodels.solving.methods import read_method

    read_method(options.method)
    report.require_writable([file, earlier])
    with located("--now"):
        when = source.when(now)
    began = monotonic()
    problem = with_objective_options(source.problem(file), options.objective, options.limits)
    plan = source.result(earlier, problem)
    arguments = options.arguments(began)
    arguments |= {"restart": restart or (), "repair_only": repair_only}
    with located(file), progress_line(problem, arguments["time_limit"]) as progress:
        result = cm.reschedule(problem, plan, when, progress=progress, **arguments)
    report.finish(result, arguments["time_limit"], _changes(plan, result))


def _changes(earlier: "cm.Result", result: "cm.Result") -> list[str]:
    from cpmodels.replanning.earlier_plan import earlier_plan, moved

    problem, schedule = result.problem, result.schedule
    assert isinstance(problem, cm.Problem)
    if schedule is None:
        return ["--restart TASK frees a task that has started but cannot go on"]
    planned = earlier_plan(problem, earlier)
    started = sum(entry.start < problem.now for entry in schedule)
    shifted = len(moved(planned, schedule))
    new = sum(entry.task not in planned for entry in schedule)
    line = f"of {len(schedule):,} tasks, {started:,} had started, {shifted:,} moved, {new:,} new"
    dropped = len(planned) + new - len(schedule)
    return [f"{line}; {dropped:,} no longer planned" if dropped else line]
