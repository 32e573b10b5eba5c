"""The rows of a Gantt chart and the bars in them, for the picture and for the page alike."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from heapq import heappop, heappush
from itertools import groupby, pairwise
from typing import Literal, NamedTuple

from cpmodels.base.numbers import Number, show
from cpmodels.checking.load import stretches
from cpmodels.checking.placement import Placement, ShopRulePlacement, Span
from cpmodels.checking.shop_rules import with_pieces_joined
from cpmodels.plots.figure import drawable_placement
from cpmodels.problems.parts import Mode, Task
from cpmodels.problems.problem import Problem
from cpmodels.problems.resources import Absence, Resource
from cpmodels.results.schedule import Schedule

WAIT_COLOURS = {"set-up": "#555555", "paused": "#9a9a9a", "blocked": "#d62728"}

_NO_RESOURCE = "(no resource)"

Phase = Literal["work", "paused", "blocked", "set-up", "held"]


class Piece(NamedTuple):
    """A task, or one piece of an interrupted task. `setups` has its set-up times by machine.

    With another `role`, it is what the task's set-up or its group holds, as the `uses` of a `mode`.
    """

    task: Task
    mode: Mode
    start: Number
    end: Number
    operator: str | None
    leaves: Number
    working: list[Span]
    setups: dict[str, list[Span]]
    assigned: Mapping[str, Sequence[str]] | None = None
    role: Phase = "work"
    purpose: str = ""  # The machine that is set up, or the tasks of the group.

    @property
    def members(self) -> list[str]:
        return [member for each in (self.assigned or {}).values() for member in each]

    @property
    def uses(self) -> list[str]:
        """With the members that it takes."""
        return [*(name for name, amount in self.mode.uses.items() if amount), *self.members]

    @property
    def job(self) -> str:
        """A task without a job is a job of its own."""
        return self.task.job or self.task.name


class Bar(NamedTuple):
    piece: Piece
    phase: Phase
    start: Number
    end: Number
    top: float
    height: float


class Batch(NamedTuple):
    """The pieces that share an oven, and the box around their bars."""

    pieces: list[Piece]
    start: Number
    end: Number
    top: float
    height: float


class Row(NamedTuple):
    """A row of the chart. Pieces that overlap stand in different `subrows`."""

    name: str
    subrows: list[list[Piece]]
    resource: Resource | None = None

    @property
    def height(self) -> float:
        return max(1, min(0.6 * len(self.subrows), 6))

    def bars(self, top: float) -> Iterator[Bar]:
        margin = 0.18 if self.resource and self.resource.unattended else 0.1  # For the shade.
        height = (self.height - 2 * margin) / len(self.subrows)
        for at, subrow in enumerate(self.subrows):
            upper = top + margin + at * height
            for piece in subrow:
                yield from (Bar(piece, piece.role, *span, upper, height) for span in piece.working)
                for phase, start, end in self._waits(piece):
                    thick = height if phase == "set-up" else height / 4
                    yield Bar(piece, phase, start, end, upper + (height - thick) / 2, thick)

    def batches(self, top: float) -> Iterator[Batch]:
        if not (self.resource and self.resource.batch):
            return
        bars = (bar for bar in self.bars(top) if bar.phase == "work" and bar.start < bar.end)
        by_time = sorted(bars, key=lambda bar: (bar.piece.start, bar.top))
        for start, together in groupby(by_time, key=lambda bar: bar.piece.start):
            own = list(together)
            pieces = list({bar.piece.task.name: bar.piece for bar in own}.values())
            height = own[-1].top + own[-1].height - own[0].top
            yield Batch(pieces, start, max(bar.end for bar in own), own[0].top, height)

    def shades(self, end: Number) -> Iterator[tuple[Number, Number, float]]:
        """The times in which the resource has less than its most, and the share that it lacks."""
        periods = list(stretches(self.resource, until=end)) if self.resource else []
        peak = max((period.capacity for period in periods), default=0) or 1
        for period in periods:
            if period.capacity < peak:
                yield period.start, period.end, float(1 - period.capacity / peak)

    def unattended(self, resources: list[Resource]) -> list[Absence]:
        """The unattended periods of the row's resource, or of those that the row's task uses."""
        if self.resource:
            return list(self.resource.unattended)
        used = (each for each in resources if each.name in self.subrows[0][0].uses)
        return [absence for each in used for absence in each.unattended]

    def _waits(self, piece: Piece) -> Iterator[tuple[Phase, Number, Number]]:
        for (_, since), (until, _) in pairwise(piece.working):
            yield "paused", since, until
        if piece.leaves > piece.end:
            yield "blocked", piece.end, piece.leaves
        for since, until in piece.setups.get(self.name, ()) if self.resource else ():
            yield "set-up", since, until


def pieces_to_draw(problem: Problem, schedule: Schedule) -> list[Piece]:
    schedule = with_pieces_joined(problem, schedule)
    placement, found = drawable_placement(problem, schedule), []
    setups: dict[int, dict[str, list[Span]]] = defaultdict(dict)
    for change in placement.changeovers():
        assert isinstance(placement, ShopRulePlacement)
        spans = placement.setup_spans(change.machine, change.since, placement.start[change.task])
        if change.setup and change.setup._is_attended and change.task in placement.setup_start:
            spans = [(since := placement.setup_start[change.task], since + change.duration)]
        setups[change.task][change.machine] = _last(spans, change.duration)
    for entry in schedule:
        task = problem.tasks[at := problem._columns.number[entry.task]]
        leaves, working = entry.end, [(entry.start, entry.end)]
        if isinstance(placement, ShopRulePlacement):
            leaves, working = placement.leaves[at], placement.working(at)
        times = entry.start, entry.end, entry.operator, leaves, working
        found.append(
            Piece(task, task.modes[entry.mode], *times, setups.get(at, {}), entry.assigned)
        )
    return [*found, *_held_by_others(problem, placement)]


def _held_by_others(problem: Problem, placement: Placement) -> Iterator[Piece]:
    """A piece for each set-up that has `uses`, and for each group that `holds` something."""

    def piece(task: int, uses: Mapping[str, Number], start: Number, end: Number) -> Piece:
        mode = Mode(duration=max(end - start, 0), uses=uses)
        return Piece(problem.tasks[task], mode, start, end, None, end, [(start, end)], {})

    if not isinstance(placement, ShopRulePlacement):
        return
    for machine, _, task, _, setup in placement.attended:
        if setup and (start := placement.setup_start.get(task)) is not None:
            others = {name: amount for name, amount in setup.uses.items() if name != machine}
            whole = piece(task, others, start, start + setup.duration)
            yield whole._replace(role="set-up", purpose=machine)
    for group in problem.groups:
        if group.holds and (tasks := placement.running(group.tasks)):
            first = min(tasks, key=placement.start.__getitem__)
            span = placement.start[first], max(placement.end[task] for task in tasks)
            names = ", ".join(problem.tasks[task].name for task in tasks)
            yield piece(first, group.holds, *span)._replace(role="held", purpose=names)


def _last(spans: list[Span], time: Number) -> list[Span]:
    """The last `time` units of some spans."""
    found = []
    for since, until in reversed(spans):
        if time > 0:
            found.append((max(since, until - time), until))
        time -= until - since
    return found


def rows_of(problem: Problem, pieces: list[Piece], by_task: bool, pools: bool = False) -> list[Row]:
    kinds = ["renewable", "pool"] if pools else ["renewable"]
    work = (piece for piece in pieces if piece.role == "work")
    rows = _task_rows(work) if by_task else _resource_rows(problem, pieces, kinds)
    return rows + _operator_rows(problem, pieces)


def is_project(problem: Problem, pieces: list[Piece]) -> bool:
    """Whether a task that belongs to no job holds more than a single machine.

    Members, batches, setters and fixtures show best in the rows of the resources.
    """
    has_ovens = any(each.batch for each in problem.resources)
    if has_ovens or any(piece.assigned or piece.role != "work" for piece in pieces):
        return False
    renewable = {each.name for each in problem.resources if each.kind == "renewable"}
    machines = {each.name for each in problem.resources if each.capacity == 1} & renewable
    loose = [piece.mode.uses.keys() & renewable for piece in pieces if not piece.task.job]
    return any(len(held) > 1 or not held <= machines for held in loose)


def _task_rows(pieces: Iterable[Piece]) -> list[Row]:
    by_task = defaultdict(list)
    for piece in sorted(pieces, key=lambda piece: piece.start):
        by_task[piece.task.name].append(piece)
    return [Row(name, [each]) for name, each in by_task.items()]


def _operator_rows(problem: Problem, pieces: list[Piece]) -> list[Row]:
    return [
        Row(f"{name} (speed {show(speed)})", [[p for p in pieces if p.operator == name]])
        for name, speed in ((each.name, each.speed) for each in problem.operators or ())
    ]


def _resource_rows(problem: Problem, pieces: list[Piece], kinds: list[str]) -> list[Row]:
    resources = {each.name: each for each in problem._resources if each.kind in kinds}
    held: dict[str, list[Piece]] = defaultdict(list, {name: [] for name in resources})
    for piece in pieces:
        used = [name for name in piece.uses if name in resources]
        for name in used or [_NO_RESOURCE] * (piece.role == "work"):
            held[name].append(piece)
    return [Row(name, _subrows(each), resources.get(name)) for name, each in held.items()]


def _subrows(pieces: list[Piece]) -> list[list[Piece]]:
    """Each piece takes the first subrow that is free."""
    subrows: list[list[Piece]] = [[]]
    free, busy = [0], list[tuple[Number, int]]()
    for piece in sorted(pieces, key=lambda piece: piece.start):
        if piece.start == piece.end:
            subrows[0].append(piece)
            continue
        while busy and busy[0][0] <= piece.start:
            heappush(free, heappop(busy)[1])
        if not free:
            free.append(len(subrows))
            subrows.append([])
        subrows[free[0]].append(piece)
        heappush(busy, (piece.leaves, heappop(free)))
    return subrows
