"""The rules of the common description, as the checker applies them."""

from bisect import bisect_left, bisect_right
from collections import Counter, defaultdict
from collections.abc import Iterator
from itertools import filterfalse, pairwise, takewhile

from cpmodels.base.errors import listed
from cpmodels.base.numbers import Number, show
from cpmodels.checking import batches, groups, machine_orders, pools, setters, shop_rules, stocks
from cpmodels.checking.load import Demands, Stretch, demands_of, peak, stretches
from cpmodels.checking.placement import (
    UNPLACED,
    Placement,
    PreemptivePlacement,
    ShopRulePlacement,
    placement_of,
)
from cpmodels.checking.violation import Violation, about
from cpmodels.problems.parts import Precedence
from cpmodels.problems.problem import Problem, allows_overtime
from cpmodels.problems.resources import Resource
from cpmodels.results.entries import Entry
from cpmodels.results.schedule import Schedule

_RICH_RULES = [
    pools.assignments,
    stocks.levels,
    batches.batches,
    groups.selections,
    groups.shared_resources,
    machine_orders.forbidden_neighbours,
    machine_orders.idle_times,
    machine_orders.consecutive_tasks,
    machine_orders.job_orders,
    setters.setup_times,
]


def violations(problem: Problem, schedule: Schedule) -> list[Violation]:
    schedule = shop_rules.with_pieces_joined(problem, schedule)
    placement = placement_of(problem, schedule)
    complete = len(placement.placed) == len(schedule) == len(problem.tasks)
    found = [] if complete else list(_entries(problem, schedule))
    found += _operators(problem, schedule)
    found += (
        _work(problem, placement)
        if isinstance(placement, PreemptivePlacement)
        else _durations(problem, placement)
    )
    rules = [
        _windows,
        shop_rules.pins,
        _precedences,
        _resources,
        shop_rules.setups,
        _exclusive_jobs,
    ]
    found += [violation for rule in rules for violation in rule(problem, placement)]
    if problem._rich_rule and isinstance(placement, ShopRulePlacement):
        return found + [each for rule in _RICH_RULES for each in rule(problem, placement)]
    return found + list(_needless_fields(schedule))


def _needless_fields(schedule: Schedule) -> Iterator[Violation]:
    columns = schedule._columns
    for field, rule in [("assigned", "pool"), ("setup_start", "setup")]:
        for task, value in zip(columns["task"], columns[field], strict=True):
            if value is not None and value != {}:
                yield about(task, rule, f"has {field!r}, for which the problem has no use")


def _entries(problem: Problem, schedule: Schedule) -> Iterator[Violation]:
    modes = {task.name: len(task.modes) for task in problem.tasks}
    counts = Counter(entry.task for entry in schedule)
    for name in modes:
        if counts[name] == 0 and not problem._columns.optional[problem._columns.number[name]]:
            yield about(name, "missing", "is not scheduled")
        elif counts[name] > 1 and not problem._interruptible:
            yield about(name, "duplicate", f"is scheduled {counts[name]} times")
    for entry in schedule:
        if entry.task not in modes:
            yield about(entry.task, "unknown", "is not in the problem", entry.start)
        elif not 0 <= entry.mode < modes[entry.task]:
            fault = f"has no mode {entry.mode}; its modes count from 0 to {modes[entry.task] - 1}"
            yield about(entry.task, "mode", fault, entry.start)


def _durations(problem: Problem, placement: Placement) -> Iterator[Violation]:
    tasks, batched = problem._columns, batches.batched_tasks(problem, placement)
    for task in filterfalse(batched.__contains__, placement.placed):
        start, end, duration = (
            placement.start[task],
            placement.end[task],
            tasks.duration[placement.mode[task]],
        )
        if isinstance(placement, ShopRulePlacement) and problem.tasks[task].pausable and duration:
            if paused := shop_rules.pause_fault(placement, task):
                yield about(tasks.name[task], "duration", paused, start)
        elif end - start != duration:
            fault = f"runs from {show(start)} to {show(end)} but takes {show(duration)}"
            yield about(tasks.name[task], "duration", fault, start)


