"""Lays out what ties tasks together: sharings, holds, selections, pairs, stays and job orders."""

from collections import defaultdict
from itertools import chain, groupby
from typing import Any

from cpmodels.algorithms.arrays import NONE
from cpmodels.algorithms.rich import tables as t
from cpmodels.algorithms.rich.layout.draft import Draft, row
from cpmodels.algorithms.rich.tables import CLAIM, ENROLS
from cpmodels.translators.parts.network import Network
from cpmodels.translators.parts.sharing import Sharing
from cpmodels.translators.variants.rich_shop import RichData


def add_sharings(draft: Draft) -> set[int]:
    """Returns the options that they rule out."""
    data, resources = draft.data, draft.shop.resources
    for (is_same, _), rules in groupby(data.sharings.rules, lambda rule: rule[:2]):
        group, own = draft.resource() if is_same else NONE, list(rules)
        for rule in own:
            sharing = draft.resource(group=group)
            for mode in chain.from_iterable(modes for _, modes in rule.claims):
                draft.use(mode, CLAIM, sharing)
        for task, _ in own[0].claims if is_same else ():
            resources[group].first_sharing, resources[group].end_sharing = group + 1, len(resources)
            draft.shop.tasks[task].has_favourites = True
            for mode in data.modes(task):
                draft.use(mode, ENROLS, group)
    return {mode for rule in data.sharings.rules for mode in _ruled_out(data, rule)}


def _ruled_out(data: RichData, rule: Sharing) -> list[int]:
    """Those that take what a task that always runs cannot share, or must have for itself."""
    firm = (claim for claim in rule.claims if not data.optional_tasks.optional[claim[0]])
    rivals = {
        task for task, modes in firm if modes == ([] if rule.is_same else [*data.modes(task)])
    }
    return [mode for task, modes in rule.claims if rivals - {task} for mode in modes]


def add_groups(draft: Draft) -> None:
    data, shop = draft.data, draft.shop
    own: dict[str, list[list[Any]]] = defaultdict(lambda: [[] for _ in data.tasks])

    def add(name: str, groups: list[t.Group], tasks: list[int], **fields: int) -> None:
        for task in tasks:
            own[name][task].append(len(groups))
        groups.append(row(t.Group, **fields))
        draft.attach(groups[-1], "task", tasks)

    for resource, amount, tasks in data.holds:
        add("hold", shop.holds, tasks, resource=resource, amount=amount)
    for rule, tasks in data.optional_tasks.selections:
        add("selection", shop.selections, tasks, rule=rule)
    for machine, first, second in data.neighbours.pairs:
        own["pair"][first].append(row(t.Pair, machine=machine, other=second))
        own["pair"][second].append(row(t.Pair, machine=machine, other=first, follows=True))
    for task, other in dict.fromkeys((a, b) for a in data.tasks for b in data.shop_rules.awaits[a]):
        own["awaited"][task].append(other)
        own["blocker"][other].append(task)
    for name, by_task in own.items():
        for task_row, rows in zip(shop.tasks, by_task, strict=True):
            draft.attach(task_row, name, rows, "pairs" if name == "pair" else "items")


def add_visits(draft: Draft, network: Network) -> None:
    data, shop, machines = draft.data, draft.shop, defaultdict(list)
    for machine in dict.fromkeys(chain.from_iterable(data.job_orders.tied)):
        for task in dict.fromkeys(map(data.owner.__getitem__, data.demands.modes_on(machine))):
            machines[task].append(machine)
    for task, own in machines.items():
        visits = (row(t.Visit, task=task, machine=machine, behind=NONE) for machine in own)
        draft.attach(shop.tasks[task], "visit", visits, "visits")
    for job, tasks in zip(shop.jobs, data.rich_criteria.tasks, strict=True) if machines else ():
        route = map(shop.tasks.__getitem__, sorted(tasks, key=network.rank.__getitem__))
        draft.attach(job, "visit", (at for x in route for at in range(x.first_visit, x.end_visit)))
