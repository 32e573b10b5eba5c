"""Checks a schedule against its description. It shares no logic with any solver."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass

from cpmodels.problems.criteria import measure, objective_value
from cpmodels.problems.description import Problem, allows_overtime, require_problem
from cpmodels.problems.errors import InputError
from cpmodels.problems.load import Run, Stretch, consumed, runs_of, stretches, users
from cpmodels.problems.numbers import Number, show
from cpmodels.problems.objective import weights_of
from cpmodels.problems.parts import Precedence, Resource
from cpmodels.problems.result import Result
from cpmodels.problems.schedule import Entries, Schedule


@dataclass(frozen=True, kw_only=True)
class Violation:
    """One broken `rule`, with the tasks, the resource and the time that it concerns."""

    rule: str
    message: str
    tasks: tuple[str, ...] = ()
    resource: str | None = None
    time: Number | None = None

    def __str__(self) -> str:
        return self.message


def check(problem: Problem, schedule: Schedule | Result | Entries) -> list[Violation]:
    """Every way in which `schedule` breaks the problem's rules; an empty list if it is valid.

    Given a whole result, it also verifies the values that the result claims.

    >>> import cpmodels as cm
    >>> shop = cm.Builder()
    >>> _ = shop.task("a", 2, "saw"), shop.task("b", 2, "saw")
    >>> clash = [{"task": "a", "start": 0, "end": 2}, {"task": "b", "start": 1, "end": 3}]
    >>> print(*cm.check(shop.build(), clash))
    at time 1, resource 'saw' has capacity 1 but 2 is needed by 'a', 'b'
    """
    require_problem(problem)
    if isinstance(schedule, Result):
        return _check_result(problem, schedule)
    if not isinstance(schedule, Schedule):
        schedule = Schedule(schedule)
    runs = runs_of(problem, schedule)
    rules = [_durations, _windows, _precedences, _capacities, _budgets, _exclusive_jobs]
    found = [*_entries(problem, schedule), *(v for rule in rules for v in rule(problem, runs))]
    return found or list(_limits(problem, schedule))


def _check_result(problem: Problem, result: Result) -> list[Violation]:
    if result.schedule is None:
        raise InputError(f"the result has no schedule to check: its status is {result.status}")
    return check(problem, result.schedule) or list(_claims(problem, result, result.schedule))


def _claims(problem: Problem, result: Result, schedule: Schedule) -> Iterator[Violation]:
    actual = measure(problem, schedule)
    minimised = result.minimised or problem.objective
    if not weights_of(minimised).keys() <= actual.keys():
        actual = measure(problem.replace(objective=minimised), schedule)
    actual["objective"] = value = objective_value(minimised, actual)
    for name, claimed in {**result.criteria, "objective": result.objective}.items():
        if claimed is not None and name in actual and claimed != actual[name]:
            message = f"the result gives {name} {show(claimed)}, but it is {show(actual[name])}"
            yield Violation(rule="claim", message=message)
    if result.bound is not None and result.bound > value:
        message = f"the result's bound {show(result.bound)} is above its objective {show(value)}"
        yield Violation(rule="claim", message=message)


def _entries(problem: Problem, schedule: Schedule) -> Iterator[Violation]:
    modes = {task.name: len(task.modes) for task in problem.tasks}
    counts = Counter(entry.task for entry in schedule)
    for name in modes:
        if counts[name] == 0:
            yield _about(name, "missing", "is not scheduled")
        elif counts[name] > 1:
            yield _about(name, "duplicate", f"is scheduled {counts[name]} times")
    for entry in schedule:
        if entry.task not in modes:
            yield _about(entry.task, "unknown", "is not in the problem", entry.start)
        elif not 0 <= entry.mode < modes[entry.task]:
            fault = f"has no mode {entry.mode}; its modes count from 0 to {modes[entry.task] - 1}"
            yield _about(entry.task, "mode", fault, entry.start)


def _durations(problem: Problem, runs: dict[str, Run]) -> Iterator[Violation]:
    for name, run in runs.items():
        if run.end - run.start != run.mode.duration:
            span = f"runs from {show(run.start)} to {show(run.end)}"
            yield _about(name, "duration", f"{span} but takes {show(run.mode.duration)}", run.start)


def _windows(problem: Problem, runs: dict[str, Run]) -> Iterator[Violation]:
    jobs = {job.name: job for job in problem.jobs}
    for name, (task, _, start, end) in runs.items():
        job = jobs[task.job] if task.job else task
        if start < (release := max(task.release, job.release)):
            fault = f"starts at {show(start)}, before its release at {show(release)}"
            yield _about(name, "release", fault, start)
        missed = [time for time in (task.deadline, job.deadline) if time is not None and time < end]
        if missed:
            fault = f"ends at {show(end)}, after its deadline {show(min(missed))}"
            yield _about(name, "deadline", fault, end)


def _precedences(problem: Problem, runs: dict[str, Run]) -> Iterator[Violation]:
    for arc in problem.precedences:
        if arc.before not in runs or arc.after not in runs:
            continue
        first, _, second = arc.type.split("_")
        earlier, later = getattr(runs[arc.before], first), getattr(runs[arc.after], second)
        if fault := _lag_fault(arc, later - earlier):
            yield Violation(
                rule="precedence",
                message=f"task {arc.after!r} {second}s at {show(later)}, "
                f"{fault} {arc.before!r} {first}s at {show(earlier)}",
                tasks=(arc.before, arc.after),
                time=later,
            )


def _lag_fault(arc: Precedence, lag: Number) -> str | None:
    if lag < arc.min_lag:
        return f"less than {show(arc.min_lag)} after" if arc.min_lag else "before"
    if arc.max_lag is not None and lag > arc.max_lag:
        return f"more than {show(arc.max_lag)} after"
    return None


def _capacities(problem: Problem, runs: dict[str, Run]) -> Iterator[Violation]:
    demands = users(runs.values())
    for resource in problem.resources:
        if resource.kind == "consumable" or allows_overtime(problem, resource):
            continue
        for time, _, load, capacity, tasks in _overloads(resource, demands[resource.name]):
            yield Violation(
                rule="capacity",
                message=f"at time {show(time)}, resource {resource.name!r} has capacity "
                f"{show(capacity)} but {show(load)} is needed by {_listed(tuple(tasks))}",
                tasks=tuple(tasks),
                resource=resource.name,
                time=time,
            )


def _budgets(problem: Problem, runs: dict[str, Run]) -> Iterator[Violation]:
    limited = [resource for resource in problem.resources if resource.budget is not None]
    demands = users(runs.values() if limited else ())
    for resource in limited:
        if (total := consumed(resource, demands[resource.name])) > (budget := resource.budget or 0):
            tasks = tuple(run.task.name for run, _ in demands[resource.name])
            yield Violation(
                rule="budget",
                message=f"resource {resource.name!r} has a budget of {show(budget)} "
                f"but {show(total)} is consumed by {_listed(tasks)}",
                tasks=tasks,
                resource=resource.name,
            )


def _exclusive_jobs(problem: Problem, runs: dict[str, Run]) -> Iterator[Violation]:
    members = defaultdict(list)
    for run in runs.values():
        members[run.task.job].append((run, 1))
    for job in (job for job in problem.jobs if job.exclusive):
        for clash in _overloads(Resource(name=job.name), members[job.name]):
            time, tasks = clash.start, tuple(clash.tasks)
            message = (
                f"at time {show(time)}, {_listed(tasks)} of exclusive job {job.name!r} overlap"
            )
            yield Violation(rule="exclusive", message=message, tasks=tasks, time=time)


def _limits(problem: Problem, schedule: Schedule) -> Iterator[Violation]:
    values = measure(problem, schedule) if problem.limits else {}
    for name, limit in problem.limits.items():
        if values[name] > limit:
            message = f"{name} is {show(values[name])}, above its limit {show(limit)}"
            yield Violation(rule="limit", message=message)


def _overloads(resource: Resource, demands: Iterable[tuple[Run, Number]]) -> Iterator[Stretch]:
    """The stretches above capacity, but not those in which an overload merely eases."""
    excess: Number = 0
    for stretch in stretches(resource, demands):
        before, excess = excess, stretch.load - stretch.capacity
        if excess > 0 and excess >= before:
            yield stretch


def _about(task: str, rule: str, fault: str, time: Number | None = None) -> Violation:
    return Violation(rule=rule, message=f"task {task!r} {fault}", tasks=(task,), time=time)


def _listed(tasks: tuple[str, ...], most: int = 8) -> str:
    shown = ", ".join(map(repr, tasks[:most]))
    return shown if len(tasks) <= most else f"{shown} and {len(tasks) - most} more"
