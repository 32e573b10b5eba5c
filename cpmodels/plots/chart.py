"""`plot`: the picture of a result, of whatever kind its problem is."""

from collections.abc import Callable
from typing import Literal

from matplotlib.axes import Axes
from matplotlib.figure import Figure

from cpmodels.plots import gantt
from cpmodels.plots.figure import drawable, title_of
from cpmodels.problems.errors import unknown
from cpmodels.problems.result import Result

_CHARTS: dict[str, Callable[..., Axes]] = {"schedule": gantt.draw}


def plot(
    result: Result, *, ax: Axes | None = None, rows: Literal["resources", "tasks"] | None = None
) -> Figure:
    """The Gantt chart of a result, as a new matplotlib figure or on the axes `ax`.

    By default the `rows` are the tasks for a project, and the resources for a shop.
    """
    problem, schedule = drawable(result)
    if rows not in (None, "resources", "tasks"):
        raise unknown("kind of rows", rows, ["resources", "tasks"])
    ax = _CHARTS[problem.kind](problem, schedule, ax, rows)
    ax.set_title(title_of(result, problem), loc="left", fontsize=11)
    figure = ax.get_figure(root=True)
    assert figure is not None
    return figure
