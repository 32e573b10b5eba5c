"""The generator of rich shops gives the rules that it is asked for, and feasible problems."""

from collections import Counter

import pytest
from inputs.rich_plants import one_job_at_a_time

import cpmodels as cm
from cpmodels.generators.rich_shop import OTHER_RULES, USUAL_RULES, rich_shop

# What each rule leaves in the JSON form.
TRACES = {
    "skills": '"members"',
    "setter": '"setter"',
    "oven": '"batch"',
    "deliveries": '"deliveries"',
    "holds": '"holds"',
    "same": '"same"',
    "different": '"different"',
    "consecutive": '"consecutive"',
    "routes": '"one"',
    "working_time": '"working_time_of"',
    "buffer": '"gives"',
    "forbidden": '"forbidden"',
    "from_any": '"from_any"',
    "orders": '"skipped"',
    "no_idle": '"no_idle"',
    "same_order_as": '"same_order_as"',
    "overtime": '"overtime_limit"',
    "shifts": '"pausable"',
}


def rules_in(problem):
    text = problem.to_json()
    return {rule for rule, trace in TRACES.items() if trace in text}


@pytest.mark.parametrize("rule", OTHER_RULES)
def test_a_rule_is_added_alone(rule):
    problem = rich_shop(1, add=rule, omit="all")
    assert rules_in(problem) == {rule, *["same"] * (rule == "consecutive")}
    assert cm.check(problem, one_job_at_a_time(problem)) == []


@pytest.mark.parametrize("rule", USUAL_RULES)
def test_a_usual_rule_is_omitted(rule):
    assert rules_in(rich_shop(1, omit=rule)) == set(USUAL_RULES) - {rule}


@pytest.mark.parametrize("seed", range(8))
def test_all_rules_together_are_feasible(seed):
    problem = rich_shop(seed, operations=3 + seed, centres=1 + seed % 3, add="all")
    assert rules_in(problem) == set(TRACES) == {*USUAL_RULES, *OTHER_RULES}
    assert cm.check(problem, one_job_at_a_time(problem)) == []


@pytest.mark.parametrize("jobs", [20, 200])
def test_people_and_oven_are_about_as_busy_as_the_machines(jobs):
    problem = rich_shop(0, jobs=jobs, operations=10)
    assert len(problem.tasks) == 10 * jobs
    work, room = Counter(), Counter()
    for mode in (task.modes[0] for task in problem.tasks):
        for name, amount in mode.uses.items():
            work["P" if name.startswith("skill") else name[0]] += amount * mode.duration
    for each in problem.resources:
        room[each.name[0]] += each.capacity
    machines, people, oven = (work[kind] / room[kind] for kind in "CPo")
    assert 0.9 < people / machines < 1.5  # The machines have set-ups besides.
    assert 0.6 < oven / machines < 1.1  # A batch is seldom full.


def test_rules_and_the_objective_are_named():
    assert rich_shop(2, add="holds+shifts") == rich_shop(2, add="shifts, holds") != rich_shop(2)
    assert rich_shop(2, objective="total_span").objective == "total_span"
    with pytest.raises(cm.InputError, match=r"add: .*'hold'.*'holds'"):
        rich_shop(2, add="hold")
