"""The baselines of the side-by-side benchmark, as functions that `cm.compare` can run and check.

Both take only what the benchmark's instances need, in whole numbers.
"""

from collections import defaultdict
from itertools import product, zip_longest
from math import ceil

import pyjobshop
from ortools.sat.python import cp_model

import cpmodels as cm

_WEIGHTS = {
    "makespan": "weight_makespan",
    "total_tardiness": "weight_total_tardiness",
    "total_completion": "weight_total_flow_time",  # The same where nothing has a release.
}


def with_pyjobshop(problem, seed, time_limit, workers):
    """PyJobShop with its default settings."""
    model = pyjobshop.Model()
    resources = {each.name: _resource(model, problem, each) for each in problem.resources}
    tasks, first_mode = _add_tasks(model, problem, resources)
    _add_precedences(model, problem, tasks)
    _add_setups(model, problem, resources, tasks)
    model.set_objective(**{_WEIGHTS[problem.objective]: 1})
    found = model.solve(time_limit=time_limit, display=False, num_workers=workers, random_seed=seed)
    entries = [
        {
            "task": name,
            "mode": each.mode - first_mode[name],
            "start": each.start,
            "end": each.end - each.idle,
        }
        for name, each in zip(tasks, found.best.tasks, strict=False)
    ]
    # Its set-ups cannot pause, so a schedule may leave one too little working time.
    if any(each.setups_pause for each in problem.resources) and cm.check(problem, entries):
        entries = []
    return _result(problem, found.status.name, entries, found.lower_bound)


def _resource(model, problem, resource):
    """In a shop a resource of capacity 1 is a machine, as in PyJobShop's own examples."""
    if resource.kind == "consumable":
        return model.add_consumable(resource.budget)
    if not problem.jobs or resource.capacity > 1:
        return model.add_renewable(resource.capacity)
    breaks = []
    for start, end in sorted(span for period in resource.calendar for span in period.spans()):
        if breaks and start <= breaks[-1][1]:
            start, end = breaks[-1][0], max(end, breaks.pop()[1])
        breaks.append((start, end))
    return model.add_machine(breaks)


def _add_tasks(model, problem, resources):
    judged = problem.jobs if problem.objective != "makespan" else ()
    jobs = {job.name: model.add_job(job.weight, job.release, due_date=job.due) for job in judged}
    # A machine of its own keeps the tasks of an exclusive job apart.
    guards = {job.name: [model.add_machine()] for job in problem.jobs if job.exclusive}
    tasks, first_mode = {}, {}
    for task in problem.tasks:
        first_mode[task.name] = len(model.modes)
        tasks[task.name] = model.add_task(
            jobs.get(task.job), task.release, allow_idle=task.blocking, allow_breaks=task.pausable
        )
        for mode in task.modes:
            used = [resources[name] for name in mode.uses] + guards.get(task.job, [])
            amounts = [
                0 if isinstance(each, pyjobshop.Machine) else amount
                for each, amount in zip_longest(used, mode.uses.values())
            ]
            model.add_mode(tasks[task.name], used, mode.duration, amounts)
    return tasks, first_mode


def _add_precedences(model, problem, tasks):
    blocking = {task.name for task in problem.tasks if task.blocking}
    for arc in problem.precedences:
        before, after = tasks[arc.before], tasks[arc.after]
        plain = arc.type == "end_to_start"
        add = model.add_end_before_start if plain else model.add_start_before_start
        add(before, after, arc.min_lag)
        if arc.max_lag is not None or arc.before in blocking:
            add = model.add_start_before_end if plain else model.add_start_before_start
            add(after, before, -(arc.max_lag or 0))


def _add_setups(model, problem, resources, tasks):
    """It takes them by pair of tasks, not of families."""
    users = defaultdict(list)
    for task in problem.tasks if problem.setups else ():
        for machine in {name for mode in task.modes for name in mode.uses}:
            users[machine, task.family].append(tasks[task.name])
    for setup in problem.setups:
        pairs = product(users[setup.resource, setup.from_], users[setup.resource, setup.to])
        for before, after in pairs:
            model.add_setup_time(resources[setup.resource], before, after, setup.duration)


def plain_cpsat(problem, seed, time_limit, workers):
    """The textbook model of a job shop, with CP-SAT's default settings."""
    model = cp_model.CpModel()
    length = {task.name: task.modes[0].duration for task in problem.tasks}
    horizon = sum(length.values())
    start = {name: model.new_int_var(0, horizon, name) for name in length}
    makespan = model.new_int_var(0, horizon, "makespan")
    machines = defaultdict(list)
    for task in problem.tasks:
        interval = model.new_fixed_size_interval_var(start[task.name], length[task.name], "")
        machines[next(iter(task.modes[0].uses))] += [interval] if length[task.name] else []
    for intervals in machines.values():
        model.add_no_overlap(intervals)
    for arc in problem.precedences:
        model.add(start[arc.before] + length[arc.before] <= start[arc.after])
    last = length.keys() - {arc.before for arc in problem.precedences}
    model.add_max_equality(makespan, [start[name] + length[name] for name in sorted(last)])
    model.minimize(makespan)
    solver = cp_model.CpSolver()
    solver.parameters.max_time_in_seconds = time_limit
    solver.parameters.num_workers, solver.parameters.random_seed = workers, seed
    status = solver.status_name(solver.solve(model))
    times = {name: solver.value(each) for name, each in start.items() if status != "UNKNOWN"}
    entries = [{"task": name, "start": at, "end": at + length[name]} for name, at in times.items()]
    return _result(problem, status, entries, solver.best_objective_bound)


def _result(problem, status, entries, bound):
    if not entries:
        return cm.Result(status="infeasible" if status == "INFEASIBLE" else "unknown")
    return cm.Result(
        status="optimal" if status == "OPTIMAL" else "feasible",
        bound=ceil(bound - 1e-6),
        schedule=cm.Schedule(entries, problem),
    )
