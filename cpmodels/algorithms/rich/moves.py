"""Draws a move. Each returns the first place of the list that it affects, or `NONE` if it has
found nothing to do."""

from cpmodels.algorithms.compiled import subroutine
from cpmodels.algorithms.random_numbers import random_below
from cpmodels.algorithms.rich import choice_moves, order_moves, priority_moves
from cpmodels.algorithms.rich.walk import Walk

OVERTAKE, SHIFT_JOB, SWAP_JOBS, RULE, TASK_BIAS, JOB_BIAS = range(6)
MODE, FOLLOW, SEAT, FLIP, WAIT, CLOSE_UP, BATCH, OVERTIME, CEILING = range(6, 15)


@subroutine
def move(walk: Walk, task: int) -> int:
    kind = walk.moves[random_below(walk.random, len(walk.moves))]
    if kind == OVERTAKE:
        return order_moves.overtake(walk, task)
    if kind == SHIFT_JOB:
        return order_moves.shift_job(walk, task)
    if kind == SWAP_JOBS:
        return order_moves.swap_jobs(walk, task)
    if kind == RULE:
        return priority_moves.change_rule(walk)
    if kind <= JOB_BIAS:
        return priority_moves.change_bias(walk, task, kind == JOB_BIAS)
    return _change_a_choice(walk, task, kind)


@subroutine
def _change_a_choice(walk: Walk, task: int, kind: int) -> int:
    if kind == MODE:
        return choice_moves.change_mode(walk, task)
    if kind == FOLLOW:
        return choice_moves.follow(walk, task)
    if kind == SEAT:
        return choice_moves.change_seat(walk, task)
    if kind == FLIP:
        return choice_moves.flip(walk, task)
    if kind == WAIT:
        return choice_moves.wait(walk, task)
    if kind == CLOSE_UP:
        return choice_moves.close_up(walk, task)
    if kind == BATCH:
        return choice_moves.change_batch(walk, task)
    if kind == CEILING:
        return choice_moves.change_ceiling(walk)
    walk.shop.choices[task].overtime = not walk.shop.choices[task].overtime
    return walk.kept.tasks[task].place
