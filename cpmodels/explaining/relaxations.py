"""How each kind of constraint is relaxed, and how that is put in words."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any

from cpmodels.base.errors import listed
from cpmodels.base.numbers import Number, readable
from cpmodels.explaining.explanation import Constraint
from cpmodels.problems.machines import why_no_machine
from cpmodels.problems.objective import CONSUMPTION
from cpmodels.problems.parts import Mode, Task
from cpmodels.problems.problem import Problem, periods_of
from cpmodels.results.result import Result
from cpmodels.solving.variants import Case
from cpmodels.translators.parts.grid import time_step
from cpmodels.translators.parts.rounding import IRREGULAR, Roundings
from cpmodels.translators.parts.units import common_step

Fields = dict[str, Any]  # A problem's fields, with lists that may be changed.

HIDDEN = "\u2063"  # Begins the names of the parts that a relaxation adds.
SETUPS = f"{HIDDEN}set-ups"  # Stands for them all among the tasks that are freed from `now`.
_ANCHOR = Task(name=f"{HIDDEN}time 0", modes=(Mode(duration=0),), start=0, weight=0)


class Relaxable:
    """A constraint that can be removed, and perhaps relaxed by an amount.

    The amount is a multiple of `step`, up to `most`. If the constraint limits a `criterion`, its
    least relaxation is found by minimising that criterion instead.

    Removing it rules no schedule out, unless it `may_bind`: without its break, for instance, a
    machine that may not stand idle has more time to fill.
    """

    constraint: Constraint
    step: Number = 0
    most: Number = 0
    criterion: str | None = None
    removable = False  # Whether to advise its removal if no amount helps.
    may_bind = False
    turn = 0  # Those with a later turn are relaxed later.

    @property
    def ways(self) -> Sequence["Relaxable"]:
        """The changes that a user could make to the constraint."""
        return [self]

    def relax(self, fields: Fields, by: Number | None) -> None:
        """Relax it by an amount, or remove it if that is None."""
        raise NotImplementedError

    def is_stepwise(self, problem: Any) -> bool:
        """Whether it is known that a fraction of a step would not help the relaxed problem."""
        return True

    def new_value(self, by: Number, result: Result) -> Number:
        """Its new value, once relaxing it has given a result."""
        return (self.constraint.value or 0) + by

    def advice(self, value: Any) -> str:
        """The change to a new value in words. None stands for its removal."""
        raise NotImplementedError

    def _describe(self, kind: str, name: str, value: Number | None, message: str) -> None:
        self.constraint = Constraint(kind=kind, names=(name,), value=value, message=message)


def relaxed(problem: Any, amounts: Mapping[Relaxable, Number | None]) -> Any:
    fields: Fields = {
        name: list(each) if isinstance(each, tuple) else each for name, each in problem
    }
    fields["limits"] = dict(problem.limits)
    fields["freed"] = set()
    for rule in sorted(amounts, key=lambda rule: rule.turn):
        rule.relax(fields, amounts[rule])
    if freed := fields.pop("freed"):
        bound = [t.name for t in fields["tasks"] if t.start is None and t.name not in freed]
        for name in bound:
            _tie_to_time_0(fields, name, min_lag=fields["now"])
        fields["now"] = 0
    if "setups" in fields:  # Set-ups that seem new would repeat the notices about their families.
        problem = problem.model_copy(update={"setups": fields["setups"]})
    return problem.replace(**fields)


def _tie_to_time_0(fields: Fields, task: str, **lags: Number) -> None:
    if not any(each is _ANCHOR for each in reversed(fields["tasks"])):
        fields["tasks"].append(_ANCHOR)
    fields["precedences"].append({"before": _ANCHOR.name, "after": task, **lags})


def _criteria_at_risk(problem: Problem) -> set[str]:
    """The criteria whose limits a rounding to the time grid may break."""
    limits = Roundings(problem, time_step(problem)).limits_at_risk()
    return {name for demands in limits.values() for each in demands for name in each.criteria}


def _may_pause(problem: Problem) -> bool:
    return any(task.pausable for task in problem.tasks) and any(periods_of(problem))


def change(fields: Fields, field: str, at: int, **changes: Any) -> None:
    fields[field][at] = fields[field][at].replace(**changes)


def drop_setups(fields: Fields, machine: str) -> None:
    """Forbidden ones stay, and so must the others, which may be the exceptions to them."""
    own = [setup for setup in fields["setups"] if setup.resource == machine]
    fields["setups"] = [setup for setup in fields["setups"] if setup.resource != machine]
    if any(setup.forbidden for setup in own):
        fields["setups"] += [setup.replace(duration=0, uses={}) for setup in own]


def _drop_machine_rules(fields: Fields, machine: str) -> None:
    """Those that need it to serve one task at a time."""
    fields["setups"] = [setup for setup in fields["setups"] if setup.resource != machine]
    for at, each in enumerate(fields["resources"]):
        if each.name == machine or each.same_order_as == machine:
            no_idle = each.no_idle and each.name != machine
            change(fields, "resources", at, no_idle=no_idle, same_order_as=None)


def _machine_rules(problem: Problem, at: int) -> list[str]:
    """In words, what a resource loses with a capacity above 1."""
    own, columns = problem.resources[at], problem._columns
    chained = {columns.number[t] for each in problem.groups if each.consecutive for t in each.tasks}
    is_chained = chained and chained.intersection(columns.tasks_on(own.name))
    has = {
        "set-ups": own.name in problem._setups,
        "rule against idle time": own.no_idle,
        "rule for the order of its tasks": own.same_order_as
        or any(each.same_order_as == own.name for each in problem.resources)
        or (is_chained and not why_no_machine(own, columns)),
    }
    return [words for words, applies in has.items() if applies]


def amounts_held(problem: Problem, resource: str) -> list[Number]:
    """Each amount of a resource that a mode, a group or a machine's set-up may hold."""
    by_setups = {(x.resource, x.uses[resource]) for x in problem.setups if resource in x.uses}
    by_groups = (each.holds[resource] for each in problem.groups if resource in each.holds)
    return [*problem._columns.users_of(resource).amount, *by_groups, *(x for _, x in by_setups)]


