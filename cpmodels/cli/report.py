"""How `solve` and `reschedule` print a result and store it."""

import sys
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Annotated, Any, TextIO

import typer

import cpmodels as cm
from cpmodels.cli.common import AsJson, option, print_table, require_outputs

Outputs = Annotated[
    list[Path] | None,
    option("FILE", "Store it: .json, .csv or .xlsx; may be repeated.", "--output"),
]
Charts = Annotated[
    list[Path] | None,
    option("FILE", "Draw the schedule: .html, .png, .svg or .pdf.", "--gantt"),
]
Profile = Annotated[
    Path | None,
    option("FILE", "Draw each resource's use and capacity.", "--load"),
]

_MOST_ROWS = 40
_MOST_LATE_JOBS = 8
_SECONDS_TO_EXPLAIN = 20


@dataclass(frozen=True)
class Report:
    """The options that say what to print and which files to write."""

    as_json: AsJson = False
    outputs: Outputs = None
    charts: Charts = None
    profile: Profile = None

    def require_writable(self, sources: Iterable[Path]) -> None:
        from cpmodels.translators.files.writing import is_table

        outputs, pages = self.outputs or [], list(filter(_is_page, self.charts or ()))
        pictures = [chart for chart in self.charts or () if chart not in pages]
        require_outputs(sources, [*outputs, *pages], [*pictures, self.profile])
        for output in outputs:
            is_table(output)

    def require_drawable(self, problem: "cm.Description") -> None:
        if self.profile:
            from cpmodels.plots.load import require_resources

            require_resources(problem)

    def finish(self, result: "cm.Result", time_limit: float, remarks: Sequence[str] = ()) -> None:
        """Print the result, write the files, and end the command with its exit status."""
        try:
            print(result.to_json(), end="") if self.as_json else self._print(result, remarks)
        finally:  # A closed pipe must not cost the files.
            self._store(result)
        if result.status == "infeasible":
            seconds = min(time_limit - result.seconds, _SECONDS_TO_EXPLAIN)
            _print_conflict(result, seconds, sys.stderr if self.as_json else sys.stdout)
        raise typer.Exit(0 if result.schedule is not None else 1)

    def _print(self, result: "cm.Result", remarks: Sequence[str]) -> None:
        from cpmodels.problems.timeline import date_in_words
        from cpmodels.results.result import outcome_in_words

        size = len(result.schedule or ())
        if result.schedule and size <= _MOST_ROWS:
            _print_schedule(result.schedule)
        elif result.schedule and result.timeline:
            end = date_in_words(result.timeline, result.criteria["makespan"])
            print(f"the last task ends at {end}")
        print_left_out(result)
        print(*_late_jobs(result), *remarks, outcome_in_words(result), sep="\n")
        checked = "; the schedule is checked" if result.schedule is not None else ""
        stopped = ", interrupted" if result.interrupted else ""
        print(f"{result.variant} by {result.method} in {result.seconds:.2f} s{stopped}{checked}")
        if size > _MOST_ROWS and not self.outputs:
            print(f"--output FILE or --json gives all {size:,} entries of the schedule")

    def _store(self, result: "cm.Result") -> None:
        from cpmodels.translators.files.writing import is_table

        scheduled = result.schedule is not None
        for path in self.outputs or ():
            if writable := scheduled or not is_table(path):
                cm.write(result, path)
            print(f"wrote {path}" if writable else f"no schedule for {path}", file=sys.stderr)
        for path in filter(None, [*(self.charts or ()), self.profile] if scheduled else ()):
            _draw(result, path, "plot_load" if path == self.profile else "plot")
            print(f"wrote {path}", file=sys.stderr)


def print_left_out(result: "cm.Result") -> None:
    from cpmodels.results.tables import left_out_in_words

    if result.schedule is not None and (names := result.schedule.left_out):
        print(left_out_in_words(result.problem, names))


def _is_page(path: Path) -> bool:
    return path.suffix.lower() in (".html", ".htm")


def _draw(result: "cm.Result", path: Path, drawing: str) -> None:
    from cpmodels.plots.figure import save
    from cpmodels.translators.files.writing import write_whole

    if _is_page(path):
        write_whole(path, cm.to_html(result))
    else:
        save(getattr(cm, drawing)(result), path)


def _print_schedule(schedule: "cm.Schedule[Any]") -> None:
    from cpmodels.base.display import cells_of
    from cpmodels.results.schedule import table_of

    rows = sorted(table_of(schedule), key=lambda row: row.get("start", 0))
    for row in (row for row in rows if "start_date" in row):
        for field in filter(row.__contains__, ("setup_start", "start", "end")):
            row[field] = row.pop(f"{field}_date")
    print_table(cells_of([{**row, "job": None, "mode": None} for row in rows]))
    print()


def _late_jobs(result: "cm.Result") -> list[str]:
    from cpmodels.checking.completions import completions
    from cpmodels.problems.multi_criteria import named_criteria
    from cpmodels.problems.objective import DUE_DATE_CRITERIA

    problem, is_late = result.problem, result.criteria.get("max_tardiness")
    if not (isinstance(problem, cm.Problem) and result.schedule and is_late):
        return []
    jobs = sorted(completions(problem, result.schedule), key=lambda job: -job.tardiness)
    late = [f"{job.name!r} by {problem._how_long(job.tardiness)}" for job in jobs if job.tardiness]
    more = f" and {len(late) - _MOST_LATE_JOBS:,} more" if late[_MOST_LATE_JOBS:] else ""
    ignored = named_criteria(problem).isdisjoint(DUE_DATE_CRITERIA)
    advice = ["the objective ignores due dates; --objective total_tardiness heeds them"] * ignored
    return [f"late: {', '.join(late[:_MOST_LATE_JOBS])}{more}", *advice]


def _print_conflict(result: "cm.Result", seconds: float, stream: TextIO) -> None:
    from cpmodels.explaining.explanation import paragraphs

    sys.stdout.flush()
    for paragraph in paragraphs(cm.explain(result, time_limit=max(seconds, 1))):
        print(f"\n{paragraph}", file=stream)
