"""Lays a rich shop out in the decoder's tables."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from inspect import get_annotations
from itertools import accumulate, chain, groupby, pairwise, permutations
from math import log
from statistics import fmean
from typing import Any, TypeVar, get_args

from cpmodels.algorithms.arrays import NEVER, NONE, ints, table
from cpmodels.algorithms.rich import tables as t
from cpmodels.algorithms.rich.bookings import book_pinned_setups
from cpmodels.algorithms.rich.tables import CLAIM, ENROLS, FROM_END, FROM_START, HELD, Shop
from cpmodels.algorithms.scales import typical_duration, unit_slope
from cpmodels.translators.parts.lags import Link, blocks_of
from cpmodels.translators.parts.network import Network
from cpmodels.translators.parts.setters import NO_CREW
from cpmodels.translators.parts.shop_rules import FREE
from cpmodels.translators.parts.stocks import UNLIMITED
from cpmodels.translators.variants.rich_shop import RichData

Row = TypeVar("Row")

_MOST_PASSES, _SPARE_EFFORT = 8, 200  # The repairs may place so many tasks again.
_PLENTY = 2**56  # Overtime without a limit.


def row(kind: type[Row], /, **fields: Any) -> Row:
    """A row as an object, for the decoder as plain Python. Other fields are 0."""
    made = kind()
    made.__dict__ = {**_ZEROS[kind], **fields}
    return made


_KINDS = {name: get_args(kind)[:1] for name, kind in get_annotations(Shop).items()}
_TABLES = {name: kind[0] for name, kind in _KINDS.items() if kind and kind[0] in vars(t).values()}
_ZEROS = {kind: dict.fromkeys(get_annotations(kind), 0) for kind in _TABLES.values()}


def as_arrays(shop: Any, fields: Sequence[str] = Shop._fields) -> Shop:
    """A copy for the kernels, of all fields or of some."""

    def packed(name: str, rows: list[Any]) -> Any:
        if (kind := _TABLES.get(name)) is None:
            return ints(rows)
        columns = zip(*(vars(each).values() for each in rows), strict=True)
        return table(kind, len(rows), **dict(zip(_ZEROS[kind], columns, strict=False)))

    copy: Shop = shop._replace(**{name: packed(name, getattr(shop, name)) for name in fields})
    return copy


def lay_out(data: RichData) -> Shop:
    """With lists in place of arrays, and objects in place of records."""
    shop: Shop = _Layout(data).shop
    book_pinned_setups(shop, data)
    return shop


class _Layout:
    def __init__(self, data: RichData) -> None:
        self._data, self._first_crew = data, len(data.duration)
        self.shop: Any = Shop(*([] for _ in Shop._fields))  # type: ignore[arg-type]
        self._uses: dict[int, list[t.Use]] = defaultdict(list)  # By option.
        self._add_tasks()
        self._add_resources()
        self._add_one_way_setups()
        self._add_stocks()
        self._add_sharings()
        self._add_options()
        self._add_needs()
        self._add_links()
        self._add_priorities()
        self._add_groups()
        self._add_visits()
        self._add_room()

    def _range(self, owner: object, name: str, rows: Iterable[Any], into: str = "items") -> None:
        """Append some rows to a table, and tell their owner where they are."""
        rows_so_far = getattr(self.shop, into)
        setattr(owner, f"first_{name}", len(rows_so_far))
        rows_so_far += rows
        setattr(owner, f"end_{name}", len(rows_so_far))

    def _add_tasks(self) -> None:
        data, rules, jobs = self._data, self._data.shop_rules, self._data.objective.jobs
        for job, tasks in enumerate(data.rich_criteria.tasks):
            weight = jobs.job_weight[job] if jobs.closers else 1
            due = jobs.job_due[job] if jobs.closers and jobs.job_has_due[job] else NEVER
            self.shop.jobs.append(row(t.Job, weight=weight, due=due))
            self._range(self.shop.jobs[-1], "task", tasks)
        for task in data.tasks:
            left_out, modes = data.left_out(task), data.modes(task)
            self.shop.tasks.append(
                row(
                    t.Task,
                    release=max(data.earliest[task], data.optional_tasks.run_release[task]),
                    latest=data.latest[task],
                    pin=rules.pinned_start[task],
                    setup_release=data.setters.setup_release[task],
                    setup_pin=data.setters.setup_pin[task],
                    shortest=min(data.duration[mode] for mode in modes if mode != left_out),
                    job=data.rich_criteria.task_job[task],
                    family=data.batches.batch_family[task],
                    pauses=task in data.pausing,
                    left_out=NONE if left_out is None else left_out,
                    first_mode=modes.start,
                    end_mode=modes.stop - (left_out is not None),
                    place=NONE,
                    booked=NONE,
                )
            )
            self.shop.choices.append(row(t.Choice, runs=True))
        self._add_padding()

    def _add_padding(self) -> None:
        """A batch may be planned too long if it does no harm that it then ends sooner."""
        data, tasks = self._data, self.shop.tasks
        if data.batched.isdisjoint(data.held_up() | data.pausing):
            longest: Counter[int] = Counter()
            for mode in chain.from_iterable(map(data.demands.modes_on, data.batches.oven)):
                family = tasks[data.owner[mode]].family
                longest[family] = max(longest[family], data.duration[mode])
            for task in map(tasks.__getitem__, data.batched):
                task.longest_in_family = longest[task.family] if task.pin == FREE else 1

    def _add_resource(
        self, most: int, periods: Iterable[tuple[int, int]] = ((0, 0),), **fields: Any
    ) -> int:
        resource = row(
            t.Resource, **{"most": most, "last": NONE, "group": NONE, "kept_for": NONE, **fields}
        )
        rows, worked = [], 0
        for (start, capacity), (end, _) in pairwise([*periods, (NEVER, 0)]):
            rows.append(row(t.Period, start=start, capacity=capacity, worked=worked))
            worked += end - start if capacity else 0
        self._range(
            resource, "period", [*rows, row(t.Period, start=NEVER, worked=NEVER)], "periods"
        )
        self.shop.resources.append(resource)
        return len(self.shop.resources) - 1

    def _add_resources(self) -> None:
        """A pool adds nothing to its members, unless its peak is judged."""
        data, rules, setups = self._data, self._data.shop_rules, self._data.shop_rules.setups
        tied, soft = set(chain.from_iterable(data.job_orders.tied)), set(data.soft)
        needless = set(data.pools.pools) - set(data.rich_criteria.criterion_resource)
        for at, capacity in enumerate(data.demands.capacity):
            limit, families = data.most_overtime(at), setups.family_count[at]
            overtime = 0 if at not in soft else _PLENTY if limit is None else limit
            self._add_resource(
                capacity + overtime,
                zip(data.calendars.starts[at], data.calendars.capacities[at], strict=True),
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
                self._use(
                    mode, HELD, at, amount, family=family, pauses=rules.pauses[mode], blocks=blocks
                )
        for crew, (_, uses, _) in enumerate(data.setters.crews, start=self._first_crew):
            self._uses[crew] = [row(t.Use, resource=at, amount=amount) for at, amount in uses]
        times = zip(setups.setup_time, data.neighbours.setup_forbidden, strict=True)
        self.shop.setup_time.extend([*(NEVER if barred else x for x, barred in times), 0])
        crews = (NONE if x == NO_CREW else self._first_crew + x for x in data.setters.setup_crew)
        self.shop.setup_crew.extend([*crews, NONE])

    def _add_one_way_setups(self) -> None:
        """Where no set-ups lead back from dark to light, all that is light goes first."""
        data, setups = self._data, self._data.shop_rules.setups
        forbidden = data.neighbours.setup_forbidden
        for machine in setups.machines:
            if not any(forbidden[setups.first_setup[machine] : setups.first_setup[machine + 1]]):
                continue
            users: dict[int, list[t.Use]] = defaultdict(list)
            for mode, family in data.families_on(machine):
                users[family] += [use for use in self._uses[mode] if use.resource == machine]
            pairs = (x for x in permutations(users, 2) if not forbidden[setups.place(machine, *x)])
            allowed = [Link(before, after, True, False, 0) for before, after in pairs]
            first = len(self.shop.items)
            for families in blocks_of(setups.family_count[machine], allowed):
                uses = [use for family in families for use in users[family]]
                for use in uses:
                    use.first_ahead, use.end_ahead = first, len(self.shop.items)
                self.shop.items.extend(use.task for use in uses)

    def _use(self, mode: int, kind: int, resource: int, amount: int = 0, **fields: Any) -> None:
        fields = {"needs": amount, "task": self._data.owner[mode], **fields}
        self._uses[mode].append(row(t.Use, kind=kind, resource=resource, amount=amount, **fields))

    def _add_stocks(self) -> None:
        stocks, self._supply = self._data.stocks, dict[int, list[tuple[int, int]]]()
        for moves, deliveries, capacity in zip(
            stocks.moves, stocks.deliveries, stocks.stock_capacity, strict=True
        ):
            times, levels = [x for x, _ in deliveries], list(accumulate(x for _, x in deliveries))
            shortage = self._add_resource(0)
            self._supply[shortage] = [(x, -level) for x, level in zip(times, levels, strict=True)]
            for mode, takes, gives in moves:
                at_once = 0 if self._data.duration[mode] else gives
                self._use(mode, FROM_START, shortage, takes, needs=takes - at_once)
                self._use(mode, FROM_END, shortage, -gives)
            if capacity != UNLIMITED:
                level = self._add_resource(capacity, is_level=True)
                self._supply[level] = list(zip(times, levels, strict=True))
                for mode, takes, gives in moves:
                    self._use(mode, FROM_START, level, -takes)
                    is_handed_over = gives - takes > capacity  # To a task that starts just then.
                    self._use(
                        mode, FROM_END, level, gives, needs=(gives - takes) * (not is_handed_over)
                    )

    def _add_sharings(self) -> None:
        """An option is of no use if it takes what a task that always runs cannot share, or must
        have for itself."""
        data, resources, self._unusable = self._data, self.shop.resources, set[int]()
        optional = data.optional_tasks.optional
        for (is_same, _), rules in groupby(data.sharings.rules, lambda rule: rule[:2]):
            group, own = self._add_resource(0) if is_same else NONE, list(rules)
            for _, _, claims in own:
                sharing = self._add_resource(0, group=group)
                firm = [(task, modes) for task, modes in claims if not optional[task]]
                rivals = {
                    task
                    for task, modes in firm
                    if modes == ([] if is_same else list(data.modes(task)))
                }
                for task, modes in claims:
                    self._unusable.update(modes if rivals - {task} else ())
                    for mode in modes:
                        self._use(mode, CLAIM, sharing)
            if is_same:
                resources[group].first_sharing, resources[group].end_sharing = (
                    group + 1,
                    len(resources),
                )
                for task, _ in own[0].claims:
                    self.shop.tasks[task].has_favourites = True
                    for mode in data.modes(task):
                        self._use(mode, ENROLS, group)

    def _add_options(self) -> None:
        data, rules, ovens = self._data, self._data.shop_rules, set(self._data.batches.oven)
        breaks = [self._gaps(each) for each in rules.breaks.calendars]
        absences = [self._gaps(each) for each in data.unattended.periods]
        durations = [*data.duration, *data.setters.crew_duration]
        for at, (duration, price, burden) in enumerate(
            zip(durations, *self._prices(), strict=True)
        ):
            option = row(
                t.Option, duration=duration, price=price, burden=burden, oven=NONE, crew=NONE
            )
            self._range(option, "use", self._uses.get(at, ()), "uses")
            if at < self._first_crew:
                uses = enumerate(self._uses.get(at, ()), start=option.first_use)
                option.oven = next((use for use, each in uses if each.resource in ovens), NONE)
                option.first_break, option.end_break = breaks[
                    rules.breaks.timetable[at] * rules.pauses[at]
                ]
                option.first_absence, option.end_absence = absences[data.unattended.rota[at]]
                is_mode, pin = at < data.first_mode[-1], rules.pinned_mode[data.owner[at]]
                option.unusable = at in self._unusable or (is_mode and pin not in (FREE, at))
            needs = data.pools.needs[at] if at < data.first_mode[-1] else []
            self._range(option, "team", [at] * (1 + sum(data.pools.need_count[n] for n in needs)))
            self.shop.options.append(option)
            self.shop.banned.append(option.unusable)

    def _gaps(self, spans: Iterable[tuple[int, int]]) -> tuple[int, int]:
        first = len(self.shop.gaps)
        self.shop.gaps.extend(row(t.Gap, start=start, end=end) for start, end in spans)
        return first, len(self.shop.gaps)

    def _prices(self) -> tuple[list[float], list[float]]:
        data, objective = self._data, self._data.objective
        size = self._first_crew + len(data.setters.crews)
        prices, burdens, slope = [0.0] * size, [0.0] * size, unit_slope(data)
        for weight, charges in zip(objective.account_weight, charges_of(data), strict=True):
            mean = fmean(list(filter(None, charges)) or [1])
            is_priced = weight and any(objective.criterion_weight)
            own, by = (
                (prices, weight / slope) if is_priced else (burdens, typical_duration(data) / mean)
            )
            own[:] = (sum_ + by * charge for sum_, charge in zip(own, charges, strict=True))
        return prices, burdens

    def _add_needs(self) -> None:
        """The scarcest pool chooses first. It prefers the cheap members, and of those the ones that
        are least in demand."""
        data, pools, options = self._data, self._data.pools, self.shop.options
        demand = [sum(data.duration[mode] for mode, _ in users) for users in data.demands.users]
        for mode, needs in enumerate(pools.needs):
            rows = []
            for need in sorted(needs, key=lambda n: len(pools.seats(n)) - pools.need_count[n]):
                for seat in pools.seats(need):
                    options[seat].member, options[seat].pinned = (
                        pools.member(seat),
                        pools.is_pinned(seat),
                    )
                    self.shop.tasks[data.owner[mode]].has_favourites |= options[seat].pinned
                rows.append(row(t.Need, count=pools.need_count[need]))
                seats = sorted(
                    pools.seats(need),
                    key=lambda s: (
                        not options[s].pinned,
                        options[s].price,
                        demand[options[s].member],
                    ),
                )
                self._range(rows[-1], "seat", seats)
            self._range(options[mode], "need", rows, "needs")

    def _add_links(self) -> None:
        data, tasks = self._data, self.shop.tasks
        links = [*data.links, *data.side_lags.links]
        clocks = [*[NONE] * len(data.links), *data.side_lags.side_clock]
        own: list[list[t.Link]] = [[] for _ in tasks]
        for link, clock, orders in zip(
            links, clocks, ordering := _ordering(data.size, links), strict=True
        ):
            fields = {
                "from_end": link.from_end,
                "to_end": link.to_end,
                "least": link.least,
                "clock": clock,
            }
            own[link.after].append(
                row(t.Link, other=link.before, is_incoming=True, orders=orders, **fields)
            )
            if not orders:
                own[link.before].append(row(t.Link, other=link.after, **fields))
        for task, rows in zip(tasks, own, strict=True):
            self._range(task, "link", rows, "links")
        self._network = Network(
            data.size, (x[:2] for x, orders in zip(links, ordering, strict=True) if orders)
        )
        self.shop.order.extend(self._network.order)

    def _add_priorities(self) -> None:
        tasks = self.shop.tasks
        shortest = [task.shortest for task in tasks]
        pins = [-NEVER if task.pin == FREE else -task.pin - task.shortest for task in tasks]
        tails = zip(self._network.tails(shortest), self._network.tails(shortest, pins), strict=True)
        for task, (tail, before_a_pin) in zip(tasks, tails, strict=True):
            job, work = self.shop.jobs[task.job], task.shortest + tail
            is_before = before_a_pin > -NEVER // 2
            task.pinned_by = (
                max(-before_a_pin - task.shortest, task.release) if is_before else NEVER
            )
            task.due = min(task.latest - task.shortest, job.due - work, task.pinned_by)
            task.work = log(task.shortest + 1)
            task.urgency, task.work_left = log(job.weight + 0.01), log(work + 1)

    def _add_groups(self) -> None:
        data, shop = self._data, self.shop
        own: dict[str, list[list[Any]]] = defaultdict(lambda: [[] for _ in data.tasks])
        for resource, amount, tasks in data.holds:
            self._add_group(
                "hold", row(t.Group, resource=resource, amount=amount), tasks, own["hold"]
            )
        for rule, tasks in data.optional_tasks.selections:
            self._add_group("selection", row(t.Group, rule=rule), tasks, own["selection"])
        for machine, first, second in data.neighbours.pairs:
            own["pair"][first].append(row(t.Pair, machine=machine, other=second))
            own["pair"][second].append(row(t.Pair, machine=machine, other=first, follows=True))
        for task, awaited in enumerate(data.shop_rules.awaits):
            for other in dict.fromkeys(awaited):
                own["awaited"][task].append(other)
                own["blocker"][other].append(task)
        for name, by_task in own.items():
            for task_row, rows in zip(shop.tasks, by_task, strict=True):
                self._range(task_row, name, rows, "pairs" if name == "pair" else "items")

    def _add_group(self, name: str, group: t.Group, tasks: list[int], own: list[list[int]]) -> None:
        groups = getattr(self.shop, f"{name}s")
        for task in tasks:
            own[task].append(len(groups))
        self._range(group, "task", tasks)
        groups.append(group)

    def _add_visits(self) -> None:
        data, shop, machines = self._data, self.shop, defaultdict(list)
        for machine in dict.fromkeys(chain.from_iterable(data.job_orders.tied)):
            for task in dict.fromkeys(map(data.owner.__getitem__, data.demands.modes_on(machine))):
                machines[task].append(machine)
        for task, own in machines.items():
            visits = (row(t.Visit, task=task, machine=machine, behind=NONE) for machine in own)
            self._range(shop.tasks[task], "visit", visits, "visits")
        for job, tasks in zip(shop.jobs, data.rich_criteria.tasks, strict=True) if machines else ():
            route = map(shop.tasks.__getitem__, sorted(tasks, key=self._network.rank.__getitem__))
            self._range(
                job, "visit", (at for x in route for at in range(x.first_visit, x.end_visit))
            )

    def _add_room(self) -> None:
        """A use changes its load once, and up to three times more if it blocks. Each change adds
        at most two steps."""
        data, shop, changes = self._data, self.shop, Counter[int]()
        uses = chain.from_iterable(self._uses.get(mode, ()) for mode in range(self._first_crew))
        for _, resource, _, blocks in {(x.task, x.resource, x.kind, x.blocks) for x in uses}:
            changes[resource] += 1 + 3 * blocks
        for hold in shop.holds:
            changes[hold.resource] += 2
        crewed = len(
            {
                data.owner[m]
                for machine in data.shop_rules.setups.machines
                for m in data.demands.modes_on(machine)
            }
        )
        changes.update(dict.fromkeys(data.setters.crew_resource, crewed))
        for at, resource in enumerate(shop.resources):
            loads = [*self._supply.get(at, [(0, 0)]), (NEVER, 0)]
            self._range(
                resource, "step", (row(t.Step, time=x, load=load) for x, load in loads), "steps"
            )
            shop.steps.extend(row(t.Step) for _ in range(2 * changes[at] + 2))
        shop.trail.extend(row(t.Change) for _ in range(changes.total()))
        shop.rule.append(row(t.Rule))
        passes = _MOST_PASSES + 2 * sum(data.neighbours.no_idle)
        shop.status.append(row(t.Status, most_effort=passes * data.size + _SPARE_EFFORT))
        shop.marks.extend([0] * (data.size + 1))
        shop.stack.extend([0] * (data.size + len(shop.resources)))
        shop.ceiling.extend([NEVER] * len(shop.resources))


def charges_of(data: RichData) -> list[list[int]]:
    """By account and option."""
    crews = data.setters.crews
    return [
        [*own, *(crew.charges[at] for crew in crews)]
        for at, own in enumerate(data.objective.charges)
    ]


def _ordering(size: int, links: Sequence[Link]) -> list[bool]:
    """Whether each link may order its tasks: it is on no cycle, or points forward in time and is on
    no cycle of such links."""

    def blocks(some: Sequence[Link]) -> dict[int, int]:
        return {task: at for at, block in enumerate(blocks_of(size, some)) for task in block}

    forward = [x for x in links if x.least >= 0 and (x.from_end or not x.to_end)]
    whole = blocks(links)
    own, is_forward = whole if len(forward) == len(links) else blocks(forward), set(forward)
    return [
        whole[x.before] != whole[x.after] or (x in is_forward and own[x.before] != own[x.after])
        for x in links
    ]
