"""Rich shops as descriptions: JSON, the schema, the builder, and what is said of nonsense."""

import json
import pickle
from math import inf

import jsonschema
import pytest

import cpmodels as cm
from tests.inputs.small_problems import small_problem

SCHEMA = jsonschema.Draft202012Validator(cm.schema("schedule"))

EVERY_RULE = {
    "resources": [
        {"name": "welders", "kind": "pool", "members": ["ann", "bob"]},
        {"name": "bolts", "kind": "stock", "initial": 3, "deliveries": [{"time": 4, "amount": 2}]},
        {"name": "oven", "capacity": 3, "batch": True},
        {"name": "press", "no_idle": True, "same_order_as": "saw"},
        {"name": "crew", "overtime_cost": 1, "overtime_limit": 2},
        *({"name": name} for name in ["saw", "setter", "jig", "ann", "bob"]),
    ],
    "tasks": [
        {"name": "tack", "duration": 1, "uses": {"welders": 1}, "assigned": {"welders": ["bob"]}},
        {"name": "cut", "duration": 2, "uses": {"saw": 1}, "gives": {"bolts": 5}, "optional": True},
        {"name": "bend", "duration": 1, "uses": {"press": 1}, "setup_start": 1},
    ],
    "precedences": [{"before": "tack", "after": "cut", "min_lag": 1, "working_time_of": "saw"}],
    "setups": [
        {"resource": "press", "to": "bend", "duration": 1, "from_any": True, "uses": {"setter": 1}},
        {"resource": "press", "from": "bend", "to": "cut", "forbidden": True},
    ],
    "groups": [
        {"tasks": ["tack", "cut"], "same": ["welders"], "holds": {"jig": 1}, "select": "one"},
        {"tasks": ["cut", "bend"], "different": ["saw"], "consecutive": True},
    ],
    "objective": {"peak:welders": 1, "total_span": 2, "skipped": 3},
}


def assert_survives(problem):
    text = problem.to_json()
    SCHEMA.validate(json.loads(text))
    assert cm.Problem.from_json(text) == problem == pickle.loads(pickle.dumps(problem))
    assert problem.replace(name=None) == problem


def test_every_field_is_in_the_schema_and_survives_json():
    SCHEMA.validate(EVERY_RULE)
    assert_survives(cm.Problem(**EVERY_RULE))


def test_random_mixes_survive_json():
    for seed in range(60):
        assert_survives(small_problem("rich_shop", seed)[0])


@pytest.mark.parametrize(
    "part",
    [
        {"resources": [{"name": "a", "kind": "crew"}]},
        {"resources": [{"name": "a", "kind": "stock", "deliveries": [{"time": 1}]}]},
        {"groups": [{"tasks": ["a"], "select": "two"}]},
        {"setups": [{"resource": "a", "to": "b", "from_any": True}]},
    ],
)
def test_the_schema_refuses_wrong_fields(part):
    assert not SCHEMA.is_valid(part)


def test_the_builder_states_every_rule_and_declares_what_is_only_named():
    shop = cm.Builder()
    shop.pool("welders", "ann", "bob")
    shop.stock("bolts", initial=3, deliveries=[{"time": 4, "amount": 2}])
    shop.resource("oven", capacity=3, batch=True)
    shop.resource("press", no_idle=True, same_order_as="saw")
    shop.resource("crew", overtime_cost=1, overtime_limit=2)
    shop.task("tack", 1, "welders", assigned={"welders": ["bob"]})
    shop.task("cut", 2, "saw", gives={"bolts": 5}, optional=True)
    shop.task("bend", 1, "press", setup_start=1)
    shop.precedence("tack", "cut", min_lag=1, working_time_of="saw")
    shop.setup("press", None, "bend", 1, from_any=True, uses="setter")
    shop.setup("press", "bend", "cut", forbidden=True)
    shop.group("tack", "cut", same=["welders"], holds={"jig": 1}, select="one")
    shop.group(["cut", "bend"], different=["saw"], consecutive=True)
    assert shop.build(objective=EVERY_RULE["objective"]) == cm.Problem(**EVERY_RULE)


def test_a_task_on_any_of_several_machines_may_give_to_a_stock():
    shop = cm.Builder()
    shop.stock("bolts")
    shop.task("head", machines={"old": 3, "new": 1}, gives={"bolts": 5})
    assert [dict(mode.gives) for mode in shop.build().tasks[0].modes] == [{"bolts": 5}] * 2


