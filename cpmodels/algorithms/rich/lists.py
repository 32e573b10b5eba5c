"""The lists and the choices from which the decoder starts."""

from collections.abc import Iterator
from heapq import heappop, heappush
from itertools import product
from math import inf
from typing import Any, Literal, NamedTuple, TypeAlias

from cpmodels.algorithms.arrays import NEVER, NONE
from cpmodels.algorithms.rich.selections import decide, is_kept
from cpmodels.algorithms.rich.tables import Rule, Shop
from cpmodels.algorithms.scales import is_a_maximum, typical_duration
from cpmodels.translators.parts.network import Network
from cpmodels.translators.variants.rich_shop import RichData

Order: TypeAlias = Literal["staggered", "earliest_start", "latest_start", "by_job", "by_stage"]

_FLOW_FACTOR = 1.5  # How much longer a job takes than its work, in a shop that flows well.
_ROUNDS = 3


class Start(NamedTuple):
    """A way to begin.

    Attributes:
        thrift: How much the charges of a mode or a member count against its end.
        most_wait: In typical durations, between two tasks of a job.
        just_in_time: No task starts before it has to.
        optional: Whether tasks run that need not.
    """

    thrift: float
    overtime: bool
    most_wait: float
    just_in_time: bool
    order: Order
    optional: bool


def starts_for(data: RichData, order: Order | None) -> Iterator[Start]:
    """The most promising first, and then those that differ from it in the fewest ways. Jobs that
    are placed one by one cannot lock each other out, and with one stage after another a machine
    can wait for all its tasks."""
    criteria, wanted = data.objective.criterion, "skipped" in data.objective.criterion
    orders: list[Order] = ["staggered", "latest_start", "earliest_start", "by_job", "by_stage"]
    has_most_lags = any(link.least < 0 or link.to_end for link in data.lags.links)
    if data.shop_rules.awaited or has_most_lags or "total_span" in criteria:
        orders.insert(0, orders.pop(orders.index("by_job")))
    ways: list[list[Any]] = [
        [1, 1e3, 1e-3] if data.objective.account else [1],
        [False, True] if data.soft else [False],
        [0.01, 1, 4, inf] if "total_span" in criteria else [inf],
        [False, True] if "total_earliness" in criteria else [False],
        [order] if order else orders,
        [wanted, not wanted] if any(data.optional_tasks.optional) else [True],
    ]
    for numbered in sorted(
        product(*map(enumerate, ways)), key=lambda x: sum(at > 0 for at, _ in x)
    ):
        yield Start(*(way for _, way in numbered))


def prepare(shop: Shop, data: RichData, start: Start) -> None:
    """The shop is laid out in lists."""
    for task, choice in zip(_rows(shop.tasks), _rows(shop.choices), strict=True):
        choice.runs = start.optional or task.left_out == NONE
        choice.overtime, choice.pads = start.overtime, start.order != "earliest_start"
        choice.not_before = max(task.due, 0) * (
            start.just_in_time and shop.jobs[task.job].due < NEVER
        )
    _mend_selections(shop)
    shop.banned[:] = [option.unusable for option in _rows(shop.options)]
    for resource, most in zip(
        data.rich_criteria.criterion_resource, data.objective.term_most, strict=False
    ):
        if resource != NONE:
            shop.ceiling[resource] = most
    rule = shop.rule[0]
    rule.by_duration = rule.by_setup = 0.5
    rule.by_price = rule.by_burden = start.thrift
    rule.most_wait = start.most_wait * typical_duration(data)
    _set_priorities(rule, data)
    keys = _keys(shop, data, start.order)

    def rank(number: int) -> tuple[int, float, int]:
        """Of tasks that start together the longest goes first, as it may lead a batch."""
        task = shop.tasks[number]
        return task.pinned_by, keys[number] if task.pinned_by == NEVER else 0, -task.shortest

    shop.order[:] = sorted(range(data.size), key=rank)


def _mend_selections(shop: Shop) -> None:
    for attempt in range(_ROUNDS):
        for selection in (each for each in _rows(shop.selections) if not is_kept(shop, each)):
            tasks = shop.items[selection.first_task : selection.end_task]
            own = [task for task in tasks if shop.tasks[task].left_out == NONE] or tasks
            decide(shop, own[attempt % len(own)], True, attempt)


def _set_priorities(rule: Rule, data: RichData) -> None:
    """For the makespan, the job with the most work left goes first, and otherwise the least."""
    typical, is_maximum = typical_duration(data), is_a_maximum(data)
    rule.patience, rule.for_setup, rule.for_duration = 0.2 * typical, 4 / typical, 0.6
    rule.for_weight, rule.for_work_left = (0.0, -2.0) if is_maximum else (1.5, 0.4)
    rule.for_slack = 0.1 / typical


def _keys(shop: Shop, data: RichData, order: Order) -> list[float]:
    tasks, network = _rows(shop.tasks), ordering_network(shop)
    shortest = [task.shortest for task in tasks]
    heads = network.heads(shortest, [task.release for task in tasks])
    if order == "earliest_start":
        return [*heads]
    if order == "latest_start":
        return [max(task.due, head) for task, head in zip(tasks, heads, strict=True)]
    since, depth = _job_starts(shop, data, heads), network.heads([1] * data.size)
    if order == "staggered":
        first = [min(heads[task] for task in own) for own in data.rich_criteria.tasks]
        return [
            since[x.job] + _FLOW_FACTOR * (head - first[x.job])
            for x, head in zip(tasks, heads, strict=True)
        ]
    place = {job: at for at, job in enumerate(sorted(range(len(since)), key=since.__getitem__))}
    if order == "by_job":
        return [place[task.job] * data.size + own for task, own in zip(tasks, depth, strict=True)]
    return [own * data.size + place[task.job] for task, own in zip(tasks, depth, strict=True)]


def _job_starts(shop: Shop, data: RichData, heads: list[int]) -> list[float]:
    """The most urgent job that is there enters when the busiest resource can take its share."""
    jobs, tasks = data.rich_criteria.tasks, _rows(shop.tasks)
    work = [sum(tasks[task].shortest for task in own) for own in jobs]
    pace = (data.least_makespan - min(heads, default=0)) / max(sum(work), 1)
    arrivals = sorted(
        ((min(heads[t] for t in own), job) for job, own in enumerate(jobs)), reverse=True
    )
    since, time, waiting = [0.0] * len(jobs), 0.0, list[tuple[int, int]]()
    while arrivals or waiting:
        time = time if waiting else max(time, arrivals[-1][0])
        while arrivals and arrivals[-1][0] <= time:
            job = arrivals.pop()[1]
            heappush(waiting, (min(tasks[task].due for task in jobs[job]), job))
        since[job := heappop(waiting)[1]] = time
        time += pace * work[job]
    return since


def ordering_network(shop: Shop) -> Network:
    links = _rows(shop.links)
    own = (
        (at, links[task.first_link : task.end_link]) for at, task in enumerate(_rows(shop.tasks))
    )
    return Network(len(shop.tasks), ((x.other, at) for at, each in own for x in each if x.orders))


def _rows(rows: Any) -> list[Any]:
    return list(rows)
