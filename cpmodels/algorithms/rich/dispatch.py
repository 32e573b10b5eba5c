"""The method `dispatch`: a first schedule for a rich shop, from the decoder as plain Python."""

from collections.abc import Callable
from random import Random
from typing import Any

from cpmodels.algorithms.arrays import NONE
from cpmodels.algorithms.rich import decoder
from cpmodels.algorithms.rich.layout import lay_out
from cpmodels.algorithms.rich.lists import Order, Start, prepare, starts_for
from cpmodels.algorithms.rich.placing import is_eligible
from cpmodels.algorithms.rich.selections import decide
from cpmodels.algorithms.rich.tables import Shop
from cpmodels.algorithms.search import Search
from cpmodels.translators.variants.rich_shop import RichData
from cpmodels.translators.variants.rich_shop.parts import RichSolution

_STEPS = 20  # Between two looks at the clock.
_TRIES_WITH_OPTIONS, _LAST_TRIES = 4, 20
_SHARE_IN_A_HURRY = 0.3  # Of the time. The compiled search is far quicker at what is hard.
_WINDOW = 400  # Tasks among which the priorities choose.
_WEIGHTS = ("by_duration", "by_setup", "patience", "for_weight", "for_slack", "for_setup")
_TUNED = 60  # With more tasks, time that is spent waiting goes into tuning those weights.


def dispatch(data: RichData, search: Search[Any], *, rule: Order | None = None) -> None:
    """By default, the best of the orders, and of dispatching by priorities."""
    shop, (first, *others) = lay_out(data), starts_for(data, rule)
    spared = (1 - _SHARE_IN_A_HURRY) * search.seconds_left * search.is_hurried
    tries = _TRIES_WITH_OPTIONS if any(data.optional_tasks.optional) else 1

    def attempt(start: Start, tries: int, window: int = 0, **weights: float) -> bool:
        if search.finished or not (search.best or search.seconds_left >= spared):
            return False
        prepare(shop, data, start)
        vars(shop.rule[0]).update(window=window, **weights)
        return _decode(shop, data, search, tries, lambda: search.finished)

    prepare(shop, data, first)
    _decode(shop, data, search, tries, lambda: search.is_stopped)  # However short the time is.
    priorities_pay = not rule and attempt(first, tries, _WINDOW)
    weights, random = {name: getattr(shop.rule[0], name) for name in _WEIGHTS}, Random(search.seed)
    while priorities_pay and data.size > _TUNED and search.is_hurried and not search.finished:
        trial = {name: weight * random.lognormvariate(0, 0.5) for name, weight in weights.items()}
        weights = trial if attempt(first, tries, _WINDOW, **trial) else weights
    for start in others:
        attempt(start, tries)
    if search.best is None and not attempt(first, _LAST_TRIES):
        search.obstacle = "the priority rules found no schedule that meets all the constraints"


def _decode(
    shop: Shop, data: RichData, search: Search[Any], tries: int, gives_up: Callable[[], bool]
) -> bool:
    """Says whether it has found the best schedule so far."""
    for _ in range(tries):
        decoder.begin(shop, 0)
        while decoder.advance(shop, _STEPS):
            if gives_up():
                return False
        if not decoder.finish(shop):
            found = data.within_limits(decisions(shop))
            return found is not None and search.offer(found)
        _favour_the_faulty(shop)
    return False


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
