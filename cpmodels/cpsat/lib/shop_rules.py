"""Pauses, blocking and pins. Compare lib/shop_rules.mzn."""

from functools import cache, partial

from ortools.sat.python.cp_model import CpModel, Domain, IntervalVar, IntVar, LinearExprT, LiteralT

from cpmodels.cpsat.lib.fixed_durations import FixedDurationTasks
from cpmodels.translators.parts.shop_rules import FREE
from cpmodels.translators.variants.general import GeneralData


class ShopRuleTasks(FixedDurationTasks):
    """A task may pause, and it `leaves` its resources only when those that it awaits start."""

    data: GeneralData

    def __init__(self, model: CpModel, data: GeneralData) -> None:
        self._spans = cache(self._spans_of)
        self.setup_start = cache(partial(self._setup_start, model))
        super().__init__(model, data)
        self.leaves = list(self.end)
        self._held, self._held_whole = list(self.interval), list(self.whole)
        for task in data.tasks:
            if data.shop_rules.awaits[task]:
                self._define_leaves(model, task)

    def intervals_on(self, resource: int) -> tuple[list[IntervalVar], list[IntervalVar]]:
        if resource < self.data.shop_rules.held_resources:
            return self._held, self._held_whole
        return super().intervals_on(resource)

    def _define_task(self, model: CpModel, task: int) -> None:
        if any(self.data.shop_rules.pauses[mode] for mode in self.data.modes(task)):
            self._add_pausing_task(model, task)
        else:
            super()._define_task(model, task)

    def _add_pausing_task(self, model: CpModel, task: int) -> None:
        """A mode has a few lengths, such as with a night or a weekend, each with its starts."""
        data, start = self.data, self.start[task]
        timetable, lenient = data.shop_rules.breaks.timetable, data.shop_rules.lenient
        spans = [self._spans(timetable[m], data.duration[m], lenient) for m in data.modes(task)]
        lengths = sorted({length for each in spans for length in each}) or [0]
        length = model.new_int_var_from_domain(Domain.from_values(lengths), "")
        end = model.new_int_var(0, max(data.latest[task], 0), "")
        chosen = [model.new_bool_var("") for _ in spans]
        model.add_exactly_one(chosen)
        for literal, each in zip(chosen, spans, strict=True):
            _choose_span(model, literal, start, length, each)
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
        _choose_span(
            model, fits, begins, self.start[task] - begins, self._spans(timetable, time, True)
        )
        return begins, fits

    def _spans_of(self, timetable: int, work: int, lenient: bool) -> dict[int, Domain]:
        shop_rules, horizon = self.data.shop_rules, self.data.horizon
        if not timetable:
            return {work: Domain(0, horizon)}
        spans = shop_rules.breaks.calendars[timetable].spans(work, horizon, lenient)
        return {span: Domain.from_intervals(starts) for span, starts in spans.items()}

    def _define_leaves(self, model: CpModel, task: int) -> None:
        data, start = self.data, self.start[task]
        leaves, length = (model.new_int_var(0, data.horizon, "") for _ in range(2))
        awaited = (self.start[other] for other in data.shop_rules.awaits[task])
        model.add_max_equality(leaves, [self.end[task], *awaited])
        self.leaves[task] = leaves
        self._held_whole[task] = model.new_interval_var(start, length, leaves, "")
        for mode in data.modes(task):
            chosen = self.chosen[mode]
            self._held[mode] = model.new_optional_interval_var(start, length, leaves, chosen, "")


def _choose_span(
    model: CpModel, holds: IntVar, start: IntVar, length: LinearExprT, spans: dict[int, Domain]
) -> None:
    """If a literal `holds`, the length is one of the `spans`, and the start is among its own."""
    cases = [model.new_bool_var("") for _ in spans]
    model.add_exactly_one([*cases, ~holds])
    for case, (span, starts) in zip(cases, spans.items(), strict=True):
        model.add(length == span).only_enforce_if(case)
        model.add_linear_expression_in_domain(start, starts).only_enforce_if(case)


def add_pins(model: CpModel, tasks: ShopRuleTasks) -> None:
    shop_rules = tasks.data.shop_rules
    for task, (start, mode) in enumerate(
        zip(shop_rules.pinned_start, shop_rules.pinned_mode, strict=True)
    ):
        if start != FREE:
            model.add(tasks.start[task] == start).only_enforce_if(tasks.runs(task))
        if mode != FREE:
            model.add_bool_or([tasks.chosen[mode]]).only_enforce_if(tasks.runs(task))
