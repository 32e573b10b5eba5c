"""Lists, fronts and compromises with the rules and the criteria of a rich shop."""

from functools import cache
from itertools import permutations
from random import Random

import pytest

import cpmodels as cm
from tests.oracles.fronts import non_dominated
from tests.oracles.rich_shop import judge, valid_schedules

CRITERIA = ["makespan", "peak:crew", "total_span", "skipped"]


@cache
def enumerated(seed, optional=True):
    """Three tasks and all the values of the `CRITERIA`. Only `optional` tasks make it rich."""
    random, shop = Random(seed), cm.Builder()
    shop.resource("crew", capacity=5)
    shop.job("X", weight=2)
    for name in "abc":
        own = {"weight": 1} if name == "c" else {"job": "X"}
        duration, uses = random.randint(1, 2), {"crew": random.randint(1, 3)}
        shop.task(name, duration, uses, deadline=6, optional=optional, **own)
    if optional:
        shop.group("a", "b", select="all_or_none")
    named = shop.build(objective=dict.fromkeys(CRITERIA, 1))
    return shop.build(), [judge(named, 1, each, CRITERIA) for each in valid_schedules(named, 1)]


def projected(values, criteria):
    return {tuple(each[name] for name in criteria) for each in values}


@pytest.mark.parametrize("optional", [True, False])
def test_a_list_is_minimised_in_turn_whichever_stage_makes_it_rich(optional):
    problem, values = enumerated(1, optional)
    for criteria in permutations(CRITERIA, 2):
        result = cm.solve(problem.replace(objective=list(criteria)), "cpsat", workers=1)
        assert (result.status, result.objective) == ("optimal", min(projected(values, criteria)))


def test_a_method_that_cannot_take_a_later_stage_refuses_at_once():
    problem = enumerated(1, False)[0].replace(objective=["makespan", "peak:crew"])
    with pytest.raises(cm.InputError, match="it has the criterion 'peak:crew'"):
        cm.solve(problem, "serial")


def test_a_stage_that_leaves_out_every_task_is_not_replaced_by_the_initial_schedule():
    problem = enumerated(1)[0]
    full = cm.solve(problem.replace(objective="skipped"), "cpsat", workers=1)
    listed = problem.replace(objective=["makespan", "skipped"])
    assert cm.solve(listed, "cpsat", workers=1, initial=full).objective == (0, 3)
    assert cm.solve(problem, "cpsat", workers=1, initial=[]).objective == 0


def test_a_limit_on_each_criterion():
    problem, values = enumerated(2)
    for name in CRITERIA[:3]:
        for most in sorted({each[name] for each in values})[:4]:
            limited = problem.replace(objective="skipped", limits={name: most})
            best = min(each["skipped"] for each in values if each[name] <= most)
            assert cm.solve(limited, "cpsat", workers=1).objective == best


@pytest.mark.parametrize(
    ("criteria", "optional"),
    [
        (["makespan", "peak:crew"], False),
        (["total_span", "peak:crew"], False),
        (["skipped", "total_span"], True),
        (["skipped", "makespan", "peak:crew"], True),
    ],
)
def test_a_front_is_the_non_dominated_set(criteria, optional):
    sizes = []
    for seed in range(3):
        problem, values = enumerated(seed, optional)
        front = cm.pareto(problem, criteria, "cpsat" if seed else "auto", workers=1)
        assert (front.complete, front.values) == (True, non_dominated(projected(values, criteria)))
        assert not any(cm.check(problem, point) for point in front.points)
        assert cm.Front.from_json(front.to_json()).values == front.values
        sizes.append(len(front.points))
    assert max(sizes) > 1


def test_a_front_of_span_and_makespan_does_not_claim_to_be_complete():
    front = cm.pareto(enumerated(1, False)[0], ["makespan", "total_span"], "cpsat", workers=1)
    assert (front.complete, "trade off continuously" in front.reason) == (False, True)


def test_compromises_and_a_dialogue_that_ends_with_no_task():
    (problem, values), criteria = enumerated(0), ["skipped", "peak:crew"]
    front, options = non_dominated(projected(values, criteria)), {"method": "cpsat", "workers": 1}
    goal = cm.goal_programming(problem, dict.fromkeys(criteria, 0), **options)
    assert (goal.status, goal.objective) == ("optimal", min(map(sum, front)))
    fuzzy = cm.fuzzy_compromise(problem, criteria, **options)
    assert tuple(fuzzy.criteria[name] for name in criteria) in front
    talk = cm.Dialogue(problem, criteria, **options).improve("skipped", give="peak:crew")
    assert talk.result.objective == front[0]
    assert talk.improve("peak:crew", give="skipped").result.objective == front[-1] == (3, 0)


def test_what_is_for_other_problems_refuses_a_rich_shop():
    problem = enumerated(0)[0]
    with pytest.raises(cm.InputError, match="the problem is not preemptive"):
        cm.fewer_preemptions(problem, [])
    with pytest.raises(cm.InputError, match="expected a Level"):
        cm.compatible_criteria(problem)
