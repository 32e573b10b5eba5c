"""The interactive approach: the package computes, and the user decides where to look next."""

from collections.abc import Iterable, Mapping
from functools import partial
from typing import TYPE_CHECKING, Self

from cpmodels.base.display import html_paragraph, html_table, text_table
from cpmodels.base.errors import InputError, located, unknown
from cpmodels.base.numbers import Number, non_negative, readable
from cpmodels.problems.description import Description
from cpmodels.results.result import Result
from cpmodels.solving.options import one_or_several
from cpmodels.solving.run import Run
from cpmodels.tradeoffs.compromise import min_max
from cpmodels.tradeoffs.criteria_solver import CriteriaSolver

if TYPE_CHECKING:
    import pandas as pd


class Dialogue:
    """An interactive search for a compromise between several criteria.

    It proposes a non-dominated schedule. You say which criteria should improve and which may get
    worse, and it proposes another.

    Args:
        problem: The problem. Its limits still hold, but its objective is replaced.
        criteria: The names of two or more criteria.
        method: A name from `methods`, with any options. It makes each of the solves.
        time_limit: Seconds for each proposal, and once more for the pay-off table.
        workers: Threads to use; one for each core by default.
        seed: Sets every random choice.

    Attributes:
        criteria: The names of the criteria.
        extremes: The best result for each criterion. Their values make the `payoff` table.
        history: The proposals so far. The last is the `result`.
        note: What the last step did, in words.

    Examples:
        >>> import cpmodels as cm
        >>> talk = cm.Dialogue(cm.example("footbridge"), ["makespan", "cost"])
        >>> talk.result.criteria["makespan"]
        20
        >>> talk.improve("makespan", give={"cost": 30}).result.criteria["makespan"]
        19
    """

    def __init__(
        self,
        problem: Description,
        criteria: Iterable[str],
        method: str = "auto",
        time_limit: float | None = 10,
        workers: int | None = None,
        seed: int = 0,
    ) -> None:
        self._solver = solver = CriteriaSolver(problem, criteria, method)
        self._new_run = partial(Run, time_limit, workers, seed, None)
        rows = solver.payoff(self._new_run())
        if rows[-1].schedule is None or solver.interrupted:
            cause = rows[-1].reason or "it was interrupted"
            raise InputError(f"there is no pay-off table to start from: {cause}")
        self.criteria = solver.criteria
        self.extremes = dict(zip(self.criteria, rows, strict=True))
        self._ranges = solver.ranges(rows)
        first = min_max(solver, self._new_run(), self._ranges, rows[0])
        self.history = [self._proposal(rows[0] if first.schedule is None else first)]
        self.note = "The first proposal is as near as it can be to the best of every criterion."

    @property
    def result(self) -> Result:
        """The latest proposal."""
        return self.history[-1]

    @property
    def payoff(self) -> "pd.DataFrame":
        """A row for each criterion, with all the values of the best schedule for it."""
        import pandas as pd

        rows = map(self._solver.values, self.extremes.values())
        return pd.DataFrame(rows, index=self.criteria, columns=self.criteria)

    def improve(
        self, *criteria: str, give: str | Iterable[str] | Mapping[str, object] = ()
    ) -> Self:
        """Propose a schedule that is better in some criteria, if one can be found.

        Args:
            *criteria: The names of the criteria to improve.
            give: The criteria that may get worse: by at most an amount for each, or by any if they
                are only named. All others stay at least as good.

        Returns:
            The dialogue itself. Its `note` says what changed, or that nothing better was found.
        """
        now = self.result
        limits = {name: now.criteria[name] for name in self.criteria}
        for name, amount in self._concessions(criteria, give).items():
            if amount is None:
                del limits[name]
            else:
                limits[name] += amount
        ranges = {name: self._ranges[name] for name in criteria}
        run = self._new_run()

        def gains(found: Result) -> bool:
            is_found = found.schedule is not None  # It may leave out every task.
            return is_found and any(found.criteria[c] < limits[c] for c in criteria)

        found = min_max(self._solver, run, ranges, now, limits)
        if not gains(found) and found.status == "optimal":  # One may gain though not all can.
            equal = dict.fromkeys(criteria, 1)
            found = self._solver.solve_composite(run, "gain", limits, now, weights=equal)
        if gains(found):
            self.history.append(self._proposal(found))
            self.note = _changes(self.criteria, now, found)
        else:
            verdict = "exists" if found.status == "optimal" else "was found"
            self.note = f"No better {' or '.join(criteria)} {verdict} on these terms."
        return self

    def back(self) -> Self:
        """Return to the proposal before."""
        if not self.history[1:]:
            raise InputError("this is the first proposal")
        self.history.pop()
        self.note = f"Back at proposal {len(self.history)}."
        return self

    def _proposal(self, result: Result) -> Result:
        return self._solver.point(result, is_efficient=result.status == "optimal")

    def _concessions(self, improved: tuple[str, ...], give: object) -> dict[str, Number | None]:
        named = dict(give) if isinstance(give, Mapping) else dict.fromkeys(one_or_several(give))
        if not improved:
            raise InputError("name a criterion to improve")
        for name in (*improved, *named):
            if name not in self.criteria:
                raise unknown("criterion", name, self.criteria)
            if name in improved and name in named:
                raise InputError(f"{name} cannot both improve and give")
        for name, amount in named.items():
            with located(f"give: {name}"):
                named[name] = None if amount is None else non_negative(amount)
        return named

    def _table(self) -> list[list[str]]:
        rows = {f"best {name}": row for name, row in self.extremes.items()}
        rows |= {f"proposal {at}": row for at, row in enumerate(self.history, start=1)}
        body = ([label, *map(readable, self._solver.values(row))] for label, row in rows.items())
        return [["", *self.criteria], *body]

    def __repr__(self) -> str:
        return f"{text_table(self._table(), range(1, 1 + len(self.criteria)))}\n{self.note}"

    def _repr_html_(self) -> str:
        return html_table(self._table()) + html_paragraph(self.note)


def _changes(criteria: Iterable[str], before: Result, after: Result) -> str:
    changes = {name: after.criteria[name] - before.criteria[name] for name in criteria}
    parts = (f"{name} {'+' * (by > 0)}{readable(by)}" for name, by in changes.items() if by)
    return f"The last step gave {', '.join(parts)}."
