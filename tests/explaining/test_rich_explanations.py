"""Conflicts, relaxations and critical chains under the rules of a rich shop."""

import json
import logging
from fractions import Fraction
from random import Random

import pytest

import cpmodels as cm
from cpmodels.explaining.constraints import constraints_of
from cpmodels.explaining.relaxations import relaxed
from cpmodels.explaining.rich_causes import RichCauses
from cpmodels.solving.lexicographic import with_objective
from tests.inputs.small_rich_shops import RULES, rich_shop, with_rule
from tests.oracles.rich_shop import rich_optimum

SHUT = {"calendar": [{"start": 2, "end": 6, "capacity": 0}]}


def shop(*tasks, resources=(), **parts):
    """Each task is its name, its duration, what it uses, and perhaps other fields."""
    builder = cm.Builder()
    for resource in resources:
        builder.resource(**resource)
    for name, duration, uses, *fields in tasks:
        builder.task(name, duration, uses, **(fields[0] if fields else {}))
    for setup in parts.pop("setups", ()):
        builder.setup(*setup[:-1], **setup[-1])
    for group in parts.pop("groups", ()):
        builder.group(*group[:-1], **group[-1])
    for before, after, fields in parts.pop("lags", ()):
        builder.precedence(before, after, **fields)
    return builder.build(**parts)


def by(time, **fields):
    return {"deadline": time, **fields}


def bolts(**fields):
    return [{"name": "bolts", "kind": "stock", **fields}]


WELDERS = [{"name": "welders", "kind": "pool", "members": ["ann", "bob"]}]
OVEN = [{"name": "oven", "capacity": 2, "batch": True}]
LATE = {"initial": 2, "deliveries": [{"time": 9, "amount": 5}]}
SETTER = [(machine, None, task, 2, {"uses": "setter"}) for machine, task in ("ma", "nb")]
PINNED = {"assigned": {"welders": ["ann"]}}
OPTIONAL = {"optional": True}