@pytest.mark.parametrize(
    ("given", "capacity"),
    [({}, inf), ({"capacity": None}, inf), ({"capacity": 1}, 1), ({"capacity": 0}, 0)],
)
def test_a_stock_has_no_limit_unless_one_is_given(given, capacity):
    problem = cm.Problem(resources=[{"name": "bolts", "kind": "stock", **given}])
    assert_survives(problem)
    assert problem.resources[0].replace(initial=0).capacity == capacity
    assert cm.Problem.from_json(problem.to_json()).resources[0].capacity == capacity


def test_deliveries_and_pinned_setups_take_dates():
    timeline = cm.Timeline(start="2027-03-01", unit="hours")
    shop = cm.Builder(timeline=timeline)
    shop.stock("bolts", deliveries=[{"time": "2027-03-02 06:00", "amount": 5}])
    shop.task("fix", 1, {"bolts": 5}, setup_start="2027-03-01 08:00")
    problem = shop.build()
    assert (problem.resources[0].deliveries[0].time, problem.tasks[0].setup_start) == (30, 8)
    assert_survives(problem)
    fields = problem.to_dict()
    fields["resources"][0]["deliveries"][0]["time"] = "2027-03-02 06:00"
    SCHEMA.validate(fields)
    assert cm.Problem.from_dict(fields) == problem


def test_members_and_setup_starts_survive_a_schedule_s_json():
    entry = {
        "task": "a",
        "mode": 0,
        "start": 2,
        "end": 3,
        "assigned": {"p": ["x"]},
        "setup_start": 1,
    }
    assert cm.Schedule([entry]).to_list() == [entry]


KNOWN = [
    {"name": "saw"},
    {"name": "ann"},
    {"name": "crew", "capacity": 2},
    {"name": "oil", "kind": "consumable"},
    {"name": "bolts", "kind": "stock"},
    {"name": "staff", "kind": "pool", "members": ["ann", "saw"]},
]
CUT = {"name": "cut", "duration": 1, "uses": {"saw": 1}}


def resource(**fields):
    return {"resources": [{"name": "x", **fields}, *KNOWN]}


def task(**fields):
    return {"tasks": [CUT | fields]}


def group(**fields):
    return {"groups": [{"tasks": ["cut"], **fields}]}


def setup(**fields):
    return {"setups": [{"resource": "saw", "to": "cut", "duration": 1, **fields}]}


def lag(clock):
    arc = {"before": "cut", "after": "cut", "min_lag": -1, "working_time_of": clock}
    return {"precedences": [arc]}


OVENS = {"resources": [*KNOWN, *({"name": name, "batch": True} for name in ("o1", "o2"))]}
SETTERS = {"setups": [setup(resource=on, uses={"crew": 1})["setups"][0] for on in ("saw", "ann")]}

