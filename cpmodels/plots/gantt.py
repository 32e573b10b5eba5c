"""The Gantt chart: a row for each resource or each task, and a colour for each job."""

from collections import defaultdict
from colorsys import hls_to_rgb
from heapq import heappop, heappush
from itertools import accumulate
from typing import Literal, NamedTuple

from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection
from matplotlib.figure import Figure
from matplotlib.patches import Patch

from cpmodels.plots.figure import WIDTH, Picture, drawable, literal, title_of
from cpmodels.problems.description import Problem
from cpmodels.problems.errors import unknown
from cpmodels.problems.load import Run, stretches
from cpmodels.problems.numbers import Number
from cpmodels.problems.parts import Resource
from cpmodels.problems.result import Result

_LETTERS_ACROSS = 175  # How many letters of a bar's label would fill the whole time axis.
_MOST_IN_LEGEND = 20
_MOST_ROW_LABELS = 80
_MOST_LABELLED_LANES = 90
_NO_RESOURCE = "(no resource)"

Colour = tuple[float, float, float]


class _Row(NamedTuple):
    """Runs that overlap stand in different `lanes`."""

    name: str
    lanes: list[list[Run]]
    resource: Resource | None = None

    @property
    def height(self) -> float:
        return max(1, min(0.6 * len(self.lanes), 6))


def plot(
    result: Result, *, ax: Axes | None = None, rows: Literal["resources", "tasks"] | None = None
) -> Figure:
    """The Gantt chart of a result, as a new matplotlib figure or on the axes `ax`.

    By default the `rows` are the tasks for a project, and the resources for a shop.
    """
    problem, runs = drawable(result)
    if rows not in (None, "resources", "tasks"):
        raise unknown("kind of rows", rows, ["resources", "tasks"])
    by_task = rows == "tasks" if rows else _is_project(problem, runs)
    listed = _task_rows(runs) if by_task else _resource_rows(problem, runs)
    tops = list(accumulate((row.height for row in listed), initial=0.0))
    if ax is None:
        height = min(1.5 + (0.2 if by_task else 0.36) * tops[-1], 16)
        ax = Picture(figsize=(WIDTH, height), layout="constrained").add_subplot()
    end = max((run.end for run in runs), default=0) or 1
    jobs = dict.fromkeys(task.job or task.name for task in problem.tasks)
    colours = {job: _colour(number) for number, job in enumerate(jobs)}
    labelled = not by_task and tops[-1] <= _MOST_LABELLED_LANES
    for row, top in zip(listed, tops, strict=False):
        _shade_closures(ax, row, top, end)
        _draw_row(ax, row, top, colours, _LETTERS_ACROSS / float(end) * labelled)
    _frame(ax, listed, tops, float(end))
    ax.set_title(title_of(result, problem), loc="left", fontsize=11)
    _add_legend(ax, {job.name: colours[job.name] for job in problem.jobs if job.name in colours})
    figure = ax.get_figure(root=True)
    assert figure is not None
    return figure


def _is_project(problem: Problem, runs: list[Run]) -> bool:
    """Whether a task that belongs to no job holds more than a single machine."""
    renewable = {each.name for each in problem.resources if each.kind == "renewable"}
    machines = {each.name for each in problem.resources if each.capacity == 1} & renewable
    loose = [run.mode.uses.keys() & renewable for run in runs if not run.task.job]
    return any(len(held) > 1 or not held <= machines for held in loose)


def _task_rows(runs: list[Run]) -> list[_Row]:
    return [_Row(run.task.name, [[run]]) for run in sorted(runs, key=lambda run: run.start)]


def _resource_rows(problem: Problem, runs: list[Run]) -> list[_Row]:
    resources = {each.name: each for each in problem.resources if each.kind == "renewable"}
    held: dict[str, list[Run]] = defaultdict(list, {name: [] for name in resources})
    for run in runs:
        used = [name for name, amount in run.mode.uses.items() if amount and name in resources]
        for name in used or [_NO_RESOURCE]:
            held[name].append(run)
    return [_Row(name, _lanes(each), resources.get(name)) for name, each in held.items()]


def _lanes(runs: list[Run]) -> list[list[Run]]:
    """Each run takes the first lane that is free."""
    lanes: list[list[Run]] = [[]]
    free, busy = [0], list[tuple[Number, int]]()
    for run in sorted(runs, key=lambda run: run.start):
        if run.start == run.end:
            lanes[0].append(run)
            continue
        while busy and busy[0][0] <= run.start:
            heappush(free, heappop(busy)[1])
        if not free:
            free.append(len(lanes))
            lanes.append([])
        lanes[free[0]].append(run)
        heappush(busy, (run.end, heappop(free)))
    return lanes


def _box(start: Number, end: Number, top: float, height: float) -> list[tuple[float, float]]:
    left, right = float(start), float(end)
    return [(left, top), (right, top), (right, top + height), (left, top + height)]


def _shade_closures(ax: Axes, row: _Row, top: float, end: Number) -> None:
    """The less there is of a resource, the darker the time."""
    if row.resource and row.resource.calendar:
        periods = list(stretches(row.resource, [], end))
        peak = max(period.capacity for period in periods) or 1
        boxes = [
            _box(period.start, period.end, top + 0.03, row.height - 0.06) for period in periods
        ]
        greys = [(0, 0, 0, 0.2 * float(1 - period.capacity / peak)) for period in periods]
        ax.add_collection(PolyCollection(boxes, facecolors=greys, lw=0))


def _draw_row(
    ax: Axes, row: _Row, top: float, colours: dict[str, Colour], letters_per_time: float
) -> None:
    height = (row.height - 0.2) / len(row.lanes)
    bars = [(run, top + 0.1 + at * height) for at, lane in enumerate(row.lanes) for run in lane]
    corners = [_box(run.start, run.end, upper, height) for run, upper in bars]
    fills = [colours[run.task.job or run.task.name] for run, _ in bars]
    outline = 0.5 if len(bars) <= 40 else 0.15  # Thick outlines would blacken a crowded row.
    ax.add_collection(PolyCollection(corners, facecolors=fills, edgecolors="0.2", lw=outline))
    for run, upper in bars if height > 0.4 else ():
        room, names = (run.end - run.start) * letters_per_time, (run.task.name, run.task.job)
        if label := next((name for name in names if name and len(name) < room), None):
            middle = float(run.start + run.end) / 2, upper + height / 2
            ax.text(*middle, literal(label), ha="center", va="center", fontsize=7)


def _frame(ax: Axes, rows: list[_Row], tops: list[float], end: float) -> None:
    shown = list(zip(rows, tops, strict=False))[:: 1 + len(rows) // _MOST_ROW_LABELS]
    middles = [top + row.height / 2 for row, top in shown]
    size = 10 if len(rows) <= 25 else 8
    ax.set_yticks(middles, [literal(row.name) for row, _ in shown], fontsize=size)
    ax.set(xlim=(0, end * 1.01), ylim=(max(tops[-1], 1) + 0.1, -0.1), xlabel="time")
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