def _work(problem: Problem, pieces: PreemptivePlacement) -> Iterator[Violation]:
    for entries in filter(None, pieces.of_task):
        name = entries[0].task
        for entry in entries:
            takes_time = bool(pieces.mode_of(entry).duration)
            if entry.end < entry.start or takes_time != (entry.start < entry.end):
                fault = f"has a piece from {show(entry.start)} to {show(entry.end)}"
                cause = "which is no length" if takes_time else "but takes no time"
                yield about(name, "duration", f"{fault}, {cause}", entry.start)
        for one, other in pairwise(entries):
            if other.start < one.end:
                yield about(name, "overlap", f"runs twice at {show(other.start)}", other.start)
        if (done := sum(map(pieces.share, entries))) != 1:
            fault = f"gets {show(done)} of its work done, not exactly all"
            yield about(name, "duration", fault, entries[0].start)


def _operators(problem: Problem, schedule: Schedule) -> Iterator[Violation]:
    if not (problem.operators or any(schedule._columns["operator"])):
        return
    turns: dict[str, list[Entry]] = {each.name: [] for each in problem.operators or ()}
    for entry in schedule:
        if entry.operator in turns:
            turns[entry.operator].append(entry)
        elif entry.operator:
            fault = f"has the operator {entry.operator!r}, who is not in the problem"
            yield about(entry.task, "operator", fault, entry.start)
        elif turns and entry.start < entry.end:
            fault = f"has no operator at {show(entry.start)}"
            yield about(entry.task, "operator", fault, entry.start)
    for name, entries in turns.items():
        for clash in _overloads(Resource(name=name), demands_of((each, 1) for each in entries)):
            time, tasks = clash.start, tuple(clash.tasks)
            message = f"at time {show(time)}, operator {name!r} works on {listed(tasks)} at once"
            yield Violation(rule="operator", message=message, tasks=tasks, time=time)


def _windows(problem: Problem, placement: Placement) -> Iterator[Violation]:
    tasks = problem._columns
    of_job: dict[str | None, tuple[Number, Number | None]] = {None: (0, None)}
    of_job |= {job.name: (job.release, job.deadline) for job in problem.jobs}
    for task in placement.placed:
        start, end, own = placement.start[task], placement.end[task], tasks.deadline[task]
        release, deadline = of_job[tasks.job[task]]
        if start < release or start < tasks.release[task]:
            release = max(release, tasks.release[task])
            fault = f"starts at {show(start)}, before its release at {show(release)}"
            yield about(tasks.name[task], "release", fault, start)
        if deadline is None or (own is not None and own < deadline):
            deadline = own
        if deadline is not None and deadline < end:
            fault = f"ends at {show(end)}, after its deadline {show(deadline)}"
            yield about(tasks.name[task], "deadline", fault, end)


def _precedences(problem: Problem, placement: Placement) -> Iterator[Violation]:
    number, times = problem._columns.number, {"start": placement.start, "end": placement.end}
    for arc in problem._arcs:
        before, after = number[arc.before], number[arc.after]
        if UNPLACED in (placement.mode[before], placement.mode[after]):
            continue
        first, _, second = arc.type.split("_")
        earlier, later = times[first][before], times[second][after]
        lag = later - earlier
        if arc.working_time_of and isinstance(placement, ShopRulePlacement):
            lag = _working_lag(placement, arc, earlier, later)
        if fault := _lag_fault(arc, lag):
            yield Violation(
                rule="precedence",
                message=f"task {arc.after!r} {second}s at {show(later)}, "
                f"{fault} {arc.before!r} {first}s at {show(earlier)}",
                tasks=(arc.before, arc.after),
                time=later,
            )


def _working_lag(
    placement: ShopRulePlacement, arc: Precedence, earlier: Number, later: Number
) -> Number:
    """Two events in one break are still in the wrong order, unless the lag may be negative."""
    spans = placement.open_spans({str(arc.working_time_of): 1}, *sorted([earlier, later]))
    worked = sum(until - since for since, until in spans)
    return worked if earlier <= later else -worked if arc.min_lag < 0 else later - earlier


