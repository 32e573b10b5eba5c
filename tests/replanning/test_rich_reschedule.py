"""Replanning under the rules of a rich shop."""

import json
import re
from random import Random

import pytest

import cpmodels as cm
from tests.inputs.small_rich_shops import RULES, with_rule
from tests.oracles.rich_shop import rich_optimum, valid_schedules


def by_name(entries):
    return {entry.task: entry for entry in entries}


def assert_the_past_stays(plan, new, now):
    """A task may end later than planned, as a break or its batch may now hold it up."""
    entries = by_name(new.schedule)
    for old in plan.schedule:
        if old.start < now:
            assert entries[old.task].replace(end=old.end) == old
        elif old.setup_start is not None and old.setup_start < now:
            assert entries[old.task].mode == old.mode
            assert entries[old.task].setup_start == old.setup_start
        elif old.task in entries:
            assert entries[old.task].start >= now
            assert entries[old.task].setup_start is None or entries[old.task].setup_start >= now


def with_resource(problem, name, **changes):
    resources = [x.replace(**changes) if x.name == name else x for x in problem.resources]
    return problem.replace(resources=resources)


def with_break(problem, name, start, end):
    own = next(each for each in problem.resources if each.name == name).calendar
    return with_resource(
        problem, name, calendar=[*own, {"start": start, "end": end, "capacity": 0}]
    )


def small_plans(rule, seeds):
    """Each with a problem in which some resource has a new break, and the present moment."""
    for seed in range(seeds):
        problem, unit = with_rule(rule, seed)
        plan, random = cm.solve(problem, "cpsat", workers=1), Random(seed)
        if plan.status == "optimal" and not problem.now:
            name = random.choice([x.name for x in problem.resources if x.kind == "renewable"])
            now = random.randint(1, 3) * unit
            yield plan, with_break(problem, name, now + unit, now + 3 * unit), now, unit


@pytest.mark.parametrize("rule", RULES)
def test_the_past_stays_and_the_rest_is_optimal(rule):
    replanned = 0
    for plan, changed, now, unit in small_plans(rule, seeds=6):
        same = cm.reschedule(plan.problem, plan, now, method="cpsat", workers=1)
        assert by_name(same.schedule) == by_name(plan.schedule)
        new = cm.reschedule(changed, plan, now, method="cpsat", workers=1)
        assert new.objective == rich_optimum(new.problem, unit)
        if new.schedule is not None:
            assert cm.check(changed, new) == []
            assert_the_past_stays(plan, new, now)
            replanned += 1
    assert replanned


def moves(plan, entries):
    def places(schedule):
        return {x.task: (x.mode, x.start, dict(x.assigned or {})) for x in schedule}

    old, new = places(plan.schedule), places(cm.Schedule(entries))
    return sum(old.get(name) != new.get(name) for name in {*old, *new})


def test_the_fewest_tasks_move_change_members_or_are_chosen_anew():
    counts = []
    for rule in ("pool", "skipped", "select"):
        for plan, changed, now, unit in small_plans(rule, seeds=14):
            if len(changed.tasks) > 3 or not isinstance(changed.objective, str):
                continue
            new = cm.reschedule(changed, plan, now, method="cpsat", workers=1)
            if new.schedule is not None:
                held = new.problem.replace(
                    limits={**changed.limits, changed.objective: new.objective}
                )
                counts.append(moves(plan, new.schedule))
                assert counts[-1] == min(moves(plan, x) for x in valid_schedules(held, unit))
    assert {0, 1} <= set(counts)


def ill(plant, plan, now):
    since = max([now, *(x.end for x in plan.schedule if x.start < now and "'P1'" in str(x))])
    return with_break(plant, "P1", since, since + 600)


def late(plant, plan, now):
    steel = next(each for each in plant.resources if each.name == "steel")
    deliveries = [x.replace(time=x.time + 300 * (x.time >= now)) for x in steel.deliveries]
    return with_resource(plant, "steel", deliveries=deliveries)


