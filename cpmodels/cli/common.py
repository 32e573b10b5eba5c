"""The arguments and printing that commands share."""

from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Annotated

import typer

import cpmodels as cm
from cpmodels.problems.errors import InputError

FILE_HELP = "A problem file, or the name of a bundled example."

File = Annotated[Path, typer.Argument(metavar="FILE", help=FILE_HELP, readable=False)]
Format = Annotated[
    str | None, typer.Option(metavar="F", help="The file's format, if it cannot be told.")
]
Seed = Annotated[int, typer.Option(metavar="N", help="Sets every random choice.")]
AsJson = Annotated[bool, typer.Option("--json", help="Print JSON and nothing else.")]


def load(file: Path, format: str | None) -> "cm.Problem":
    """A file, or else the bundled example of that name."""
    if str(file) in cm.examples() and not file.is_file():
        return cm.example(str(file))
    return cm.read(file, format)


def require_distinct(source: Path, *outputs: Path | None) -> None:
    """No output may replace the input or another output."""
    seen = [source.resolve()] if source.is_file() else []
    for path in filter(None, outputs):
        if path.resolve() in seen:
            raise InputError(f"{path}: cannot be written: this command already uses that file")
        seen.append(path.resolve())


def print_table(rows: Iterable[Sequence[str]]) -> None:
    """Plain aligned columns: names are printed as they are, and pipes get the same text."""
    lines = [[" ".join(cell.split("\n")) for cell in row] for row in rows]
    widths = [max(map(len, column)) for column in zip(*lines, strict=True)]
    for line in lines:
        print("  ".join(map(str.ljust, line, widths)).rstrip())
