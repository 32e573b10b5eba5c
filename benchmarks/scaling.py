"""Large problems, the start of a process, how well a time limit is kept, what workers bring,
and the first use.

python benchmarks/scaling.py [sizes | start | limits | workers | plant | rich | flow DATA]
python benchmarks/scaling.py cold [FILE]
"""

import csv
import json
import os
import resource
import subprocess
import sys
from pathlib import Path
from random import Random
from statistics import mean
from tempfile import TemporaryDirectory
from time import monotonic

import cpmodels as cm

REPEATS = 5
RECIPES = {
    "Job shop": lambda size: f"job_shop:jobs={size // 20}:machines=20",
    "Flexible shop": lambda size: f"flexible_job_shop:jobs={size // 10}:operations=10:machines=20",
    "Project": lambda size: f"project:tasks={size}:modes=1:renewable=4:consumable=0",
    "Project, three modes": lambda size: f"project:tasks={size}",
}
HARD = {
    "Job shop, 30 jobs on 20 machines": "job_shop:jobs=30:machines=20",
    "Flexible shop, 30 jobs of 15 tasks": "flexible_job_shop:jobs=30:machines=15:operations=15",
    "Project, 120 tasks": "project:tasks=120:modes=1:renewable=4:consumable=0:strength=0.2",
}


def solve_here(recipe, limit):
    """In a process of its own, so that the peak memory is this problem's."""
    problem, firsts = cm.generate(recipe), []
    result = cm.solve(problem, time_limit=float(limit), progress=firsts.append)
    first = next((each.seconds for each in firsts if each.objective is not None), result.seconds)
    megabytes = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss // 1024
    print(json.dumps([result.seconds, first, megabytes, float(result.gap), int(result.objective)]))


def solve_apart(recipe, limit):
    command = [sys.executable, __file__, "solve_here", recipe, str(limit)]
    return json.loads(subprocess.run(command, stdout=subprocess.PIPE, check=True).stdout)


def sizes():
    """With next to no time, `auto` makes its first schedule, which is then checked."""
    print("| Problem | 10,000 tasks | 100,000 tasks |\n| --- | --- | --- |")
    for name, recipe in RECIPES.items():
        runs = (solve_apart(recipe(size), 0.001) for size in (10_000, 100_000))
        cells = (f"{seconds:.1f} s, {megabytes:,} MB" for seconds, _, megabytes, *_ in runs)
        print(f"| {name} | {' | '.join(cells)} |", flush=True)


def limits():
    """The overrun is counted from the limit, or from the first schedule if that comes later."""
    cases = [(1000, 1), (1000, 5), (10_000, 2), (10_000, 15), (100_000, 15), (100_000, 40)]
    print("| Problem |", " | ".join(f"{size:,} tasks, {limit} s" for size, limit in cases), "|")
    print("| --- " * (len(cases) + 1) + "|")
    for name, recipe in RECIPES.items():
        cells = []
        for size, limit in cases:
            seconds, first, megabytes, gap, _ = solve_apart(recipe(size), limit)
            over = "proven" if not gap else f"{seconds - max(limit, first):+.2f} s"
            cells.append(f"{over}, {megabytes:,} MB")
        print(f"| {name} | {' | '.join(cells)} |", flush=True)


def workers():
    """A gap is to the best schedule that any run found for the same problem."""
    counts = [2**power for power in range(os.cpu_count().bit_length())]
    print("| Mean gap at 3 s, by workers |", " | ".join(map(str, counts)), "|")
    print("| --- " * (len(counts) + 1) + "|")
    for name, recipe in HARD.items():
        gaps = [_gaps(cm.generate(recipe, seed), counts) for seed in range(REPEATS)]
        cells = (f"{mean(each):.2%}" for each in zip(*gaps, strict=True))
        print(f"| {name} | {' | '.join(cells)} |", flush=True)


def _gaps(problem, counts):
    cm.solve(problem, "auto:iterations=1")  # Waits for the kernels.
    by_count = [
        [cm.solve(problem, "auto", 3, count, seed).objective for seed in range(3)]
        for count in counts
    ]
    return [mean(values) / min(map(min, by_count)) - 1 for values in by_count]


def plant():
    """The largest plant that we aim at. The first schedule is what a limit of next to 0 gives."""
    print("| Time limit | Seconds | Peak memory | Weighted tardiness |\n" + "| --- " * 4 + "|")
    cm.solve(cm.generate("plant"), "auto:iterations=1")  # Waits for the kernels.
    for limit in (0.001, 10, 60):
        seconds, _, megabytes, _, value = solve_apart("plant:jobs=4000", limit)
        print(f"| {limit} s | {seconds:.1f} | {megabytes:,} MB | {value:,} |", flush=True)


