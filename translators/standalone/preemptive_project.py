"""The data of standalone/preemptive_project.mzn, which knows no jobs."""

from fractions import Fraction

from cpmodels.base.errors import InputError
from cpmodels.base.numbers import Number
from cpmodels.problems.objective import CONSUMPTION
from cpmodels.problems.parts import Job, Mode, Precedence, Task
from cpmodels.problems.problem import Problem
from cpmodels.problems.resources import Resource
from cpmodels.translators.parts.units import common_step, in_steps, in_steps_or_none
from cpmodels.translators.parts.windows import own_windows
from cpmodels.translators.standalone.common import (
    criterion_among,
    criterion_parameter,
    exclusive_jobs,
    require_only,
    step_for,
    steps_per_unit,
    successors,
    unless_all,
)
from cpmodels.translators.standalone.dzn import Matrix, Member, Names, Parameter

_TOTALS = ("total_tardiness", "total_completion", "total_flow")
_CRITERIA = ("makespan", "max_lateness", "max_tardiness", *_TOTALS, "cost", "preemptions")


def parameters(problem: Problem, step: Number | None) -> list[Parameter]:
    if problem.operators:
        raise InputError("it has no operators")
    require_only(problem, "releases", "deadlines", "several modes", "budgets")
    problem = _priced(problem)
    criterion = criterion_among(problem, *_CRITERIA)
    if criterion == "total_flow" and problem.now:
        raise InputError("it counts total_flow from the releases, and so has no 'now'")
    times = [problem.now, *problem._columns.duration]
    dated: list[Task | Job] = [*problem.tasks, *problem.jobs]
    times += filter(None, (t for each in dated for t in (each.release, each.deadline, each.due)))
    slot, step = step_for(times, step), step_for(times, None)
    problem = _with_milestones(problem)
    units = [_unit(problem, each, step) for each in problem.resources]
    costs = [
        each.unit_cost * unit * _held_for(each, step)
        for each, unit in zip(problem.resources, units, strict=True)
    ]
    weights = [0 if task.job else task.weight for task in problem.tasks]
    scale = common_step([1, *costs, *weights])
    return [
        *steps_per_unit(step),
        *_resources(problem, units, in_steps(costs, scale), step),
        *_tasks(problem, step),
        Parameter("weight", in_steps(weights, scale) if {*weights} != {scale} else []),
        *_modes(problem, units, step),
        criterion_parameter(criterion),
        *[Parameter("weight_scale", scale.denominator)] * (scale != 1),
        Parameter("slots_per_step", step // slot, "Raise it for a finer grid"),
    ]


def _priced(problem: Problem) -> Problem:
    """The consumption of a resource is the cost if only that one has a price."""
    objective = problem.objective
    if not (isinstance(objective, str) and objective.startswith(CONSUMPTION)):
        return problem
    priced = [
        each.replace(unit_cost=int(CONSUMPTION + each.name == objective))
        for each in problem.resources
    ]
    return problem.replace(resources=priced, objective="cost")


def _with_milestones(problem: Problem) -> Problem:
    """For each job, a task of no duration that follows its tasks and is judged in its place."""
    tasks, arcs, names = list(problem.tasks), list(problem.precedences), {*problem._columns.name}
    for job in (job for job in problem.jobs if job.name in problem._columns.job):
        name = f"{job.name} done"
        while name in names:
            name += "'"
        names.add(name)
        done = Task(name=name, modes=(Mode(duration=0),))
        tasks.append(done.replace(release=job.release, due=job.due, weight=job.weight))
        arcs += [Precedence(before=t.name, after=name) for t in problem.tasks if t.job == job.name]
    return problem.replace(tasks=tasks, precedences=arcs)


def _held_for(resource: Resource, step: Fraction) -> Number:
    """What turns an amount into the model's unit of consumption."""
    return step if resource.kind == "renewable" else 1


def _unit(problem: Problem, resource: Resource, step: Fraction) -> Fraction:
    """One in which a resource's capacity, budget and amounts are whole."""
    budget = Fraction(resource.budget or 0, _held_for(resource, step))
    amounts = problem._columns.users_of(resource.name).amount
    return common_step([1, resource.capacity, budget, *amounts])


def _resources(
    problem: Problem, units: list[Fraction], costs: list[int], step: Fraction
) -> list[Parameter]:
    """An exclusive job is one more resource, which each of its tasks holds."""
    own, jobs = list(zip(problem.resources, units, strict=True)), exclusive_jobs(problem)
    capacities = [r.capacity // unit if r.kind == "renewable" else None for r, unit in own]
    budgets = [None if r.budget is None else r.budget // (u * _held_for(r, step)) for r, u in own]
    key = ", ".join(f"{r.name!r} counts in {unit}s" for r, unit in own if unit != 1)
    return [
        Parameter("RESOURCE", Names([*(each.name for each in problem.resources), *jobs]), key),
        Parameter("capacity", unless_all(None, capacities + [1] * len(jobs))),
        Parameter("budget", unless_all(None, budgets + [None] * len(jobs))),
        Parameter("unit_cost", unless_all(0, costs + [0] * len(jobs))),
    ]


def _tasks(problem: Problem, step: Fraction) -> list[Parameter]:
    release, deadline = own_windows(problem, step)
    due = in_steps_or_none((task.due for task in problem.tasks), step)
    return [
        Parameter("TASK", Names(problem._columns.name)),
        successors(problem),
        Parameter("release", unless_all(0, release)),
        Parameter("deadline", unless_all(None, deadline)),
        Parameter("due", unless_all(None, due)),
    ]


def _modes(problem: Problem, units: list[Fraction], step: Fraction) -> list[Parameter]:
    own, jobs = list(zip(problem.resources, units, strict=True)), exclusive_jobs(problem)
    modes = [(task, mode) for task in problem.tasks for mode in task.modes]
    amounts = [
        [mode.uses.get(r.name, 0) // unit for r, unit in own] + [int(task.job == j) for j in jobs]
        for task, mode in modes
    ]
    names = [task.name for task, _ in modes]
    return [
        Parameter("task", [Member("TASK", t) for t in problem._columns.owner], "Of each mode"),
        Parameter("duration", in_steps(problem._columns.duration, step)),
        Parameter("amount", Matrix(amounts, f"1..{len(modes)}, RESOURCE", names)),
    ]
