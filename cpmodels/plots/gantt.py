"""The Gantt chart: a row for each resource, a colour for each job."""

from collections import defaultdict
from colorsys import hls_to_rgb
from typing import NamedTuple

from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection
from matplotlib.figure import Figure
from matplotlib.patches import Patch

from cpmodels.plots.figure import Picture, literal
from cpmodels.problems.description import Problem
from cpmodels.problems.errors import InputError
from cpmodels.problems.result import Result, standing_in_words
from cpmodels.problems.schedule import Schedule

_WIDTH = 12  # Inches.
_LETTERS_ACROSS = 175  # How many letters of a bar's label would fill the whole time axis.
_MOST_IN_LEGEND = 20
_MOST_ROW_LABELS = 80
_NO_RESOURCE = "(no resource)"

Colour = tuple[float, float, float]


class _Bar(NamedTuple):
    start: float
    end: float
    task: str
    job: str


def plot(result: Result, *, ax: Axes | None = None) -> Figure:
    """The Gantt chart of a result, as a new matplotlib figure or on the axes `ax`."""
    problem, schedule = _drawable(result)
    rows = _rows(problem, schedule)
    if ax is None:
        height = min(1.5 + 0.36 * len(rows), 16)
        ax = Picture(figsize=(_WIDTH, height), layout="constrained").add_subplot()
    end = max((float(entry.end) for entry in schedule), default=0) or 1
    jobs = dict.fromkeys(task.job or task.name for task in problem.tasks)
    colours = {job: _colour(number) for number, job in enumerate(jobs)}
    for row, bars in enumerate(rows.values()):
        _draw_row(ax, row, bars, colours, end)
    _frame(ax, list(rows), end)
    standing = standing_in_words(result.minimised or "objective", result.objective, result.bound)
    name = f"{literal(problem.name)}: " if problem.name else ""
    ax.set_title(f"{name}{standing} ({result.status})", loc="left", fontsize=11)
    _add_legend(ax, {job.name: colours[job.name] for job in problem.jobs if job.name in colours})
    figure = ax.get_figure(root=True)
    assert figure is not None
    return figure


def _drawable(result: object) -> tuple[Problem, Schedule]:
    if not isinstance(result, Result):
        raise InputError(f"expected a Result, got {type(result).__name__}")
    if result.schedule is None:
        raise InputError(f"the result has no schedule to draw: its status is {result.status}")
    if result.problem is None:
        raise InputError("the result does not know its problem; use cm.read_result(path, problem)")
    return result.problem, result.schedule


def _rows(problem: Problem, schedule: Schedule) -> dict[str, list[_Bar]]:
    tasks = {task.name: task for task in problem.tasks}
    rows: dict[str, list[_Bar]] = defaultdict(list, {each.name: [] for each in problem.resources})
    for entry in schedule:
        task = tasks.get(entry.task)
        if task is None or not 0 <= entry.mode < len(task.modes):
            raise InputError(f"the entry for {entry.task!r} does not belong to this problem")
        bar = _Bar(float(entry.start), float(entry.end), task.name, task.job or task.name)
        used = [name for name, amount in task.modes[entry.mode].uses.items() if amount]
        for name in used or [_NO_RESOURCE]:
            rows[name].append(bar)
    return rows


def _draw_row(ax: Axes, row: int, bars: list[_Bar], colours: dict[str, Colour], end: float) -> None:
    top, bottom = row - 0.4, row + 0.4
    corners = [[(b.start, top), (b.end, top), (b.end, bottom), (b.start, bottom)] for b in bars]
    fills = [colours[bar.job] for bar in bars]
    outline = 0.5 if len(bars) <= 40 else 0.15  # Thick outlines would blacken a crowded row.
    ax.add_collection(PolyCollection(corners, facecolors=fills, edgecolors="0.2", lw=outline))
    for bar in bars:
        room = (bar.end - bar.start) / end * _LETTERS_ACROSS
        if label := next((name for name in (bar.task, bar.job) if len(name) < room), None):
            middle = (bar.start + bar.end) / 2
            ax.text(middle, row, literal(label), ha="center", va="center", fontsize=7)


def _frame(ax: Axes, names: list[str], end: float) -> None:
    every = 1 + len(names) // _MOST_ROW_LABELS
    ax.set_yticks(range(0, len(names), every), [literal(name) for name in names[::every]])
    ax.set(xlim=(0, end * 1.01), ylim=(max(len(names), 1) - 0.4, -0.6), xlabel="time")
    ax.grid(axis="x", color="0.9")
    ax.set_axisbelow(True)
    ax.spines[["top", "right"]].set_visible(False)


def _add_legend(ax: Axes, colours: dict[str, Colour]) -> None:
    if 1 < len(colours) <= _MOST_IN_LEGEND:
        swatches = [Patch(facecolor=colour, edgecolor="0.2") for colour in colours.values()]
        labels = [literal(job, most=24) for job in colours]
        per_column = 2 + int(1.5 * ax.get_ylim()[0])
        ax.legend(
            swatches,
            labels,
            loc="upper left",
            bbox_to_anchor=(1, 1),
            ncols=-(-len(labels) // per_column),
            frameon=False,
            fontsize=8,
        )


def _colour(number: int) -> Colour:
    """Light enough for black labels. Golden-angle hues keep any number of jobs well apart."""
    return hls_to_rgb((0.58 + 0.381966 * number) % 1, (0.72, 0.62, 0.82)[number % 3], 0.65)
