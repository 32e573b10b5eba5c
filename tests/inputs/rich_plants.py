"""Rich shops with valid schedules that are made without a solver."""

from collections import defaultdict

import cpmodels as cm
from cpmodels.generators.plant import DAY, WEEK

_LINE = ("paint", "pack")


def welding_shop(timeline=None, ann="ann", welders="welders"):
    """A result with members, a setter, a batch, a fixture, a stock, overtime and tasks left out."""
    shop = cm.Builder("welding shop", timeline=timeline)
    shop.resource("press")
    shop.resource(ann)
    shop.resource("bob", calendar=[{"start": 6, "end": 7, "capacity": 0}])
    shop.pool(welders, ann, "bob")
    shop.pool("fitters", "bob", "cid")
    shop.resource("oven", capacity=3, batch=True)
    shop.resource("crane", overtime_cost=1, overtime_limit=1)
    shop.stock("bolts", initial=10, capacity=30, deliveries=[{"time": 4, "amount": 20}])
    shop.setup("press", None, "head", 1.5, from_any=True, uses="setter")
    shop.task("tack", 2, {welders: 1, "fitters": 1, "bolts": 8, "crane": 1}, job="frame")
    shop.task("weld", 4, {welders: 2, "bolts": 12}, job="frame", after="tack", pausable=True)
    shop.task("temper", 3, "oven", job="frame", after="weld")
    shop.task("polish", 1, {"fitters": 1}, job="frame", after="temper", optional=True)
    shop.task("cut", 2, {"press": 1, "crane": 1}, job="bolt")
    shop.task("head", 2, {"press": 1, "fitters": 1}, job="bolt", after="cut")
    shop.task("harden", 2, {"oven": 2}, job="bolt", after="head", gives={"bolts": 5})
    shop.task("rush", 5, "press", job="extra", optional=True)
    shop.group("tack", "weld", holds={"jig": 1})
    problem = shop.build(objective={"makespan": 1, "overload": 1})
    entries = [
        {"task": "tack", "start": 0, "end": 2, "assigned": {welders: [ann], "fitters": ["bob"]}},
        {"task": "cut", "start": 1, "end": 3},
        {"task": "weld", "start": 4, "end": 9, "assigned": {welders: [ann, "bob"]}},
        {"task": "head", "start": 6, "end": 8, "assigned": {"fitters": ["cid"]}, "setup_start": 3},
        {"task": "temper", "start": 9, "end": 12},
        {"task": "harden", "start": 9, "end": 12},
    ]
    return result_of(problem, entries)


def result_of(problem, entries):
    schedule = cm.Schedule(entries, problem)
    assert cm.check(problem, schedule) == []
    return cm.Result(
        status="feasible", schedule=schedule, problem=problem, timeline=problem.timeline
    )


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
