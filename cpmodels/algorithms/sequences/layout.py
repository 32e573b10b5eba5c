"""Lays a problem out in the tables of the annealing."""

from collections.abc import Iterable
from itertools import accumulate
from typing import Any

import numpy as np

from cpmodels.algorithms.arrays import NEVER, NONE, Ints, Table, column, ints, spans, table, zeros
from cpmodels.algorithms.objective import FIRST_ACCOUNT, closers_of, objective_of
from cpmodels.algorithms.project.task_graph import TaskGraph
from cpmodels.algorithms.random_numbers import counters
from cpmodels.algorithms.scales import tardy_span, typical_duration, unit_slope
from cpmodels.algorithms.sequences import tables
from cpmodels.algorithms.sequences.structure import units_of
from cpmodels.algorithms.sequences.tables import MOST_MOVED, SLOTS_PER_TASK, Shop
from cpmodels.algorithms.sequences.urgency import urgency_of
from cpmodels.translators.parts.breaks import BreakCalendar
from cpmodels.translators.parts.flat_lists import joined
from cpmodels.translators.parts.rounding import MAXIMA

_VISITS_PER_EDIT = 8  # Lifting a visit saves three, and putting it back five.
_FIXED = {"choices", "modes", "needs", "links", "outgoing", "periods", "setup_time", "charge"}
_CHANGING = set(Shop._fields) - _FIXED - {"objective", "random"}


class _PeriodLists:
    """Gathers lists of periods in one table, each list once."""

    def __init__(self) -> None:
        self._rows: list[tuple[int, int, int]] = []
        self._first: dict[tuple[tuple[int, int], ...], int] = {}

    def add(self, periods: Iterable[tuple[int, int]]) -> int:
        """Returns the place of the first."""
        listed = tuple(periods)
        if listed not in self._first:
            self._first[listed] = len(self._rows) + 1
            totals = accumulate((end - start for start, end in listed), initial=0)
            self._rows.append((-NEVER, -NEVER, 0))
            ended = zip([*listed, (2 * NEVER, 2 * NEVER)], totals, strict=True)
            self._rows += [(start, end, before) for (start, end), before in ended]
        return self._first[listed]

    def table(self) -> Table[tables.Period]:
        start, end, before = zip(*self._rows, strict=True)
        return table(tables.Period, len(start), start=start, end=end, total_before=before)


