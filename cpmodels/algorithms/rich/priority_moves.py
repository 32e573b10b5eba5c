"""The moves that change the priorities by which the decoder dispatches."""

from math import exp

from cpmodels.algorithms.arrays import NEVER
from cpmodels.algorithms.compiled import subroutine
from cpmodels.algorithms.random_numbers import random_below, random_share
from cpmodels.algorithms.rich.walk import Walk

_MOST_BIAS = 1.5  # In one move.


@subroutine
def change_rule(walk: Walk) -> int:
    rule = walk.shop.rule[0]
    rule.by_duration *= _factor(walk)
    rule.by_setup *= _factor(walk)
    rule.by_price *= _factor(walk)
    rule.by_burden *= _factor(walk)
    rule.most_wait *= _factor(walk) if rule.most_wait < NEVER else 1
    rule.patience *= _factor(walk)
    rule.for_weight *= _factor(walk)
    rule.for_work_left *= _factor(walk)
    rule.for_slack *= _factor(walk)
    rule.for_setup *= _factor(walk)
    rule.for_duration *= _factor(walk)
    return 0


@subroutine
def _factor(walk: Walk) -> float:
    return 1.0 if random_below(walk.random, 5) > 1 else exp(2.4 * (random_share(walk.random) - 0.5))


@subroutine
def change_bias(walk: Walk, number: int, with_the_rest: bool) -> int:
    """Of a task, and perhaps of the rest of its job. That matters from when it is eligible."""
    shop, kept = walk.shop, walk.kept.tasks
    task, change = shop.tasks[number], _MOST_BIAS * (2 * random_share(walk.random) - 1)
    for at in range(shop.jobs[task.job].first_task, shop.jobs[task.job].end_task):
        other = shop.items[at]
        if other == number or (with_the_rest and kept[other].place > kept[number].place):
            shop.choices[other].bias += change
    first = 0
    for at in range(task.first_link, task.end_link):
        if shop.links[at].orders:
            first = max(first, kept[shop.links[at].other].place + 1)
    return first