NONSENSE = {
    "resources[0] 'x': ": [
        (resource(kind="pool", members=["staff"]), "members: 'staff' is a pool itself"),
        (resource(kind="pool", members=["x"]), "members: 'x' is a pool itself"),
        (resource(kind="pool", members=["anne"]), "unknown resource 'anne'; did you mean 'ann'?"),
        (resource(kind="pool", members=["oil"]), "'oil' is consumable, but must be renewable"),
        (resource(kind="pool", members=["ann", "ann"]), "members: 'ann' appears twice"),
        (resource(kind="pool"), "a pool needs 'members'"),
        (resource(kind="pool", members=["ann"], capacity=2), "a pool has no 'capacity'"),
        (resource(members=["ann"]), 'only a resource with "kind": "pool" has \'members\''),
        (resource(initial=2), 'only a resource with "kind": "stock" has \'initial\''),
        (resource(kind="consumable", batch=True), "a consumable resource has no 'batch'"),
        (resource(kind="stock", no_idle=True), "a stock has no 'no_idle'"),
        (resource(kind="stock", initial=-1), "initial: must not be negative"),
        (resource(kind="stock", deliveries=[{"time": 1}]), "the field 'amount' is missing"),
        (resource(capacity=2, no_idle=True), "one task at a time, but 'x' has capacity 2"),
        (resource(same_order_as="x"), "same_order_as: it must name another machine"),
        (resource(same_order_as="swa"), "unknown resource 'swa'; did you mean 'saw'?"),
        (resource(same_order_as="crew"), "one task at a time, but 'crew' has capacity 2"),
        (resource(same_order_as="staff"), "'staff' is a pool, but must be renewable"),
        (resource(overtime_limit=1), "there is no overtime without an 'overtime_cost'"),
    ],
    "tasks[0] 'cut': ": [
        (task(uses={"staff": 1.5}), "it takes whole members of 'staff', not 1.5"),
        (task(gives={"saw": 1}), "gives: 'saw' is renewable, but must be a stock"),
        (task(gives={"blots": 1}), "unknown resource 'blots'; did you mean 'bolts'?"),
        (task(optional="yes"), "optional: "),
        (task(assigned={"saw": ["ann"]}), "assigned: 'saw' is renewable, but must be a pool"),
        (task(assigned={"staff": ["ann"]}), "it names 1 of 'staff', but the task takes 0"),
        (task(uses={"staff": 1}, assigned={"staff": ["crew"]}), "unknown member of 'staff' 'crew'"),
        (task(uses={"staff": 1, "saw": 1}, assigned={"staff": ["saw"]}), "serve the task twice"),
        (task(uses={"o1": 1, "o2": 1}) | OVENS, "only one batch machine at a time"),
        (task(uses={"staff": 2}) | SETTERS, "only one machine whose set-ups have 'uses'"),
    ],
    "groups[0]: ": [
        (group(tasks=[]), "tasks: the group has none"),
        (group(tasks=["cut", "cut"]), "tasks: 'cut' appears twice"),
        (group(tasks=["cot"]), "unknown task 'cot'; did you mean 'cut'?"),
        (group(same=["staf"]), "same: unknown resource 'staf'; did you mean 'staff'?"),
        (group(different=["swa"]), "different: unknown resource 'swa'"),
        (group(holds={"staff": 1}), "holds: 'staff' is a pool, from which only tasks take"),
        (group(holds={"bolts": 1}), "holds: 'bolts' is a stock, but must be renewable"),
        (group(select="two"), "select: "),
    ],
    "setups[0]: ": [
        (setup(uses={"staff": 1}), "uses: 'staff' is a pool, from which only tasks take"),
        (setup(uses={"oil": 1}), "uses: 'oil' is consumable, but must be renewable"),
        (setup(uses={"ann": 1}, forbidden=True), "a forbidden set-up never happens"),
        (setup(from_any=True, **{"from": "cut"}), "give either 'from' or 'from_any', not both"),
        (setup(resource="staff"), "one task at a time, but 'staff' is a pool"),
    ],
    "precedences[0]: working_time_of: ": [
        (lag("swa"), "unknown resource 'swa'; did you mean 'saw'?"),
        (lag("staff"), "'staff' is a pool, but must be renewable"),
    ],
    "objective: ": [
        ({"objective": "peak:swa"}, "unknown resource 'swa'; did you mean 'saw'?"),
        ({"objective": "peak:bolts"}, "'bolts' is a stock, but must be renewable or a pool"),
    ],
    "preemptive: ": [({"preemptive": True}, "cannot be combined with the rest, as resource")],
    "operators: ": [({"operators": [{"name": "op"}]}, "cannot be combined with the rest")],
}


@pytest.mark.parametrize(
    ("place", "fields", "cause"),
    [(place, *each) for place, cases in NONSENSE.items() for each in cases],
)
def test_nonsense_gets_one_message_with_its_place_and_cause(place, fields, cause):
    with pytest.raises(cm.InputError) as error:
        cm.Problem(**{"resources": KNOWN, "tasks": [CUT], **fields})
    message = str(error.value)
    assert message.startswith(place)
    assert cause in message
    assert "\n" not in message


@pytest.mark.parametrize("name", ["skipped", "total_span", "peak:saw"])
def test_a_composite_of_release_0_1_0_keeps_the_name_of_a_later_criterion(name):
    stored = {
        "format": "cpmodels/1",
        "resources": [{"name": "saw"}],
        "tasks": [CUT],
        "composites": [{"name": name, "weights": {"makespan": 7}}],
        "objective": name,
    }
    result = cm.solve(cm.Problem.from_json(json.dumps(stored)), "cpsat", workers=1)
    assert (result.status, result.objective) == ("optimal", 7)
    assert result.variant != "rich_shop"
