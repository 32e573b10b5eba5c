"""Runs a table of cases: each has a target in seconds, and a function that prepares its call."""

from functools import partial
from time import perf_counter

import cpmodels as cm

REPEATS = 3


def solving(method, variant, **options):
    return partial(cm.solve, cm.generate(variant, **options), method)


def run(cases, word=""):
    """A word selects the cases that contain it."""
    for name, (target, prepare) in cases.items():
        if word in name:
            call, times = prepare(), []
            for _ in range(REPEATS):
                began, answer = perf_counter(), call()
                times.append(perf_counter() - began)
            print(f"{name}: {min(times):.2f} to {max(times):.2f} s (target {target} s)")
            print(answer, end="\n\n", flush=True)
