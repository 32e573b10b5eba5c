"""Pins, pauses, blocking and set-ups. Compare lib/floor.mzn and lib/setups.mzn."""

from functools import cache, partial
from itertools import permutations

from ortools.sat.python.cp_model import (
    CpModel,
    Domain,
    IntervalVar,
    IntVar,
    LinearExpr,
    LinearExprT,
    LiteralT,
)

from cpmodels.cpsat.tasks import Tasks
from cpmodels.translators.models.floor import FREE
from cpmodels.translators.models.project import GeneralData


class FloorTasks(Tasks):
    """A task may pause, and it `leaves` its resources only when those that it awaits start."""

    data: GeneralData

    def __init__(self, model: CpModel, data: GeneralData) -> None:
        self._spans = cache(self._spans_of)
        self.setup_start = cache(partial(self._setup_start, model))
        super().__init__(model, data)
        self.leaves = list(self.end)
        self._held, self._held_whole = list(self.interval), list(self.whole)
        for task in data.tasks:
            if data.floor.awaits[task]:
                self._add_blocking(model, task)

    def intervals_on(self, resource: int) -> tuple[list[IntervalVar], list[IntervalVar]]:
        if resource < self.data.floor.held_resources:
            return self._held, self._held_whole
        return super().intervals_on(resource)

    def _add_task(self, model: CpModel, task: int) -> None:
        if any(self.data.floor.pauses[mode] for mode in self.data.modes(task)):
            self._add_pausing(model, task)
        else:
            super()._add_task(model, task)

    def _add_pausing(self, model: CpModel, task: int) -> None:
        """A mode has a few lengths, such as with a night or a weekend, each with its starts."""
        data, start = self.data, self.start[task]
        timetable, lenient = data.floor.closures.timetable, data.floor.lenient
        spans = [self._spans(timetable[m], data.duration[m], lenient) for m in data.modes(task)]
        lengths = sorted({length for each in spans for length in each}) or [0]
        length = model.new_int_var_from_domain(Domain.from_values(lengths), "")
        end = model.new_int_var(0, max(data.latest[task], 0), "")
        chosen = [model.new_bool_var("") for _ in spans]
        model.add_exactly_one(chosen)
        for literal, each in zip(chosen, spans, strict=True):
            _add_cases(model, literal, start, length, each)
            self.interval.append(model.new_optional_interval_var(start, length, end, literal, ""))
        self.end.append(end)
        self.chosen += chosen
        self.whole.append(model.new_interval_var(start, length, end, ""))

    def _setup_start(
        self, model: CpModel, task: int, timetable: int, time: int
    ) -> tuple[LinearExprT, LiteralT]:
        """When a set-up begins that ends as a task starts, and whether there is time for one."""
        if not (timetable and time):
            return self.start[task] - time, True
        begins, fits = model.new_int_var(0, self.data.horizon, ""), model.new_bool_var("")
        _add_cases(
            model, fits, begins, self.start[task] - begins, self._spans(timetable, time, True)
        )
        return begins, fits

    def _spans_of(self, timetable: int, work: int, lenient: bool) -> dict[int, Domain]:
        floor, horizon = self.data.floor, self.data.horizon
        if not timetable:
            return {work: Domain(0, horizon)}
        spans = floor.closures.timetables[timetable].spans(work, horizon, lenient)
        return {span: Domain.from_intervals(starts) for span, starts in spans.items()}

    def _add_blocking(self, model: CpModel, task: int) -> None:
        data, start = self.data, self.start[task]
        leaves, length = (model.new_int_var(0, data.horizon, "") for _ in range(2))
        awaited = (self.start[other] for other in data.floor.awaits[task])
        model.add_max_equality(leaves, [self.end[task], *awaited])
        self.leaves[task] = leaves
        self._held_whole[task] = model.new_interval_var(start, length, leaves, "")
        for mode in data.modes(task):
            chosen = self.chosen[mode]
            self._held[mode] = model.new_optional_interval_var(start, length, leaves, chosen, "")


def _add_cases(
    model: CpModel, holds: IntVar, start: IntVar, length: LinearExprT, spans: dict[int, Domain]
) -> None:
    """If a literal `holds`, the length is one of the `spans`, and the start is among its own."""
    cases = [model.new_bool_var("") for _ in spans]
    model.add_exactly_one([*cases, ~holds])
    for case, (span, starts) in zip(cases, spans.items(), strict=True):
        model.add(length == span).only_enforce_if(case)
        model.add_linear_expression_in_domain(start, starts).only_enforce_if(case)


def add_pins(model: CpModel, tasks: FloorTasks) -> None:
    floor = tasks.data.floor
    for task, (start, mode) in enumerate(zip(floor.pinned_start, floor.pinned_mode, strict=True)):
        if start != FREE:
            model.add(tasks.start[task] == start)
        if mode != FREE:
            model.add_bool_or([tasks.chosen[mode]])


def add_setups(model: CpModel, tasks: FloorTasks) -> LinearExprT:
    """Returns their total time."""
    return sum(_add_tour(model, tasks, machine) for machine in tasks.data.floor.setups.machines)


def _add_tour(model: CpModel, tasks: FloorTasks, machine: int) -> LinearExprT:
    """A tour from node 0 through the machine's chosen modes has an arc for direct neighbours."""
    data, setups = tasks.data, tasks.data.floor.setups
    nodes = list(enumerate(data.families_on(machine), start=1))
    arcs: list[tuple[int, int, LiteralT]] = [(0, 0, idle := model.new_bool_var(""))]
    literals, times = [], []

    def add_arc(tail: int, head: int, since: LinearExprT, time: int, task: int) -> None:
        arcs.append((tail, head, literal := model.new_bool_var("")))
        begins, fits = tasks.setup_start(task, data.floor.closures.setup_timetable[machine], time)
        model.add(since <= begins).only_enforce_if(literal)
        if fits is not True:
            model.add_implication(literal, fits)
        literals.append(literal)
        times.append(time)

    for node, (mode, family) in nodes:
        chosen = tasks.chosen[mode]
        model.add_implication(chosen, ~idle)
        arcs += [(node, 0, model.new_bool_var(""))]
        arcs += [] if isinstance(chosen, bool) else [(node, node, ~chosen)]
        add_arc(0, node, 0, setups.time(machine, None, family), data.owner[mode])
    for (tail, (earlier, before)), (head, (later, after)) in permutations(nodes, 2):
        one, other = data.owner[earlier], data.owner[later]
        if one != other:
            add_arc(tail, head, tasks.leaves[one], setups.time(machine, before, after), other)
    model.add_circuit(arcs)
    return LinearExpr.weighted_sum(literals, times)
