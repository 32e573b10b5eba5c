"""The method `dispatch`: a first schedule for a rich shop, from the decoder as plain Python."""

from typing import Any

from cpmodels.algorithms.arrays import NONE
from cpmodels.algorithms.rich import decoder
from cpmodels.algorithms.rich.layout import lay_out
from cpmodels.algorithms.rich.lists import Order, prepare, starts_for
from cpmodels.algorithms.rich.tables import Shop
from cpmodels.algorithms.search import Search
from cpmodels.translators.variants.rich.parts import RichSolution
from cpmodels.translators.variants.rich_shop import RichData

_STEPS = 50  # Between two looks at the clock.


def dispatch(data: RichData, search: Search[Any], *, rule: Order | None = None) -> None:
    """By default, the best of the orders."""
    shop = lay_out(data)
    shop.status[0].most_effort = most_effort(data)
    for start in starts_for(data, rule):
        if search.finished:
            return
        prepare(shop, data, start)
        decoder.begin(shop, 0)
        while decoder.advance(shop, _STEPS):
            if search.finished:
                return
        if not decoder.finish(shop) and (found := data.within_limits(decisions(shop))):
            search.offer(found)
    if search.best is None:
        search.obstacle = "the priority rules found no schedule that meets all the constraints"


def most_effort(data: RichData) -> int:
    """How many tasks a decoding may place. Each machine that may not idle can take one pass."""
    return (8 + 2 * sum(data.neighbours.no_idle)) * data.size + 200


def decisions(shop: Shop) -> RichSolution:
    """Without their value."""
    tasks = [shop.tasks[at] for at in range(len(shop.tasks))]
    modes = (shop.options[task.mode] for task in tasks)
    return RichSolution(
        value=0,
        mode=[task.mode for task in tasks],
        start=[task.start for task in tasks],
        finish=[task.finish for task in tasks],
        seats=[seat for mode in modes for seat in shop.items[mode.first_team + 1 : mode.end_team]],
        setup_start=[NONE if task.crew == NONE else task.setup_start for task in tasks],
    )
