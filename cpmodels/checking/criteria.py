"""The value of a valid schedule, from the description alone."""

from itertools import compress
from operator import mul
from typing import Any

from cpmodels.base.numbers import Number
from cpmodels.checking.load import peak, stretches
from cpmodels.checking.placement import Placement, ShopRulePlacement, placement_of
from cpmodels.problems.multi_criteria import named_criteria
from cpmodels.problems.objective import CONSUMPTION, DUE_DATE_CRITERIA, PEAK
from cpmodels.problems.parts import Job, Task
from cpmodels.problems.problem import Problem, allows_overtime
from cpmodels.results.schedule import Schedule


def values(problem: Problem, schedule: Schedule) -> dict[str, Number]:
    placement, named = placement_of(problem, schedule), named_criteria(problem)
    setup = sum(change.duration for change in placement.changeovers())
    counts_pieces = problem._interruptible or "preemptions" in named
    return {
        "makespan": max(placement.end, default=0),
        **_of_jobs(problem, placement, named),
        **_of_resources(problem, placement, named),
        **(_of_a_rich_shop(problem, placement, named) if problem._rich_rule else {}),
        **({"total_setup": setup} if problem.setups or "total_setup" in named else {}),
        **({"preemptions": placement.preemptions} if counts_pieces else {}),
        **({"feasibility": 0} if "feasibility" in named else {}),
    }


def _of_jobs(problem: Problem, placement: Placement, named: set[str]) -> dict[str, Number]:
    ends, weights, releases, dues = _jobs(problem, placement)
    completion = sum(map(mul, weights, ends))
    values = {
        "total_completion": completion,
        "total_flow": completion - sum(map(mul, weights, releases)),
    }
    jobs = zip(weights, ends, dues, strict=True)
    late = [(weight, end - due) for weight, end, due in jobs if due is not None]
    if late or "max_lateness" in named:
        values["max_lateness"] = max((by for _, by in late), default=0)
    if late or named.intersection(DUE_DATE_CRITERIA):
        values |= {
            "max_tardiness": max(values.get("max_lateness", 0), 0),
            "total_tardiness": sum(weight * by for weight, by in late if by > 0),
            "tardy_jobs": sum(weight for weight, by in late if by > 0),
            "total_earliness": sum(weight * -by for weight, by in late if by < 0),
        }
    return values


def _jobs(problem: Problem, placement: Placement) -> list[list[Any]]:
    """The ends, weights, releases and due dates of the jobs, and of the tasks that have no job.
    Those of which nothing runs are passed over."""
    tasks = problem._columns
    ends: dict[str, Number] = {}
    alone = [False] * len(tasks.job)
    for task in placement.placed:
        if job := tasks.job[task]:
            ends[job] = max(placement.end[task], ends.get(job, 0))
        else:
            alone[task] = True
    jobs = [job for job in problem.jobs if job.name in ends]
    return [
        [*(ends[job.name] for job in jobs), *compress(placement.end, alone)],
        *(
            [*(getattr(job, field) for job in jobs), *compress(getattr(tasks, field), alone)]
            for field in ("weight", "release", "due")
        ),
    ]


def _of_a_rich_shop(problem: Problem, placement: Placement, named: set[str]) -> dict[str, Number]:
    assert isinstance(placement, ShopRulePlacement)
    jobs = {job.name: job for job in problem.jobs}
    running: dict[Job | Task, list[int]] = {}
    for number, task in enumerate(problem.tasks):
        own = running.setdefault(jobs[task.job] if task.job else task, [])
        own += [number] if placement.runs(number) else []
    values: dict[str, Number] = {}
    if "skipped" in named or any(problem._columns.optional):
        values["skipped"] = sum(job.weight for job, tasks in running.items() if not tasks)
    if "total_span" in named:
        values["total_span"] = sum(
            job.weight * (max(placement.end[t] for t in own) - min(placement.start[t] for t in own))
            for job, own in running.items()
            if own
        )
    judged = (each for each in problem.resources if PEAK + each.name in named)
    return values | {PEAK + each.name: peak(placement.kept(each)) for each in judged}


def _of_resources(problem: Problem, placement: Placement, named: set[str]) -> dict[str, Number]:
    values = {}
    cost: Number = 0
    for resource in problem.resources:
        name = CONSUMPTION + resource.name
        listed = resource._is_used_up or resource.budget is not None or name in named
        if listed or resource.unit_cost:
            values[name] = placement.consumed(resource)
            cost += resource.unit_cost * values[name]
    if "cost" in named or any(resource.unit_cost for resource in problem.resources):
        values["cost"] = cost
    if "overload" in named:
        values["overload"] = sum(
            (resource.overtime_cost or 0) * (end - start) * max(load - capacity, 0)
            for resource in problem._resources
            if allows_overtime(problem, resource)
            for start, end, load, capacity, _ in stretches(resource, placement.held(resource))
        )
    return values
