"""The Gantt chart: a row for each resource or each task, and a colour for each job."""

from collections import defaultdict
from heapq import heappop, heappush
from itertools import accumulate
from typing import NamedTuple

from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection

from cpmodels.plots import bars
from cpmodels.plots.bars import Colour, box
from cpmodels.plots.figure import drawable_runs, literal
from cpmodels.problems.description import Problem
from cpmodels.problems.load import stretches
from cpmodels.problems.numbers import Number, show
from cpmodels.problems.parts import Absence, Mode, Resource, Task
from cpmodels.problems.schedule import Schedule

_MOST_LABELLED_LANES = 90
_NO_RESOURCE = "(no resource)"


class _Run(NamedTuple):
    task: Task
    mode: Mode
    start: Number
    end: Number
    operator: str | None


class _Row(NamedTuple):
    """Runs that overlap stand in different `lanes`."""

    name: str
    lanes: list[list[_Run]]
    resource: Resource | None = None

    @property
    def height(self) -> float:
        return max(1, min(0.6 * len(self.lanes), 6))


def draw(problem: Problem, schedule: Schedule, ax: Axes | None, rows: str | None = None) -> Axes:
    runs = _runs(problem, schedule)
    by_task = rows == "tasks" if rows else _is_project(problem, runs)
    listed = _task_rows(runs) if by_task else _resource_rows(problem, runs)
    listed += _operator_rows(problem, runs)
    tops = list(accumulate((row.height for row in listed), initial=0.0))
    ax = ax or bars.new_axes((0.2 if by_task else 0.36) * tops[-1])
    end = max((run.end for run in runs), default=0) or 1
    colours = bars.colours_of(task.job or task.name for task in problem.tasks)
    labelled = (not by_task or problem._interruptible) and tops[-1] <= _MOST_LABELLED_LANES
    watched = [resource for resource in problem.resources if resource.unattended]
    for row, top in zip(listed, tops, strict=False):
        _shade_closures(ax, row, top, end)
        bars.shade_absences(ax, _absences(row, watched), end, top, row.height)
        _draw_row(ax, row, top, colours, bars.LETTERS_ACROSS / float(end) * labelled)
    bars.frame(ax, [row.name for row in listed], tops, end)
    jobs = {job.name: colours[job.name] for job in problem.jobs if job.name in colours}
    bars.add_legend(ax, jobs, {"unattended": bars.away_key()} if watched else {})
    return ax


def _runs(problem: Problem, schedule: Schedule) -> list[_Run]:
    drawable_runs(problem, schedule)
    tasks = {task.name: task for task in problem.tasks}
    return [
        _Run(task := tasks[each.task], task.modes[each.mode], each.start, each.end, each.operator)
        for each in schedule
    ]


def _absences(row: _Row, watched: list[Resource]) -> list[Absence]:
    """Those of the row's resource, or of the resources of the row's task."""
    if row.resource:
        return list(row.resource.unattended)
    used = (each for each in watched if row.lanes[0][0].mode.uses.get(each.name))
    return [absence for each in used for absence in each.unattended]


def _is_project(problem: Problem, runs: list[_Run]) -> bool:
    """Whether a task that belongs to no job holds more than a single machine."""
    renewable = {each.name for each in problem.resources if each.kind == "renewable"}
    machines = {each.name for each in problem.resources if each.capacity == 1} & renewable
    loose = [run.mode.uses.keys() & renewable for run in runs if not run.task.job]
    return any(len(held) > 1 or not held <= machines for held in loose)


def _task_rows(runs: list[_Run]) -> list[_Row]:
    pieces = defaultdict(list)
    for run in sorted(runs, key=lambda run: run.start):
        pieces[run.task.name].append(run)
    return [_Row(name, [each]) for name, each in pieces.items()]


def _operator_rows(problem: Problem, runs: list[_Run]) -> list[_Row]:
    return [
        _Row(f"{name} (speed {show(speed)})", [[run for run in runs if run.operator == name]])
        for name, speed in ((each.name, each.speed) for each in problem.operators or ())
    ]


def _resource_rows(problem: Problem, runs: list[_Run]) -> list[_Row]:
    resources = {each.name: each for each in problem.resources if each.kind == "renewable"}
    held: dict[str, list[_Run]] = defaultdict(list, {name: [] for name in resources})
    for run in runs:
        used = [name for name, amount in run.mode.uses.items() if amount and name in resources]
        for name in used or [_NO_RESOURCE]:
            held[name].append(run)
    return [_Row(name, _lanes(each), resources.get(name)) for name, each in held.items()]


def _lanes(runs: list[_Run]) -> list[list[_Run]]:
    """Each run takes the first lane that is free."""
    lanes: list[list[_Run]] = [[]]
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


def _shade_closures(ax: Axes, row: _Row, top: float, end: Number) -> None:
    """The less there is of a resource, the darker the time."""
    if row.resource and row.resource.calendar:
        periods = list(stretches(row.resource, until=end))
        peak = max(period.capacity for period in periods) or 1
        boxes = [box(period.start, period.end, top + 0.03, row.height - 0.06) for period in periods]
        greys = [(0, 0, 0, 0.2 * float(1 - period.capacity / peak)) for period in periods]
        ax.add_collection(PolyCollection(boxes, facecolors=greys, lw=0))


def _draw_row(
    ax: Axes, row: _Row, top: float, colours: dict[str, Colour], letters_per_time: float
) -> None:
    margin = 0.18 if row.resource and row.resource.unattended else 0.1  # To let the shade show.
    height = (row.height - 2 * margin) / len(row.lanes)
    placed = [
        (run, top + margin + at * height) for at, lane in enumerate(row.lanes) for run in lane
    ]
    corners = [box(run.start, run.end, upper, height) for run, upper in placed]
    fills = [colours[run.task.job or run.task.name] for run, _ in placed]
    outline = 0.5 if len(placed) <= 40 else 0.15  # Thick outlines would blacken a crowded row.
    ax.add_collection(PolyCollection(corners, facecolors=fills, edgecolors="0.2", lw=outline))
    for run, upper in placed if height > 0.4 else ():
        room, names = (run.end - run.start) * letters_per_time, _labels(run, row)
        if label := next((name for name in names if name and len(name) < room), None):
            middle = float(run.start + run.end) / 2, upper + height / 2
            ax.text(*middle, literal(label), ha="center", va="center", fontsize=7)


def _labels(run: _Run, row: _Row) -> list[str | None]:
    """The first that fits is shown. A task's own row tells only how each piece runs."""
    name = run.task.name
    if row.name == name and not row.resource:
        mode = run.task.modes.index(run.mode)
        return [run.operator, *([f"mode {mode}", str(mode)] if run.task.modes[1:] else [])]
    who = run.operator if row.resource else None
    return [f"{name} {who}" if who else None, name, run.task.job]
