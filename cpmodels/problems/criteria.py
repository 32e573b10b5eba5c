"""The value of a valid schedule, from the description alone."""

from cpmodels.problems.description import Problem, allows_overtime, named_criteria
from cpmodels.problems.load import Run, consumed, runs_of, stretches, users
from cpmodels.problems.numbers import Number, whole_if_possible
from cpmodels.problems.objective import CONSUMPTION, DUE_DATE_CRITERIA, Weights, weights_of
from cpmodels.problems.parts import Job, Task
from cpmodels.problems.schedule import Schedule


def measure(problem: Problem, schedule: Schedule) -> dict[str, Number]:
    """The schedule's value for each criterion that the problem names or has the data for."""
    runs = list(runs_of(problem, schedule).values())
    named = named_criteria(problem)
    values = {
        "makespan": max((run.end for run in runs), default=0),
        **_of_jobs(problem, runs, named),
        **_of_resources(problem, runs, named),
        **({"feasibility": 0} if "feasibility" in named else {}),
    }
    return {name: whole_if_possible(value) for name, value in values.items()}


def objective_value(objective: str | Weights, criteria: Weights) -> Number:
    weights = weights_of(objective)
    return whole_if_possible(sum(weight * criteria[name] for name, weight in weights.items()))


def _of_jobs(problem: Problem, runs: list[Run], named: set[str]) -> dict[str, Number]:
    done = _completions(problem, runs)
    values = {
        "total_completion": sum(job.weight * end for job, end in done),
        "total_flow": sum(job.weight * (end - job.release) for job, end in done),
    }
    late = [(job.weight, end - job.due) for job, end in done if job.due is not None]
    if late:
        values["max_lateness"] = max(by for _, by in late)
    if late or named.intersection(DUE_DATE_CRITERIA):
        values |= {
            "max_tardiness": max(values.get("max_lateness", 0), 0),
            "total_tardiness": sum(weight * by for weight, by in late if by > 0),
            "tardy_jobs": sum(weight for weight, by in late if by > 0),
            "total_earliness": sum(weight * -by for weight, by in late if by < 0),
        }
    return values


def _completions(problem: Problem, runs: list[Run]) -> list[tuple[Job | Task, Number]]:
    """Each job that has tasks and each task that has no job, with the time when it is done."""
    ends: dict[str, Number] = {}
    for run in runs:
        if run.task.job:
            ends[run.task.job] = max(run.end, ends.get(run.task.job, 0))
    return [
        *((job, ends[job.name]) for job in problem.jobs if job.name in ends),
        *((run.task, run.end) for run in runs if not run.task.job),
    ]


def _of_resources(problem: Problem, runs: list[Run], named: set[str]) -> dict[str, Number]:
    demands = users(runs)
    values = {}
    cost: Number = 0
    for resource in problem.resources:
        name = CONSUMPTION + resource.name
        listed = resource.kind == "consumable" or resource.budget is not None or name in named
        if listed or resource.unit_cost:
            values[name] = consumed(resource, demands[resource.name])
            cost += resource.unit_cost * values[name]
    if "cost" in named or any(resource.unit_cost for resource in problem.resources):
        values["cost"] = cost
    if "overload" in named:
        values["overload"] = sum(
            (resource.overtime_cost or 0) * (end - start) * max(load - capacity, 0)
            for resource in problem.resources
            if allows_overtime(problem, resource)
            for start, end, load, capacity, _ in stretches(resource, demands[resource.name])
        )
    return values