# A problem, a constraint of its conflict, and changes that give a schedule.
CONFLICTS = {
    "pool": (
        shop(("a", 2, {"welders": 2}, by(2)), ("b", 2, "welders", by(2)), resources=WELDERS),
        "pool 'welders' has 2 members",
        ["add 1 member to 'welders'"],
    ),
    "assigned": (
        shop(*((name, 2, "welders", by(2, **PINNED)) for name in "ab"), resources=WELDERS),
        "task 'a' is pinned to 'ann'",
        ["let task 'a' take other members"],
    ),
    "stock": (
        shop(("a", 1, {"bolts": 8.5}), resources=bolts(**LATE)),
        "stock 'bolts' starts with 2, and 5 is delivered",
        ["raise the initial level of 'bolts' to 3.5", "raise the delivery of 'bolts' at 9 to 6.5"],
    ),
    "delivery": (
        shop(("a", 1, {"bolts": 4}, by(6)), resources=bolts(**LATE)),
        "stock 'bolts' gets a delivery of 5 at 9",
        ["move the delivery of 'bolts' from 9 to 5", "raise the initial level of 'bolts' to 4"],
    ),
    "stock_capacity": (
        shop(("a", 1, {"bolts": 2}, {"release": 12}), resources=bolts(**LATE, capacity=6)),
        "stock 'bolts' holds at most 6",
        ["raise the capacity of 'bolts' to 7", "move the delivery of 'bolts' from 9 to 12"],
    ),
    "batch": (
        shop(("a", 1, "oven", by(1)), ("b", 3, "oven", by(3)), resources=OVEN),
        "resource 'oven' works in batches of one family, which start and end together",
        ["let tasks enter and leave 'oven' one by one"],
    ),
    "capacity": (
        shop(*((name, 2, "oven", by(3)) for name in "abc"), resources=OVEN),
        "resource 'oven' has capacity 2",
        ["raise the capacity of 'oven' to 3"],
    ),
    "no_idle": (
        shop(
            ("a", 1, "m", by(1)),
            ("b", 1, "m", {"release": 4}),
            resources=[{"name": "m", "no_idle": True}],
        ),
        "resource 'm' may not stand idle",
        ["let 'm' stand idle", "raise the capacity of 'm' to 2, with no rule against idle time"],
    ),
    "same_order_as": (
        shop(
            *((job + m, 1, m, {"job": job}) for job in "XY" for m in "mn"),
            resources=[{"name": "n", "same_order_as": "m"}],
            lags=[("Xm", "Ym", {}), ("Yn", "Xn", {})],
        ),
        "jobs pass 'n' in the same order as 'm'",
        ["let jobs change their order between 'm' and 'n'"],
    ),
    "overtime_limit": (
        shop(
            ("a", 1, {"crew": 4}),
            resources=[{"name": "crew", "overtime_cost": 1, "overtime_limit": 1}],
            objective="overload",
        ),
        "resource 'crew' has at most 1 in overtime",
        ["raise the overtime limit of 'crew' to 3", "raise the capacity of 'crew' to 3"],
    ),
    "same": (
        shop(("a", 1, "m"), ("b", 1, "n"), groups=[("a", "b", {"same": ["m", "n"]})]),
        "tasks 'a', 'b' use the same of 'm', 'n'",
        ["let 'a', 'b' differ in 'm', 'n'"],
    ),
    "different": (
        shop(
            *((name, 1, "welders") for name in "abc"),
            resources=WELDERS,
            groups=[(*"abc", {"different": ["welders"]})],
        ),
        "tasks 'a', 'b', 'c' share none of 'welders'",
        ["let 'a', 'b', 'c' share 'welders'", "add 1 member to 'welders'"],
    ),
    "holds": (
        shop(
            ("a", 2, "m", by(3)),
            ("b", 2, "n", by(3)),
            groups=[(name, {"holds": {"jig": 1}}) for name in "ab"],
        ),
        "task 'a' holds 'jig' from first to last",
        ["let 'a' do without 'jig'", "raise the capacity of 'jig' to 2"],
    ),
    "consecutive": (
        shop(
            *((name, 1, "m") for name in "abc"),
            lags=[("a", "b", {}), ("b", "c", {})],
            groups=[("a", "c", {"consecutive": True})],
        ),
        "tasks 'a', 'c' follow one another directly",
        ["let others come between 'a', 'c'"],
    ),
    "select": (
        shop(
            *((name, 3, "m", by(2, **OPTIONAL)) for name in "ab"),
            groups=[("a", "b", {"select": "one"})],
        ),
        "exactly one of the tasks 'a', 'b' must run",
        ["choose freely which of 'a', 'b' run", "move the deadline of task 'a' to 3, later by 1"],
    ),
    "forbidden": (
        shop(
            ("a", 1, "m"),
            ("b", 1, "m", {"after": "a"}),
            setups=[("m", "a", "b", {"forbidden": True})],
        ),
        "'b' may not directly follow 'a' on 'm'",
        ["let 'b' directly follow 'a' on 'm'"],
    ),
    "setter": (
        shop(("a", 1, "m", by(3)), ("b", 1, "n", by(3)), setups=SETTER),
        "set-ups on 'm' need 'setter'",
        ["set 'm' up without 'setter'", "raise the capacity of 'setter' to 2"],
    ),
    "setup_start": (
        shop(("a", 1, "m", by(5, setup_start=3)), ("b", 1, "n"), setups=SETTER),
        "the set-up of task 'a' is pinned at 3",
        ["unpin the set-up of task 'a'"],
    ),
    "min_lag": (
        shop(
            ("a", 1, "m"),
            ("b", 1, "m", by(7)),
            resources=[{"name": "lab", **SHUT}],
            lags=[("a", "b", {"min_lag": 3, "working_time_of": "lab"})],
        ),
        "task 'b' starts at least 3 of the working time of 'lab' after 'a' ends",
        [
            "change the lag so that 'b' starts at least 1 of the working time of 'lab' "
            "after 'a' ends",
            "have all of 'lab' from 2 to 6",
        ],
    ),
}


@pytest.mark.parametrize("kind", CONFLICTS)
def test_each_rule_is_named_in_its_conflict(kind):
    problem, constraint, changes = CONFLICTS[kind]
    why = cm.explain(problem, workers=1)
    assert (why.minimal, constraint in [x.message for x in why.conflict if x.kind == kind]) == (
        True,
        True,
    ), why
    assert set(changes) <= {str(each) for each in why.relaxations if each.suffices}, why
    assert "\u2063" not in repr(why)


def test_a_pool_speaks_for_its_members_and_a_forbidden_order_for_no_other_setup():
    def kinds(problem):
        return sorted({each.kind for each in cm.explain(problem, workers=1).conflict})

    assert kinds(CONFLICTS["pool"][0]) == ["deadline", "pool"]
    assert "setups" not in kinds(CONFLICTS["forbidden"][0])


