"""The Gantt chart: a row for each resource or each task, and a colour for each job."""

from itertools import accumulate
from typing import Any

from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection
from matplotlib.patches import Patch

from cpmodels.base.numbers import Number
from cpmodels.plots import bars
from cpmodels.plots.bars import Colour, box
from cpmodels.plots.figure import literal
from cpmodels.plots.rows import (
    WAIT_COLOURS,
    Bar,
    Batch,
    Piece,
    Row,
    is_project,
    pieces_to_draw,
    rows_of,
)
from cpmodels.problems.problem import Problem
from cpmodels.results.schedule import Schedule, left_out_of
from cpmodels.results.tables import left_out_in_words

_MOST_LABELLED_ROWS, _MOST_ROWS_FOR_TWO_LINES = 90, 40
_HELD: dict[str, Any] = {"edgecolor": "0.2", "linestyle": ":", "lw": 0.8}
_BATCH: dict[str, Any] = {"facecolor": "none", "edgecolor": "black", "lw": 1.3}


def draw(problem: Problem, schedule: Schedule, ax: Axes | None, rows: str | None = None) -> Axes:
    pieces = pieces_to_draw(problem, schedule)
    by_task = rows == "tasks" if rows else is_project(problem, pieces)
    listed = rows_of(problem, pieces, by_task, pools=rows == "pools")
    tops = list(accumulate((row.height for row in listed), initial=0.0))
    ax = ax or bars.new_axes((0.2 if by_task else 0.36) * tops[-1])
    end = max((piece.end for piece in pieces), default=0) or 1
    colours = bars.colours_of(task.job or task.name for task in problem.tasks)
    tells_more = problem._interruptible or any(piece.assigned for piece in pieces)
    labelled = (not by_task or tells_more) and tops[-1] <= _MOST_LABELLED_ROWS
    most_lines = 2 if tops[-1] <= _MOST_ROWS_FOR_TWO_LINES else 1
    with_unattended = [resource for resource in problem.resources if resource.unattended]
    keys: dict[str, Artist] = {"unattended": bars.unattended_key()} if with_unattended else {}
    for row, top in zip(listed, tops, strict=False):
        _shade_calendar(ax, row, top, end)
        bars.shade_unattended(ax, row.unattended(with_unattended), end, top, row.height)
        own = list(row.bars(top))
        _draw_bars(ax, own, colours)
        keys |= _draw_holds(ax, own, colours) | _frame_batches(ax, list(row.batches(top)))
        _label(ax, row, own, bars.LETTERS_ACROSS / float(end) * labelled, most_lines)
        phases = {bar.phase for bar in own}
        keys |= {name: Patch(color=fill) for name, fill in WAIT_COLOURS.items() if name in phases}
    if problem.now:
        keys["now"] = ax.axvline(float(problem.now), color="0.1", linestyle="--", lw=1)
    bars.frame(ax, [row.name for row in listed], tops, end)
    bars.mark_dates(ax, problem.timeline)
    drawn = {piece.task.job for piece in pieces}
    if remark := left_out_in_words(problem, left_out_of(problem, schedule), most=5):
        ax.set_xlabel(f"{ax.get_xlabel()}\n{literal(remark, most=130)}")
    jobs = {job.name: colours[job.name] for job in problem.jobs if job.name in drawn}
    bars.add_legend(ax, jobs, keys)
    return ax


def _shade_calendar(ax: Axes, row: Row, top: float, end: Number) -> None:
    """The less there is of a resource, the darker the time."""
    if row.resource and row.resource.calendar:
        shades = list(row.shades(end))
        boxes = [box(since, until, top + 0.03, row.height - 0.06) for since, until, _ in shades]
        greys = [(0, 0, 0, 0.2 * share) for *_, share in shades]
        ax.add_collection(PolyCollection(boxes, facecolors=greys, lw=0))


def _draw_bars(ax: Axes, own: list[Bar], colours: dict[str, Colour]) -> None:
    own = [bar for bar in own if bar.phase != "held"]
    corners = [box(bar.start, bar.end, bar.top, bar.height) for bar in own]
    fills = [WAIT_COLOURS.get(bar.phase) or colours[bar.piece.job] for bar in own]
    outline = 0.5 if len(own) <= 40 else 0.15  # Thick outlines would blacken a crowded row.
    widths = [outline * (bar.phase == bar.piece.role) for bar in own]
    edges = ["white" if bar.phase == "set-up" else "0.2" for bar in own]
    ax.add_collection(PolyCollection(corners, facecolors=fills, edgecolors=edges, lw=widths))


def _draw_holds(ax: Axes, own: list[Bar], colours: dict[str, Colour]) -> dict[str, Artist]:
    """In a pale shade of the job's colour. Returns the legend's key, if there are any."""
    if not (held := [bar for bar in own if bar.phase == "held"]):
        return {}
    corners = [box(bar.start, bar.end, bar.top, bar.height) for bar in held]
    fills = [(*colours[bar.piece.job], 0.4) for bar in held]
    ax.add_collection(PolyCollection(corners, facecolors=fills, **_HELD))
    return {"held": Patch(facecolor="0.93", **_HELD)}


def _frame_batches(ax: Axes, batches: list[Batch]) -> dict[str, Artist]:
    if not batches:
        return {}
    style: dict[str, Any] = _BATCH | ({"lw": 0.6} if len(batches) > 40 else {})
    ax.add_collection(PolyCollection([box(*batch[1:]) for batch in batches], **style))
    return {"batch": Patch(**_BATCH)}


def _label(ax: Axes, row: Row, own: list[Bar], letters_per_time: float, most_lines: int) -> None:
    for bar in (bar for bar in own if bar.phase == bar.piece.role and bar.height > 0.4):
        room, tall = (bar.end - bar.start) * letters_per_time, most_lines if bar.height > 0.7 else 1
        fitting = (x for x in _labels(bar.piece, row) if len(x) <= tall and max(map(len, x)) < room)
        if lines := next(filter(all, fitting), None):
            middle = float(bar.start + bar.end) / 2, bar.top + bar.height / 2
            text, ink = (
                "\n".join(map(literal, lines)),
                "white" if bar.phase == "set-up" else "black",
            )
            ax.text(*middle, text, ha="center", va="center", fontsize=7, color=ink)


def _labels(piece: Piece, row: Row) -> list[list[str]]:
    """Each is a list of lines. The first that fits is shown."""
    name, members = piece.task.name, ", ".join(piece.members)
    if piece.role == "set-up":  # With a margin: white letters are lost if they stick out.
        return [[f" {piece.purpose} for {name} "], [f" {piece.purpose} "]]
    if piece.role == "held":
        return [[piece.purpose], [piece.job]]
    if row.name == name and not row.resource:  # A task's own row tells only how each piece runs.
        mode = piece.task.modes.index(piece.mode)
        numbers = [[f"mode {mode}"], [str(mode)]] if piece.task.modes[1:] else []
        return [[piece.operator or members], *numbers]
    names = [[name], [piece.task.job or ""]]
    if members and row.name not in piece.members:
        return [[name, members], [f"{name}: {members}"], *names]
    return [[f"{name} {piece.operator}"], *names] if piece.operator and row.resource else names
