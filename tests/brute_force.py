"""The tests' oracle. It reads only the description, and shares no logic with the package."""


def optimum(problem):
    """The least makespan of a shop: try every order of the tasks, and every mode of each."""
    exclusive = {job.name for job in problem.jobs if job.exclusive}
    before = {
        task.name: [arc.before for arc in problem.precedences if arc.after == task.name]
        for task in problem.tasks
    }
    best = None

    def extend(ends, free):
        nonlocal best
        makespan = max(ends.values(), default=0)
        if best is not None and makespan >= best:
            return
        if len(ends) == len(problem.tasks):
            best = makespan
        for task in problem.tasks:
            if task.name in ends or any(name not in ends for name in before[task.name]):
                continue
            for mode in task.modes:
                held = [*mode.uses, *([("job", task.job)] if task.job in exclusive else [])]
                held = held if mode.duration else []
                waits = [ends[name] for name in before[task.name]] + [free.get(h, 0) for h in held]
                end = max(waits, default=0) + mode.duration
                extend({**ends, task.name: end}, {**free, **dict.fromkeys(held, end)})

    extend({}, {})
    return best
