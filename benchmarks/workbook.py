"""A workbook of 2,000 operations with shifts and set-ups, through the command line.

The target is a valid schedule within a limit of 10 s and 1 GB. Usage: workbook.py [OPERATIONS]
"""

import json
import resource
import subprocess
import sys
from datetime import date, datetime, time, timedelta
from itertools import permutations
from pathlib import Path
from random import Random
from tempfile import TemporaryDirectory
from time import monotonic

from openpyxl import Workbook

import cpmodels as cm

MACHINES = [f"M{number}" for number in range(1, 21)]
FAMILIES = [f"F{number}" for number in range(1, 9)]
STEPS = 5
START = date(2027, 3, 1)


def write_workbook(path: Path, operations: int, seed: int) -> None:
    """Each step has a choice of two machines and takes up to four hours; half may pause."""
    random, book = Random(seed), Workbook(write_only=True)
    orders = [["job", "operation", "machine", "duration", "due", "family", "pausable"]]
    for job in range(operations // STEPS):
        due = START + timedelta(days=random.randint(1, 1 + operations // 150))
        family = random.choice(FAMILIES)
        for step in range(STEPS):
            pausable = random.choice(["yes", "no"])
            orders += [
                [f"J{job}", step + 1, machine, random.randint(10, 240), due, family, pausable]
                for machine in random.sample(MACHINES, 2)
            ]
    changes = [[None, *pair, random.randint(10, 60)] for pair in permutations(FAMILIES, 2)]
    sheets = {
        "operations": orders,
        "calendars": [["resource", "days", "from", "to"], [None, "Mon-Fri", time(6), time(22)]],
        "setups": [["machine", "from", "to", "duration"], *changes],
        "settings": [
            ["setting", "value"],
            ["start date", datetime.combine(START, time(6))],
            ["time unit", "minutes"],
            ["time zone", "Europe/Paris"],
        ],
    }
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    book.save(path)


def measure(file: Path, objective: str) -> str:
    command = [sys.executable, "-m", "cpmodels", "solve", file, "--json", "--objective", objective]
    began = monotonic()
    done = subprocess.run([*command, "--time-limit", "10"], capture_output=True, check=True)
    seconds, result = monotonic() - began, json.loads(done.stdout)
    problem = cm.read(file).replace(objective=objective)
    assert cm.check(problem, result["schedule"]) == []
    first = cm.solve(problem, "serial")
    megabytes = resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss // 1024
    figures = f"{first.objective:,} in {first.seconds:.1f} s", f"{result['objective']:,}"
    return " | ".join(
        [*figures, f"{result['seconds']:.1f} s", f"{seconds:.1f} s", f"{megabytes} MB"]
    )


def main(operations: int = 2000) -> None:
    print("| Seed | Objective | `serial` | `auto` | Solve | Whole command | Peak so far |")
    print("| --- " * 7 + "|")
    with TemporaryDirectory() as folder:
        for seed in range(3):
            write_workbook(file := Path(folder) / "orders.xlsx", operations, seed)
            for objective in ("makespan", "total_tardiness"):
                print(f"| {seed} | `{objective}` | {measure(file, objective)} |", flush=True)


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
