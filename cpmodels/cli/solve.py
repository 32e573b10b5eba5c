"""cpmodels solve"""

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
def solve(
    file: File,
    source: Source,
    method: Method = "auto",
    time_limit: TimeLimit = 60,
    workers: Workers = None,
    seed: Seed = 0,
    objective: Objective = None,
    limits: Limits = None,
    initial: Annotated[
        Path | None, typer.Option(metavar="FILE", help="A stored result to improve on.")
    ] = None,
    as_json: AsJson = False,
    outputs: Outputs = None,
    charts: Charts = None,
    profile: Profile = None,
) -> None:
    """Find the best schedule that the time allows. Ctrl-C keeps the best so far."""
    from cpmodels.cli.progress import progress_line
    from cpmodels.solving.methods import read_method

    read_method(method)
    report = Report(as_json, outputs or (), charts or (), profile)
    report.prepare(filter(None, [file, initial]))
    began = monotonic()
    problem = with_goal(source.problem(file), objective, limits)
    start = source.result(initial, problem) if initial else None
    time_limit = left_of(time_limit, began)
    with located(file), progress_line(problem, time_limit) as progress:
        report.require_drawable(problem)
        result = cm.solve(
            problem, method, time_limit, workers, seed, initial=start, progress=progress
        )
    report.give(result, time_limit)
