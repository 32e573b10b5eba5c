"""The checker and the oracle judge the schedules of rich shops alike."""

from collections import Counter
from random import Random

import pytest

import cpmodels as cm
from cpmodels.checking.checker import measure
from tests.inputs.small_problems import small_problem
from tests.inputs.small_rich_shops import CRITERIA, RULES, with_rule
from tests.inputs.small_shops import small_shop
from tests.oracles.rich_shop import judge, rich_optimum, valid_schedules
from tests.oracles.shop_rules import shop_optimum

# What the checker calls a breach of each rule, where that is not the rule's own name.
BREACHES = {
    "same_order_as": "same_order",
    "setter": "setup",
    "working_time_of": "precedence",
    **dict.fromkeys(["overtime_limit", "holds", "peak"], "capacity"),
    **dict.fromkeys(["optional", "skipped", "total_span"], "missing"),
}


def with_all_criteria(problem):
    """They are named with the weight 0. To name `overload` would change what is valid."""
    names = {*CRITERIA, "total_span", "skipped"}
    for each in problem.resources:
        names.add(f"consumption:{each.name}")
        names |= {f"peak:{each.name}"} if each.kind in ("renewable", "pool") else set()
    stages = problem.objective if isinstance(problem.objective, tuple) else [problem.objective]
    return problem.replace(objective=[*stages, dict.fromkeys(sorted(names), 0)])


def mutated(problem, unit, entries, random):
    """With one or two small changes, after which it may still be valid."""
    entries = [dict(entry) for entry in entries]
    for _ in range(random.choice([1, 1, 2])):
        task = random.choice(problem.tasks)
        entry = next((each for each in entries if each["task"] == task.name), None)
        if entry is None:
            entries.append(entry := {"task": task.name, "start": random.randint(0, 8) * unit})
            _new_way(problem, task, entry, random)
        elif random.random() < (0.3 if task.optional else 0.02):
            entries.remove(entry)
        elif random.random() < 0.25:
            _new_way(problem, task, entry, random)
        else:
            _move(entry, random.choice([-3, -2, -1, -1, 1, 1, 2, 3]) * unit, random)
    return entries


def _new_way(problem, task, entry, random):
    entry["mode"] = random.randrange(len(task.modes))
    mode = task.modes[entry["mode"]]
    entry["end"] = entry["start"] + mode.duration
    entry["assigned"] = {
        pool.name: random.choices(pool.members, k=mode.uses[pool.name] - (random.random() < 0.1))
        for pool in problem.resources
        if pool.members and pool.name in mode.uses
    }


def _move(entry, by, random):
    fields = [["start", "end"]] * 8 + [["start", "end", "setup_start"]] * 4 + [["end"], ["start"]]
    fields += [["setup_start"]] * 5 * ("setup_start" in entry)
    for field in set(random.choice(fields)) & entry.keys():
        entry[field] += by
    if random.random() < 0.03 and entry.pop("setup_start", None) is None:
        entry["setup_start"] = entry["start"] - abs(by)


def verdict(problem, unit, entries):
    """The rules that the checker finds broken, after it is compared with the oracle."""
    broken = {each.rule for each in cm.check(problem, entries)}
    values = {} if broken else measure(problem, cm.Schedule(entries, problem))
    assert judge(problem, unit, entries, values) == (None if broken else values), (broken, entries)
    return broken


def compare(problem, unit, random):
    """Counts the valid schedules and the breaches, among some schedules and their mutations."""
    judged, seen = with_all_criteria(problem), Counter()
    for _ in range(2):
        if (entries := next(valid_schedules(problem, unit, random), None)) is None:
            break
        assert not verdict(judged, unit, entries)
        for _ in range(12):
            changed = mutated(problem, unit, entries, random)
            if not (broken := verdict(judged, unit, changed)):
                entries = changed
            seen.update(broken or ["valid"])
    return seen


@pytest.mark.parametrize("rule", RULES)
def test_they_agree_under_each_rule(rule):
    seen = sum((compare(*with_rule(rule, seed), Random(seed)) for seed in range(10)), Counter())
    assert seen["valid"] >= 20
    assert seen[BREACHES.get(rule, rule)]


def test_they_agree_on_mixes():
    seen = Counter()
    for seed in range(80):
        print("seed", seed)
        seen += compare(*small_problem("rich_shop", seed), Random(seed))
    assert seen["valid"] >= 300
    assert {BREACHES.get(rule, rule) for rule in RULES} <= seen.keys()


def test_the_oracle_agrees_with_the_one_for_the_older_rules():
    for seed in range(30):
        assert rich_optimum(*small_shop(seed)) == shop_optimum(*small_shop(seed)), f"seed {seed}"
