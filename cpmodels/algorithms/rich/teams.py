"""Tries a task in one mode: what it must wait for, and which members it takes."""

from cpmodels.algorithms.arrays import NEVER, NONE
from cpmodels.algorithms.compiled import portable
from cpmodels.algorithms.rich.machines import machine_ready
from cpmodels.algorithms.rich.profiles import room_for_good
from cpmodels.algorithms.rich.tables import (
    CLAIM,
    ENROLS,
    FROM_END,
    FROM_START,
    HELD,
    Need,
    Option,
    Resource,
    Shop,
)
from cpmodels.algorithms.rich.timing import fit


@portable
def try_mode(shop: Shop, task: int, mode: Option, since: int, least_end: int) -> int:
    """Its first start. The mode's team and its end are then those of that start."""
    since = _ready(shop, mode, since)
    mode.least_end = max(mode.least_end, least_end)
    since = fit(shop, task, mode, 1, since)
    for at in range(mode.first_need, mode.end_need):
        for seat in range(shop.needs[at].first_seat, shop.needs[at].end_seat):
            shop.options[shop.items[seat]].start = NONE
    while since < NEVER and mode.first_need < mode.end_need:
        later = _staff(shop, task, mode, since)
        if later == since:
            later = fit(shop, task, mode, mode.end_team - mode.first_team, since)
        if later == since:
            break
        since = later
    return since if since < NEVER and _shares_all(shop, mode) else NEVER


@portable
def penalty(shop: Shop, option: Option) -> float:
    """The delay that its set-up and its charges are worth."""
    rule = shop.rule[0]
    return (
        rule.by_setup * option.setup + rule.by_price * option.price + rule.by_burden * option.burden
    )


@portable
def _ready(shop: Shop, option: Option, since: int) -> int:
    """What it waits for, however long it takes: a set-up, a stock, or a place to stay."""
    option.setup, option.crew, option.least_end = 0, NONE, 0
    for at in range(option.first_use, option.end_use):
        use = shop.uses[at]
        resource = shop.resources[use.resource]
        if use.kind == HELD and resource.is_sequenced:
            since = max(since, machine_ready(shop, option, use))
        if use.kind == HELD and shop.tasks[use.task].looks_back:
            recent = resource.end_step - shop.tasks[use.task].looks_back
            since = max(since, shop.steps[recent].time if recent > resource.first_step else 0)
        if use.blocks or (use.kind == FROM_START and use.needs > 0):
            since = room_for_good(shop, use.resource, since, use.needs)
        elif use.kind == FROM_END and use.needs > 0 and not shop.status[0].is_stuck:
            option.least_end = room_for_good(shop, use.resource, option.least_end, use.needs)
        elif use.kind == CLAIM and not _may_claim(shop, resource):
            return NEVER
    return NEVER if option.least_end == NEVER else since


@portable
def _staff(shop: Shop, task: int, mode: Option, since: int) -> int:
    """When the members that are free soonest all are. If pools overlap, an early need may take
    the last member of a later one, so each need has a turn at choosing first."""
    needs, ready = mode.end_need - mode.first_need, NEVER
    for turn in range(needs):
        filled, ready = mode.first_team + 1, since
        for at in range(needs):
            need = shop.needs[mode.first_need + (at + turn) % needs]
            for _ in range(need.count if ready < NEVER else 0):
                ready = max(ready, _take_a_seat(shop, task, mode, need, filled, since))
                filled += 1
                if ready == NEVER:
                    break
        if ready < NEVER:
            break
    return ready


@portable
def _take_a_seat(shop: Shop, task: int, mode: Option, need: Need, filled: int, since: int) -> int:
    """Put the best seat in the team, and return when it is free."""
    has_favourites, best, start = shop.tasks[task].has_favourites, 2.0 * NEVER, NEVER
    for at in range(need.first_seat, need.end_seat):
        number = shop.items[at]
        seat = shop.options[number]
        if shop.banned[number] or _serves(shop, mode, filled, seat.member):
            if seat.pinned and not _is_in_team(shop, mode, filled, number):
                return NEVER
            continue
        if seat.start < since:
            seat.start = fit(
                shop, task, seat, 1, _ready(shop, seat, since) if seat.start == NONE else since
            )
        if has_favourites and _is_called_for(shop, seat):
            shop.items[filled] = number
            return seat.start
        if seat.start < NEVER and seat.start + penalty(shop, seat) < best:
            shop.items[filled], best, start = number, seat.start + penalty(shop, seat), seat.start
        if start == since and seat.setup == 0 and not has_favourites:
            break  # The seats are in the order of preference.
    return start


@portable
def _serves(shop: Shop, mode: Option, filled: int, member: int) -> bool:
    for at in range(mode.first_team + 1, filled):
        if shop.options[shop.items[at]].member == member:
            return True
    return False


@portable
def _is_in_team(shop: Shop, mode: Option, filled: int, seat: int) -> bool:
    for at in range(mode.first_team + 1, filled):  # noqa: SIM110
        if shop.items[at] == seat:
            return True
    return False


@portable
def _may_claim(shop: Shop, sharing: Resource) -> bool:
    """The first task of a group with the rule `same` sets what the others use."""
    if sharing.group == NONE:
        return sharing.last == NONE
    return sharing.last != NONE or shop.resources[sharing.group].last == NONE


@portable
def _is_called_for(shop: Shop, seat: Option) -> bool:
    for at in range(seat.first_use, seat.end_use):
        sharing = shop.resources[shop.uses[at].resource]
        if shop.uses[at].kind == CLAIM and sharing.group != NONE and sharing.last != NONE:
            return True
    return seat.pinned


@portable
def _shares_all(shop: Shop, mode: Option) -> bool:
    """Whether its team has all that the earlier tasks of its groups use. It has nothing else."""
    for at in range(mode.first_use, mode.end_use):
        use = shop.uses[at]
        if use.kind == ENROLS and _claims(shop, mode, use.resource) < _in_use(shop, use.resource):
            return False
    return True


@portable
def _in_use(shop: Shop, group: int) -> int:
    count = 0
    for sharing in range(shop.resources[group].first_sharing, shop.resources[group].end_sharing):
        count += shop.resources[sharing].last != NONE
    return count


@portable
def _claims(shop: Shop, mode: Option, group: int) -> int:
    count = 0
    for at in range(mode.first_team, mode.end_team):
        option = shop.options[shop.items[at]]
        for use in range(option.first_use, option.end_use):
            is_claim = shop.uses[use].kind == CLAIM
            count += is_claim and shop.resources[shop.uses[use].resource].group == group
    return count
