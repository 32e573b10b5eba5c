"""The constraints that a user could loosen, and how each is loosened."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from functools import partial
from typing import Any

from cpmodels.explaining.explanation import Constraint
from cpmodels.problems.description import Problem
from cpmodels.problems.multi_criteria import MultiCriteria
from cpmodels.problems.numbers import Number, readable
from cpmodels.problems.objective import CONSUMPTION
from cpmodels.problems.parts import Precedence, Resource, Task, is_plain
from cpmodels.problems.result import Result
from cpmodels.solving.variants import Case
from cpmodels.translators.models.units import common_step

Parts = dict[str, Any]  # A problem's fields, with lists that may be changed.

_ANCHOR = "\u2063time 0"  # A task that no user has named.


@dataclass(frozen=True, eq=False)
class Lever:
    """`loosen` changes the parts by an amount, or with None takes the constraint away.

    One that can give a little does so in multiples of `step`, up to `most`; or it is a limit on a
    `criterion`. `outcome` has its new value, given the amount and a result.
    """

    constraint: Constraint
    loosen: Callable[[Parts, Number | None], None]
    advice: Callable[[Any], str]  # From the new value, or from None.
    step: Number = 0
    most: Number = 0
    criterion: str | None = None
    outcome: Callable[[Number, Result], Number] | None = None


def loosened(problem: Any, amounts: Mapping[Lever, Number | None]) -> Any:
    parts = {name: list(value) if isinstance(value, tuple) else value for name, value in problem}
    parts["limits"] = dict(problem.limits)
    for lever in sorted(amounts, key=lambda lever: lever.constraint.kind == "capacity"):
        lever.loosen(parts, amounts[lever])
    return type(problem)(**parts)


def levers_of(problem: MultiCriteria) -> list[Lever]:
    """Those that come first are the first to be left out of a conflict."""
    limits = [_limit(name, most) for name, most in problem.limits.items()]
    return [*_Levers(problem).all(), *limits] if isinstance(problem, Problem) else limits


def _limit(name: str, most: Number) -> Lever:
    return Lever(
        Constraint(
            kind="limit", names=(name,), value=most, message=f"{name} is at most {readable(most)}"
        ),
        lambda parts, _: parts["limits"].pop(name),
        lambda value: f"raise the limit on {name} to {readable(value)}",
        criterion=name,
    )


def _change(parts: Parts, field: str, at: int, **changes: Any) -> None:
    parts[field][at] = parts[field][at].replace(**changes)


def _dropping(field: str, at: int, **changes: Any) -> Callable[[Parts, Number | None], None]:
    return lambda parts, _: _change(parts, field, at, **changes)


class _Levers:
    def __init__(self, problem: Problem) -> None:
        self._problem, self._when, self._length = problem, problem._when, problem._how_long
        undated = problem.replace(
            jobs=[job.replace(deadline=None) for job in problem.jobs],
            tasks=[t if t.deadline is None else t.replace(deadline=None) for t in problem.tasks],
        )
        data = Case(undated).data()
        self._step = Case(problem).data().time_step
        self._far = data.horizon * data.time_step  # A lag or a deadline this long binds nothing.

    def all(self) -> Iterator[Lever]:
        problem = self._problem
        for at, resource in enumerate(problem.resources):
            yield from self._of_calendars(at, resource)
        for machine in problem._setups:
            yield self._setups(machine)
        for at, task in enumerate(problem.tasks):
            yield from [self._blocking(at, task)] if task.blocking else []
            yield from [self._pin(at, task)] if (task.start, task.mode) != (None, None) else []
        for at, resource in enumerate(problem.resources):
            if resource.kind == "renewable" and not problem.operators:
                yield self._capacity(at, resource)
            yield from [] if resource.budget is None else [self._budget(at, resource)]
        for at, arc in enumerate(problem.precedences):
            yield from [] if is_plain(arc) else [self._lag(at, arc, "min_lag")]
            yield from [] if arc.max_lag is None else [self._lag(at, arc, "max_lag")]
        for field in ("jobs", "tasks"):
            dated = (
                pair for pair in enumerate(getattr(problem, field)) if pair[1].deadline is not None
            )
            yield from (self._deadline(field, at, part) for at, part in dated)

    def _deadline(self, field: str, at: int, part: Any) -> Lever:
        subject, old = f"{field.removesuffix('s')} {part.name!r}", part.deadline
        message = f"{subject} has the deadline {self._when(old)}"
        return Lever(
            Constraint(kind="deadline", names=(part.name,), value=old, message=message),
            lambda parts, by: _change(parts, field, at, deadline=None if by is None else old + by),
            lambda new: (
                f"move the deadline of {subject} to {self._when(new)}, "
                f"later by {self._length(new - old)}"
            ),
            self._step,
            self._far,
            outcome=lambda by, _: old + by,
        )

    def _pin(self, at: int, task: Task) -> Lever:
        name, pin = task.name, task.start

        def loosen(parts: Parts, by: Number | None) -> None:
            _change(parts, "tasks", at, start=None, mode=None if by is None else task.mode)
            if by is not None and pin is not None:
                parts["tasks"].append({"name": _ANCHOR, "duration": 0, "start": 0, "weight": 0})
                window = {"type": "start_to_start", "min_lag": pin - by, "max_lag": pin + by}
                parts["precedences"].append({"before": _ANCHOR, "after": name, **window})

        def advice(new: Number | None) -> str:
            return (
                f"unpin task {name!r}"
                if new is None
                else f"start task {name!r} at {self._when(new)}"
            )

        started = pin is not None and pin < self._problem.now
        place = f"to mode {task.mode}" if pin is None else f"at {self._when(pin)}"
        message = f"task {name!r} {'has started' if started else 'is pinned'} {place}"
        return Lever(
            Constraint(kind="pin", names=(name,), value=pin, message=message),
            loosen,
            advice,
            0 if pin is None else self._step,
            self._far,
            outcome=lambda _, result: result.schedule[name].start,  # type: ignore[index]
        )

    def _lag(self, at: int, arc: Precedence, field: str) -> Lever:
        old, sign = getattr(arc, field), 1 if field == "max_lag" else -1
        first, second = arc.type.split("_to_")

        def words(lag: Number) -> str:
            span = f"at {'most' if sign > 0 else 'least'} {self._length(lag)}"
            return f"{arc.after!r} {second}s {span} after {arc.before!r} {first}s"

        def loosen(parts: Parts, by: Number | None) -> None:
            new = old + sign * (self._far + abs(old) if by is None else by)
            # It must not become a plain precedence, for a cycle of those is an input error.
            _change(
                parts, "precedences", at, **{"max_lag": self._far} if arc.max_lag is None else {}
            )
            _change(parts, "precedences", at, **{field: new})

        return Lever(
            Constraint(
                kind=field, names=(arc.before, arc.after), value=old, message=f"task {words(old)}"
            ),
            loosen,
            lambda new: f"change the lag so that {words(new)}",
            self._step,
            self._far + abs(old),
            outcome=lambda by, _: old + sign * by,
        )

    def _capacity(self, at: int, resource: Resource) -> Lever:
        name, amounts = resource.name, self._problem._columns.users_of(resource.name).amount
        ample, old = sum(amounts), resource._peak

        def loosen(parts: Parts, by: Number | None) -> None:
            own, more = parts["resources"][at], ample if by is None else by
            shifts, calendar = (
                [each.replace(capacity=each.capacity and each.capacity + more) for each in periods]
                for periods in (own.shifts, own.calendar)
            )
            capacity = own.capacity + more if own.capacity or not old else 0
            _change(parts, "resources", at, capacity=capacity, shifts=shifts, calendar=calendar)
            parts["setups"] = [setup for setup in parts["setups"] if setup.resource != name]

        proviso = ", with no set-ups" if name in self._problem._setups else ""
        return Lever(
            Constraint(
                kind="capacity",
                names=(name,),
                value=old,
                message=f"resource {name!r} has capacity {readable(old)}",
            ),
            loosen,
            lambda new: f"raise the capacity of {name!r} to {readable(new)}{proviso}",
            common_step([*amounts, old]),
            ample,
            outcome=lambda by, _: old + by,
        )

    def _budget(self, at: int, resource: Resource) -> Lever:
        name, budget = resource.name, resource.budget or 0
        return Lever(
            Constraint(
                kind="budget",
                names=(name,),
                value=budget,
                message=f"resource {name!r} has a budget of {readable(budget)}",
            ),
            _dropping("resources", at, budget=None),
            lambda new: f"raise the budget of {name!r} to {readable(new)}",
            criterion=CONSUMPTION + name,
        )

    def _of_calendars(self, at: int, resource: Resource) -> Iterator[Lever]:
        name, timeline = resource.name, self._problem.timeline
        lever = partial(_all_or_nothing, name, f"resource {name!r}")
        if timeline and (resource.shifts or resource.holidays):
            weeks = f"{timeline.weeks} week{'s' * (timeline.weeks > 1)}"
            hours = f"works only in its shifts, which run for {weeks}"
            loosen = _dropping("resources", at, shifts=(), holidays=(), capacity=resource._peak)
            yield lever(
                "shifts",
                hours if resource.shifts else "has holidays",
                loosen,
                f"let {name!r} work at all hours",
            )
        elif resource.calendar and resource.capacity < resource._peak:
            loosen = _dropping("resources", at, capacity=resource._peak)
            yield lever(
                "calendar",
                f"has capacity {readable(resource.capacity)} outside its periods",
                loosen,
                f"give {name!r} its full capacity at those times too",
            )
        for number, period in enumerate(resource.calendar):
            if period.capacity < resource._peak:
                span = f"from {self._when(period.start)} to {self._when(period.end)}"
                span += f" and every {self._length(period.every)}" if period.every else ""
                state = f"has only {readable(period.capacity)}" if period.capacity else "is down"
                yield lever(
                    "calendar",
                    f"{state} {span}",
                    partial(_lift_period, at, number),
                    f"do without the period of {name!r} {span}",
                )
        if resource.unattended:
            loosen = _dropping("resources", at, unattended=())
            yield lever(
                "unattended", "has unattended periods", loosen, f"attend {name!r} at all times"
            )

    def _setups(self, machine: str) -> Lever:
        def loosen(parts: Parts, _: Number | None) -> None:
            parts["setups"] = [setup for setup in parts["setups"] if setup.resource != machine]

        subject = f"resource {machine!r}"
        return _all_or_nothing(
            machine,
            subject,
            "setups",
            "has set-ups",
            loosen,
            f"do without the set-ups on {machine!r}",
        )

    def _blocking(self, at: int, task: Task) -> Lever:
        loosen, subject = _dropping("tasks", at, blocking=False), f"task {task.name!r}"
        return _all_or_nothing(
            task.name,
            subject,
            "blocking",
            "is blocking",
            loosen,
            f"let {subject} free its resources when it ends",
        )


def _all_or_nothing(
    name: str,
    subject: str,
    kind: str,
    state: str,
    loosen: Callable[[Parts, Number | None], None],
    advice: str,
) -> Lever:
    return Lever(
        Constraint(kind=kind, names=(name,), message=f"{subject} {state}"), loosen, lambda _: advice
    )


def _lift_period(at: int, number: int, parts: Parts, _: Number | None) -> None:
    """A closure shrinks to nothing, so that the shifts beneath it show. A lesser capacity rises."""
    resource = parts["resources"][at]
    calendar, period = list(resource.calendar), resource.calendar[number]
    lifted = {"capacity": resource._peak} if period.capacity else {"end": period.start}
    calendar[number] = period.replace(**lifted)
    _change(parts, "resources", at, calendar=calendar)