def rush(plant, plan, now):
    task = {"name": "rush", "duration": 30, "uses": {"C1M1": 1, "skill1": 1}, "family": "F2"}
    return plant.replace(tasks=[*plant.tasks, {**task, "due": now + 120, "weight": 9}])


def broken(plant, plan, now):
    since = max(entry.end for entry in plan.schedule if entry.start < now)
    return with_break(plant, "C2M1", since, since + 300)


def overrun(plant, plan, now):
    name = max((x for x in plan.schedule if x.start < now), key=lambda x: x.end).task
    longer = {t.name: [m.replace(duration=m.duration + 20) for m in t.modes] for t in plant.tasks}
    tasks = [t.replace(modes=longer[name]) if t.name == name else t for t in plant.tasks]
    return plant.replace(tasks=tasks)


@pytest.mark.parametrize("change", [ill, late, rush, broken, overrun])
@pytest.mark.parametrize(("jobs", "add"), [(8, ""), (12, "holds+same+routes+buffer+orders")])
def test_a_plant_is_repaired_after_the_usual_mishaps(change, jobs, add):
    for seed in range(2):
        plant = cm.generate("rich_shop", seed, jobs=jobs, add=add)
        plan = cm.solve(plant, "dispatch:staggered")
        now = sorted(entry.start for entry in plan.schedule)[len(plan.schedule) // 4] + 1
        changed = change(plant, plan, now)
        new = cm.reschedule(changed, plan, now, repair_only=True, time_limit=4, workers=1)
        assert (new.method, cm.check(changed, new)) == ("repair", [])
        assert_the_past_stays(plan, new, now)


def test_a_plant_of_2000_operations_is_repaired_and_the_others_keep_their_members():
    plant = cm.generate("rich_shop", jobs=400, operations=5)
    plan = cm.solve(plant, "dispatch:staggered")
    now = sorted(entry.start for entry in plan.schedule)[500]
    changed = rush(ill(plant, plan, now), plan, now)
    new = cm.reschedule(changed, plan, now, repair_only=True, time_limit=300)
    assert (new.method, cm.check(changed, new)) == ("repair", [])
    assert_the_past_stays(plan, new, now)
    restaffed = [x for x in plan.schedule if new.schedule[x.task].assigned != x.assigned]
    assert restaffed and all("'P1'" in str(entry.assigned) for entry in restaffed)


def press(first=2, members=("ann", "bob")):
    """A set-up from 2 to 5 lies between `a` and `b`, which may run elsewhere or not at all."""
    shop = cm.Builder()
    shop.pool("crew", *members)
    shop.task("a", first, {"press": 1, "crew": 1})
    shop.task("b", machines={"press": 1, "bench": 9}, optional=True, weight=99)
    shop.setup("press", None, "b", 3, uses="setter", from_any=True)
    return shop.build(objective={"makespan": 1, "skipped": 1})


PLAN = [
    {"task": "a", "start": 0, "end": 2, "assigned": {"crew": ["bob"]}},
    {"task": "b", "start": 5, "end": 6, "setup_start": 2},
]


def test_a_setup_that_has_begun_binds_its_task_until_that_restarts():
    broken = with_break(press(), "press", 5, 30)
    new = cm.reschedule(broken, PLAN, now=3)
    b = new.problem.tasks[1]
    assert (b.start, b.mode, b.setup_start, b.optional) == (None, 0, 2, False)
    assert (new.schedule["b"].setup_start, new.schedule["b"].start) == (2, 30)
    again = cm.reschedule(new.problem, new, now=4, restart="b")
    assert (again.schedule["b"].mode, again.schedule["b"].start) == (1, 4)
    assert again.schedule["a"].assigned == {"crew": ("bob",)}


def test_a_setup_has_not_begun_if_the_task_before_it_overruns():
    new = cm.reschedule(press(first=4), PLAN, now=3)
    assert (new.schedule["b"].setup_start, new.schedule["b"].start) == (4, 7)


def test_a_member_who_falls_ill_at_work_is_explained_and_replaced_by_a_restart():
    ill = with_break(press(), "bob", 1, 30)
    assert set(map(str, cm.explain(cm.reschedule(ill, PLAN, now=1)).conflict)) == {
        "task 'a' has started at 0 with 'bob'",
        "resource 'bob' is down from 1 to 30",
    }
    assert cm.reschedule(ill, PLAN, now=1, restart="a").schedule["a"].assigned == {"crew": ("ann",)}
    message = "'a' has started with 'bob', who is no longer in 'crew'; keep the member"
    with pytest.raises(cm.InputError, match=re.escape(message)):
        cm.reschedule(press(members=["ann"]), PLAN, now=1)


def test_a_started_batch_stays_closed_and_its_stock_stays_taken():
    shop = cm.Builder()
    shop.resource("oven", capacity=3, batch=True)
    shop.stock("clay", initial=2, deliveries=[{"time": 9, "amount": 1}])
    shop.task("a", 2, {"oven": 1, "clay": 1}), shop.task("b", 4, {"oven": 1, "clay": 1})
    plan = cm.solve(shop.build())
    shop.task("glaze", 1, "oven"), shop.task("rush", 1, {"clay": 1})
    new = cm.reschedule(shop.build(objective="total_completion"), plan, now=1)
    times = {entry.task: (entry.start, entry.end) for entry in new.schedule}
    assert times == {"a": (0, 4), "b": (0, 4), "glaze": (4, 5), "rush": (9, 10)}


def test_a_repair_keeps_a_batch_together_unless_a_new_precedence_parts_it():
    shop = cm.Builder()
    shop.resource("oven", capacity=2, batch=True)
    shop.task("cut", 3, "saw"), shop.task("a", 5, "oven", after="cut"), shop.task("b", 5, "oven")
    plan = [{"task": name, "start": 2, "end": 7} for name in "ab"]
    plan.append({"task": "cut", "start": 0, "end": 2})
    new = cm.reschedule(shop.build(), plan, now=1, repair_only=True)
    assert [new.schedule[name].start for name in "ab"] == [3, 3]
    shop.precedence("a", "b")
    new = cm.reschedule(shop.build(), plan, now=1, repair_only=True)
    assert (new.method, [new.schedule[name].start for name in "ab"]) == ("repair", [3, 8])


def two_routes(*orders):
    shop = cm.Builder()
    for order in orders:
        ways = [shop.task(f"{order}.{m}", 2, m, job=order, optional=True) for m in "mn"]
        shop.group(ways, select="one")
    return shop.build(objective="feasibility")


@pytest.mark.parametrize("repair_only", [False, True])
@pytest.mark.parametrize("route", ["A.m", "A.n"])
def test_a_route_is_kept_and_a_new_order_gets_one(route, repair_only):
    plan = [{"task": route, "start": 5, "end": 7}]
    new = cm.reschedule(two_routes("A", "B"), plan, now=1, repair_only=repair_only)
    assert (len(new.schedule), new.schedule[route].start) == (2, 5)


def test_a_plan_that_leaves_everything_out():
    problem = press().replace(tasks=press().tasks[1:], objective="makespan")
    assert len(cm.reschedule(problem, [], now=1).schedule) == 0
    assert len(cm.reschedule(problem, PLAN[1:], now=1).schedule) == 0
    assert len(cm.reschedule(problem.replace(objective="skipped"), [], now=1).schedule) == 1


@pytest.mark.parametrize("stored", ["plan.json", "plan.csv", "plan.xlsx"])
def test_the_command_keeps_members_and_setups_of_a_stored_plan(cli, stored):
    cm.write(press(), "press.json")
    cm.write(cm.reschedule(press(), PLAN, now=0), stored)
    cm.write(with_break(press(), "press", 5, 7), "press.json")
    status, printed, _ = cli("reschedule", "press.json", stored, "--now", "3", "--json")
    assert (status, json.loads(printed)["schedule"]) == (
        0,
        [{**PLAN[0], "mode": 0}, {**PLAN[1], "mode": 0, "start": 7, "end": 8}],
    )
