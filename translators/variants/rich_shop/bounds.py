"""What a rich shop proves without search: lower bounds, or that a stock comes too late."""

from bisect import bisect_left
from collections.abc import Sequence
from itertools import accumulate
from math import inf

from cpmodels.problems.problem import Problem
from cpmodels.translators.parts.rich_criteria import NO_RESOURCE
from cpmodels.translators.parts.sum_bounds import SUMS_OVER_JOBS, busiest_groups, sum_bound
from cpmodels.translators.variants.rich_shop.parts import RichParts


def least_terms(data: RichParts) -> list[int]:
    """Only the jobs that always run count."""
    objective, (heads, ends) = data.objective, data.soonest
    firm = [job for job in range(len(objective.jobs.closers)) if not data.skippable[job]]
    jobs = objective.jobs.only(firm)

    def least(name: str, resource: int) -> int:
        if resource != NO_RESOURCE:
            return _least_peak(data, resource)
        if name in ("overload", "total_setup", "skipped"):
            return 0
        if name == "makespan":
            return max([data.least_makespan, *ends])
        if name == "total_span":
            return _least_span(data)
        if name == "max_lateness" and not jobs.dated:
            return -max([0, *objective.jobs.job_due])
        if name in SUMS_OVER_JOBS and not any(data.skippable):
            return sum_bound(name, jobs, ends, busiest_groups(data, heads, data.hard_capacities()))
        return int(jobs.measure(name, data.latest if name == "total_earliness" else ends))

    criteria = map(least, objective.criterion, data.rich_criteria.criterion_resource)
    return [*criteria, *(_least_spent(data, charge) for charge in objective.charges)]


def _least_peak(data: RichParts, resource: int) -> int:
    """The largest amount that a task needs, or the work spread over all the time that there is."""
    amounts = dict(data.demands.users[resource])
    tasks = {data.owner[mode] for mode in amounts}
    largest = max((min(amounts.get(m, 0) for m in data.modes(t)) for t in tasks), default=0)
    work = sum(min(amounts.get(m, 0) * data.duration[m] for m in data.modes(t)) for t in tasks)
    limit = dict(zip(data.objective.criterion, data.objective.term_most, strict=False))
    return max(largest, -(-work // max(min(data.horizon, limit.get("makespan", data.horizon)), 1)))


def _least_span(data: RichParts) -> int:
    """The longest path through each job."""
    job, path = data.rich_criteria.task_job, list(data.shortest)
    for task in data.network.order:
        for after in (after for after in data.network.successors[task] if job[after] == job[task]):
            path[after] = max(path[after], path[task] + data.shortest[after])
    weighted = zip(data.objective.jobs.job_weight, data.rich_criteria.tasks, strict=True)
    return sum(weight * max(path[task] for task in tasks) for weight, tasks in weighted)


def _least_spent(data: RichParts, charge: Sequence[int]) -> int:
    pools = data.pools

    def with_cheapest_seats(mode: int) -> int:
        needs = (
            (pools.need_count[n], sorted(charge[s] for s in pools.seats(n)))
            for n in pools.needs[mode]
        )
        return charge[mode] + sum(sum(prices[:count]) for count, prices in needs)

    return sum(min(map(with_cheapest_seats, data.modes(task))) for task in data.tasks)


def stock_bound(data: RichParts, problem: Problem) -> tuple[int, str | None]:
    """When the last task that takes from a stock can be done; and in words, if one cannot wait.

    By each time, a stock has had at most its deliveries and all that can have been given.
    """
    bound, tails = 0, data.network.tails(data.shortest)
    names = [each.name for each in problem.resources if each.kind == "stock"]
    for name, moves, deliveries in zip(
        names, data.stocks.moves, data.stocks.deliveries, strict=True
    ):
        takes, gives = ({mode: move[side] for mode, *move in moves} for side in (0, 1))
        tasks = {data.owner[mode] for mode in takes}
        given = (
            (data.earliest[t] + data.shortest[t], max(gives.get(m, 0) for m in data.modes(t)))
            for t in tasks
        )
        times, amounts = zip(*sorted([*deliveries, *given]), strict=True)
        supply, needed, rest = list(accumulate(amounts)), 0, inf
        for task in sorted(tasks, key=lambda t: data.latest[t] - data.shortest[t]):
            if amount := min(takes.get(mode, 0) for mode in data.modes(task)):
                needed, rest = needed + amount, min(rest, data.shortest[task] + tails[task])
                ready = times[min(bisect_left(supply, needed), len(times) - 1)]
                bound = max(bound, ready + int(rest))
                if ready > data.latest[task] - data.shortest[task]:
                    when, last = problem._when(ready * data.time_step), data.task_name[task]
                    return 0, (
                        f"stock {name!r} has not enough before {when} for task {last!r} and those "
                        "that must start no later, and that is too late for their deadlines"
                    )
    return bound, None
