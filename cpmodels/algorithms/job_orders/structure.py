"""Recognises the shops in which an order of the jobs says nearly everything."""

from collections.abc import Sequence
from itertools import pairwise

from cpmodels.algorithms.routes import machine_of, plain_routes_misfit, routes_of
from cpmodels.translators.parts.lags import Link, blocks_of
from cpmodels.translators.parts.network import Network
from cpmodels.translators.parts.tasks import TaskData
from cpmodels.translators.variants.general import GeneralData
from cpmodels.translators.variants.rich_shop import RichData

FLOW, STAGES, IDENTICAL_STAGES, NO_WAIT, NO_WAIT_FLOW = range(5)

_MOST_CLASHES = 6_000_000  # Pairs of tasks on one machine, or of jobs.
_MOST_STEPS = 2_000_000  # Jobs times stages.


def misfit(data: GeneralData) -> str | None:
    if reason := plain_routes_misfit(data):
        return reason
    if data.shop_rules.awaited:
        return "it knows no blocking"
    if data.lags.links:
        return _no_wait_misfit(data)
    if stages_of(data, machine_of(data)) is None:
        return "it needs all jobs to pass the machines in one order, or never to wait"
    return None


def permutation_misfit(data: RichData) -> str | None:
    """Why the search might not give all machines one order of the jobs."""
    if reason := misfit(data):
        return reason
    stages, jobs = stages_of(data, machine_of(data)), data.rich_criteria.tasks
    is_plain = len(data.duration) == data.size and max(data.demands.capacity) == 1
    is_full = stages and all(len(tasks) == max(stages) + 1 for tasks in jobs)
    if is_plain and is_full and sorted(map(sorted, routes_of(data) or ())) == sorted(jobs):
        return None
    return "to keep one order of the jobs, it needs each to pass the same machines in turn"


def is_flow_line(data: TaskData, machine: Sequence[int]) -> bool:
    """Whether the jobs pass several stages in one order."""
    return any(stages_of(data, machine) or ())


def stages_of(data: TaskData, machine: Sequence[int]) -> list[int] | None:
    """Each task's stage: a group of machines that stand in for one another. None unless all jobs
    pass the stages in one order. `machine` is by mode."""
    routes, count = routes_of(data), max(machine, default=0) + 1
    if routes is None or min(machine, default=0) < 0:
        return None
    pairs = {(machine[data.first_mode[data.owner[mode]]], on) for mode, on in enumerate(machine)}
    pairs |= {(other, one) for one, other in pairs}
    both_ways = [Link(one, other, False, False, 0) for one, other in pairs if one != other]
    groups = blocks_of(count, both_ways)
    group_of = {on: number for number, group in enumerate(groups) for on in group}
    group = [group_of[machine[first]] for first in data.first_mode[:-1]]
    arcs = (arc for route in routes for arc in pairwise(map(group.__getitem__, route)))
    passes = Network(len(groups), arcs)
    if len(passes.order) < len(groups) or len(routes) * len(groups) > _MOST_STEPS:
        return None
    stage = {each: at for at, each in enumerate(sorted(set(group), key=passes.rank.__getitem__))}
    return [stage[each] for each in group]


def _no_wait_misfit(data: GeneralData) -> str | None:
    links = set(data.links)
    backward = {Link(b, a, False, True, -gap) for a, b, from_end, _, gap in links if from_end}
    forward = {link for link in links if link.from_end and not link.to_end and link.least >= 0}
    if links != forward | backward or len({link[:2] for link in forward}) != len(links) / 2:
        return "of lags it knows only a fixed wait between all the steps of every job"
    is_flexible = len(data.duration) > data.size
    if is_flexible or data.shop_rules.setups.machines or max(data.demands.capacity) > 1:
        return "where jobs may not wait, it needs one machine for each task, and no set-ups"
    jobs = data.size - len(forward)
    if max(jobs**2, sum(len(users) ** 2 for users in data.demands.users)) > _MOST_CLASHES:
        return "it lists the clashes of all pairs of jobs, and there are too many"
    return None