class OnOff(Relaxable):
    """A constraint without an amount, which can only be removed."""

    def __init__(
        self,
        kind: str,
        names: str | tuple[str, ...],
        words: tuple[str, str],
        off: Callable[[Fields], None],
        may_bind: bool = False,
    ) -> None:
        message, self._advice = words
        self._off, self.may_bind = off, may_bind
        names = (names,) if isinstance(names, str) else names
        self.constraint = Constraint(kind=kind, names=names, message=message)

    def relax(self, fields: Fields, by: Number | None) -> None:
        self._off(fields)

    def advice(self, value: Any) -> str:
        return self._advice


class Limit(Relaxable):
    def __init__(self, name: str, most: Number) -> None:
        self.criterion = name
        self._describe("limit", name, most, f"{name} is at most {readable(most)}")

    def relax(self, fields: Fields, by: Number | None) -> None:
        del fields["limits"][self.criterion]

    def advice(self, value: Any) -> str:
        return f"raise the limit on {self.criterion} to {readable(value)}"


class Budget(Relaxable):
    def __init__(self, at: int, name: str, budget: Number) -> None:
        self._at, self._name, self.criterion = at, name, CONSUMPTION + name
        self._describe(
            "budget", name, budget, f"resource {name!r} has a budget of {readable(budget)}"
        )

    def relax(self, fields: Fields, by: Number | None) -> None:
        change(fields, "resources", self._at, budget=None)

    def advice(self, value: Any) -> str:
        return f"raise the budget of {self._name!r} to {readable(value)}"


class Capacity(Relaxable):
    """A capacity. Raising it keeps the breaks, and drops the rules that need capacity 1."""

    turn = 1

    def __init__(self, problem: Problem, at: int) -> None:
        self._at, self._name, peak = at, problem.resources[at].name, problem.resources[at]._peak
        amounts = amounts_held(problem, self._name)
        own = problem._resources[at]
        capacities = [own.capacity, own.overtime_limit or 0, *(x.capacity for x in own.calendar)]
        self.step, self.most = common_step([*amounts, *capacities]), sum(amounts)
        lost = _machine_rules(problem, at)
        self._proviso = f", with no {' and no '.join(lost)}" if lost else ""
        message = f"resource {self._name!r} has capacity {readable(peak)}"
        self._describe("capacity", self._name, peak, message)

    def relax(self, fields: Fields, by: Number | None) -> None:
        own, more = fields["resources"][self._at], self.most if by is None else by
        periods = {
            kind: [p.replace(capacity=p.capacity and p.capacity + more) for p in getattr(own, kind)]
            for kind in ("shifts", "calendar")
        }
        capacity = own.capacity + more if own.capacity or not own._peak else 0
        change(fields, "resources", self._at, capacity=capacity, **periods)
        if self._proviso:
            _drop_machine_rules(fields, self._name)

    def is_stepwise(self, problem: Any) -> bool:
        is_priced = problem.resources[self._at].overtime_cost
        return not (is_priced and "overload" in _criteria_at_risk(problem))

    def advice(self, value: Any) -> str:
        return f"raise the capacity of {self._name!r} to {readable(value)}{self._proviso}"


class Temporal(Relaxable):
    """A constraint on times. `scale` is the time step, and a time so long that it binds nothing."""

    def __init__(self, problem: Problem, at: int, scale: tuple[Number, Number]) -> None:
        self._problem, self._at = problem, at
        self.step, self.most = scale

    def is_stepwise(self, problem: Any) -> bool:
        """Some rounding of a schedule needs only the whole steps, but it may not be a valid one."""
        return not (problem._interruptible or _criteria_at_risk(problem) or _may_pause(problem))


