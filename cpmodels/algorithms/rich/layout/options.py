"""Lays out the modes, the seats and the crews."""

from collections.abc import Iterable
from statistics import fmean

from cpmodels.algorithms.arrays import NONE
from cpmodels.algorithms.rich import tables as t
from cpmodels.algorithms.rich.layout.draft import Draft, row
from cpmodels.algorithms.scales import typical_duration, unit_slope
from cpmodels.translators.parts.shop_rules import FREE
from cpmodels.translators.variants.rich_shop import RichData


def add_options(draft: Draft, unusable: set[int]) -> None:
    data, shop = draft.data, draft.shop
    durations, (prices, burdens) = [*data.duration, *data.setters.crew_duration], _prices(draft)
    for at, duration in enumerate(durations):
        option = row(t.Option, duration=duration, price=prices[at], burden=burdens[at], oven=NONE)
        needs = data.pools.needs[at] if at < data.first_mode[-1] else []
        draft.attach(option, "use", draft.uses.get(at, ()), "uses")
        draft.attach(option, "team", [at] * (1 + sum(data.pools.need_count[n] for n in needs)))
        pin = data.shop_rules.pinned_mode[data.owner[at]] if at < data.first_mode[-1] else FREE
        option.unusable = at in unusable or pin not in (FREE, at)
        shop.options.append(option)
        shop.banned.append(option.unusable)
    _add_calendars(draft)


def _add_calendars(draft: Draft) -> None:
    """And the ovens."""
    data, shop, rules = draft.data, draft.shop, draft.data.shop_rules

    def gaps(spans: Iterable[tuple[int, int]]) -> tuple[int, int]:
        first = len(shop.gaps)
        shop.gaps.extend(row(t.Gap, start=start, end=end) for start, end in spans)
        return first, len(shop.gaps)

    breaks, absences = (
        list(map(gaps, rules.breaks.calendars)),
        list(map(gaps, data.unattended.periods)),
    )
    ovens = set(data.batches.oven)
    for at, option in enumerate(shop.options[: draft.first_crew]):
        option.first_break, option.end_break = breaks[rules.breaks.timetable[at] * rules.pauses[at]]
        option.first_absence, option.end_absence = absences[data.unattended.rota[at]]
        uses = range(option.first_use, option.end_use if ovens else 0)
        option.oven = next((use for use in uses if shop.uses[use].resource in ovens), NONE)


def charges_of(data: RichData) -> list[list[int]]:
    """By account and option."""
    accounts, crews = enumerate(data.objective.charges), data.setters.crews
    return [[*own, *(crew.charges[at] for crew in crews)] for at, own in accounts]


def _prices(draft: Draft) -> tuple[list[float], list[float]]:
    """And the burdens."""
    data, objective = draft.data, draft.data.objective
    prices, burdens = ([0.0] * (draft.first_crew + len(data.setters.crews)) for _ in range(2))
    for weight, charges in zip(objective.account_weight, charges_of(data), strict=True):
        if weight and any(objective.criterion_weight):
            sums, factor = prices, weight / unit_slope(data)
        else:
            sums, factor = burdens, typical_duration(data) / fmean([*filter(None, charges)] or [1])
        sums[:] = (total + factor * charge for total, charge in zip(sums, charges, strict=True))
    return prices, burdens


def add_needs(draft: Draft) -> None:
    """The scarcest pool chooses first. It prefers the cheap members, and of those the ones that
    are least in demand."""
    data, pools, options = draft.data, draft.data.pools, draft.shop.options
    demand = [sum(data.duration[mode] for mode, _ in users) for users in data.demands.users]
    for at in range(data.first_mode[-1], draft.first_crew):
        options[at].member, options[at].pinned = pools.member(at), pools.is_pinned(at)
        draft.shop.tasks[data.owner[at]].has_favourites |= options[at].pinned

    def preference(at: int) -> tuple[bool, float, int]:
        seat = options[at]
        return not seat.pinned, seat.price + seat.burden, demand[seat.member]

    for mode, needs in enumerate(pools.needs):
        rows = []
        for need in sorted(needs, key=lambda n: len(pools.seats(n)) - pools.need_count[n]):
            rows.append(row(t.Need, count=pools.need_count[need]))
            draft.attach(rows[-1], "seat", sorted(pools.seats(need), key=preference))
        draft.attach(options[mode], "need", rows, "needs")
