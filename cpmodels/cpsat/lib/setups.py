"""Set-ups between direct neighbours on a machine. Compare lib/setups.mzn."""

from itertools import permutations
from typing import NamedTuple

from ortools.sat.python.cp_model import CpModel, IntVar, LinearExpr, LinearExprT, LiteralT

from cpmodels.cpsat.lib.shop_rules import ShopRuleTasks


class Arc(NamedTuple):
    """If the `literal` holds, a machine turns to a `task` from the one `before`, if any. The set-up
    between them has a `place` in `Setups.setup_time`."""

    machine: int
    before: int | None
    task: int
    place: int
    literal: IntVar


def add_setups(model: CpModel, tasks: ShopRuleTasks) -> list[Arc]:
    machines = tasks.data.shop_rules.setups.machines
    return [arc for machine in machines for arc in _add_tour(model, tasks, machine)]


def total_setup(tasks: ShopRuleTasks, arcs: list[Arc]) -> LinearExprT:
    times = tasks.data.shop_rules.setups.setup_time
    return LinearExpr.weighted_sum([arc.literal for arc in arcs], [times[x.place] for x in arcs])


def _add_tour(model: CpModel, tasks: ShopRuleTasks, machine: int) -> list[Arc]:
    """A tour from node 0 through the machine's chosen modes has an arc for direct neighbours."""
    data, setups = tasks.data, tasks.data.shop_rules.setups
    nodes = list(enumerate(data.families_on(machine), start=1))
    arcs: list[tuple[int, int, LiteralT]] = [(0, 0, idle := model.new_bool_var(""))]
    timetable, found = data.shop_rules.breaks.setup_timetable[machine], []

    def add_arc(tail: int, head: int, before: int | None, task: int, place: int) -> None:
        arcs.append((tail, head, literal := model.new_bool_var("")))
        begins, fits = tasks.setup_start(task, timetable, setups.setup_time[place])
        since = 0 if before is None else tasks.leaves[before]
        model.add(since <= begins).only_enforce_if(literal)
        if fits is not True:
            model.add_implication(literal, fits)
        found.append(Arc(machine, before, task, place, literal))

    for node, (mode, family) in nodes:
        chosen = tasks.chosen[mode]
        model.add_implication(chosen, ~idle)
        arcs += [(node, 0, model.new_bool_var(""))]
        arcs += [] if isinstance(chosen, bool) else [(node, node, ~chosen)]
        add_arc(0, node, None, data.owner[mode], setups.place(machine, None, family))
    for (tail, (earlier, before)), (head, (later, after)) in permutations(nodes, 2):
        one, other = data.owner[earlier], data.owner[later]
        if one != other:
            add_arc(tail, head, one, other, setups.place(machine, before, after))
    model.add_circuit(arcs)
    return found
