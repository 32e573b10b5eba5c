"""Figures that need no display, and their files."""

from io import BytesIO
from pathlib import Path
from warnings import catch_warnings, filterwarnings

from matplotlib.figure import Figure

from cpmodels.problems.errors import InputError
from cpmodels.translators.files.writing import require_writable, write_whole

_FORMATS = (".png", ".svg", ".pdf", ".jpg", ".jpeg")


class Picture(Figure):
    """A figure outside pyplot's care, which a notebook shows all the same."""

    def _repr_png_(self) -> bytes:
        return _render(self, "png")


def literal(name: str, most: int = 40) -> str:
    """A user's name as a label: one short line, in which $ does not start a formula."""
    line = " ".join(name.split())
    return (line if len(line) <= most else f"{line[: most - 1]}…").replace("$", r"\$")


def require_picture_path(path: Path) -> None:
    if path.suffix.lower() not in _FORMATS:
        raise InputError(f"{path}: a picture's name must end in {', '.join(_FORMATS)}")
    require_writable(path)


def save(figure: Figure, path: Path) -> None:
    write_whole(path, _render(figure, path.suffix.lower().removeprefix(".")))


def _render(figure: Figure, format: str) -> bytes:
    content = BytesIO()
    with catch_warnings():
        filterwarnings("ignore", "Glyph .* missing")
        figure.savefig(content, format=format, dpi=130)
    return content.getvalue()
