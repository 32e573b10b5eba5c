"""Writes files whole or not at all."""

import os
import shutil
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from secrets import token_hex

from cpmodels.problems.base import Description
from cpmodels.problems.errors import InputError
from cpmodels.problems.front import Front
from cpmodels.problems.result import Result
from cpmodels.translators.files.reading import as_path


def write(content: Description | Result | Front, path: str | os.PathLike[str]) -> None:
    """Store a problem, a result or a front as JSON. If that fails, an existing file stays."""
    if not isinstance(content, Description | Result | Front):
        raise InputError(f"expected a Problem, a Result or a Front, got {type(content).__name__}")
    write_whole(as_path(path), content.to_json())


def write_whole(path: Path, content: str | bytes) -> None:
    """Write a draft beside the file, then put it in the file's place in one step."""
    data = content.encode() if isinstance(content, str) else content
    require_writable(path)
    with _reporting(path):
        if _is_stream(path):
            path.write_bytes(data)
            return
        target = path.resolve()
        with _draft_beside(target) as draft:
            with draft.open("wb") as file:
                file.write(data)
                file.flush()
                os.fsync(file.fileno())
            if target.exists():
                shutil.copymode(target, draft)
            draft.replace(target)


def require_writable(path: Path) -> None:
    """Refuse now a path that `write_whole` would fail on, before any work is spent."""
    with _reporting(path):
        if path.is_dir():
            raise InputError(f"{path}: cannot be written: it is a folder")
        if not path.parent.is_dir():
            raise InputError(f"{path}: cannot be written: there is no folder {path.parent}")
        if path.exists() and not os.access(path, os.W_OK):
            raise InputError(f"{path}: cannot be written: permission denied")
        if not _is_stream(path):
            with _draft_beside(path.resolve()) as draft:
                draft.touch()


def make_folder(path: Path) -> None:
    with _reporting(path):
        path.mkdir(parents=True, exist_ok=True)


def _is_stream(path: Path) -> bool:
    """A pipe or a device such as /dev/stdout, which must be written to and never replaced."""
    return path.exists() and not path.is_file()


@contextmanager
def _draft_beside(target: Path) -> Iterator[Path]:
    draft = target.with_name(f".cpmodels-{token_hex(6)}.tmp")
    try:
        yield draft
    finally:
        draft.unlink(missing_ok=True)


@contextmanager
def _reporting(path: Path) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        cause = (error.strerror or str(error)).lower()
        raise InputError(f"{path}: cannot be written: {cause}") from None
