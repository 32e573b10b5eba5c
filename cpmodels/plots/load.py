"""The load profile: each resource's use against its capacity, or a stock's level."""

from collections.abc import Iterable
from typing import Any, TypeAlias

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator
from numpy.typing import NDArray

from cpmodels.base.errors import InputError, unknown
from cpmodels.plots.bars import mark_dates, shade_unattended
from cpmodels.plots.figure import WIDTH, Picture, drawable, drawable_placement, literal, title_of
from cpmodels.plots.profiles import Profile, profile_end, profile_of
from cpmodels.problems.description import Description
from cpmodels.problems.problem import Problem
from cpmodels.problems.resources import Resource
from cpmodels.results.result import Result

_MOST_PANELS = 24
_USE, _OVERTIME, _CAPACITY = "#8db8e2", "#d62728", "0.15"
_OTHER_WORK, _LEVEL, _DELIVERY = "#d5d5d5", "#a6d3a0", "#1d6b2a"

Values: TypeAlias = NDArray[np.float64]


def plot_load(result: Result, resources: str | Iterable[str] | None = None) -> Figure:
    """Draw each renewable resource's load and each stock's level, as a Matplotlib figure.

    Args:
        result: A result that has a schedule.
        resources: The names of the resources, each of which gets a panel; up to 24 by default.
            A pool gets one only if it is named here.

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
    end = profile_end(shown, placement)
    figure = Picture(figsize=(WIDTH, 1.3 + 0.85 * max(len(shown), 1)), layout="constrained")
    panels = figure.subplots(max(len(shown), 1), sharex=True, squeeze=False)[:, 0]
    for ax, resource in zip(panels, shown, strict=False):
        _draw(ax, resource, profile_of(problem, resource, placement, end))
        shade_unattended(ax, resource.unattended, end, 0, ax.get_ylim()[1])
    panels[0].set_title(title_of(result, problem) + note, loc="left", fontsize=11)
    panels[-1].set(xlim=(0, float(end)), xlabel="time")
    mark_dates(panels[-1], problem.timeline)
    if shown:
        pairs = (zip(*ax.get_legend_handles_labels(), strict=True) for ax in panels)
        keys = {label: handle for each in pairs for handle, label in each}
        style: dict[str, Any] = {"ncols": len(keys), "frameon": False, "fontsize": 9}
        figure.legend(keys.values(), keys, loc="outside lower right", **style)
    return figure


def require_resources(problem: Description) -> Problem:
    if not isinstance(problem, Problem):
        raise InputError(f"a {problem.kind!r} problem has no load profile, only a Gantt chart")
    return problem


def _chosen(problem: Problem, names: str | Iterable[str] | None) -> tuple[list[Resource], str]:
    known = {each.name: each for each in problem._resources if each.kind != "consumable"}
    if names is None:
        usual = [each for each in known.values() if each.kind != "pool"]
        first = {each.name for each in _shared_first(problem, usual)[:_MOST_PANELS]}
        note = f"; {_MOST_PANELS} of {len(usual)} resources" if len(usual) > _MOST_PANELS else ""
        return [each for each in usual if each.name in first], note
    listed = [names] if isinstance(names, str) else list(names)
    for name in listed:
        if name not in known:
            raise unknown("renewable resource", name, known)
    return [known[name] for name in listed], ""


def _shared_first(problem: Problem, resources: list[Resource]) -> list[Resource]:
    """Stocks, ovens, setters and the like are few, and must not be crowded out by the machines."""
    held = [*(each.uses for each in problem.setups), *(each.holds for each in problem.groups)]
    shared = {name for amounts in held for name in amounts}
    shared |= {x.name for x in resources if x.kind == "stock" or x.batch or x.overtime_limit}
    return sorted(resources, key=lambda each: each.name not in shared)


def _draw(ax: Axes, resource: Resource, profile: Profile) -> None:
    edges = [0.0, *(float(step.end) for step in profile.steps)]
    load, capacity, other = np.array([step[2:] for step in profile.steps], dtype=float).T
    if resource.kind == "stock":
        _draw_level(ax, edges, load, profile)
    else:
        _draw_load(ax, edges, load, capacity, other)
    if np.isfinite(capacity).all():
        ax.stairs(capacity, edges, baseline=None, color=_CAPACITY, lw=1.2, label="capacity")
    if profile.overtime_limit is not None:
        limit = capacity + float(profile.overtime_limit)
        ax.stairs(limit, edges, baseline=None, color=_OVERTIME, ls="--", label="overtime limit")
    ax.set_ylim(1.15 * min(load.min(), 0), 1.15 * float(profile.highest))
    ax.set_ylabel(literal(resource.name, most=20), rotation=0, ha="right", va="center")
    ax.yaxis.set_major_locator(MaxNLocator(3, integer=True))
    ax.spines[["top", "right"]].set_visible(False)


def _draw_load(ax: Axes, edges: list[float], load: Values, capacity: Values, other: Values) -> None:
    regular = np.minimum(load, capacity)
    ax.stairs(regular, edges, fill=True, color=_USE, label="use")
    ax.stairs(load, edges, baseline=regular, fill=True, color=_OVERTIME, lw=0, label="overtime")
    if other.any():
        style: dict[str, Any] = {"fill": True, "color": _OTHER_WORK, "lw": 0}
        ax.stairs(load + other, edges, baseline=load, label="members' other work", **style)


def _draw_level(ax: Axes, edges: list[float], level: Values, profile: Profile) -> None:
    """A delivery is marked at the height of its amount: it may be used up at once."""
    ax.stairs(level, edges, fill=True, color=_LEVEL, label="level")
    if profile.deliveries:
        times, amounts = np.array(profile.deliveries, dtype=float).T
        ax.vlines(times, 0, amounts, color=_DELIVERY, lw=0.8)
        ax.plot(times, amounts, "^", color=_DELIVERY, ms=5, label="delivery", clip_on=False)
