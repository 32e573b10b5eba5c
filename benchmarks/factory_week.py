"""Times `penalty` on generated factories of the size in Nepomiastchy's paper.

    python benchmarks/factory_week.py

Each has a hidden valid schedule. The target is 50 ms for one week, with warm kernels.
"""

from statistics import median

import cpmodels as cm

SEEDS = range(50)
CASES = [
    ("one week", {}, "penalty"),
    ("one week, no spare machine", {"spare": 0}, "penalty"),
    ("8 weeks at once", {"weeks": 8}, "penalty"),
    ("8 weeks in turn", {"weeks": 8}, "penalty:week=80"),
]


def main():
    cm.solve(cm.generate("variable_capacity"), "penalty")
    for name, options, method in CASES:
        problems = [cm.generate("variable_capacity", seed, **options) for seed in SEEDS]
        results = [cm.solve(problem, method, time_limit=2, workers=1) for problem in problems]
        times = [1000 * result.seconds for result in results if result.schedule is not None]
        speed = f"median {median(times):.0f} ms, at most {max(times):.0f} ms" if times else ""
        print(f"{name}: {len(times)} of {len(results)} solved within 2 s; {speed}", flush=True)


if __name__ == "__main__":
    main()
