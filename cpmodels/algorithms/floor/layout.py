"""Lays the shop-floor rules out in the arrays of the decoder."""

from collections.abc import Sequence
from itertools import accumulate

from cpmodels.algorithms.arrays import ints, nodes, zeros
from cpmodels.algorithms.floor.placing import Board, Lists, Rules
from cpmodels.algorithms.floor.queues import Changes, Queues
from cpmodels.algorithms.project.decoder import Draft, Rotas
from cpmodels.algorithms.project.justify import Setting
from cpmodels.algorithms.project.layout import lay_out
from cpmodels.algorithms.project.outline import Outline
from cpmodels.algorithms.project.profile import without_closures
from cpmodels.translators.models.closures import Closures
from cpmodels.translators.models.flat import joined, offsets
from cpmodels.translators.models.floor import FREE
from cpmodels.translators.models.project import GeneralData

_LOOKBACK = 12  # Blocks. Without it, each of hundreds would try every gap from time 0 on.
_FEW_BLOCKS = 40


def lay_out_floor(outline: Outline, overtime: bool = False) -> tuple[Setting, Rules]:
    """With `overtime`, the resources that allow it have room for all their users at once."""
    data, floor = outline.data, outline.data.floor
    setting = lay_out(outline, without_closures(data, overtime), data.links)
    blockers: list[list[int]] = [[] for _ in data.tasks]
    for task, awaited in enumerate(floor.awaits):
        for other in awaited:
            blockers[other].append(task)
    pinned = [task for task in data.tasks if floor.pinned_start[task] != FREE]
    rank = list(zip(data.earliest, data.network.rank, strict=True))
    tied = sum(len(block) > 1 for block in outline.blocks)
    return setting, Rules(
        project=setting.project,
        way=setting.forward,
        pinned=ints(sorted(pinned, key=floor.pinned_start.__getitem__)),
        pin=ints(floor.pinned_start),
        members=_lists([sorted(block, key=rank.__getitem__) for block in outline.blocks]),
        awaits=_lists(floor.awaits),
        blockers=_lists(blockers),
        pauses=ints(floor.pauses),
        closed=_closed(floor.closures, floor.closures.timetable),
        changes=_changes(data),
        lookback=_LOOKBACK if tied > _FEW_BLOCKS else data.size + 1,
    )


def new_board(data: GeneralData, draft: Draft) -> Board:
    machines = data.floor.setups.machines
    *first, slots = accumulate((len(data.demands.modes_on(each)) for each in machines), initial=0)
    queues = Queues(ints(first), ints(first), zeros(slots), zeros(slots), zeros(slots))
    return Board(draft, queues, zeros(data.size), zeros(data.size), zeros(data.size))


def _lists(lists: Sequence[list[int]]) -> Lists:
    return Lists(ints(offsets(lists)), ints(joined(lists)))


def _closed(closures: Closures, timetables: list[int]) -> Rotas:
    times = closures.first_closure, closures.closure_start, closures.closure_end
    return Rotas(nodes(timetables), *map(ints, times))


def _changes(data: GeneralData) -> Changes:
    setups, closures = data.floor.setups, data.floor.closures
    turns: list[list[tuple[int, int]]] = [[] for _ in data.duration]
    for machine, resource in enumerate(setups.machines):
        for mode, family in data.families_on(resource):
            turns[mode].append((machine, family))
    return Changes(
        first_turn=ints(offsets(turns)),
        machine=ints([machine for machine, _ in joined(turns)]),
        family=ints([family for _, family in joined(turns)]),
        family_count=ints([setups.family_count[each] for each in setups.machines]),
        first_setup=ints([setups.first_setup[each] for each in setups.machines]),
        setup_time=ints(setups.setup_time),
        closed=_closed(closures, [closures.setup_timetable[each] for each in setups.machines]),
    )
