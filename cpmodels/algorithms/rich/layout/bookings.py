"""Keeps the machine and the crew for a set-up that is pinned while its task is not, as when the
set-up has begun."""

from cpmodels.algorithms.arrays import NONE
from cpmodels.algorithms.rich.profiles import change_load, first_fit
from cpmodels.algorithms.rich.tables import Shop
from cpmodels.translators.parts.shop_rules import FREE
from cpmodels.translators.variants.rich_shop import RichData


def book_pinned_setups(shop: Shop, data: RichData) -> None:
    """The first on each machine. It is taken to follow the last task that is pinned before it."""
    for machine in data.shop_rules.setups.machines:
        users = [
            (data.owner[m], x) for m, x in data.families_on(machine) if _is_sure(shop, data, m)
        ]
        pins = [(shop.tasks[task].pin, shop.tasks[task].setup_pin, task, x) for task, x in users]
        if begun := [each[1:] for each in pins if each[0] == FREE != each[1]]:
            since, task, family = min(begun)
            earlier = [(pin, own) for pin, _, _, own in pins if FREE < pin < since]
            place = data.shop_rules.setups.place(
                machine, max(earlier)[1] if earlier else None, family
            )
            if (crew := shop.setup_crew[place]) != NONE and _book(shop, crew, since):
                shop.resources[machine].kept_for, shop.tasks[task].booked = task, crew


def _is_sure(shop: Shop, data: RichData, mode: int) -> bool:
    """Whether the task has no other choice."""
    task = shop.tasks[data.owner[mode]]
    if mode >= data.first_mode[-1]:
        return shop.options[mode].pinned
    return [m for m in range(task.first_mode, task.end_mode) if not shop.banned[m]] == [mode]


def _book(shop: Shop, number: int, since: int) -> bool:
    """Says whether there was room."""
    crew = shop.options[number]
    uses = [shop.uses[at] for at in range(crew.first_use, crew.end_use)]
    if any(
        first_fit(shop, x.resource, since, crew.duration, x.amount, True, False) > since
        for x in uses
    ):
        return False
    for use in uses:
        change_load(shop, use.resource, since, since + crew.duration, use.amount, NONE)
        shop.status[0].changes = 0  # Never to be undone.
    return True