class Deadline(Temporal):
    def __init__(self, problem: Problem, at: int, scale: tuple[Number, Number], field: str) -> None:
        super().__init__(problem, at, scale)
        part = getattr(problem, field)[at]
        self._field, self._old, self._subject = field, part.deadline, f"{field[:-1]} {part.name!r}"
        message = f"{self._subject} has the deadline {problem._when(self._old, ending=True)}"
        self._describe("deadline", part.name, self._old, message)

    def relax(self, fields: Fields, by: Number | None) -> None:
        change(fields, self._field, self._at, deadline=None if by is None else self._old + by)

    def is_stepwise(self, problem: Any) -> bool:
        """Rounding down needs only the whole steps."""
        off_grid = problem._interruptible or Case(problem).data().off_grid_causes(problem)
        return not off_grid and IRREGULAR.isdisjoint(_criteria_at_risk(problem))

    def advice(self, value: Any) -> str:
        when, later = self._problem._when(value), self._problem._how_long(value - self._old)
        return f"move the deadline of {self._subject} to {when}, later by {later}"


def now_binds_setups(problem: Problem) -> bool:
    return bool(problem.now) and any(setup._is_attended for setup in problem.setups)


class PastSetups(Relaxable):
    """Set-ups with `uses` do not begin before `now`. Nobody can change that."""

    turn = -1

    def __init__(self, problem: Problem) -> None:
        message = f"it is now {problem._when(problem.now)}, and no further set-up has begun"
        self.constraint = Constraint(kind="now", names=(), value=problem.now, message=message)

    @property
    def ways(self) -> Sequence[Relaxable]:
        return []

    def relax(self, fields: Fields, by: Number | None) -> None:
        fields["freed"].add(SETUPS)


class Pin(Temporal):
    """A pinned start or mode. A relaxed start may lie in a window on both sides of the pin.

    A task that has started can in truth only restart. But removing its pin must add no constraint,
    so it is `freed` from `now` too. That frees all set-ups from `now`, so while they must stay
    bound to it, the task is made optional instead.
    """

    def __init__(self, problem: Problem, at: int, scale: tuple[Number, Number]) -> None:
        super().__init__(problem, at, scale)
        self._task = task = problem.tasks[at]
        self._started = task.start is not None and task.start < problem.now
        self.removable, self._binds_setups = not self._started, now_binds_setups(problem)
        self.may_bind = self._binds_setups and task.start is not None and not self._started
        if task.start is None:
            self.step, state = 0, f"is pinned to mode {task.mode}"
        else:
            state = "has started" if self._started else "is pinned"
            state += f" at {problem._when(task.start)}"
        if members := self._started and [m for each in task.assigned.values() for m in each]:
            state += f" with {listed(members)}"
        self._describe("pin", task.name, task.start, f"task {task.name!r} {state}")

    def relax(self, fields: Fields, by: Number | None) -> None:
        task = self._task
        if self._started and by is None and self._binds_setups and SETUPS not in fields["freed"]:
            change(fields, "tasks", self._at, optional=True)
            return
        keeps_mode = by is not None and not self._started
        change(fields, "tasks", self._at, start=None, mode=task.mode if keeps_mode else None)
        if self._started:
            change(fields, "tasks", self._at, assigned={}, setup_start=None)
        if by is not None and task.start is not None:
            _tie_to_time_0(fields, task.name, min_lag=task.start - by, max_lag=task.start + by)
        elif self._started:
            fields["freed"].add(task.name)

    def new_value(self, by: Number, result: Result) -> Number:
        assert result.schedule
        start: Number = result.schedule[self._task.name].start
        return start

    def advice(self, value: Any) -> str:
        if value is None:
            return f"unpin task {self._task.name!r}"
        verb = "restart" if self._started else "start"
        return f"{verb} task {self._task.name!r} at {self._problem._when(value)}"


class Lag(Temporal):
    def __init__(self, problem: Problem, at: int, scale: tuple[Number, Number], field: str) -> None:
        super().__init__(problem, at, scale)
        self._arc = arc = problem.precedences[at]
        self._field, self._sign = field, 1 if field == "max_lag" else -1
        self._old: Number = getattr(arc, field)
        self.most += abs(self._old)
        names, message = (arc.before, arc.after), f"task {self._in_words(self._old)}"
        self.constraint = Constraint(kind=field, names=names, value=self._old, message=message)

    def relax(self, fields: Fields, by: Number | None) -> None:
        changes = {self._field: self._old + self._sign * (self.most if by is None else by)}
        if self._arc.max_lag is None:  # It must not become plain: a cycle of those is refused.
            changes["max_lag"] = self.most
        change(fields, "precedences", self._at, **changes)

    def new_value(self, by: Number, result: Result) -> Number:
        return self._old + self._sign * by

    def advice(self, value: Any) -> str:
        return f"change the lag so that {self._in_words(value)}"

    def _in_words(self, lag: Number) -> str:
        first, second = self._arc.type.split("_to_")
        span = f"at {'most' if self._sign > 0 else 'least'} {self._problem._how_long(lag)}"
        if clock := self._arc.working_time_of:
            span += f" of the working time of {clock!r}"
        return f"{self._arc.after!r} {second}s {span} after {self._arc.before!r} {first}s"
