"""The method `dispatch`: a first schedule for a rich shop, from the decoder as plain Python."""

from itertools import takewhile
from typing import Any

from cpmodels.algorithms.arrays import NONE
from cpmodels.algorithms.rich import decoder
from cpmodels.algorithms.rich.layout import lay_out
from cpmodels.algorithms.rich.lists import Order, Start, prepare, starts_for
from cpmodels.algorithms.rich.placing import is_eligible
from cpmodels.algorithms.rich.selections import decide
from cpmodels.algorithms.rich.tables import Shop
from cpmodels.algorithms.search import Search
from cpmodels.translators.variants.rich.parts import RichSolution
from cpmodels.translators.variants.rich_shop import RichData

_STEPS = 50  # Between two looks at the clock.
_TRIES_WITH_OPTIONS, _LAST_TRIES = 4, 20
_SHARE_IN_A_HURRY = 0.3  # Of the time. The compiled search is far quicker at what is hard.


def dispatch(data: RichData, search: Search[Any], *, rule: Order | None = None) -> None:
    """By default, the best of the orders."""
    shop, starts = lay_out(data), list(starts_for(data, rule))
    shop.status[0].most_effort = most_effort(data)
    spared = (1 - _SHARE_IN_A_HURRY) * search.seconds_left * search.is_hurried

    def attempt(start: Start, tries: int) -> None:
        prepare(shop, data, start)
        for _ in range(tries):
            decoder.begin(shop, 0)
            while decoder.advance(shop, _STEPS):
                if search.finished:
                    return
            if not decoder.finish(shop):
                if found := data.within_limits(decisions(shop)):
                    search.offer(found)
                return
            _favour_the_faulty(shop)

    def goes_on() -> bool:
        return not search.finished and search.seconds_left >= spared

    for start in takewhile(lambda _: goes_on(), starts):
        attempt(start, _TRIES_WITH_OPTIONS if any(data.optional_tasks.optional) else 1)
    if search.best is None and goes_on():
        attempt(starts[0], _LAST_TRIES)
    if search.best is None:
        search.obstacle = "the priority rules found no schedule that meets all the constraints"


def _favour_the_faulty(shop: Shop) -> None:
    """Leave out the tasks that are late or stuck if that is allowed, or else move their jobs up."""
    jobs = set()
    for number in list(shop.order):
        task = shop.tasks[number]
        if not decoder.fault_of(shop, number) or (
            task.place == NONE and not is_eligible(shop, task)
        ):
            continue
        if task.left_out == NONE:
            jobs.add(task.job)
        else:
            decide(shop, number, False, 0)
    keys = {
        task: at / (2 if shop.tasks[task].job in jobs else 1) for at, task in enumerate(shop.order)
    }
    shop.order[:] = sorted(keys, key=keys.__getitem__)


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
