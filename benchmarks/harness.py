"""What `compare` itself costs, in time and in memory.

    python benchmarks/harness.py

The targets are 5 ms a run, and 500 MB in the calling process for 10,000 runs.
"""

import resource
from tempfile import TemporaryDirectory
from time import perf_counter

import cpmodels as cm

INSTANCES, SEEDS = 1000, 10


def one_by_one(problem):
    now = 0
    for task in problem.tasks:
        yield {"task": task.name, "start": now, "end": (now := now + task.modes[0].duration)}


def main():
    shops = cm.sweep("job_shop", INSTANCES, jobs=6, machines=6)
    with TemporaryDirectory() as folder:
        for name, store in [("no store", None), ("a store", folder), ("all in the store", folder)]:
            began = perf_counter()
            comparison = cm.compare(shops, one_by_one, None, seeds=SEEDS, store=store, parallel=1)
            comparison.summary()
            seconds, runs = perf_counter() - began, comparison.runs
            assert (runs["status"] == "feasible").sum() == INSTANCES * SEEDS
            peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024
            print(f"{name}: {1000 * seconds / len(runs):.2f} ms a run, peak {peak:.0f} MB")


if __name__ == "__main__":
    main()
