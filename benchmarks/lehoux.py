"""Times the algorithms of Lehoux's thesis on large generated problems.

    python benchmarks/lehoux.py [WORD]

Each time is that of the whole call, with its check. A word selects the cases that contain it.
"""

import sys
from functools import partial

from timing import run, solving

import cpmodels as cm


def campaign():
    options = {"products": 42, "mixtures": 8, "phase_two": 13, "bars": 22, "capacity": 8}
    return partial(cm.simulate, cm.generate("batch_lab", trees=True, **options))


def cycle(method, gap):
    task = {"name": "ping", "first": 5, "gap": gap, "second": 3}
    return partial(cm.solve, cm.CoupledTasks(tasks=[task], cyclic=True), method)


def levels(method, total, types, objective):
    return solving(method, "level", total=total, types=types, objective=objective)


absences = partial(solving, variant="operator_absence", shortest=50, longest=100_000)

CASES = {
    "subset_sum, 100,000 tasks, one small period": (
        2,
        partial(absences, "subset_sum", tasks=100_000, periods=1, longest_period=50),
    ),
    "list_scheduling, 10,000 tasks, 500 periods": (
        2,
        partial(absences, "list_scheduling", tasks=10_000, periods=500, longest_period=50_000),
    ),
    "list_scheduling, the same with periods that no task covers": (
        2,
        partial(absences, "list_scheduling", tasks=10_000, periods=500, longest_period=400_000),
    ),
    "a simulated campaign of 5,000 experiments": (10, campaign),
    "gilmore_gomory, 200 parts": (
        5,
        partial(solving, "gilmore_gomory", "robot_cell", parts=200, machines=2, longest=100),
    ),
    "edd_matching, 100,000 parts of 20 types": (
        2,
        partial(levels, "edd_matching", 100_000, 20, "max_abs"),
    ),
    "edd_matching, the same of 5,000 types": (
        2,
        partial(levels, "edd_matching", 100_000, 5000, "max_abs"),
    ),
    "assignment, 2,000 parts of 10 types": (5, partial(levels, "assignment", 2000, 10, "sum_abs")),
    "assignment, the same of 200 types": (5, partial(levels, "assignment", 2000, 200, "sum_sqr")),
    "pattern_graph, the cycle for 5, 43, 3": (2, partial(cycle, "pattern_graph", 43)),
    "closed_form, a gap of 10^12 + 6": (0.1, partial(cycle, "closed_form", 10**12 + 6)),
}


if __name__ == "__main__":
    cm.solve(cm.example("weekend_oven"), "list_scheduling")
    run(CASES, *sys.argv[1:])
