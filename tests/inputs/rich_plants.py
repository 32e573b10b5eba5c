"""A valid schedule for any generated rich shop, made without a solver."""

from collections import defaultdict

import cpmodels as cm
from cpmodels.generators.plant import DAY, WEEK

_LINE = ("paint", "pack")


def one_job_at_a_time(problem):
    """Each task has a Monday to itself. Then all jobs go down the finishing line."""
    resources = {each.name: each for each in problem.resources}
    place = {task.job: task.family for task in problem.tasks if task.name.endswith(".1")}
    tasks = [task for task in problem.tasks if not task.name.endswith("x")]
    tasks.sort(key=lambda task: (_line_place(task), int(place[task.job][1:])))
    second = {group.tasks[1] for group in problem.groups if group.different}
    waited = max(job.release for job in problem.jobs) * 2 + 20 * DAY
    time, last, entries = WEEK * (waited // WEEK + 1), defaultdict(lambda: None), []
    for task in tasks:
        choice = int(task.name in second)
        mode = task.modes[choice]
        machine, entry = next(iter(mode.uses)), {"task": task.name, "mode": choice}
        pools = [name for name in mode.uses if resources[name].members]
        if pools:
            entry["assigned"] = {p: resources[p].members[choice:][: mode.uses[p]] for p in pools}
        if machine not in _LINE:
            monday = WEEK * (time // WEEK + 1)
            time, table = monday + 60, problem._setups.get(machine)
            if table and (setup := table.between(last[machine], task.family)) and setup.uses:
                entry["setup_start"] = monday
        last[machine] = task.family
        entries.append({**entry, "start": time, "end": (time := time + mode.duration)})
    return cm.Schedule(entries, problem)


def _line_place(task):
    machine = next(iter(task.modes[0].uses))
    return 1 + _LINE.index(machine) if machine in _LINE else 0
