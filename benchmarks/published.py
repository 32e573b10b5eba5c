"""Runs a method on published instances, and compares it with their best known values.

    python benchmarks/published.py DATA [--suite exact] [--family jobshop] [--method cpsat]

DATA holds the files and best_known.csv, with the columns file, format, suite, lower and upper.
"""

import argparse
import csv
from collections import defaultdict
from pathlib import Path
from statistics import mean

import cpmodels as cm

LIMITS = {"exact": 20, "race": 10, "scale": 10}


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("data", type=Path)
    parser.add_argument("--suite", nargs="+", default=list(LIMITS))
    parser.add_argument("--family", nargs="+", help="folders of DATA; all by default")
    parser.add_argument("--method", default="auto")
    parser.add_argument("--seed", type=int, default=0)
    options = parser.parse_args()

    groups = defaultdict(list)
    with (options.data / "best_known.csv").open() as table:
        for row in csv.DictReader(table):
            family = row["file"].partition("/")[0]
            if row["suite"] in options.suite and family in (options.family or [family]):
                groups[family, row["suite"]].append(row)
    for (family, suite), rows in groups.items():
        warm_up(cm.read(options.data / rows[0]["file"]))
        runs = [run(options, row) for row in rows]
        print(f"== {family}, {suite}: {summary(suite, runs)}", flush=True)


def warm_up(problem):
    """Compile and load what the timed runs will need."""
    for method in {"tabu", "genetic"} & set(cm.methods(problem)):
        cm.solve(problem, f"{method}:iterations=1")
    cm.solve(cm.example("ft06"), "cpsat")


def run(options, row):
    problem = cm.read(options.data / row["file"])
    result = cm.solve(problem, options.method, LIMITS[row["suite"]], workers=2, seed=options.seed)
    print(f"{row['file']:26}{result.seconds:6.2f} s  best known {row['upper']:>6}  {result}")
    if row["upper"] == "infeasible":
        assert result.schedule is None, "a schedule for an infeasible problem"
        return result, 0
    assert result.status != "infeasible" and result.bound <= int(row["upper"]), "a false proof"
    if result.objective is None:
        return result, float("inf")
    assert result.objective >= int(row["lower"]), "below a published bound"
    return result, result.objective / int(row["upper"]) - 1


def summary(suite, runs):
    if suite != "exact":
        return f"mean gap {mean(gap for _, gap in runs):.2%}"
    settled = sum(result.status in ("optimal", "infeasible") for result, _ in runs)
    seconds = [result.seconds for result, _ in runs]
    return f"{settled} of {len(runs)} settled in {sum(seconds):.1f} s, at most {max(seconds):.1f} s"


if __name__ == "__main__":
    main()