def rich():
    """Plants with skills, a setter, an oven and deliveries, and a large pool."""
    cm.solve(cm.generate("rich_shop:jobs=20"), "list_search:1")  # Waits for the kernels.
    print(
        "| 2,000 operations | Seconds | Peak memory | Weighted tardiness |\n" + "| --- " * 4 + "|"
    )
    for limit in (0.001, 10, 60):
        seconds, _, megabytes, _, value = solve_apart("rich_shop:jobs=200:operations=10", limit)
        print(f"| {limit} s | {seconds:.1f} | {megabytes:,} MB | {value:,} |", flush=True)
    print(
        "\n| Seed | `auto`, 10 s | `cpsat`, 100 s | The same from `dispatch` |\n"
        + "| --- " * 4
        + "|"
    )
    for seed in range(3):
        problem = cm.generate("rich_shop:jobs=20:operations=10", seed)
        runs = [
            ("auto", 10, None),
            ("cpsat", 100, None),
            ("cpsat", 100, cm.solve(problem, "dispatch")),
        ]
        values = (cm.solve(problem, x, limit, initial=first).objective for x, limit, first in runs)
        print(f"| {seed} | {' | '.join(f'{x:,}' if x else str(x) for x in values)} |", flush=True)
    shop, random = cm.Builder(), Random(0)
    shop.pool("crew", *(f"P{number}" for number in range(40)))
    for number in range(500):
        shop.task(f"T{number}", random.randint(1, 20), {"crew": 3})
    result = cm.solve(shop.build(), time_limit=0.001)
    print(f"\n500 tasks that take 3 of 40 people: {result} in {result.seconds:.1f} s")


def flow(data):
    """The flow lines for the makespan, with one order of the jobs as a rule."""
    cm.solve(cm.generate("job_shop:jobs=3:machines=1"), "iterated_greedy:1")
    with Path(data, "wide", "best_known.csv").open() as file:
        rows = [row for row in csv.DictReader(file) if row["file"].startswith("flow/")]
    for row in rows:
        line = cm.read(Path(data, "wide", row["file"]))
        first, *others = line.resources
        tied = [first, *(each.replace(same_order_as=first.name) for each in others)]
        if line.objective == "makespan":
            runs = (cm.solve(line.replace(resources=tied), "auto", 10, seed=x) for x in range(3))
            gaps = (f"{run.objective / int(row['upper']) - 1:.2%}" for run in runs)
            print(row["file"], *gaps, flush=True)


def cold(file=None):
    """The first use, against a short run with compiled kernels."""
    with TemporaryDirectory() as folder:
        if file is None:
            cm.write(cm.generate("plant:jobs=120"), file := f"{folder}/plant.json")
        command = [sys.executable, "-m", "cpmodels", "solve", file, "--json", "--time-limit"]
        environment = os.environ | {"NUMBA_CACHE_DIR": folder}
        for cache, limit in [("cold", "40"), ("warm", "10")]:
            done = subprocess.run(
                [*command, limit], env=environment, capture_output=True, check=True
            )
            print(f"{cache}, {limit} s: {json.loads(done.stdout)['objective']:,}", flush=True)


def start():
    print("| Command | Whole process |\n| --- | --- |")
    for title, arguments, cold in [
        ("`cpmodels --help`", ["--help"], False),
        ("`cpmodels solve ft06`, warm cache", ["solve", "ft06"], False),
        ("`cpmodels solve ft06`, cold cache", ["solve", "ft06"], True),
    ]:
        times = [_whole_process(arguments, cold) for _ in range(REPEATS)]
        print(f"| {title} | {min(times):.2f} to {max(times):.2f} s |", flush=True)


def _whole_process(arguments, cold):
    with TemporaryDirectory() as folder:
        environment = os.environ | ({"NUMBA_CACHE_DIR": folder} if cold else {})
        command, began = [Path(sys.executable).with_name("cpmodels"), *arguments], monotonic()
        subprocess.run(command, env=environment, capture_output=True, check=True)
        return monotonic() - began


if __name__ == "__main__":
    part, *rest = sys.argv[1:] or [None]
    for each in [globals()[part]] if part else [sizes, start, limits, workers, plant, rich, cold]:
        each(*rest)
