"""Lays out the resources, the set-ups and the stocks, with room for their loads."""

from collections import Counter, defaultdict
from itertools import accumulate, chain, permutations

from cpmodels.algorithms.arrays import NEVER, NONE
from cpmodels.algorithms.rich import tables as t
from cpmodels.algorithms.rich.layout.draft import Draft, row
from cpmodels.algorithms.rich.tables import FROM_END, FROM_START, HELD
from cpmodels.translators.parts.lags import Link, blocks_of
from cpmodels.translators.parts.setters import NO_CREW
from cpmodels.translators.parts.stocks import UNLIMITED

_MOST_PASSES, _SPARE_EFFORT = 8, 200  # The repairs may place so many tasks again.
_PLENTY = 2**56  # Overtime without a limit.


def add_resources(draft: Draft) -> None:
    """A pool adds nothing to its members, unless its peak is judged."""
    data, rules, setups = draft.data, draft.data.shop_rules, draft.data.shop_rules.setups
    tied, soft = set(chain.from_iterable(data.job_orders.tied)), set(data.soft)
    needless = set(data.pools.pools) - set(data.rich_criteria.criterion_resource)
    for at, capacity in enumerate(data.demands.capacity):
        limit, families = data.most_overtime(at), setups.family_count[at]
        overtime = 0 if at not in soft else _PLENTY if limit is None else limit
        draft.resource(
            zip(data.calendars.starts[at], data.calendars.capacities[at], strict=True),
            most=capacity + overtime,
            overtime=overtime,
            overtime_price=max(data.calendars.overtime_price[at], 0),
            is_sequenced=bool(families) or at in tied,
            no_idle=data.neighbours.no_idle[at],
            setups_pause=bool(rules.breaks.setup_timetable[at]),
            families=families,
            first_setup=setups.first_setup[at] if families else len(setups.setup_time),
        )
        users = zip(data.demands.users[at], data.families_on(at), strict=True)
        for (mode, amount), (_, family) in users if at not in needless else ():
            blocks = at < rules.held_resources and bool(rules.awaits[data.owner[mode]])
            draft.use(
                mode, HELD, at, amount, family=family, pauses=rules.pauses[mode], blocks=blocks
            )


def add_setups(draft: Draft) -> None:
    """One more entry, of no time, serves the machines that have none."""
    data, shop, setups = draft.data, draft.shop, draft.data.shop_rules.setups
    forbidden = data.neighbours.setup_forbidden
    times = zip(setups.setup_time, forbidden, strict=True)
    shop.setup_time.extend([*(NEVER if barred else time for time, barred in times), 0])
    crews = (NONE if x == NO_CREW else draft.first_crew + x for x in data.setters.setup_crew)
    shop.setup_crew.extend([*crews, NONE])
    for number, crew in enumerate(data.setters.crews, start=draft.first_crew):
        draft.uses[number] = [row(t.Use, resource=at, amount=amount) for at, amount in crew.uses]
    for machine in setups.machines:
        if any(forbidden[setups.first_setup[machine] : setups.first_setup[machine + 1]]):
            _add_one_way_setups(draft, machine)


def _add_one_way_setups(draft: Draft, machine: int) -> None:
    """Where no set-ups lead back from dark to light, all that is light goes first."""
    data, items, setups = draft.data, draft.shop.items, draft.data.shop_rules.setups
    users: dict[int, list[t.Use]] = defaultdict(list)
    for mode, family in data.families_on(machine):
        users[family] += [use for use in draft.uses[mode] if use.resource == machine]
    allowed = [
        Link(before, after, True, False, 0)
        for before, after in permutations(users, 2)
        if not data.neighbours.setup_forbidden[setups.place(machine, before, after)]
    ]
    first = len(items)
    for families in blocks_of(setups.family_count[machine], allowed):
        uses = [use for family in families for use in users[family]]
        for use in uses:
            use.first_ahead, use.end_ahead = first, len(items)
        items.extend(use.task for use in uses)


def add_stocks(draft: Draft) -> None:
    data, stocks = draft.data, draft.data.stocks
    for at, capacity in enumerate(stocks.stock_capacity):
        times, amounts = zip(*stocks.deliveries[at], strict=True)
        levels, shortage = list(zip(times, accumulate(amounts), strict=True)), draft.resource()
        draft.supply[shortage] = [(time, -level) for time, level in levels]
        for mode, takes, gives in stocks.moves[at]:
            at_once = 0 if data.duration[mode] else gives
            draft.use(mode, FROM_START, shortage, takes, needs=takes - at_once)
            draft.use(mode, FROM_END, shortage, -gives)
        if capacity != UNLIMITED:
            draft.supply[level := draft.resource(most=capacity, is_level=True)] = levels
            for mode, takes, gives in stocks.moves[at]:
                # What can never be stored is handed over to a task that starts just then.
                stored = gives - takes if gives - takes <= capacity else 0
                draft.use(mode, FROM_START, level, -takes)
                draft.use(mode, FROM_END, level, gives, needs=stored)


def add_room(draft: Draft) -> None:
    """For all that decoding writes. Each change of a load adds at most two steps."""
    data, shop, changes = draft.data, draft.shop, _most_changes(draft)
    for at, resource in enumerate(shop.resources):
        loads = [*draft.supply.get(at, [(0, 0)]), (NEVER, 0)]
        draft.attach(resource, "step", (row(t.Step, time=x, load=y) for x, y in loads), "steps")
        shop.steps.extend(row(t.Step) for _ in range(2 * changes[at] + 2))
    shop.trail.extend(row(t.Change) for _ in range(changes.total()))
    shop.rule.append(row(t.Rule))
    passes = _MOST_PASSES + 2 * sum(data.neighbours.no_idle)
    shop.status.append(row(t.Status, most_effort=passes * data.size + _SPARE_EFFORT))
    shop.marks.extend([0] * (data.size + 1))
    shop.stack.extend([0] * (data.size + len(shop.resources)))
    shop.ceiling.extend([NEVER] * len(shop.resources))


def _most_changes(draft: Draft) -> Counter[int]:
    """By resource. A use changes its load once, and up to three times more if it blocks."""
    data, changes = draft.data, Counter[int]()
    uses = chain.from_iterable(draft.uses.get(mode, ()) for mode in range(draft.first_crew))
    for _, resource, _, blocks in {(x.task, x.resource, x.kind, x.blocks) for x in uses}:
        changes[resource] += 1 + 3 * blocks
    for resource in data.holds.hold_resource:
        changes[resource] += 2
    set_up = chain.from_iterable(map(data.demands.modes_on, data.shop_rules.setups.machines))
    changes.update(dict.fromkeys(data.setters.crew_resource, len({data.owner[m] for m in set_up})))
    return changes
