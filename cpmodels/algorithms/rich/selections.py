"""Decides which optional tasks run, so that the groups that select among them are content."""

from cpmodels.algorithms.arrays import NONE
from cpmodels.algorithms.compiled import portable
from cpmodels.algorithms.rich.tables import Group, Shop
from cpmodels.translators.parts.optional_tasks import ALL_OR_NONE, ONE


@portable
def is_kept(shop: Shop, selection: Group) -> bool:
    count = 0
    for at in range(selection.first_task, selection.end_task):
        count += shop.choices[shop.items[at]].runs
    if selection.rule == ALL_OR_NONE:
        return count == 0 or count == selection.end_task - selection.first_task
    return count == 1 if selection.rule == ONE else count > 0


@portable
def decide(shop: Shop, number: int, runs: bool, draw: int) -> None:
    """Let a task run or not, and change others as its groups ask. Where any one of several will
    do, the `draw` picks. No task changes twice, so a group may stay discontent."""
    if shop.tasks[number].left_out != NONE:
        shop.choices[number].runs = runs
    shop.stack[0], done, count = number, 0, 1
    while done < count:
        task = shop.tasks[shop.stack[done]]
        for at in range(task.first_selection, task.end_selection):
            selection = shop.selections[shop.items[at]]
            if not is_kept(shop, selection):
                count = _follow(shop, selection, shop.choices[shop.stack[done]].runs, count, draw)
        done += 1


@portable
def _follow(shop: Shop, selection: Group, runs: bool, count: int, draw: int) -> int:
    """One of its tasks now `runs` or not. The `count` tasks on the stack have changed."""
    size = selection.end_task - selection.first_task
    wanted = runs if selection.rule == ALL_OR_NONE else not runs
    for at in range(size):
        other = shop.items[selection.first_task + (at + draw) % size]
        is_free = shop.tasks[other].left_out != NONE and shop.choices[other].runs != wanted
        for changed in range(count if is_free else 0):
            is_free = is_free and shop.stack[changed] != other
        if is_free:
            shop.choices[other].runs, shop.stack[count] = wanted, other
            count += 1
            if wanted and selection.rule != ALL_OR_NONE:
                break
    return count
