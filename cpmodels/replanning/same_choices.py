"""A problem whose optional tasks run, or are left out, as in an earlier plan."""

from collections.abc import Collection

from cpmodels.problems.problem import Problem


def with_same_choices(problem: Problem, planned: Collection[str]) -> Problem:
    """Optional tasks that were planned must run. The others are removed, unless they belong to
    a choice that is still to be made, such as between the routes of a new order."""
    if not (optional := {task.name for task in problem.tasks if task.optional}):
        return problem
    running = {task.name for task in problem.tasks if task.name in planned or not task.optional}
    gone = optional - running - _undecided(problem, running)
    groups = ((each, [name for name in each.tasks if name not in gone]) for each in problem.groups)
    return problem.replace(
        tasks=[
            task.replace(optional=False) if task.optional and task.name in running else task
            for task in problem.tasks
            if task.name not in gone
        ],
        precedences=[arc for arc in problem._arcs if gone.isdisjoint((arc.before, arc.after))],
        sequences={},
        groups=[group.replace(tasks=names) for group, names in groups if names],
    )


def _undecided(problem: Problem, running: set[str]) -> set[str]:
    """Those of which one has yet to be selected, and those that run only together with them."""
    groups = [each for each in problem.groups if each.select]
    together = [set(each.tasks) for each in groups if each.select == "all_or_none"]
    unmet = (x for x in groups if x.select != "all_or_none" and running.isdisjoint(x.tasks))
    found = {name for group in unmet for name in group.tasks}
    while more := [x for x in together if (x & found or x & running) and not x <= found]:
        found.update(*more)
    return found
