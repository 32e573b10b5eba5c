"""`plot`: the picture of a result, of whatever kind its problem is."""

from collections.abc import Callable
from functools import partial
from typing import Literal

from matplotlib.axes import Axes
from matplotlib.figure import Figure

from cpmodels.base.errors import InputError, unknown
from cpmodels.laboratory.planner import LabPlanner
from cpmodels.plots import coupled, front, gantt, lab, level, robot
from cpmodels.plots.figure import drawable, literal, title_of
from cpmodels.problems.problem import Problem
from cpmodels.results.front import Front, front_in_words
from cpmodels.results.result import Result
from cpmodels.tradeoffs.dialogue import Dialogue

_CHARTS: dict[str, Callable[..., Axes]] = {
    "schedule": gantt.draw,
    "batch_lab": lab.draw,
    "level": level.draw,
    "robot_cell": robot.draw,
    "coupled_tasks": coupled.draw,
}


def plot(
    result: Result | LabPlanner | Front | Dialogue,
    *,
    ax: Axes | None = None,
    rows: Literal["resources", "tasks", "pools"] | None = None,
) -> Figure:
    """Draw a result as a Matplotlib figure.

    A schedule becomes a Gantt chart, or the chart for its kind of problem. A front or a dialogue is
    drawn as points in the space of its criteria.

    Args:
        result: A result that has a schedule, a laboratory's planner, a front or a dialogue.
        ax: Axes to draw on, in place of a new figure.
        rows: Whether a Gantt chart has a row for each of the `resources` or of the `tasks`. By
            default a shop has the former, and a project the latter. `pools` gives the resources,
            and a row for each pool too.

    Examples:
        >>> import cpmodels as cm
        >>> figure = cm.plot(cm.solve(cm.example("ft06"), "h1"))
        >>> [label.get_text() for label in figure.axes[0].get_yticklabels()]
        ['M0', 'M1', 'M2', 'M3', 'M4', 'M5']
    """
    if rows not in (None, "resources", "tasks", "pools"):
        raise unknown("kind of rows", rows, ["resources", "tasks", "pools"])
    if isinstance(result, LabPlanner):
        ax, title = lab.draw_planner(result, ax), f"The plan {result._in_words()}"
    elif isinstance(result, Front):
        ax, title = front.draw(result, ax), literal(front_in_words(result).partition(";")[0], 70)
    elif isinstance(result, Dialogue):
        ax, title = front.draw_dialogue(result, ax), literal(result.note, 80)
    else:
        problem, schedule = drawable(result)
        if rows and not isinstance(problem, Problem):
            raise InputError(f"rows: the chart of a {problem.kind!r} problem has no choice of them")
        draw = partial(gantt.draw, rows=rows) if rows else _CHARTS[problem.kind]
        ax, title = draw(problem, schedule, ax), title_of(result, problem)
    ax.set_title(title, loc="left", fontsize=11)
    figure = ax.get_figure(root=True)
    assert figure is not None
    return figure
