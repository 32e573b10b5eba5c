"""Lays out the jobs and the tasks, with their links and their priorities."""

from collections import Counter
from collections.abc import Sequence
from itertools import chain, compress
from math import log

from cpmodels.algorithms.arrays import NEVER, NONE
from cpmodels.algorithms.rich import tables as t
from cpmodels.algorithms.rich.layout.draft import Draft, row
from cpmodels.translators.parts.lags import Link, blocks_of
from cpmodels.translators.parts.network import Network
from cpmodels.translators.parts.shop_rules import FREE
from cpmodels.translators.variants.rich_shop import RichData

_LARGE, _LOOKBACK = 1000, 40  # With more tasks, gaps that lie far back are left unfilled.


def add_tasks(draft: Draft) -> None:
    data, shop, jobs = draft.data, draft.shop, draft.data.objective.jobs
    for job, tasks in enumerate(data.rich_criteria.tasks):
        weight = jobs.job_weight[job] if jobs.closers else 1
        due = jobs.job_due[job] if jobs.closers and jobs.job_has_due[job] else NEVER
        shop.jobs.append(row(t.Job, weight=weight, due=due))
        draft.attach(shop.jobs[-1], "task", tasks)
    shop.tasks.extend(_task(data, task) for task in data.tasks)
    shop.choices.extend(row(t.Choice, runs=True) for _ in data.tasks)
    shop.order.extend(data.tasks)
    _add_padding(draft)


def _task(data: RichData, task: int) -> t.Task:
    left_out, modes = data.left_out(task), data.modes(task)
    return row(
        t.Task,
        release=max(data.earliest[task], data.optional_tasks.run_release[task]),
        latest=data.latest[task],
        pin=data.shop_rules.pinned_start[task],
        setup_release=data.setters.setup_release[task],
        setup_pin=data.setters.setup_pin[task],
        booked=NONE,
        shortest=min(data.duration[mode] for mode in modes if mode != left_out),
        job=data.rich_criteria.task_job[task],
        family=data.batches.batch_family[task],
        pauses=task in data.pausing,
        left_out=NONE if left_out is None else left_out,
        first_mode=modes.start,
        end_mode=modes.stop - (left_out is not None),
        place=NONE,
    )


def _add_padding(draft: Draft) -> None:
    """A batch may be planned too long if it does no harm that it then ends sooner. One that is
    pinned is not."""
    data, tasks = draft.data, draft.shop.tasks
    if data.batched.isdisjoint(data.held_up() | data.pausing):
        longest: Counter[int] = Counter()
        for mode in chain.from_iterable(map(data.demands.modes_on, data.batches.oven)):
            family = tasks[data.owner[mode]].family
            longest[family] = max(longest[family], data.duration[mode])
        for task in map(tasks.__getitem__, data.batched):
            task.longest_in_family = longest[task.family] if task.pin == FREE else 1


def add_links(draft: Draft) -> Network:
    """Returns those that order their tasks."""
    data = draft.data
    links = [*data.links, *data.side_lags.links]
    clocks = [*[NONE] * len(data.links), *data.side_lags.side_clock]
    ordering = _ordering(data.size, links)
    own: list[list[t.Link]] = [[] for _ in data.tasks]
    for link, clock, orders in zip(links, clocks, ordering, strict=True):
        lag = dict(zip(("from_end", "to_end", "least"), link[2:], strict=True), clock=clock)
        own[link.after].append(
            row(t.Link, other=link.before, is_incoming=True, orders=orders, **lag)
        )
        if not orders:
            own[link.before].append(row(t.Link, other=link.after, **lag))
    for task, rows in zip(draft.shop.tasks, own, strict=True):
        draft.attach(task, "link", rows, "links")
    return Network(data.size, (link[:2] for link in compress(links, ordering)))


def _ordering(size: int, links: Sequence[Link]) -> list[bool]:
    """Whether each link may order its tasks: it is on no cycle, or points forward in time and is on
    no cycle of such links."""

    def parting(some: Sequence[Link]) -> set[Link]:
        block = {task: at for at, tasks in enumerate(blocks_of(size, some)) for task in tasks}
        return {link for link in some if block[link.before] != block[link.after]}

    found = parting(links)
    if not found.issuperset(links):
        found |= parting([x for x in links if x.least >= 0 and (x.from_end or not x.to_end)])
    return [link in found for link in links]


def add_priorities(draft: Draft, network: Network) -> None:
    tasks = draft.shop.tasks
    shortest = [task.shortest for task in tasks]
    pins = [-NEVER if task.pin == FREE else -task.pin - task.shortest for task in tasks]
    tails = zip(network.tails(shortest), network.tails(shortest, pins), strict=True)
    for task, (tail, before_a_pin) in zip(tasks, tails, strict=True):
        job, work = draft.shop.jobs[task.job], task.shortest + tail
        pinned_by = max(-before_a_pin - task.shortest, task.release)
        task.pinned_by = pinned_by if pinned_by < NEVER // 2 else NEVER
        task.due = min(task.latest - task.shortest, job.due - work, task.pinned_by)
        task.urgency, task.work_left = log(job.weight + 0.01), log(work + 1)
        task.looks_back = _LOOKBACK * (len(tasks) > _LARGE and task.pinned_by == NEVER)
        task.work = log(task.shortest + 1)
