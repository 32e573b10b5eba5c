"""Times the methods for tasks that may be interrupted, on three generated problems each.

    python benchmarks/preemptive.py [WORD]

Each time is that of the whole call, with its check. A word selects the cases that contain it.
"""

import sys
from functools import partial

from timing import run, solving

import cpmodels as cm

PROJECT, SHOP = "preemptive_project", "operator_shop"
SIZES = {
    "two_phase": (5, PROJECT, {"tasks": 200, "machines": 10, "longest": 100}),
    "one_phase": (10, PROJECT, {"tasks": 30, "modes": 3, "consumable": 2}),
    "lawler": (5, SHOP, {"jobs": 20, "machines": 20, "longest": 99}),
    "priority_sharing": (5, SHOP, {"jobs": 20, "machines": 20, "longest": 99, "operators": 5}),
    "preemptive_list": (5, PROJECT, {"tasks": 5000, "consumable": 0}),
}
CASES = {
    f"{method}, seed {seed}": (target, partial(solving, method, variant, seed=seed, **options))
    for method, (target, variant, options) in SIZES.items()
    for seed in range(3)
}

if __name__ == "__main__":
    cm.solve(cm.example("refit"))
    run(CASES, *sys.argv[1:])
