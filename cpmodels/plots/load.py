"""The load profile: each resource's use against its capacity, with overtime marked."""

from collections.abc import Iterable

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from cpmodels.base.errors import InputError, unknown
from cpmodels.checking.load import Stretch, stretches
from cpmodels.plots.bars import mark_dates, shade_unattended
from cpmodels.plots.figure import WIDTH, Picture, drawable, drawable_placement, literal, title_of
from cpmodels.problems.description import Description
from cpmodels.problems.problem import Problem
from cpmodels.problems.resources import Resource
from cpmodels.results.result import Result

_MOST_PANELS = 24
_USE, _OVERTIME, _CAPACITY = "#8db8e2", "#d62728", "0.15"


def plot_load(result: Result, resources: str | Iterable[str] | None = None) -> Figure:
    """Draw each renewable resource's load against its capacity, as a Matplotlib figure.

    Args:
        result: A result that has a schedule.
        resources: The names of the resources, each of which gets a panel; the first 24 by default.

    Examples:
        >>> import cpmodels as cm
        >>> figure = cm.plot_load(cm.solve(cm.example("ft06"), "h1"), ["M0", "M1"])
        >>> [ax.get_ylabel() for ax in figure.axes]
        ['M0', 'M1']
    """
    described, schedule = drawable(result)
    problem = require_resources(described)
    placement = drawable_placement(problem, schedule)
    shown, note = _chosen(problem, resources)
    end = max(placement.end, default=0) or 1
    figure = Picture(figsize=(WIDTH, 1.3 + 0.85 * max(len(shown), 1)), layout="constrained")
    panels = figure.subplots(max(len(shown), 1), sharex=True, squeeze=False)[:, 0]
    for ax, resource in zip(panels, shown, strict=False):
        _draw(ax, resource.name, list(stretches(resource, placement.held(resource), end)))
        shade_unattended(ax, resource.unattended, end, 0, ax.get_ylim()[1])
    panels[0].set_title(title_of(result, problem) + note, loc="left", fontsize=11)
    panels[-1].set(xlim=(0, float(end)), xlabel="time")
    mark_dates(panels[-1], problem.timeline)
    if shown:
        handles = panels[0].get_legend_handles_labels()
        figure.legend(*handles, loc="outside lower right", ncols=3, frameon=False, fontsize=9)
    return figure


def require_resources(problem: Description) -> Problem:
    if not isinstance(problem, Problem):
        raise InputError(f"a {problem.kind!r} problem has no load profile, only a Gantt chart")
    return problem


def _chosen(problem: Problem, names: str | Iterable[str] | None) -> tuple[list[Resource], str]:
    known = {each.name: each for each in problem._resources if each.kind == "renewable"}
    if names is None:
        note = f"; {_MOST_PANELS} of {len(known)} resources" if len(known) > _MOST_PANELS else ""
        return list(known.values())[:_MOST_PANELS], note
    listed = [names] if isinstance(names, str) else list(names)
    for name in listed:
        if name not in known:
            raise unknown("renewable resource", name, known)
    return [known[name] for name in listed], ""


def _draw(ax: Axes, name: str, profile: list[Stretch]) -> None:
    edges = [0.0, *(float(stretch.end) for stretch in profile)]
    load = np.array([float(stretch.load) for stretch in profile])
    capacity = np.array([float(stretch.capacity) for stretch in profile])
    regular = np.minimum(load, capacity)
    ax.stairs(regular, edges, fill=True, color=_USE, label="use")
    ax.stairs(load, edges, baseline=regular, fill=True, color=_OVERTIME, lw=0, label="overtime")
    ax.stairs(capacity, edges, baseline=None, color=_CAPACITY, lw=1.2, label="capacity")
    ax.set_ylim(0, 1.15 * (max(load.max(), capacity.max()) or 1))
    ax.set_ylabel(literal(name, most=20), rotation=0, ha="right", va="center")
    ax.yaxis.set_major_locator(MaxNLocator(3, integer=True))
    ax.spines[["top", "right"]].set_visible(False)
