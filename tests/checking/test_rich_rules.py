"""For each rule of a rich shop: a valid schedule, and what the checker says when it is broken."""

import pytest

import cpmodels as cm
from cpmodels.checking.checker import measure

NIGHT = {"start": 4, "end": 8, "capacity": 0}


def run(start, end, **fields):
    return {"start": start, "end": end, **fields}


def by(start, end, **assigned):
    return run(start, end, assigned=assigned)


def pools(shop):
    shop.resource("cy", calendar=[NIGHT], unit_cost=3)
    shop.pool("welders", "ann", "bob")
    shop.pool("fitters", "bob", "cy")
    shop.task("frame", 2, {"welders": 1, "fitters": 1})
    shop.task("seam", 2, "welders", assigned={"welders": ["ann"]})
    return {"frame": by(0, 2, welders=["bob"], fitters=["cy"]), "seam": by(0, 2, welders=["ann"])}


def stock(shop):
    shop.stock("bolts", initial=3, capacity=5, deliveries=[{"time": 9, "amount": 4}], unit_cost=2)
    shop.task("head", 2, gives={"bolts": 4})
    shop.task("fix", 1, {"bolts": 6})
    return {"head": run(0, 2), "fix": run(2, 3)}


def oven(shop):
    shop.resource("oven", capacity=3, batch=True, unit_cost=1)
    shop.task("cup", 2, "oven", family="clay")
    shop.task("jug", 3, {"oven": 2}, family="clay")
    shop.task("mug", 3, "oven", family="clay")
    shop.task("lens", 3, "oven")
    return {"cup": run(0, 3), "jug": run(0, 3), "mug": run(6, 9), "lens": run(12, 15)}


def no_idle(shop):
    shop.resource("kiln", no_idle=True, setups_pause=True, calendar=[NIGHT])
    shop.task("dry", 3, "kiln")
    shop.task("fire", 1, "kiln")
    shop.setup("kiln", "dry", "fire", 2)
    return {"dry": run(0, 3), "fire": run(9, 10)}


def one_order(shop):
    shop.resource("drill", same_order_as="saw")
    shop.route("x", {"saw": 1}, {"drill": 1}, {"drill": 1})
    shop.route("y", {"saw": 1}, {"drill": 1})
    starts = {"x.1": 0, "y.1": 1, "x.2": 3, "x.3": 4, "y.2": 5}
    return {task: run(start, start + 1) for task, start in starts.items()}


def overtime(shop):
    shop.resource("crew", overtime_cost=2, overtime_limit=1)
    for name in "abc":
        shop.task(name, 2, "crew")
    return {"a": run(0, 2), "b": run(0, 2), "c": run(2, 4)}


def routes(shop):
    shop.job("gear", weight=2)
    shop.job("spare", weight=5, due=0)
    for name in ("mill", "turn", "grind"):
        shop.task(name, 1, job="gear", optional=True)
    shop.task("cast", 1, job="spare", optional=True)
    shop.task("pack", 1, job="gear", after=["mill", "grind"])
    shop.group("mill", "turn", select="one")
    shop.group("turn", "grind", select="all_or_none")
    shop.group("mill", "grind", "cast", select="at_least_one")
    return {"mill": run(1, 2), "pack": run(4, 5)}


def sequence(shop):
    for name in "abc":
        shop.task(name, 1, "saw", optional=name == "b")
    shop.sequence("saw", "a", "b", "c")
    return {"a": run(1, 2), "c": run(2, 3)}


def sharing(shop):
    shop.pool("staff", "ann", "bob")
    for name in ("make", "mend", "inspect"):
        shop.task(name, 1, "staff")
    shop.group("make", "mend", same=["staff"])
    shop.group("make", "inspect", different=["staff"])
    staff = {"make": "ann", "mend": "ann", "inspect": "bob"}
    return {task: by(at, at + 1, staff=[staff[task]]) for at, task in enumerate(staff)}


def fixture(shop):
    shop.resource("jig", calendar=[NIGHT], unit_cost=1)
    for name in ("tack", "weld"):
        shop.task(name, 1, "torch")
    shop.task("clamp", 1, "jig")
    shop.group("tack", "weld", holds={"jig": 1})
    return {"tack": run(0, 1), "weld": run(2, 3), "clamp": run(3, 4)}


def consecutive(shop):
    for name in ("rough", "finish", "other"):
        shop.task(name, 1, "lathe")
    shop.group("rough", "finish", consecutive=True)
    return {"rough": run(1, 2), "finish": run(4, 5), "other": run(6, 7)}


def setter(shop):
    shop.resource("press", setups_pause=True, calendar=[{"start": 8, "end": 9, "capacity": 0}])
    shop.resource("setter", unit_cost=5)
    shop.task("lid", 2, "press", setup_start=1)
    shop.task("can", 1, "press")
    shop.task("lunch", 1, "setter")
    shop.setup("press", "lid", "can", 2, uses="setter")
    shop.setup("press", None, "lid", 1, uses="setter")
    return {"lid": run(3, 5, setup_start=1), "can": run(12, 13, setup_start=5), "lunch": run(7, 8)}


