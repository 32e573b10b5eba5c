"""cpmodels check"""

from pathlib import Path
from typing import Annotated

import typer

import cpmodels as cm
from cpmodels.base.errors import located
from cpmodels.cli.common import File, Limits, Objective, with_objective_options, with_option_groups
from cpmodels.cli.report import print_left_out
from cpmodels.cli.source import Source

_MOST_SHOWN = 50


@with_option_groups
def check(
    file: File,
    result: Annotated[Path, typer.Argument(metavar="RESULT", help="A stored result or plan.")],
    objective: Objective = None,
    limits: Limits = None,
    *,
    source: Source,
) -> None:
    """Check a result's schedule, and the values that it claims, against the problem."""
    from cpmodels.base.numbers import show
    from cpmodels.checking.checker import measure

    problem = with_objective_options(source.problem(file), objective, limits)
    stored = source.result(result, problem)
    with located(result):
        violations = cm.check(problem, stored)
    if not violations and stored.schedule is not None:
        values = measure(problem, stored.schedule).items()
        print("valid:", ", ".join(f"{name} {show(value)}" for name, value in values))
        print_left_out(stored)
        return
    print(*violations[:_MOST_SHOWN], sep="\n")
    shown = f", the first {_MOST_SHOWN} shown" if len(violations) > _MOST_SHOWN else ""
    print(f"invalid: {len(violations):,} violation{'s' if violations[1:] else ''}{shown}")
    raise typer.Exit(1)
