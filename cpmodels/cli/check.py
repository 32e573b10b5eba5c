"""cpmodels check"""

from pathlib import Path
from typing import Annotated

import typer

import cpmodels as cm
from cpmodels.cli.common import File, Limits, Objective, with_goal
from cpmodels.cli.source import Source, reads_a_problem
from cpmodels.problems.errors import located

_MOST_SHOWN = 50


@reads_a_problem
def check(
    source: Source,
    file: File,
    result: Annotated[Path, typer.Argument(metavar="RESULT", help="A stored result or plan.")],
    objective: Objective = None,
    limits: Limits = None,
) -> None:
    """Check a result's schedule, and the values that it claims, against the problem."""
    from cpmodels.problems.checker import measure
    from cpmodels.problems.numbers import show

    problem = with_goal(source.problem(file), objective, limits)
    stored = source.result(result, problem)
    with located(result):
        violations = cm.check(problem, stored)
    if not violations and stored.schedule is not None:
        values = measure(problem, stored.schedule).items()
        print("valid:", ", ".join(f"{name} {show(value)}" for name, value in values))
        return
    print(*violations[:_MOST_SHOWN], sep="\n")
    shown = f", the first {_MOST_SHOWN} shown" if len(violations) > _MOST_SHOWN else ""
    print(f"invalid: {len(violations):,} violation{'s' if violations[1:] else ''}{shown}")
    raise typer.Exit(1)