def colours(shop):
    for name in ("white", "grey", "black"):
        shop.task(name, 1, "booth")
    shop.setup("booth", "black", "white", forbidden=True)
    shop.setup("booth", None, "black", forbidden=True)
    shop.setup("booth", None, "grey", 2, from_any=True)
    return {"white": run(3, 4), "grey": run(6, 7), "black": run(9, 10)}


def working_time(shop):
    shop.resource("office", calendar=[NIGHT])
    for name in ("send", "sign", "file"):
        shop.task(name, 1)
    shop.precedence("send", "sign", min_lag=2, max_lag=3, working_time_of="office")
    shop.precedence("send", "file", working_time_of="office")
    return {"send": run(2, 3), "sign": run(9, 10), "file": run(5, 6)}


BREACHES = {
    pools: [
        ({"seam": run(0, 2)}, "pool", "task 'seam' is assigned 0 of 'welders' but takes 1"),
        ({"seam": by(2, 4, welders=["ann", "bob"])}, "pool", "assigned 2 of 'welders' but takes 1"),
        ({"seam": by(2, 4, welders=["bob"])}, "pool", "not assigned 'ann', to whom it is pinned"),
        ({"seam": by(0, 2, welders=["ann"], cy=[])}, "pool", "members of 'cy', which is no pool"),
        ({"frame": by(2, 4, welders=["bob"], fitters=["bob"])}, "pool", "served twice by 'bob'"),
        ({"frame": by(2, 4, welders=["cy"], fitters=["bob"])}, "pool", "no member of 'welders'"),
        ({"frame": by(1, 3, welders=["ann"], fitters=["cy"])}, "capacity", "'ann' has capacity 1"),
        ({"frame": by(3, 5, welders=["ann"], fitters=["cy"])}, "capacity", "'cy' has capacity 0"),
    ],
    stock: [
        ({"fix": run(1, 2)}, "stock", "at time 1, stock 'bolts' falls to -3, through 'fix'"),
        ({"fix": run(3, 4)}, "stock", "rises to 7, above its capacity 5, through 'head'"),
        ({"head": run(8, 10), "fix": run(10, 11)}, "stock", "at time 9, stock 'bolts' rises to 7"),
    ],
    oven: [
        ({"cup": run(1, 3)}, "batch", "batch of 'jug', 'cup' on 'oven' does not start together"),
        ({"cup": run(0, 2)}, "batch", "does not end together"),
        ({"lens": run(6, 9)}, "batch", "the batch of 'mug', 'lens' on 'oven' is not of one family"),
        ({"mug": run(6, 8)}, "batch", "runs from 6 to 8, which is too short for its longest task"),
        ({"mug": run(6, 10)}, "batch", "ends at 10 but its longest task is done at 9"),
        ({"mug": run(0, 3)}, "capacity", "resource 'oven' has capacity 3 but 4 is needed"),
    ],
    no_idle: [
        ({"fire": run(10, 11)}, "no_idle", "'kiln' stands idle for 1 between 'dry' and 'fire'"),
        ({"fire": run(8, 9)}, "setup", "needs a set-up of 2 after 'dry' leaves at 3"),
    ],
    one_order: [
        ({"y.2": run(2, 3)}, "same_order", "job 'y' is ahead of job 'x' only on the first"),
        ({"x.3": run(6, 7)}, "same_order", "job 'x' comes both before and after another"),
    ],
    overtime: [({"c": run(1, 3)}, "capacity", "has capacity 1 and 1 in overtime but 3 is needed")],
    routes: [
        ({"pack": None}, "missing", "task 'pack' is not scheduled"),
        ({"pack": run(0, 1)}, "precedence", "task 'pack' starts at 0, before 'mill' ends at 2"),
        ({"mill": run(1, 1, mode=1)}, "mode", "has no mode 1; its modes count from 0 to 0"),
        (
            {"turn": run(0, 1), "grind": run(0, 1)},
            "select",
            "one of 'mill', 'turn' must run, not 2",
        ),
        ({"grind": run(0, 1)}, "select", "all or none of 'turn', 'grind' must run, not 1"),
        ({"mill": None, "cast": run(0, 1)}, "select", "one of 'mill', 'turn' must run, not 0"),
        ({"mill": None, "turn": run(0, 1)}, "select", "at least one of 'mill', 'grind', 'cast'"),
    ],
    sequence: [({"c": run(0, 1)}, "precedence", "task 'c' starts at 0, before 'a' ends at 2")],
    sharing: [
        (
            {"mend": by(1, 2, staff=["bob"])},
            "same",
            "'make' and 'mend' must use the same of 'staff'",
        ),
        ({"inspect": by(2, 3, staff=["ann"])}, "different", "may not both use 'ann'"),
    ],
    fixture: [
        ({"clamp": run(1, 2)}, "capacity", "2 is needed by 'the group of tack', 'clamp'"),
        ({"weld": run(8, 9), "clamp": run(9, 10)}, "capacity", "at time 4, resource 'jig' has"),
    ],
    consecutive: [
        (
            {"other": run(2, 3)},
            "consecutive",
            "'finish' does not directly follow 'rough' on 'lathe'",
        ),
        ({"finish": run(0, 1)}, "consecutive", "'finish' does not directly follow 'rough'"),
    ],
    setter: [
        ({"can": run(12, 13)}, "setup", "'can' needs a 'setup_start' for its set-up on 'press'"),
        ({"can": run(12, 13, setup_start=11)}, "setup", "from 11 to 13, but starts at 12"),
        ({"lid": run(4, 6, setup_start=1)}, "setup", "from 5 to 7, but 'press' is only free at 6"),
        ({"lid": run(3, 5, setup_start=2)}, "setup", "from 2 to 3, which is pinned at 1"),
        ({"lunch": run(7, 8, setup_start=6)}, "setup", "no set-up with 'uses' comes before it"),
        ({"lunch": run(6, 7)}, "capacity", "2 is needed by 'the set-up of can', 'lunch'"),
        ({"can": run(12, 13, setup_start=8)}, "capacity", "resource 'press' has capacity 0"),
    ],
    colours: [
        ({"white": run(10, 11)}, "forbidden", "'white' may not directly follow 'black' on 'booth'"),
        ({"black": run(0, 1), "white": run(7, 8)}, "forbidden", "'black' may not come first"),
        ({"grey": run(5, 6)}, "setup", "needs a set-up of 2 after 'white' leaves at 4"),
        ({"grey": run(1, 2)}, "setup", "needs a set-up of 2 to open"),
    ],
    working_time: [
        ({"sign": run(8, 9)}, "precedence", "less than 2 of the working time of 'office' after"),
        ({"sign": run(11, 12)}, "precedence", "more than 3 of the working time of 'office' after"),
        ({"send": run(5, 6), "sign": run(10, 11)}, "precedence", "starts at 5, before 'send' ends"),
    ],
}


