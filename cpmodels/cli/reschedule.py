"""cpmodels reschedule"""

from pathlib import Path
from time import monotonic
from typing import Annotated

import typer

import cpmodels as cm
from cpmodels.cli.common import (
    AsJson,
    File,
    Limits,
    Method,
    Objective,
    Seed,
    TimeLimit,
    Workers,
    left_of,
    with_goal,
)
from cpmodels.cli.report import Charts, Outputs, Profile, Report
from cpmodels.cli.source import Source, reads_a_problem
from cpmodels.problems.errors import located


@reads_a_problem
def reschedule(
    file: File,
    earlier: Annotated[
        Path, typer.Argument(metavar="PLAN", help="The earlier result: .json, .csv or .xlsx.")
    ],
    source: Source,
    now: Annotated[
        str, typer.Option(metavar="WHEN", help="A time, or a date: '2027-03-02 10:00'.")
    ],
    restart: Annotated[
        list[str] | None,
        typer.Option(metavar="TASK", help="It has to begin again; may be repeated."),
    ] = None,
    repair_only: Annotated[
        bool, typer.Option("--repair-only", help="Keep the order; seek no better schedule.")
    ] = False,
    method: Method = "auto",
    time_limit: TimeLimit = 60,
    workers: Workers = None,
    seed: Seed = 0,
    objective: Objective = None,
    limits: Limits = None,
    as_json: AsJson = False,
    outputs: Outputs = None,
    charts: Charts = None,
    profile: Profile = None,
) -> None:
    """Plan a changed problem anew. What has started stays, and little else moves."""
    from cpmodels.cli.progress import progress_line
    from cpmodels.solving.methods import read_method

    read_method(method)
    report = Report(as_json, outputs or (), charts or (), profile)
    report.prepare([file, earlier])
    with located("--now"):
        when = source.when(now)
    began = monotonic()
    problem = with_goal(source.problem(file), objective, limits)
    plan = source.result(earlier, problem)
    time_limit = left_of(time_limit, began)
    with located(file), progress_line(problem, time_limit) as progress:
        result = cm.reschedule(
            problem,
            plan,
            when,
            restart=restart or (),
            repair_only=repair_only,
            method=method,
            time_limit=time_limit,
            workers=workers,
            seed=seed,
            progress=progress,
        )
    report.give(result, time_limit, _changes(plan, result))


def _changes(earlier: "cm.Result", result: "cm.Result") -> list[str]:
    from cpmodels.online.earlier import moved, places_of

    problem, schedule = result.problem, result.schedule
    assert isinstance(problem, cm.Problem)
    if schedule is None:
        return ["--restart TASK frees a task that has started but cannot go on"]
    places = places_of(problem, earlier)
    started = sum(entry.start < problem.now for entry in schedule)
    shifted = len(moved(places, schedule))
    new = len(schedule) - len(places)
    return [f"of {len(schedule):,} tasks, {started:,} had started, {shifted:,} moved, {new:,} new"]