class Layout:
    """The tables of a shop with empty sequences. Its modes are only those that can be used."""

    def __init__(self, graph: TaskGraph) -> None:
        self.graph, self._data = graph, graph.data
        data, self._periods = graph.data, _PeriodLists()
        self.mode_number = ints(joined(graph.usable_modes))
        self._mode_at = zeros(len(data.duration))
        self._mode_at[self.mode_number] = np.arange(len(self.mode_number))
        self._breaks = data.breaks
        self._first_break = ints(list(map(self._periods.add, self._breaks.calendars)))
        self._needs: list[list[tuple[int, int, int]]] = [[] for _ in data.duration]
        self._machines = self._lay_machines()
        self._width = max(1, *map(len, self._needs))
        self._modes = self._lay_modes()
        self._links = joined(graph.incoming)
        self.typical_duration, self.unit_slope = typical_duration(data), unit_slope(data)
        self.weights = dict(zip(data.objective.term_name, data.objective.term_weight, strict=True))
        self.urgency = urgency_of(graph)
        self._empty = self._lay_shop()

    def modes_at(self, modes: Any) -> Ints:
        """From the numbers of the model data."""
        found: Ints = self._mode_at[ints(modes)]
        return found

    def new_shop(self, random: np.random.Generator) -> Shop:
        """With copies of the tables that change."""
        shop = self._empty
        own: dict[str, Any] = {name: getattr(shop, name).copy() for name in _CHANGING}
        own |= {"objective": shop.objective.for_a_thread(), "random": counters(random)}
        return shop._replace(**own)

    def _lay_machines(self) -> Table[tables.Machine]:
        """It also lists each mode's needs."""
        data, setups, rows = self._data, self._data.shop_rules.setups, list[tuple[int, ...]]()
        for resource, users in enumerate(data.demands.users):
            units, unit = units_of(data, resource)
            for (mode, amount), (_, family) in zip(users, data.families_on(resource), strict=True):
                self._needs[mode] += [(len(rows), units, family)] * min(amount // unit, units)
            periods = list(data.calendars.periods(resource, 0, data.horizon + 1))
            breaks = self._first_break[self._breaks.setup_timetable[resource]]
            for count in range(1, units + 1):
                short = ((start, end) for start, end, most in periods if 0 < most < count * unit)
                own = setups.first_setup[resource], setups.family_count[resource], breaks
                rows.append((*own, self._periods.add(BreakCalendar(short))))
        first_setup, families, breaks, unavailable = np.array(rows, dtype=int).reshape(-1, 4).T
        return table(
            tables.Machine,
            len(rows),
            first_setup=first_setup,
            families=families,
            setup_breaks=breaks,
            unavailable=unavailable,
        )

    def _lay_modes(self) -> Table[tables.Mode]:
        data, number = self._data, self.mode_number
        first_need, end_need = spans(self._needs)
        periods = ints(list(map(self._periods.add, data.unattended.periods)))
        return table(
            tables.Mode,
            len(number),
            duration=ints(data.duration)[number],
            price=np.array(self.graph.price, dtype=float)[number],
            number=number,
            task=ints(data.owner)[number],
            first_need=first_need[number],
            end_need=end_need[number],
            breaks=self._first_break[ints(self._breaks.timetable)[number]],
            unattended=periods[ints(data.unattended.rota)[number]],
            pauses=np.array(data.shop_rules.pauses)[number],
        )

    def _lay_shop(self) -> Shop:
        data, links = self._data, self._links
        objective = objective_of(data, closers_of(data))
        outgoing: list[list[int]] = [[] for _ in data.tasks]
        for at, link in enumerate(links):
            outgoing[link.before].append(at)
        slots = 2 * MOST_MOVED + SLOTS_PER_TASK * data.size
        tasks, needs = self._lay_tasks(outgoing, slots), ints(joined(self._needs)).reshape(-1, 3)  # type: ignore[arg-type]
        accounts = len(data.objective.account)
        by_account = ints(data.objective.charge).reshape(accounts, len(data.duration))
        charge = by_account.T[self.mode_number]
        spent = charge[column(tasks, "mode")[:-1]].sum(axis=0)
        objective.measure[FIRST_ACCOUNT : FIRST_ACCOUNT + accounts] = spent
        saved_visits = MOST_MOVED * self._width * _VISITS_PER_EDIT
        return Shop(
            tasks=tasks,
            choices=self._lay_choices(),
            modes=self._modes,
            needs=table(
                tables.Need, len(needs), machine=needs[:, 0], units=needs[:, 1], family=needs[:, 2]
            ),
            visits=self._lay_visits(),
            machines=self._machines,
            links=table(
                tables.Link,
                len(links),
                lag=[link.least for link in links],
                before=[link.before for link in links],
                after=[link.after for link in links],
                from_end=[link.from_end for link in links],
                to_end=[link.to_end for link in links],
            ),
            outgoing=ints(joined(outgoing)),
            periods=self._periods.table(),
            setup_time=ints(data.shop_rules.setups.setup_time),
            charge=charge.ravel(),
            objective=objective,
            status=self._lay_status(),
            random=zeros(0),
            occupant=np.full(slots, data.size),
            sorted_starts=zeros(data.size),
            dirty=zeros(slots // 64 + 1),
            expected=np.zeros(data.size + 1),
            saved_tasks=table(tables.Task, MOST_MOVED + data.size),  # Each is timed at most once.
            saved_visits=table(tables.Visit, saved_visits),
            saved_at=zeros(saved_visits),
            saved_measure=objective.measure.copy(),
        )

    def _lay_tasks(self, outgoing: list[list[int]], slots: int) -> Table[tables.Task]:
        data, first_mode = self._data, spans(self.graph.usable_modes)[0]
        closes = np.full(data.size + 1, NONE)
        for job, closers in enumerate(closers_of(data)):
            closes[closers] = job
        first_in, end_in = spans(self.graph.incoming)
        first_out, end_out = spans(outgoing)
        tasks = table(
            tables.Task,
            data.size + 1,
            duration=column(self._modes, "duration")[first_mode],
            pauses=column(self._modes, "pauses")[first_mode],
            next_break=column(self._modes, "breaks")[first_mode],
            release=data.earliest,
            latest=data.latest,
            pin=data.shop_rules.pinned_start,
            number=np.arange(data.size + 1),
            slot=slots,
            mode=first_mode,
            cause=NONE,
            first_visit=self._width * np.arange(data.size),
            end_visit=self._width * np.arange(data.size),
            first_in=first_in,
            end_in=end_in,
            first_out=first_out,
            end_out=end_out,
            closes=closes,
        )
        column(tasks, "start")[-1], column(tasks, "tail")[-1] = NEVER, -NEVER
        return tasks

    def _lay_visits(self) -> Table[tables.Visit]:
        """Each task has room for the most that any mode needs. The rings' visits come last."""
        own, machines = self._width * self._data.size, self._machines
        rings = own + np.arange(len(machines))
        column(machines, "ring")[:] = column(machines, "cursor")[:] = rings
        visits = table(tables.Visit, own + len(machines), machine=NONE, task=self._data.size)
        column(visits, "task")[:own] = np.arange(own) // self._width
        column(visits, "machine")[own:] = np.arange(len(machines))
        column(visits, "family")[own:] = column(machines, "families")
        column(visits, "next_break")[own:] = column(machines, "setup_breaks")
        column(visits, "before")[own:] = column(visits, "after")[own:] = rings
        return visits

    def _lay_choices(self) -> Table[tables.Choice]:
        data, size = self._data, self._data.size
        network = self.graph.network
        order = [block[0] for block in self.graph.blocks]
        route_start, route_next = list(data.tasks), [NONE] * size
        for before, after in network.arcs:
            if len(network.successors[before]) == len(network.predecessors[after]) == 1:
                route_next[order[before]] = order[after]
        for task in order:
            if route_next[task] != NONE:
                route_start[route_next[task]] = route_start[task]
        first_mode, end_mode = spans(self.graph.usable_modes)
        return table(
            tables.Choice,
            size,
            weight=self.urgency.weight * self.unit_slope,
            first_mode=first_mode,
            end_mode=end_mode,
            route_start=route_start,
            route_next=route_next,
        )

    def _lay_status(self) -> Table[tables.Status]:
        data, objective = self._data, self._data.objective

        def weight(*names: str) -> int:
            return sum(self.weights.get(name, 0) for name in names)

        unavailable = column(self._machines, "unavailable") != self._periods.add([])
        return table(
            tables.Status,
            1,
            best=2 * NEVER,
            tardiness_weight=weight("total_tardiness"),
            completion_weight=weight("total_completion", "total_flow"),
            makespan_weight=weight("makespan"),
            lateness_weight=weight("max_lateness", "max_tardiness"),
            tardy_weight=weight("tardy_jobs") / tardy_span(data),
            least_slope=self.unit_slope / 4,
            typical_duration=self.typical_duration,
            has_maxima=bool(set(MAXIMA).intersection(objective.criterion)),
            has_tails=len(objective.minimised) == 1 and objective.minimised[0] in MAXIMA,
            trusts_slopes=not (objective.composites or weight("tardy_jobs", "total_setup")),
            has_other_periods=bool(data.unattended.absence_start) or unavailable.any(),
        )
