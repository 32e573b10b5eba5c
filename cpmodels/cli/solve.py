"""cpmodels solve"""

import sys
from pathlib import Path
from typing import Annotated, Any

import typer

import cpmodels as cm
from cpmodels.cli.common import (
    AsJson,
    File,
    Format,
    Limits,
    Method,
    Objective,
    Seed,
    TimeLimit,
    Workers,
    load,
    print_table,
    require_outputs,
    with_goal,
)
from cpmodels.problems.errors import located

_MOST_ROWS = 40


def solve(
    file: File,
    method: Method = "auto",
    time_limit: TimeLimit = 60,
    workers: Workers = None,
    seed: Seed = 0,
    objective: Objective = None,
    limits: Limits = None,
    format: Format = None,
    as_json: AsJson = False,
    output: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Store the result as JSON.")
    ] = None,
    gantt: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Draw the schedule: .png, .svg or .pdf.")
    ] = None,
    load_profile: Annotated[
        Path | None,
        typer.Option("--load", metavar="FILE", help="Draw each resource's use and capacity."),
    ] = None,
) -> None:
    """Find the best schedule that the time allows. Ctrl-C keeps the best so far."""
    from cpmodels.cli.progress import progress_line
    from cpmodels.solving.methods import read_method

    read_method(method)
    require_outputs([file], [output], [gantt, load_profile])
    problem = with_goal(load(file, format), objective, limits)
    with located(file), progress_line(problem, time_limit) as progress:
        if load_profile:
            from cpmodels.plots.load import require_resources

            require_resources(problem)
        result = cm.solve(problem, method, time_limit, workers, seed, progress=progress)
    try:
        if as_json:
            print(result.to_json(), end="")
        else:
            _print_result(result, stored=output is not None)
    finally:  # A closed pipe must not cost the files.
        _store(result, output, gantt, load_profile)
    raise typer.Exit(0 if result.schedule is not None else 1)


def _store(
    result: "cm.Result", output: Path | None, gantt: Path | None, profile: Path | None
) -> None:
    if output:
        cm.write(result, output)
        print(f"wrote {output}", file=sys.stderr)
    for path, drawing in ((gantt, "plot"), (profile, "plot_load")):
        if path and result.schedule is not None:
            from cpmodels.plots.figure import save

            save(getattr(cm, drawing)(result), path)
            print(f"wrote {path}", file=sys.stderr)


def _print_result(result: "cm.Result", stored: bool) -> None:
    from cpmodels.problems.result import outcome_in_words

    if result.schedule and len(result.schedule) <= _MOST_ROWS:
        _print_schedule(result.schedule)
    print(outcome_in_words(result))
    checked = "; the schedule is checked" if result.schedule is not None else ""
    stopped = ", interrupted" if result.interrupted else ""
    print(f"{result.variant} by {result.method} in {result.seconds:.2f} s{stopped}{checked}")
    if result.schedule and len(result.schedule) > _MOST_ROWS and not stored:
        print(f"--output FILE or --json gives all {len(result.schedule):,} entries of the schedule")


def _print_schedule(schedule: "cm.Schedule[Any]") -> None:
    from cpmodels.problems.display import cells_of
    from cpmodels.problems.schedule import table_of

    rows = sorted(table_of(schedule), key=lambda row: row.get("start", 0))
    print_table(cells_of([{**row, "job": None, "mode": None} for row in rows]))
    print()
