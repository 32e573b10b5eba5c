"""The lists and the choices from which the decoder starts."""

from collections.abc import Iterator
from heapq import heappop, heappush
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
    """Whether `optional` tasks run, and if it is `thrifty`: charges then come before time."""

    order: Order
    optional: bool = True
    overtime: bool = False
    thrifty: bool = False


def starts_for(data: RichData, order: Order | None) -> Iterator[Start]:
    """The most promising first. Jobs that are placed one by one cannot lock each other out, and
    with one stage after another a machine can wait for all its tasks."""
    orders: list[Order] = ["staggered", "latest_start", "earliest_start", "by_job", "by_stage"]
    if data.shop_rules.awaited or any(link.least < 0 or link.to_end for link in data.lags.links):
        orders.insert(0, orders.pop(orders.index("by_job")))
    wanted = "skipped" in data.objective.criterion
    for thrifty in (False, True) if data.objective.account else (False,):
        for overtime in (False, True) if data.soft else (False,):
            for each in [order] if order else orders:
                for optional in (wanted, not wanted)[: 1 + any(data.optional_tasks.optional)]:
                    yield Start(each, optional, overtime, thrifty)


def prepare(shop: Shop, data: RichData, start: Start) -> None:
    """The shop is laid out in lists."""
    for task, choice in zip(_rows(shop.tasks), _rows(shop.choices), strict=True):
        choice.runs = start.optional or task.left_out == NONE
        choice.overtime, choice.pads = start.overtime, start.order != "earliest_start"
    for attempt in range(_ROUNDS):
        for selection in (each for each in _rows(shop.selections) if not is_kept(shop, each)):
            tasks = shop.items[selection.first_task : selection.end_task]
            firm = [task for task in tasks if shop.tasks[task].left_out == NONE]
            decide(shop, (firm or tasks)[attempt % len(firm or tasks)], True, attempt)
    rule, is_timed = shop.rule[0], any(data.objective.criterion_weight)
    rule.by_duration = rule.by_setup = 0.5
    rule.by_price = 1.0 if is_timed and not start.thrifty else 1e6
    rule.by_burden = 1e3 * start.thrifty
    _set_priorities(rule, data)
    keys = _keys(shop, data, start.order)

    def rank(number: int) -> tuple[int, float, int]:
        """Of tasks that start together the longest goes first, as it may lead a batch."""
        task = shop.tasks[number]
        return task.pinned_by, keys[number] if task.pinned_by == NEVER else 0, -task.shortest

    shop.order[:] = sorted(shop.order, key=rank)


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
