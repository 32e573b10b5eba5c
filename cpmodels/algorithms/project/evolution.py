"""The compiled genetic operators, over activity lists and modes."""

from typing import NamedTuple

from cpmodels.algorithms.arrays import Ints, Nodes, signed
from cpmodels.algorithms.chance import random_below
from cpmodels.algorithms.compiled import inner, kernel, subroutine
from cpmodels.algorithms.project.decoder import Direction, Draft, Project, switch_mode
from cpmodels.algorithms.project.justify import Kept, Setting, develop, total_charges
from cpmodels.algorithms.reference import by_reference

# Places in `Population.state`, after that of the random numbers.
SIZE, SPACING = 1, 2

_REPAIR_TRIES = 3  # For each task.


class Population(NamedTuple):
    """A row for each member. The first `SIZE` rows are alive."""

    state: Ints
    fitness: Ints
    order: Nodes
    mode: Nodes
    start: Ints
    place: Nodes  # Room for the positions in one list.


@kernel
def breed(setting: Setting, herd: Population, draft: Draft, kept: Kept, children: int) -> None:
    setting, herd = by_reference(setting), by_reference(herd)
    draft, kept = by_reference(draft), by_reference(kept)
    for _ in range(children):
        choose_modes = conceive(setting, herd, draft)
        admit(herd, kept, develop(setting, draft, kept, choose_modes))
        for task in range(len(draft.order)):
            draft.order[task], draft.mode[task] = kept.order[task], kept.mode[task]


@inner
def conceive(setting: Setting, herd: Population, draft: Draft) -> bool:
    """While there are free rows, a child is the draft shuffled. After that it has two parents.

    Returns whether the decoder should choose its modes.
    """
    project, state, size = setting.project, herd.state, len(draft.order)
    flexible = len(project.option) > size
    if state[SIZE] == len(herd.fitness):
        _cross(herd, draft, _parent(herd), _parent(herd))
        moves, switches = 1 + random_below(state, 4), random_below(state, 4)
    else:
        moves = switches = 2 * size if state[SIZE] else 0
    total_charges(project, draft)
    _shift_tasks(setting, herd, draft, moves)
    if flexible:
        _switch_modes(project, state, draft, switches)
        _repair_budgets(project, state, draft)
    return flexible and random_below(state, 2) == 0


@inner
def _parent(herd: Population) -> int:
    one = random_below(herd.state, len(herd.fitness))
    other = random_below(herd.state, len(herd.fitness))
    return one if herd.fitness[one] <= herd.fitness[other] else other


@inner
def _cross(herd: Population, draft: Draft, father: int, mother: int) -> None:
    """A stretch of the father's list stays. What he has before and after takes her order."""
    size = len(draft.order)
    length = size // 4 + random_below(herd.state, size // 2 + 1)
    begin = random_below(herd.state, size - length + 1)
    end = begin + length
    for position in range(size):
        task = herd.order[father, position]
        herd.place[task] = position
        draft.order[position], draft.mode[task] = task, herd.mode[father, task]
    before, after = 0, end
    for position in range(size):
        task = herd.order[mother, position]
        if herd.place[task] < begin:
            draft.order[before], draft.mode[task] = task, herd.mode[mother, task]
            before += 1
        elif herd.place[task] >= end:
            draft.order[after], draft.mode[task] = task, herd.mode[mother, task]
            after += 1


@subroutine
def _shift_tasks(setting: Setting, herd: Population, draft: Draft, moves: int) -> None:
    """Move tasks to random places between their predecessors and their successors."""
    order, place, size = draft.order, herd.place, len(draft.order)
    for position in range(size):
        place[order[position]] = position
    for _ in range(moves):
        if setting.project.halt[0]:
            return
        at = random_below(herd.state, size)
        task = order[at]
        first = at - _leeway(setting.project, setting.forward, place, task, at)
        last = at + _leeway(setting.project, setting.backward, place, task, size - 1 - at)
        target = first + random_below(herd.state, last - first + 1)
        step = 1 if target > at else -1
        for position in range(at, target, step):
            order[position] = order[position + step]
            place[order[position]] = position
        order[target], place[task] = task, target


@inner
def _leeway(project: Project, way: Direction, place: Nodes, task: int, most: int) -> int:
    """How many places a task can move before it meets one that it must follow."""
    for link in range(way.first_link[2 * task], way.first_link[2 * task + 2]):
        other = way.source[link] // 2
        if project.block[other] != project.block[task]:
            most = min(most, abs(signed(place[task]) - signed(place[other])) - 1)
    return most


@inner
def _random_mode(project: Project, state: Ints, task: int) -> int:
    first = signed(project.first_option[task])
    mode: int = project.option[first + random_below(state, project.first_option[task + 1] - first)]
    return mode


@inner
def _switch_modes(project: Project, state: Ints, draft: Draft, switches: int) -> None:
    for _ in range(switches):
        task = random_below(state, len(draft.mode))
        switch_mode(project, draft, task, _random_mode(project, state, task))


@subroutine
def _repair_budgets(project: Project, state: Ints, draft: Draft) -> None:
    """Try random changes of mode, and keep those that leave the budgets less overdrawn."""
    excess = _overdraft(project, draft)
    for _ in range(_REPAIR_TRIES * len(draft.mode)):
        if not excess:
            return
        task = random_below(state, len(draft.mode))
        old = draft.mode[task]
        switch_mode(project, draft, task, _random_mode(project, state, task))
        left = _overdraft(project, draft)
        if left < excess:
            excess = left
        else:
            switch_mode(project, draft, task, old)


@inner
def _overdraft(project: Project, draft: Draft) -> float:
    excess = 0.0
    for account in range(len(draft.spent)):
        most = project.most[account]
        excess += max(draft.spent[account] - most, 0) / max(most, 1)
    return excess


@subroutine
def admit(herd: Population, kept: Kept, value: int) -> None:
    """The child replaces the worst member; or, if one is too much like it, that one or none."""
    state = herd.state
    row = state[SIZE]
    if row < len(herd.fitness):
        state[SIZE] += 1
    else:
        row = _rival(herd, kept, value)
        if row < 0:
            return
    herd.fitness[row] = value
    for task in range(len(kept.order)):
        herd.order[row, task], herd.mode[row, task] = kept.order[task], kept.mode[task]
        herd.start[row, task] = kept.start[task]


@inner
def _rival(herd: Population, kept: Kept, value: int) -> int:
    worst = 0
    for row in range(len(herd.fitness)):
        worst = row if herd.fitness[row] > herd.fitness[worst] else worst
    if value > herd.fitness[worst]:
        return -1
    nearest, least = worst, herd.state[SPACING]
    for row in range(len(herd.fitness)):
        distance = 0
        for task in range(len(kept.start)):
            distance += abs(herd.start[row, task] - kept.start[task])
        if distance <= herd.state[SPACING] and herd.fitness[row] < value:
            return -1
        if distance <= least:
            nearest, least = row, distance
    return nearest