def test_a_break_that_helps_is_not_removed_into_a_false_conflict():
    problem = shop(
        ("a", 2, "m", {"start": 0}),
        ("b", 1, "m", {"start": 6}),
        ("late", 3, "n", by(2)),
        resources=[{"name": "m", "no_idle": True, "setups_pause": True, **SHUT}],
    )
    assert list(map(str, cm.explain(problem).conflict)) == ["task 'late' has the deadline 2"]


def test_a_setup_that_comes_too_late_is_not_blamed_on_the_started_tasks():
    started = ((f"old{at}", 1, "other", {"start": at}) for at in range(3))
    problem = shop(*started, ("a", 1, "m", by(7)), ("b", 1, "n"), setups=SETTER, now=5)
    why = cm.explain(problem, workers=1)
    assert {x.kind for x in why.conflict} == {"deadline", "now", "setter", "setups", "capacity"}
    assert "move the deadline of task 'a' to 8, later by 1" in map(str, why.relaxations)


def test_relaxed_setups_repeat_no_notice(caplog):
    absent = ("m", "a", "next week's", 1, {"uses": "setter"})
    problem = shop(("a", 1, "m", by(3)), ("b", 1, "n", by(3)), setups=[*SETTER, absent])
    caplog.clear()
    with caplog.at_level(logging.WARNING, "cpmodels"):
        assert cm.explain(problem, workers=1).conflict
    assert caplog.messages == []


@pytest.mark.parametrize("rule", RULES)
def test_removing_a_constraint_rules_no_schedule_out(rule):
    removed = 0
    for seed in range(3):
        problem = with_objective(with_rule(rule, seed)[0], "makespan")
        best = cm.solve(problem, "cpsat", workers=1)
        for each in constraints_of(problem) if best.schedule is not None else ():
            looser = cm.solve(relaxed(problem, {each: None}), "cpsat", workers=1)
            assert each.may_bind or looser.objective <= best.objective, (seed, each.constraint)
            removed += 1
    assert removed


def advised(problem, relaxation):
    """The problem after a change to an amount of one resource, as a user would make it."""
    constraint, more = relaxation.constraint, relaxation.value - relaxation.constraint.value
    own = next(each for each in problem.resources if each.name == constraint.names[0])
    new = [f"new{at}" for at in range(int(more))] * (constraint.kind == "pool")
    if constraint.kind == "pool":
        own = own.replace(members=[*own.members, *new])
    elif constraint.kind == "stock":
        own = own.replace(initial=own.initial + more)
    else:
        own = own.replace(**{constraint.kind.removeprefix("stock_"): relaxation.value})
    others = [each for each in problem.resources if each.name != own.name]
    return problem.replace(resources=[*others, own, *({"name": name} for name in new)])


def test_advised_amounts_are_the_least_by_brute_force():
    kinds = set()
    for rule, seed in ((r, s) for r in ("pool", "stock", "overtime_limit") for s in range(12)):
        problem, unit = with_rule(rule, seed)
        problem = with_objective(problem.replace(limits={}), "makespan")
        if (best := cm.solve(problem, "cpsat", workers=1)).schedule is not None:
            problem = problem.replace(limits={"makespan": best.objective - unit})
        for each in cm.explain(problem, workers=1).relaxations:
            is_amount = each.constraint.kind in ("pool", "stock", "stock_capacity", rule)
            if is_amount and each.suffices and "the delivery" not in each.message:
                assert rich_optimum(advised(problem, each), unit) is not None, (rule, seed)
                step = 1 if rule == "pool" else Fraction(1, 2)
                less = cm.Relaxation(**{**vars(each), "value": each.value - step})
                assert not each.least or rich_optimum(advised(problem, less), unit) is None
                kinds.add(each.constraint.kind)
    assert kinds >= {"pool", "stock", "overtime_limit"}