def built(case, changes=None, **fields):
    """A case's problem, and its valid schedule with some entries changed or left out."""
    valid = case(shop := cm.Builder())
    fields.setdefault("objective", "overload")
    entries = [{"task": name, **each} for name, each in (valid | (changes or {})).items() if each]
    return shop.build(**fields), entries


@pytest.mark.parametrize("case", BREACHES)
def test_the_unchanged_schedule_is_valid(case):
    assert cm.check(*built(case)) == []


@pytest.mark.parametrize(
    ("case", "changes", "rule", "message"),
    [(case, *each) for case, breaches in BREACHES.items() for each in breaches],
)
def test_each_breach_is_named(case, changes, rule, message):
    found = cm.check(*built(case, changes))
    assert rule in [each.rule for each in found if message in each.message], found


@pytest.mark.parametrize("pin", [{}, {"start": 3}, {"setup_start": 1}])
def test_a_setter_works_in_the_past_only_for_a_pinned_task(pin):
    shop = cm.Builder()
    shop.task("lid", 1, "press", **pin)
    shop.setup("press", None, "lid", 2, uses="setter")
    found = cm.check(shop.build(now=2), [{"task": "lid", **run(3, 4, setup_start=1)}])
    past = "task 'lid' has its set-up from 1 to 3, in the past: it is now 2"
    assert [each.message for each in found] == ([] if pin else [past])


@pytest.mark.parametrize(
    ("case", "expected"),
    [
        (pools, {"cost": 6, "consumption:welders": 4, "peak:welders": 2, "peak:bob": 1}),
        (stock, {"cost": 12, "consumption:bolts": 6}),
        (oven, {"cost": 14, "peak:oven": 3, "total_completion": 30}),
        (overtime, {"overload": 4, "peak:crew": 2}),
        (routes, {"skipped": 5, "total_span": 8, "total_completion": 10, "max_lateness": 0}),
        (fixture, {"cost": 1, "peak:jig": 1}),
        (setter, {"cost": 20, "total_setup": 3, "consumption:press": 3}),
        (colours, {"total_setup": 2}),
    ],
)
def test_the_criteria(case, expected):
    problem, entries = built(case, objective=list(expected))
    values = measure(problem, cm.Schedule(entries, problem))
    assert {name: values[name] for name in expected} == expected


@pytest.mark.parametrize(
    ("field", "rule"), [({"assigned": {"p": ["saw"]}}, "pool"), ({"setup_start": 0}, "setup")]
)
def test_a_plain_problem_has_no_use_for_members_or_setup_starts(field, rule):
    problem = cm.Problem(tasks=[{"name": "cut", "duration": 1}])
    (found,) = cm.check(problem, [{"task": "cut", **run(0, 1, **field)}])
    assert found.rule == rule
    assert "for which the problem has no use" in found.message
