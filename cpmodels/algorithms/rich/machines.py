"""When a machine is ready for its next task: blocking, consecutive tasks, set-ups and crews."""

from cpmodels.algorithms.arrays import NEVER, NONE
from cpmodels.algorithms.compiled import portable
from cpmodels.algorithms.rich.profiles import after_working
from cpmodels.algorithms.rich.tables import Option, Shop, Use
from cpmodels.algorithms.rich.timing import fit


@portable
def is_pending(shop: Shop, task: int) -> bool:
    return shop.tasks[task].place == NONE and shop.choices[task].runs


@portable
def is_running(shop: Shop, task: int) -> bool:
    """Whether it is placed, and not left out."""
    return shop.tasks[task].place != NONE and shop.choices[task].runs


@portable
def leaves(shop: Shop, number: int, but: int) -> int:
    """`NEVER` while it awaits a task that is not placed, `but` one."""
    task = shop.tasks[number]
    time = task.end
    for at in range(task.first_awaited, task.end_awaited):
        other = shop.items[at]
        if other != but and shop.choices[other].runs:
            time = max(time, NEVER if is_pending(shop, other) else shop.tasks[other].start)
    return time


@portable
def machine_ready(shop: Shop, option: Option, use: Use) -> int:
    """It notes the set-up in the option and in the use."""
    machine, free = shop.resources[use.resource], 0
    before, row = NONE, machine.families
    if machine.last != NONE:
        before, row = shop.uses[machine.last].task, shop.uses[machine.last].family
        free = leaves(shop, before, use.task)
    place = machine.first_setup + row * machine.families + use.family
    use.setup = shop.setup_time[place]
    if max(free, use.setup) == NEVER or _parts_a_pair(shop, use, before) or _cuts_off(shop, use):
        return NEVER
    if _is_kept_for_another(shop, use):
        return NEVER
    if use.setup == 0:
        return free
    if before != NONE and leaves(shop, before, NONE) == NEVER:  # It stays until this one starts.
        return NEVER
    option.setup += use.setup
    if shop.setup_crew[place] != NONE:
        option.crew = shop.setup_crew[place]
        return _after_crew(shop, use.task, option, free)
    return (
        after_working(shop, machine, free, use.setup) if machine.setups_pause else free + use.setup
    )


@portable
def _parts_a_pair(shop: Shop, use: Use, before: int) -> bool:
    """Whether it would go ahead of a task that it must follow, or come between two."""
    task = shop.tasks[use.task]
    for at in range(task.first_pair, task.end_pair):
        pair = shop.pairs[at]
        if pair.machine == use.resource and pair.follows and is_pending(shop, pair.other):
            return True
    if before == NONE:
        return False
    for at in range(shop.tasks[before].first_pair, shop.tasks[before].end_pair):
        pair = shop.pairs[at]
        is_kept = pair.machine == use.resource and not pair.follows and pair.other != use.task
        if is_kept and is_pending(shop, pair.other):
            return True
    return False


@portable
def _is_kept_for_another(shop: Shop, use: Use) -> bool:
    other, task = shop.resources[use.resource].kept_for, shop.tasks[use.task]
    if other == NONE or other == use.task or not is_pending(shop, other):
        return False
    return (
        task.release + task.shortest > shop.tasks[other].setup_pin and not shop.status[0].is_stuck
    )


@portable
def _cuts_off(shop: Shop, use: Use) -> bool:
    for at in range(use.end_ahead - 1, use.first_ahead - 1, -1):
        if shop.items[at] != use.task and is_pending(shop, shop.items[at]):
            return not shop.status[0].is_stuck
    return False


@portable
def _after_crew(shop: Shop, number: int, option: Option, free: int) -> int:
    task, crew = shop.tasks[number], shop.options[option.crew]
    option.setup_start = max(free, task.setup_release, task.setup_pin)
    if option.crew != task.booked:
        option.setup_start = fit(shop, number, crew, 1, option.setup_start)
    if option.setup_start == NEVER or NONE != task.setup_pin != option.setup_start:
        return NEVER
    return option.setup_start + crew.duration