# A problem whose best schedule has this chain.
CHAINS = [
    (
        shop(("a", 2, {"welders": 2}, by(2)), ("b", 1, "welders", PINNED), resources=WELDERS),
        {"a": "can start at once", "b": "waits for 'ann' of the pool 'welders' after 'a'"},
    ),
    (
        shop(("a", 1, {"bolts": 4}), resources=bolts(**LATE)),
        {"a": "waits for a delivery of 'bolts'"},
    ),
    (
        shop(("a", 2, "m", {"gives": {"bolts": 4}}), ("b", 1, {"bolts": 4}), resources=bolts()),
        {"a": "can start at once", "b": "waits for 'a' to make 'bolts'"},
    ),
    (
        shop(
            ("take", 1, {"bolts": 2}, {"release": 5}),
            ("make", 2, "m", {"gives": {"bolts": 2}}),
            ("pack", 4, "m", {"after": "make"}),
            resources=bolts(initial=2, capacity=2),
        ),
        {
            "take": "waits for its release",
            "make": "waits for 'take' to make room in 'bolts'",
            "pack": "follows 'make'",
        },
    ),
    (
        shop(
            ("a", 4, "oven"),
            ("b", 4, "oven", {"release": 1}),
            ("c", 1, "m", {"after": "a"}),
            resources=OVEN,
        ),
        {
            "b": "waits for its release",
            "a": "waits for 'b' to join its batch on 'oven'",
            "c": "follows 'a'",
        },
    ),
    (
        shop(("a", 1, "m", by(3)), ("b", 1, "n"), setups=SETTER),
        {"b": "waits for its set-up on 'n', which waits for 'setter' after the set-up of 'a'"},
    ),
    (
        shop(
            ("a", 2, "m", by(2)),
            ("b", 2, "n"),
            groups=[(name, {"holds": {"jig": 1}}) for name in "ab"],
        ),
        {"a": "can start at once", "b": "waits for 'jig', held until 'a' ends"},
    ),
    (
        shop(
            ("a", 1, "m"),
            ("b", 1, "m", {"release": 4}),
            ("c", 5, "n", {"after": "a"}),
            resources=[{"name": "m", "no_idle": True}],
        ),
        {
            "b": "waits for its release",
            "a": "is held back so that 'm' does not stand idle before 'b'",
            "c": "follows 'a'",
        },
    ),
    (
        shop(
            ("a", 1, "m"),
            ("out", 9, "m", {"after": "a", **OPTIONAL}),
            ("b", 1, "n", {"after": "out"}),
            resources=[{"name": "lab", **SHUT}],
            lags=[("a", "b", {"min_lag": 3, "working_time_of": "lab"})],
        ),
        {"a": "can start at once", "b": "follows 'a' with a lag of 3 of the working time of 'lab'"},
    ),
    (shop(("a", 1, "m", OPTIONAL)), {}),
]


@pytest.mark.parametrize(("problem", "causes"), CHAINS)
def test_the_chain_says_what_a_task_waited_for(problem, causes):
    why = cm.explain(problem, workers=1)
    assert [(step.task, step.cause) for step in why.chain] == list(causes.items())


def test_of_jobs_that_end_together_the_chain_leads_to_one_that_had_to_wait():
    problem = shop(("a", 1, "m"), ("b", 1, "n"), setups=SETTER)
    for first, second in ("ab", "ba"):
        times = {first: 0, second: 2}
        entries = [{"task": t, "start": 4, "end": 5, "setup_start": times[t]} for t in "ab"]
        result = cm.Result(status="feasible", schedule=cm.Schedule(entries))
        assert [step.task for step in cm.explain(problem, result).chain] == [second]


def test_a_task_with_a_cause_cannot_start_a_moment_sooner():
    tried = 0
    for seed in range(120):
        problem, unit = rich_shop(Random(seed))
        result = cm.solve(problem, "cpsat", workers=1)
        is_priced = any(name.startswith(("peak", "overload")) for name in result.criteria)
        if not (result.schedule and problem._rich_rule) or is_priced:
            continue
        causes, moment = RichCauses(problem, result.schedule), Fraction(unit, 8)
        for entry in result.schedule:
            step, _ = causes.step(problem._columns.number[entry.task], seen=())
            sooner = entry.replace(start=entry.start - moment, end=entry.end - moment)
            if entry.start and ", and then" not in step.cause:
                others = [each for each in result.schedule if each is not entry]
                assert cm.check(problem, [*others, sooner]), (seed, step)
                tried += 1
    assert tried > 100


def test_the_command_line_explains_a_rich_shop(cli):
    cm.write(CONFLICTS["pool"][0], "pool.json")
    status, printed, _ = cli("explain", "pool.json", "--json")
    stored = json.loads(printed)
    assert (status, stored["format"]) == (1, "cpmodels-explanation/1")
    assert {"kind": "pool", "names": ["welders"], "value": 2}.items() <= stored["conflict"][
        -1
    ].items()
    cm.write(CHAINS[1][0], "stock.json")
    assert "waits for a delivery of 'bolts'" in cli("explain", "stock.json")[1]
