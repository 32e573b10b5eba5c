"""Right-shift repair: the earlier order, with each task delayed as far as it must be."""

from collections import defaultdict
from collections.abc import Iterator
from itertools import permutations

from cpmodels.base.errors import InputError
from cpmodels.checking.batches import batches_on
from cpmodels.checking.checker import check
from cpmodels.checking.placement import ShopRulePlacement
from cpmodels.problems.parts import Precedence, Task, is_plain
from cpmodels.problems.problem import Problem
from cpmodels.replanning.earlier_plan import EarlierPlan, as_schedule
from cpmodels.replanning.past import members_kept
from cpmodels.replanning.same_choices import with_same_choices
from cpmodels.results.schedule import Schedule
from cpmodels.solving.lexicographic import with_objective
from cpmodels.solving.run import Run
from cpmodels.solving.solve import solve_within


def repaired(problem: Problem, planned: EarlierPlan, run: Run) -> Schedule | None:
    """The tasks keep their modes, members, batches and choice to run, if all of them can."""
    if problem._rich_rule and not check(problem, same := as_schedule(problem, planned)):
        return same
    for each in _held_back(problem, planned):
        shifted = with_objective(each, "feasibility")
        method = "dispatch" if shifted._rich_rule else "serial"
        found = solve_within(run, shifted, f"{method}:earliest_start").schedule
        if found is not None and not check(problem, schedule := Schedule(found, problem)):
            return schedule
    return None


def _held_back(problem: Problem, planned: EarlierPlan) -> Iterator[Problem]:
    """Problems in which no task starts sooner than planned, each with more freedom."""

    def held_back(task: Task, keeps_mode: bool) -> Task:
        if task.name not in planned or task.start is not None:
            return task
        place = planned[task.name]
        mode = place.mode if keeps_mode and task.mode is None else task.mode
        return task.replace(release=max(task.release, place.start), mode=mode)

    def shifted(each: Problem, keeps_mode: bool) -> Problem:
        return each.replace(tasks=[held_back(task, keeps_mode) for task in each.tasks])

    chosen = with_same_choices(problem, planned)
    in_modes = shifted(chosen, keeps_mode=True)
    yield (closest := _with_same_batches(_with_same_members(in_modes, planned), planned))
    if closest is not in_modes:
        yield in_modes
    yield shifted(problem, keeps_mode=False)


def _with_same_members(problem: Problem, planned: EarlierPlan) -> Problem:
    """But for those who have left their pool, or are no longer there for the planned work."""
    if not (pools := {each.name: each.members for each in problem.resources if each.members}):
        return problem
    placement = ShopRulePlacement(problem, as_schedule(problem, planned))

    def staffed(task: Task) -> Task:
        if task.name not in planned or task.mode is None or not planned[task.name].assigned:
            return task
        _, start, end, assigned, _ = planned[task.name]
        needed = min(task.modes[task.mode].duration, end - start)

        def is_there(member: str) -> bool:
            return sum(b - a for a, b in placement.open_spans({member: 1}, start, end)) >= needed

        wanted = {
            pool: tuple(each for each in members if each in pools.get(pool, ()) and is_there(each))
            for pool, members in assigned.items()
        }
        return task.replace(assigned=members_kept(task, task.mode, wanted))

    return problem.replace(tasks=list(map(staffed, problem.tasks)))


def _with_same_batches(problem: Problem, planned: EarlierPlan) -> Problem:
    """A batch waits for what any of its tasks follows. One that missed it would cost a firing."""
    if not (ovens := [each for each in problem.resources if each.batch]):
        return problem
    placement, tasks = ShopRulePlacement(problem, as_schedule(problem, planned)), problem.tasks
    follows = defaultdict(list)
    for arc in filter(is_plain, problem.precedences):
        follows[arc.after].append(arc.before)
    batches = (batch for oven in ovens for batch in batches_on(oven, placement))
    waits = [
        Precedence(before=before, after=tasks[other].name)
        for batch in batches
        for one, other in permutations((task for task in batch if tasks[task].start is None), 2)
        for before in follows[tasks[one].name]
    ]
    try:
        return problem.replace(precedences=[*problem.precedences, *dict.fromkeys(waits)])
    except InputError:  # A cycle: a new precedence parts a batch.
        return problem
