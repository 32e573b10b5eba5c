"""What all Gantt charts have in common: rows of boxes along a time axis."""

from collections.abc import Iterable, Mapping, Sequence
from colorsys import hls_to_rgb
from datetime import time
from typing import Any, NamedTuple

from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection
from matplotlib.dates import AutoDateLocator, num2date
from matplotlib.patches import Patch

from cpmodels.base.numbers import Number
from cpmodels.plots.figure import WIDTH, Picture, literal
from cpmodels.problems.resources import Absence
from cpmodels.problems.timeline import Timeline
from cpmodels.translators.parts.intervals import Intervals

LETTERS_ACROSS = 175  # How many letters of a bar's label would fill the whole time axis.

_UNATTENDED: dict[str, Any] = {
    "facecolor": "#fdf1d6",
    "edgecolor": "#e0b45a",
    "hatch": "///",
    "linewidth": 0,
}
_MOST_IN_LEGEND = 20
_MOST_ROW_LABELS = 80

Colour = tuple[float, float, float]


class Block(NamedTuple):
    """A box in a row of height 1."""

    row: int
    start: Number
    end: Number
    colour: Colour
    label: str


def draw_blocks(ax: Axes, blocks: Sequence[Block], end: Number) -> None:
    """A label is left out where it does not fit."""
    corners = [box(each.start, each.end, each.row + 0.12, 0.76) for each in blocks]
    fills, outline = [each.colour for each in blocks], 0.5 if len(blocks) <= 300 else 0.15
    ax.add_collection(PolyCollection(corners, facecolors=fills, edgecolors="0.2", lw=outline))
    for row, start, until, _, label in blocks:
        if len(label) * end < (until - start) * LETTERS_ACROSS:
            middle = float(start + until) / 2, row + 0.5
            ax.text(*middle, literal(label), ha="center", va="center", fontsize=7)


def new_axes(inches: float) -> Axes:
    return Picture(figsize=(WIDTH, min(1.5 + inches, 16)), layout="constrained").add_subplot()


def box(start: Number, end: Number, top: float, height: float) -> list[tuple[float, float]]:
    left, right = float(start), float(end)
    return [(left, top), (right, top), (right, top + height), (left, top + height)]


def shade_unattended(
    ax: Axes, unattended: Iterable[Absence], until: Number, top: float, height: float
) -> None:
    periods = Intervals(span for absence in unattended for span in absence.spans())
    if boxes := [box(start, end, top, height) for start, end in periods if start < until]:
        ax.add_collection(PolyCollection(boxes, zorder=0.9, **_UNATTENDED))


def unattended_key() -> Patch:
    return Patch(**_UNATTENDED)


def frame(ax: Axes, names: Sequence[str], tops: Sequence[float], end: Number) -> None:
    """Label the rows and set up the axes. Row r lies between ``tops[r]`` and ``tops[r + 1]``."""
    shown = range(0, len(names), 1 + len(names) // _MOST_ROW_LABELS)
    middles = [(tops[row] + tops[row + 1]) / 2 for row in shown]
    size = 10 if len(names) <= 25 else 8
    ax.set_yticks(middles, [literal(names[row]) for row in shown], fontsize=size)
    ax.set(xlim=(0, float(end) * 1.01), ylim=(max(tops[-1], 1) + 0.1, -0.1), xlabel="time")
    ax.grid(axis="x", color="0.9")
    ax.set_axisbelow(True)
    ax.spines[["top", "right"]].set_visible(False)


def mark_dates(ax: Axes, timeline: Timeline | None) -> None:
    """Label the time axis with dates.

    It stays in the problem's times, so that bars have their true lengths.
    """
    if timeline is None:
        return
    first, last = (timeline.date(each).replace(tzinfo=None) for each in ax.get_xlim())
    ticks = num2date(AutoDateLocator(None, 3, 13).tick_values(first, last))  # type: ignore[no-untyped-call]
    dates = [each for tick in ticks if first <= (each := tick.replace(tzinfo=None)) <= last]
    clock = "\n%H:%M" if any(each.time() != time() for each in dates) else ""
    times = [float(timeline._wall_time(each)) for each in dates]
    ax.set_xticks(times, [f"{each:%a %d %b{clock}}" for each in dates], fontsize=8)
    ax.set_xlabel(" ".join(filter(None, [str(first.year), timeline.zone])))


def add_legend(
    ax: Axes, colours: Mapping[str, Colour], keys: Mapping[str, Artist], per_column: int = 0
) -> None:
    """The `colours` are left out if there are too many to tell apart; the other `keys` never."""
    named = colours if 1 < len(colours) <= _MOST_IN_LEGEND else {}
    swatches = [Patch(facecolor=colour, edgecolor="0.2") for colour in named.values()]
    if labels := [literal(name, most=24) for name in (*named, *keys)]:
        per_column = per_column or 2 + int(1.5 * ax.get_ylim()[0])
        ax.legend(
            [*swatches, *keys.values()],
            labels,
            loc="upper left",
            bbox_to_anchor=(1, 1),
            ncols=-(-len(labels) // per_column),
            frameon=False,
            fontsize=8,
        )


def colours_of(names: Iterable[str]) -> dict[str, Colour]:
    """Light enough for black labels. Golden-angle hues keep any number of them well apart."""
    return {
        name: hls_to_rgb((0.58 + 0.381966 * number) % 1, (0.72, 0.62, 0.82)[number % 3], 0.65)
        for number, name in enumerate(dict.fromkeys(names))
    }
