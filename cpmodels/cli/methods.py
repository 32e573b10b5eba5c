"""cpmodels methods"""

from pathlib import Path
from typing import Annotated

import typer

import cpmodels as cm
from cpmodels.cli.common import FILE_HELP, Format, load, print_table
from cpmodels.problems.errors import located


def methods(
    file: Annotated[Path | None, typer.Argument(metavar="[FILE]", help=FILE_HELP)] = None,
    format: Format = None,
) -> None:
    """List the methods and their options: all of them, or those that apply to a problem."""
    from cpmodels.solving.methods import METHODS
    from cpmodels.solving.options import options_of

    problem = load(file, format) if file else None
    with located(file):
        listed = [METHODS[name] for name in cm.methods(problem)]
    rows = [[m.name, m.summary, ", ".join(options_of(m.function))] for m in listed]
    print_table([["method", "what it does", "options"], *rows])
