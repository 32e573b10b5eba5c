"""What `explain` returns, and how it is printed."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from html import escape
from typing import Any

from cpmodels.base.display import text_table
from cpmodels.base.numbers import Number
from cpmodels.results.result import Result, outcome_in_words

_MOST_SHOWN = 20


@dataclass(frozen=True, kw_only=True)
class Constraint:
    """A constraint of the problem that takes part in a conflict.

    Attributes:
        kind: deadline, pin, capacity, shifts, calendar, unattended, budget, limit, min_lag,
            max_lag, setups or blocking. In a rich shop also pool, stock, stock_capacity, delivery,
            batch, no_idle, same_order_as, overtime_limit, same, different, holds, consecutive,
            select, forbidden, setter, assigned, setup_start or now.
        names: The job, task, resource or criterion that it is about; for a lag or a group,
            its tasks.
        value: Its number, such as the deadline or the capacity, if it has one.
        message: The constraint in words.
    """

    kind: str
    names: tuple[str, ...]
    value: Number | None = None
    message: str

    def __str__(self) -> str:
        return self.message


@dataclass(frozen=True, kw_only=True)
class Relaxation:
    """A change to one constraint that ends the conflict.

    Attributes:
        constraint: The constraint to change.
        value: The constraint's new value, or None if it has to be removed.
        least: Whether it is proven that no smaller change would do.
        suffices: Whether the whole problem then has a schedule.
        message: The change in words.
    """

    constraint: Constraint
    value: Number | None
    least: bool
    suffices: bool
    message: str

    def __str__(self) -> str:
        return self.message


@dataclass(frozen=True, kw_only=True)
class ChainStep:
    """A task of the critical chain.

    Attributes:
        task: The task's name.
        start: Its start in the schedule.
        end: Its end in the schedule.
        cause: Why it does not start sooner, in words.
    """

    task: str
    start: Number
    end: Number
    cause: str


@dataclass(frozen=True, kw_only=True, repr=False)
class Explanation:
    """The outcome of `explain`. Printing it gives the explanation in words.

    It has a conflict if the result is infeasible, and a chain if the result has a schedule.

    Attributes:
        result: The result that is explained.
        conflict: Constraints that cannot all hold, even if all the others are removed.
        minimal: Whether it is proven that removing any one of them ends the conflict.
        relaxations: The least change to each of them, as far as the time allowed.
        chain: The critical chain: tasks that delay one another, up to the end of the latest job.
        utilisation: For each renewable resource, the share of its capacity that is used.

    Examples:
        >>> import cpmodels as cm
        >>> shop = cm.Builder()
        >>> _ = shop.task("cut", 3, "saw"), shop.task("turn", 2, "lathe", after="cut")
        >>> [(step.task, step.cause) for step in cm.explain(shop.build()).chain]
        [('cut', 'can start at once'), ('turn', "follows 'cut'")]
    """

    result: Result
    conflict: tuple[Constraint, ...] = ()
    minimal: bool = False
    relaxations: tuple[Relaxation, ...] = ()
    chain: tuple[ChainStep, ...] = ()
    utilisation: Mapping[str, Number] = field(default_factory=dict)

    def to_dict(self) -> dict[str, Any]:
        """The explanation as plain data, as `cpmodels explain --json` prints it."""

        def listed(constraint: Constraint) -> dict[str, Any]:
            return {**vars(constraint), "names": list(constraint.names)}

        return {
            "format": "cpmodels-explanation/1",
            "status": self.result.status,
            "reason": self.result.reason,
            "conflict": list(map(listed, self.conflict)),
            "minimal": self.minimal,
            "relaxations": [
                {**vars(r), "constraint": listed(r.constraint)} for r in self.relaxations
            ],
            "chain": [dict(vars(step)) for step in self.chain],
            "utilisation": dict(self.utilisation),
        }

    def __repr__(self) -> str:
        return "\n\n".join([outcome_in_words(self.result), *paragraphs(self)])

    def _repr_html_(self) -> str:
        return f'<pre class="tex2jax_ignore mathjax_ignore">{escape(repr(self))}</pre>'


def paragraphs(explanation: Explanation) -> list[str]:
    found = []
    if conflict := explanation.conflict:
        caveat = " (in the time allowed, it is not proven that all are needed)"
        claim = "These cannot all hold" if conflict[1:] else "This cannot hold"
        title = f"{claim}:" if explanation.minimal else f"{claim}{caveat}:"
        found.append(_listed(title, list(map(str, conflict))))
    for suffices, title in [
        (True, "Any one of these changes gives a schedule:"),
        (False, "Any one of these ends this conflict, but may leave another:"),
    ]:
        if changes := [str(each) for each in explanation.relaxations if each.suffices == suffices]:
            found.append(_listed(title, changes))
    if explanation.chain:
        found.append(_listed("The critical chain:", _chain_lines(explanation), most=200))
    if shares := sorted(explanation.utilisation.items(), key=lambda pair: -pair[1]):
        table = text_table([[name, f"{float(share):.0%}"] for name, share in shares], [1])
        found.append(_listed("Utilisation:", table.split("\n"), most=200))
    return found


def _chain_lines(explanation: Explanation) -> list[str]:
    when = explanation.result.problem._when  # type: ignore[union-attr]
    rows = [[s.task, when(s.start), "to", when(s.end), s.cause] for s in explanation.chain]
    return text_table(rows, [1, 3]).split("\n")


def _listed(title: str, lines: list[str], most: int = _MOST_SHOWN) -> str:
    more = [f"and {len(lines) - most:,} more"] if len(lines) > most else []
    return "\n  ".join([title, *lines[:most], *more])
