"""Reads a problem in any known format, telling the format from the name or the content."""

from collections.abc import Callable
from os import PathLike
from pathlib import Path
from typing import NamedTuple

from cpmodels.problems.base import Description
from cpmodels.problems.errors import InputError, located, quote, unknown
from cpmodels.problems.front import Front
from cpmodels.problems.result import Result
from cpmodels.translators.files import project_text, shop_text
from cpmodels.translators.files.text import LineError, read_text


class Format(NamedTuple):
    """A reader, with the extensions and the opening text that settle the format."""

    read: Callable[[str], Description]
    extensions: tuple[str, ...] = ()
    openings: tuple[str, ...] = ()
    guessable: bool = True  # Whether to try it on a file that nothing marks.


FORMATS = {
    "json": Format(Description.from_json, (".json",), ("{",), guessable=False),
    "jobshop": Format(shop_text.read_jobshop),
    "taillard": Format(shop_text.read_taillard, openings=("Nb of jobs",)),
    "fjs": Format(shop_text.read_fjs, (".fjs",)),
    "psplib": Format(project_text.read_psplib, (".sm", ".mm"), guessable=False),
    "patterson": Format(project_text.read_patterson, (".rcp",)),
    "rcpsp_max": Format(project_text.read_rcpsp_max, (".sch",)),
}


def read(path: str | PathLike[str], format: str | None = None) -> Description:
    """Read a problem from a file.

    The `format` (json, jobshop, taillard, fjs, psplib, patterson or rcpsp_max) is told from the
    extension or the content unless it is given.
    """
    if format is not None and format not in FORMATS:
        raise unknown("format", format, FORMATS)
    file = as_path(path)
    with located(file):
        text = read_text(file)
        format = format or _marked_format(file, text)
        return FORMATS[format].read(text) if format else _read_unmarked(text)


def read_result(path: str | PathLike[str], problem: Description | None = None) -> Result:
    """Read a stored result. Give its `problem` to be able to plot it."""
    file = as_path(path)
    with located(file):
        return Result.from_json(read_text(file), problem)


def read_front(path: str | PathLike[str], problem: Description | None = None) -> Front:
    """Read a stored front. Give its `problem` to be able to plot its schedules."""
    file = as_path(path)
    with located(file):
        return Front.from_json(read_text(file), problem)


def as_path(path: object) -> Path:
    if not isinstance(path, str | PathLike):
        raise InputError(f"expected a file name, got {quote(path)}")
    return Path(path)


def _marked_format(file: Path, text: str) -> str | None:
    for name, format in FORMATS.items():
        if file.suffix.lower() in format.extensions or text.lstrip().startswith(format.openings):
            return name
    return "psplib" if "PRECEDENCE RELATIONS" in text else None


def _read_unmarked(text: str) -> Description:
    """The one reading that works. If none does, the complaint of the reader that got furthest."""
    readings: dict[str, Description] = {}
    faults: dict[str, LineError] = {}
    for name, format in FORMATS.items():
        try:
            if format.guessable:
                readings[name] = format.read(text)
        except LineError as error:
            faults[name] = error
        except InputError as error:  # Every line made sense, but the whole does not.
            faults[name] = LineError(text.rstrip().count("\n") + 1, str(error))
    if not readings:
        name = max(faults, key=lambda name: faults[name].progress)
        raise InputError(f"{faults[name]} (read as {name}; --format chooses another format)")
    first, *others = readings.values()
    if any(dict(other)["tasks"] != dict(first)["tasks"] for other in others):
        raise InputError(
            f"the format is ambiguous: the file is valid as {' and as '.join(readings)}; "
            "choose with --format, or format= in Python"
        )
    return first
