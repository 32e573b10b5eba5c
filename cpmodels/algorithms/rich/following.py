"""Has the decoder follow a schedule that was made elsewhere."""

from collections.abc import Callable, Iterator
from operator import le

from cpmodels.algorithms.arrays import NONE
from cpmodels.algorithms.rich import decoder
from cpmodels.algorithms.rich.dispatch import decisions
from cpmodels.algorithms.rich.layout import lay_out
from cpmodels.algorithms.rich.lists import prepare, starts_for
from cpmodels.algorithms.rich.tables import Shop
from cpmodels.translators.variants.rich_shop import RichData
from cpmodels.translators.variants.rich_shop.parts import RichSolution
from cpmodels.translators.variants.rich_shop.valuation import Valuation

_MOST_OPTIONS = 1500  # Laying out more takes longer than tidying may.


def ways_to_follow(shop: Shop, data: RichData, solution: RichSolution) -> Iterator[None]:
    """Give a shop in lists the schedule's order and modes. At each step it keeps more of the
    schedule: then its members, then the starts of its batches, and at last all its starts."""
    prepare(shop, data, next(starts_for(data, "earliest_start")))
    chosen, start = {*solution.mode, *solution.seats}, solution.start
    shop.order[:] = sorted(data.tasks, key=lambda t: (start[t], -data.duration[solution.mode[t]]))
    shop.rule[0].most_wait = float("inf")
    for resource, peak in zip(
        data.rich_criteria.criterion_resource, Valuation(data, solution).terms, strict=False
    ):
        if resource != NONE:
            shop.ceiling[resource] = peak
    for task in data.tasks:
        choice = shop.choices[task]
        choice.not_before = 0
        choice.runs, choice.overtime = solution.mode[task] != data.left_out(task), True
    for options in (range(data.first_mode[-1]), range(data.first_mode[-1], len(data.duration))):
        for at in options:
            shop.banned[at] |= at not in chosen and shop.choices[data.owner[at]].runs
        yield
    for tasks in (data.batched, data.tasks):
        for task in tasks:
            shop.choices[task].not_before = start[task]
        yield


def left_shifted(
    data: RichData, solution: RichSolution, in_time: Callable[[], bool]
) -> RichSolution:
    """Without needless waiting, if the decoder can do that and make no task later."""
    if len(data.duration) > _MOST_OPTIONS:
        return solution
    shop = lay_out(data)
    for _ in ways_to_follow(shop, data, solution):
        decoder.begin(shop, 0)
        while decoder.advance(shop, 20):
            if not in_time():
                return solution
        found = None if decoder.finish(shop) else data.within_limits(decisions(shop))
        if found and found.value <= solution.value and all(map(le, found.finish, solution.finish)):
            return found
    return solution