def _lag_fault(arc: Precedence, lag: Number) -> str | None:
    clock = f" of the working time of {arc.working_time_of!r}" if arc.working_time_of else ""
    if lag < arc.min_lag:
        return f"less than {show(arc.min_lag)}{clock} after" if arc.min_lag else "before"
    if arc.max_lag is not None and lag > arc.max_lag:
        return f"more than {show(arc.max_lag)}{clock} after"
    return None


def _resources(problem: Problem, placement: Placement) -> Iterator[Violation]:
    for resource in problem._resources:
        if resource.kind == "renewable" and not allows_overtime(problem, resource):
            yield from _capacity(problem, resource, placement.held(resource))
        elif resource.overtime_limit is not None:
            yield from _capacity(
                problem, resource, placement.held(resource), resource.overtime_limit
            )
        if resource.unattended:
            yield from _attendance(resource, placement.demands(resource))
        yield from _budget(resource, placement)


def _capacity(
    problem: Problem, resource: Resource, demands: Demands, overtime: Number = 0
) -> Iterator[Violation]:
    more = f" and {show(overtime)} in overtime" if overtime else ""
    for time, _, load, capacity, tasks in _overloads(resource, demands, overtime):
        yield Violation(
            rule="capacity",
            message=f"at time {show(time)}, resource {resource.name!r} has capacity "
            f"{show(capacity)}{more} but {show(load)} is needed by {listed(tuple(tasks))}",
            tasks=tuple(filter(problem._columns.number.__contains__, tasks)),
            resource=resource.name,
            time=time,
        )


def _attendance(resource: Resource, demands: Demands) -> Iterator[Violation]:
    last = max(demands.end, default=0)
    periods = [
        span
        for absence in resource.unattended
        for span in takewhile(lambda span: span[0] < last, absence.spans())
    ]
    for event, times in [("start", demands.start), ("end", demands.end)]:
        order = sorted(range(len(times)), key=times.__getitem__)
        for since, until in periods:
            first = bisect_right(order, since, key=times.__getitem__)
            inside = slice(first, bisect_left(order, until, key=times.__getitem__))
            for task, time in ((demands.task[at], times[at]) for at in order[inside]):
                yield Violation(
                    rule="unattended",
                    message=f"task {task!r} {event}s at {show(time)}, but resource "
                    f"{resource.name!r} is unattended from {show(since)} to {show(until)}",
                    tasks=(task,),
                    resource=resource.name,
                    time=time,
                )
            del order[inside]  # Periods that overlap make one fault, not several.


def _budget(resource: Resource, placement: Placement) -> Iterator[Violation]:
    if resource.budget is not None and (total := placement.consumed(resource)) > resource.budget:
        tasks = tuple(dict.fromkeys(placement.demands(resource).task))
        yield Violation(
            rule="budget",
            message=f"resource {resource.name!r} has a budget of {show(resource.budget)} "
            f"but {show(total)} is consumed by {listed(tasks)}",
            tasks=tasks,
            resource=resource.name,
        )


def _exclusive_jobs(problem: Problem, placement: Placement) -> Iterator[Violation]:
    members = defaultdict(list)
    exclusive = [job for job in problem.jobs if job.exclusive]
    for task in placement.placed if exclusive else ():
        members[problem._columns.job[task]].append(task)
    for job in exclusive:
        demands = placement.of(members[job.name], [1] * len(members[job.name]))
        for clash in _overloads(Resource(name=job.name), demands):
            time, tasks = clash.start, tuple(clash.tasks)
            message = f"at time {show(time)}, {listed(tasks)} of exclusive job {job.name!r} overlap"
            yield Violation(rule="exclusive", message=message, tasks=tasks, time=time)


def _overloads(resource: Resource, demands: Demands, overtime: Number = 0) -> Iterator[Stretch]:
    """The stretches above capacity, but not those in which an overload merely eases."""
    if not resource.calendar and peak(demands) <= resource.capacity:
        return
    excess: Number = 0
    for stretch in stretches(resource, demands):
        before, excess = excess, stretch.load - stretch.capacity - overtime
        if excess > 0 and excess >= before:
            yield stretch
