"""The Gantt chart and the load profile as one Plotly figure with a common time axis."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from datetime import UTC
from fractions import Fraction
from functools import partial
from html import escape as escape_html
from itertools import accumulate
from math import inf
from typing import Any, NamedTuple

import plotly.graph_objects as go

from cpmodels.base.numbers import Number, readable
from cpmodels.plots.bars import colours_of
from cpmodels.plots.figure import drawable_placement
from cpmodels.plots.profiles import Profile, profile_end, profile_of
from cpmodels.plots.rows import WAIT_COLOURS, Bar, Row, is_project, pieces_to_draw, rows_of
from cpmodels.problems.parts import uses_in_words
from cpmodels.problems.problem import Problem
from cpmodels.problems.resources import Resource
from cpmodels.results.members import members_in_words
from cpmodels.results.schedule import Schedule
from cpmodels.translators.parts.intervals import Intervals

escape = partial(escape_html, quote=False)  # Plotly knows no entity for a quote.

_ROW, _LOAD_ROW, _GAP = 36, 30, 70  # Pixels.
_LONGEST_LABEL = 40
_MOST_LABELS = 1500  # More would make zooming slow.
_SLIVER = Fraction(1, 10_000)  # Of the time axis. A box without width would not be drawn.
_LAYERS = {
    "capacity": "#e3eefa",
    "overtime limit": "#fbdcdc",
    "load": "#6aa3dc",
    "overtime": "#d62728",
    "level": "#a6d3a0",
    "delivery": "#1d6b2a",
}
_UNATTENDED = "rgba(224, 180, 90, 0.35)"

_Layer = tuple[str, Number, Number, Number, Number, str]  # Name, times, heights and details.


class _Box(NamedTuple):
    start: Number
    end: Number
    top: float
    height: float
    colour: str
    details: str = ""
    label: str = ""


def figure_of(problem: Problem, schedule: Schedule) -> Any:
    pieces = pieces_to_draw(problem, schedule)
    rows = rows_of(problem, pieces, by_task=is_project(problem, pieces))
    tops = list(accumulate((row.height for row in rows), initial=0.0))
    chart = _Chart(problem, max((piece.end for piece in pieces), default=0) or 1)
    chart.add_calendars(rows, tops)
    chart.add_batches(rows, tops)
    chart.add_bars([bar for row, top in zip(rows, tops, strict=False) for bar in row.bars(top)])
    loaded = chart.add_loads(schedule)
    return chart.figure([row.name for row in rows], tops, loaded)


class _Chart:
    """Plotly reads tags in every text, so each name is escaped."""

    def __init__(self, problem: Problem, end: Number) -> None:
        self._problem, self._end, self._when = problem, end, problem._when
        self._jobs = {job.name: job for job in problem.jobs}
        self._traces: list[dict[str, Any]] = []

    def add_calendars(self, rows: list[Row], tops: list[float]) -> None:
        resources = [resource for resource in self._problem.resources if resource.unattended]
        shades, unattended = [], []
        for row, top in zip(rows, tops, strict=False):
            for start, end, share in row.shades(self._end):
                grey = f"rgba(0, 0, 0, {0.14 * share:.3f})"
                shades.append(_Box(start, end, top, row.height, grey))
            spans = Intervals(span for each in row.unattended(resources) for span in each.spans())
            unattended += [
                _Box(*s, top, row.height, _UNATTENDED) for s in spans if s[0] < self._end
            ]
        self._add("closed", shades, hoverinfo="skip")
        self._add("unattended", unattended, hoverinfo="skip")

    def add_bars(self, bars: list[Bar]) -> None:
        colours = colours_of(task.job or task.name for task in self._problem.tasks)
        fills = {job: "#" + bytes(round(255 * x) for x in c).hex() for job, c in colours.items()}
        for phase in ("work", "held", *WAIT_COLOURS):
            labelled = phase not in WAIT_COLOURS and len(bars) <= _MOST_LABELS
            boxes = [
                _Box(
                    *bar[2:],
                    colour=WAIT_COLOURS.get(phase) or fills[bar.piece.job],
                    details=self._details(bar),
                    label=_label(bar.piece.purpose or bar.piece.task.name) if labelled else "",
                )
                for bar in bars
                if bar.phase == phase
            ]
            outline = {"marker_line": {"color": "#333", "width": 0.5}, "showlegend": False}
            labels = {
                "text": [box.label for box in boxes],
                "textposition": "inside",
                "insidetextanchor": "middle",
                "textangle": 0,
                "textfont": {"size": 11, "color": "black"},
            }
            styles = {"work": outline | labels, "held": outline | labels | {"marker_opacity": 0.45}}
            self._add(phase, boxes, **styles.get(phase, {}))

    def add_batches(self, rows: list[Row], tops: list[float]) -> None:
        batches = (each for row, top in zip(rows, tops, strict=False) for each in row.batches(top))
        frames = [_Box(*batch[1:], "rgba(0, 0, 0, 0)") for batch in batches]
        self._add("batch", frames, hoverinfo="skip", marker_line={"color": "black", "width": 1.5})

    def add_loads(self, schedule: Schedule) -> list[str]:
        """Each resource and each stock has a strip, whose height is the most that it shows."""
        placement, boxes = drawable_placement(self._problem, schedule), defaultdict(list)
        resources = [x for x in self._problem._resources if x.kind in ("renewable", "stock")]
        self._end = profile_end(resources, placement)
        for bottom, resource in enumerate(resources, start=1):
            profile = profile_of(self._problem, resource, placement, self._end)
            scale = 0.85 / float(profile.highest)
            for name, start, end, low, high, details in self._layers(resource, profile):
                if low < high:
                    top, height = bottom - float(high) * scale, float(high - low) * scale
                    boxes[name].append(_Box(start, end, top, height, _LAYERS[name], details))
        for name in _LAYERS:
            line = {"marker_line": {"color": _LAYERS[name], "width": 3}}
            self._add(name, boxes[name], yaxis="y2", **(line if name == "delivery" else {}))
        return [resource.name for resource in resources]

    def _layers(self, resource: Resource, profile: Profile) -> Iterator[_Layer]:
        title, limit = f"<b>{escape(resource.name)}</b>", profile.overtime_limit or 0
        more = f", and up to {readable(limit)} in overtime" if limit else ""
        for start, end, load, capacity, _ in profile.steps:
            share = readable(load) + (f" of {readable(capacity)}{more}" if capacity < inf else "")
            details = f"{title}: {share}<br>{self._span(start, end)}"
            if capacity < inf:
                yield "capacity", start, end, 0, capacity, details
                yield "overtime limit", start, end, capacity, capacity + limit, details
            if resource.kind == "stock":
                yield "level", start, end, 0, load, details
            else:
                yield "load", start, end, 0, min(load, capacity), details
                yield "overtime", start, end, capacity, load, details
        for time, amount in profile.deliveries:
            details = f"{title}: a delivery of {readable(amount)}<br>{self._when(time)}"
            yield "delivery", time, time + self._end * _SLIVER, 0, amount, details

    def figure(self, names: list[str], tops: list[float], loaded: list[str]) -> Any:
        upper, lower = _ROW * max(tops[-1], 1), _LOAD_ROW * len(loaded) + 1
        total, now = upper + _GAP + lower, self._x(self._problem.now)
        line = {"type": "line", "yref": "paper", "x0": now, "x1": now, "y0": 0, "y1": 1}
        layout = {
            "template": "none",
            "height": total + 130,
            "barmode": "overlay",
            "hovermode": "closest",
            "hoverlabel": {"bgcolor": "white", "align": "left"},
            "margin": {"t": 80, "b": 50, "r": 20},
            "legend": {"orientation": "h", "yanchor": "top", "y": 0},
            "xaxis": {
                "type": "date" if self._problem.timeline else "linear",
                "range": [self._x(0), self._x(self._end)],
                "side": "top",
                "zeroline": False,
            },
            "yaxis": _axis(names, tops, [1 - upper / total, 1]),
            "yaxis2": _axis(loaded, range(len(loaded) + 1), [0, lower / total]),
            "annotations": [_heading("Load", lower / total)] if loaded else [],
            "shapes": [{**line, "line": {"dash": "dash", "width": 1}}] if self._problem.now else [],
        }
        return go.Figure(self._traces, layout)

    def _add(self, name: str, boxes: list[_Box], **more: Any) -> None:
        if not boxes:
            return
        starts = [self._x(box.start) for box in boxes]
        trace = {
            "type": "bar",
            "name": name,
            "orientation": "h",
            "base": starts,
            "x": [self._x(box.end) - start for box, start in zip(boxes, starts, strict=True)],
            "y": [box.top + box.height / 2 for box in boxes],
            "width": [box.height for box in boxes],
            "marker_color": [box.colour for box in boxes],
            "hovertext": [box.details for box in boxes],
            "hoverinfo": "text",
        }
        self._traces.append(trace | more)

    def _x(self, time: Number) -> float:
        """On an axis of dates, the milliseconds from 1970 to what the plant's clock shows."""
        if (timeline := self._problem.timeline) is None:
            return float(time)
        return 1000 * timeline.date(time).replace(tzinfo=UTC).timestamp()

    def _span(self, start: Number, end: Number) -> str:
        return f"{self._when(start)} to {self._when(end)}"

    def _details(self, bar: Bar) -> str:
        piece, task = bar.piece, bar.piece.task
        if bar.phase != "work":
            who = _label(piece.purpose) if bar.phase == "held" else escape(task.name)
            where = f" of {escape(piece.purpose)}" if piece.role == "set-up" else ""
            return f"<b>{who}</b>: {bar.phase}{where}<br>{self._span(bar.start, bar.end)}"
        due = self._jobs[task.job].due if task.job else task.due
        facts = {
            "job": task.job,
            "uses": uses_in_words(piece.mode),
            "gives": ", ".join(f"{name} x{readable(x)}" for name, x in piece.mode.gives.items()),
            "assigned": members_in_words(piece.assigned),
            "operator": piece.operator,
            "family": task.family,
            "duration": self._problem._how_long(piece.mode.duration),
            "due": None if due is None else self._when(due, ending=True),
        }
        lines = (f"{name}: {escape(value)}" for name, value in facts.items() if value)
        return "<br>".join(
            [f"<b>{escape(task.name)}</b>", self._span(piece.start, piece.end), *lines]
        )


def _label(name: str) -> str:
    return escape(name if len(name) <= _LONGEST_LABEL else f"{name[: _LONGEST_LABEL - 1]}…")


def _axis(names: list[str], tops: Sequence[float], domain: list[float]) -> dict[str, Any]:
    return {
        "domain": domain,
        "range": [max(tops[-1], 1), 0],
        "tickvals": [(tops[at] + tops[at + 1]) / 2 for at in range(len(names))],
        "ticktext": list(map(_label, names)),
        "fixedrange": True,
        "automargin": True,
        "ticklabelstandoff": 6,
        "showgrid": False,
        "zeroline": False,
    }


def _heading(text: str, height: float) -> dict[str, Any]:
    place = {"xref": "paper", "yref": "paper", "x": 0, "y": height, "yanchor": "bottom"}
    return {**place, "text": f"<b>{text}</b>", "showarrow": False}
