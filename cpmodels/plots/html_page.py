"""`to_html`: a result as one page that needs no network."""

from html import escape
from io import StringIO

from cpmodels.base.display import html_table
from cpmodels.base.numbers import readable
from cpmodels.checking.completions import completions
from cpmodels.plots.figure import drawable
from cpmodels.problems.problem import Problem
from cpmodels.results.result import Result, outcome_in_words
from cpmodels.results.schedule import Schedule, left_out_of
from cpmodels.results.tables import left_out_in_words

_PAGE = """<!DOCTYPE html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy"
 content="default-src 'none'; script-src 'unsafe-inline'; style-src 'unsafe-inline';
 img-src data: blob:">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>{title}</title>
<style>
body {{ font: 15px system-ui, sans-serif; color: #222; margin: 1.5em; }}
h1 {{ font-size: 1.4em; margin: 0; }} h2 {{ font-size: 1.1em; }} .hint {{ color: #666; }}
table {{ border-collapse: collapse; }} td, th {{ padding: 0.2em 1.5em 0.2em 0; text-align: left; }}
</style>
</head>
<body>
<h1>{title}</h1>
<p>{outcome}</p>
{body}
</body>
</html>
"""
_BUTTONS = ["toImage", "zoom2d", "pan2d", "zoomIn2d", "zoomOut2d", "resetScale2d"]
_HINT = '<p class="hint">Drag to zoom, point at a bar for details, double-click to see it all.</p>'


def to_html(result: Result) -> str:
    """Turn a result into the text of a web page that needs no network.

    The page has an interactive Gantt chart, the load profile and the late jobs. For a problem that
    is not a `Problem`, it has the picture from `plot`.

    Args:
        result: A result that has a schedule.

    Examples:
        >>> import cpmodels as cm
        >>> page = cm.to_html(cm.solve(cm.example("ft06"), "h1"))
        >>> "<title>ft06</title>" in page
        True
    """
    problem, schedule = drawable(result)
    body = _chart(problem, schedule) if isinstance(problem, Problem) else _picture(result)
    title, outcome = escape(problem.name or "Schedule"), escape(outcome_in_words(result))
    return _PAGE.format(title=title, outcome=outcome, body=body)


def _chart(problem: Problem, schedule: Schedule) -> str:
    from cpmodels.plots.interactive import figure_of

    buttons = {"displaylogo": False, "modeBarButtons": [_BUTTONS]}
    figure = figure_of(problem, schedule)
    chart = figure.to_html(full_html=False, include_plotlyjs=True, div_id="plan", config=buttons)
    when = problem._when
    late = [
        [job.name, when(job.due, ending=True), when(job.end), readable(job.tardiness)]
        for job in sorted(completions(problem, schedule), key=lambda job: -job.tardiness)
        if job.due is not None and job.tardiness
    ]
    unit = f" ({problem.timeline.unit})" if problem.timeline else ""
    table = html_table([["job", "due", "end", f"late{unit}"], *late])
    left_out = left_out_in_words(problem, left_out_of(problem, schedule), len(problem.tasks))
    remark = f"<p>{escape(left_out)}</p>\n" if left_out else ""
    return f"{_HINT}\n{chart}\n{remark}" + (f"<h2>Late jobs</h2>\n{table}" if late else "")


def _picture(result: Result) -> str:
    from cpmodels.plots.chart import plot

    drawing = StringIO()
    plot(result).savefig(drawing, format="svg")
    return drawing.getvalue()[drawing.getvalue().index("<svg") :]
