"""The rules and the criteria of the batch laboratory, as the checker applies them."""

from bisect import bisect_left, bisect_right
from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping
from itertools import pairwise
from operator import itemgetter

from cpmodels.base.errors import listed
from cpmodels.base.numbers import Number, show
from cpmodels.checking.load import Demands, stretches
from cpmodels.checking.violation import Violation
from cpmodels.problems.batch_lab import MANUAL_STEPS, BatchLab, manual_steps
from cpmodels.problems.experiments import Experiment, experiments_of
from cpmodels.problems.resources import Resource
from cpmodels.results.entries import Batch
from cpmodels.results.schedule import Schedule

Experiments = Mapping[str, Experiment]

_TIMES = [name for name in Batch.model_fields if name.endswith(("_start", "_end"))]


class _DaysOff:
    """The days off. Those that touch are merged, so Saturday midnight is no working time."""

    def __init__(self, lab: BatchLab) -> None:
        self._spans: list[list[Number]] = []
        for start, end in sorted(span for period in lab.days_off for span in period.spans()):
            if self._spans and start <= self._spans[-1][1]:
                self._spans[-1][1] = max(self._spans[-1][1], end)
            elif start < end:
                self._spans.append([start, end])

    def during(self, since: Number, until: Number) -> list[list[Number]]:
        first = bisect_right(self._spans, since, key=itemgetter(1))
        return self._spans[first : bisect_left(self._spans, until, key=itemgetter(0))]

    def working_time(self, since: Number, until: Number) -> Number:
        off = sum(min(end, until) - max(start, since) for start, end in self.during(since, until))
        return until - since - off


def violations(lab: BatchLab, schedule: Schedule[Batch]) -> Iterator[Violation]:
    experiments, days_off = experiments_of(lab), _DaysOff(lab)
    yield from _each_once(experiments, schedule)
    for batch in schedule:
        faults = [*_contents(lab, experiments, batch), *_times(lab, days_off, batch)]
        yield from (_violation(batch, rule, fault) for rule, fault in faults)
    yield from _precedences(experiments, schedule)
    yield from _bars(schedule)
    yield from _crews(lab, days_off, schedule)


def _each_once(experiments: Experiments, schedule: Schedule[Batch]) -> Iterator[Violation]:
    counts = Counter(name for batch in schedule for name in batch.experiments)
    for name in {**experiments, **counts}:
        if name not in experiments:
            rule, fault = "unknown", "is not in the problem"
        elif counts[name] > 1:
            rule, fault = "duplicate", f"is scheduled {counts[name]} times"
        elif not counts[name]:
            rule, fault = "missing", "is not scheduled"
        else:
            continue
        yield Violation(rule=rule, message=f"experiment {name!r} {fault}", tasks=(name,))


def _contents(lab: BatchLab, experiments: Experiments, batch: Batch) -> Iterator[tuple[str, str]]:
    if not 1 <= batch.bar <= lab.bars:
        yield "bar", f"is on no bar: they count from 1 to {lab.bars}"
    if not 1 <= len(batch.experiments) <= lab.capacity:
        yield "capacity", f"holds {len(batch.experiments)} experiments, not 1 to {lab.capacity}"
    known = [experiments[name] for name in batch.experiments if name in experiments]
    if other := next((each for each in known if each.family != known[0].family), None):
        pair = f"{known[0].name!r} and {other.name!r}"
        yield "compatibility", f"mixes {pair}, which differ in duration or temperature"
    elif known and (cooked := batch.cook_end - batch.cook_start) != known[0].family.duration:
        yield "duration", f"cooks for {show(cooked)}, not {show(known[0].family.duration)}"


def _times(lab: BatchLab, days_off: _DaysOff, batch: Batch) -> Iterator[tuple[str, str]]:
    times = [(name, getattr(batch, name)) for name in _TIMES]
    for (earlier, since), (name, time) in pairwise([("time", 0), *times]):
        if time < since:
            yield "order", f"has {name} {show(time)}, before {earlier} {show(since)}"
        for start, end in days_off.during(time, time):
            off = f"within the days off from {show(start)} to {show(end)}"
            yield "day_off", f"has {name} {show(time)}, {off}"
    for name, step in zip(MANUAL_STEPS, manual_steps(lab), strict=True):
        start, end = getattr(batch, f"{name}_start"), getattr(batch, f"{name}_end")
        if start <= end and (worked := days_off.working_time(start, end)) != step.duration:
            needed = show(step.duration)
            yield "duration", f"has {show(worked)} of working time to {name}, not {needed}"


def _precedences(experiments: Experiments, schedule: Schedule[Batch]) -> Iterator[Violation]:
    filtered = {name: batch.filter_end for batch in schedule for name in batch.experiments}
    for batch in schedule:
        for name in filter(experiments.__contains__, batch.experiments):
            before = experiments[name].after
            if before is not None and batch.fill_start < filtered.get(before, batch.fill_start):
                yield Violation(
                    rule="precedence",
                    message=f"experiment {name!r} goes into its bar at {show(batch.fill_start)}, "
                    f"before {before!r} has been filtered at {show(filtered[before])}",
                    tasks=(before, name),
                    time=batch.fill_start,
                )


def _bars(schedule: Schedule[Batch]) -> Iterator[Violation]:
    free: dict[int, Number] = defaultdict(int)
    for batch in sorted(schedule, key=lambda batch: batch.fill_start):
        if 0 <= batch.fill_start < free[batch.bar]:
            clean = show(free[batch.bar])
            yield _violation(batch, "overlap", f"comes before the bar is clean at {clean}")
        free[batch.bar] = max(free[batch.bar], batch.wash_end)


def _crews(lab: BatchLab, days_off: _DaysOff, schedule: Schedule[Batch]) -> Iterator[Violation]:
    for name, step in zip(MANUAL_STEPS, manual_steps(lab), strict=True):
        if step.crews is None:
            continue
        starts, ends = (schedule._columns[f"{name}_{side}"] for side in ("start", "end"))
        demands = Demands(list(map(str, range(len(starts)))), starts, ends, [1] * len(starts))
        for start, end, load, _, batches in stretches(Resource(name=name), demands):
            if load > step.crews and days_off.working_time(start, end):
                bars = [f"bar {schedule[int(at)].bar}" for at in batches]
                yield Violation(
                    rule="crews",
                    message=f"at time {show(start)}, {listed(bars)} need a crew to {name} them, "
                    f"and there {'is' if step.crews == 1 else 'are'} only {step.crews}",
                    resource=name,
                    time=start,
                )


def _violation(batch: Batch, rule: str, fault: str) -> Violation:
    return Violation(
        rule=rule,
        message=f"the batch on bar {batch.bar} from {show(batch.fill_start)} {fault}",
        tasks=batch.experiments,
        resource=f"bar {batch.bar}",
        time=batch.fill_start,
    )


def values(lab: BatchLab, schedule: Schedule[Batch]) -> dict[str, Number]:
    last_wash = {batch.bar: batch.wash_end for batch in sorted(schedule, key=lambda b: b.wash_end)}
    return {
        "makespan": max((batch.filter_end for batch in schedule), default=0),
        "total_completion": sum(completions(lab, schedule).values()),
        "total_bar_time": sum(last_wash.values()),
    }


def completions(lab: BatchLab, schedule: Schedule[Batch]) -> dict[str, Number]:
    """When each product's last experiment has been filtered."""
    experiments = experiments_of(lab)
    return {
        experiments[name].product: batch.filter_end
        for batch in sorted(schedule, key=lambda batch: batch.filter_end)
        for name in batch.experiments
    }
