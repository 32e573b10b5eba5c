"""Runs the agreement tests and the readers' fuzzing on fresh seeds, and prints what fails."""

import argparse
import logging
import shutil
import traceback
from collections import Counter
from concurrent.futures import ProcessPoolExecutor
from fractions import Fraction
from functools import partial
from math import inf
from pathlib import Path
from random import Random, SystemRandom
from tempfile import mkdtemp
from time import monotonic

import cpmodels as cm
from cpmodels.algorithms.search import Search
from cpmodels.solving.cores import cores
from cpmodels.solving.local_searches import KERNELS
from cpmodels.solving.variants import Case
from tests import conftest  # noqa: F401  It turns on the kernels' bounds checks.
from tests.checking import test_rich_against_oracle as checking
from tests.inputs.small_problems import small_problem
from tests.inputs.small_shops import small_shop
from tests.oracles.preemptive import preemptive_optimum
from tests.oracles.shop_rules import shop_optimum
from tests.oracles.tasks import optimum
from tests.solving import (
    test_agreement as agreement,
    test_every_mix as mixes,
    test_preemptive_agreement as preemptive,
    test_rich_agreement as rich,
)
from tests.translators import test_hostile_files as hostile

MINIZINC_SECONDS = 10

# A trial yields its input first, and checks it afterwards.


def every_method(make, oracle, seed):
    problem, unit = make(seed)
    yield problem
    if Case(problem).data().off_grid_causes(problem):
        finer = oracle(problem, Fraction(unit, 2)) if len(problem.tasks) <= 3 else None
        if finer is not None:
            result = cm.solve(problem, workers=1)
            assert result.status != "infeasible" and result.bound <= finer
        return
    best = oracle(problem, unit)
    for method in cm.methods(problem):
        check = agreement.check_exact if method in agreement.EXACT else agreement.check_heuristic
        (check_minizinc if method == "minizinc" else check)(problem, best, method, seed)


def check_minizinc(problem, best, method, seed):
    """Its solver can take minutes on a small problem. What it claims by then must be true."""
    result = cm.solve(problem, method, MINIZINC_SECONDS, workers=1)
    if result.status in ("optimal", "infeasible") or result.seconds < MINIZINC_SECONDS / 2:
        expected = "infeasible" if best is None else "optimal"
        assert (result.status, result.objective) == (expected, best), f"{method}, seed {seed}"
    elif best is not None:
        assert result.bound <= best and (result.schedule is None or best <= result.objective)
    else:
        assert result.schedule is None


def judged_alike(seed):
    problem, unit = small_problem("rich_shop", seed)
    yield problem
    checking.compare(problem, unit, Random(seed))


def interrupted(family, seed):
    yield (problem := preemptive.FAMILIES[family][0](seed))
    preemptive.check_methods(family, problem, preemptive_optimum(problem), seed)


def mixed(check, seed):
    yield (problem := mixes.mix(seed))
    check(problem, Random(seed))


def in_a_file(name, write, seed):
    write(file := Path(mkdtemp(prefix="cpmodels-soak-"), name), Random(seed))
    yield file
    hostile.opens(file)
    shutil.rmtree(file.parent)  # It stays if it fails.


def write_damaged(file, random):
    file.write_text(hostile.damaged(hostile.TEXTS[file.name], random), encoding="utf-8")


def frames(seed):
    yield (sheets := hostile.odd_frames(Random(seed)))
    hostile.opens(sheets)


PROBLEMS = {
    **{v: partial(every_method, partial(small_problem, v), optimum) for v in agreement.UNBROKEN},
    "shop rules": partial(every_method, small_shop, shop_optimum),
    "rich, many rules": partial(every_method, rich.crowded, optimum),
    "rich, pauses": partial(every_method, rich.paused, optimum),
    "rich, checker": judged_alike,
    **{f"preemptive, {name}": partial(interrupted, name) for name in preemptive.FAMILIES},
    **{check.__name__: partial(mixed, check) for check in mixes.CHECKS},
}
FILES = {
    **{name: partial(in_a_file, name, write_damaged) for name in hostile.TEXTS},
    "w.xlsx": partial(in_a_file, "w.xlsx", hostile.damaged_workbook),
    "frames": frames,
}
TRIALS = PROBLEMS | FILES


def passes(name, seed):
    given = None
    try:
        for given in TRIALS[name](seed):  # noqa: B007
            pass
    except Exception:
        shown = given.to_json() if isinstance(given, cm.Description) else given
        again = f"make soak OPTIONS=\"--only '{name}' --seed {seed}\""
        print(f"FAILED; to repeat it: {again}\n{shown}\n{traceback.format_exc()}", flush=True)
        return False
    return True


def soak(names, seconds):
    """Each trial of problems gets the same time, and all the files together a fifth."""
    spent, counts, until = dict.fromkeys(names, 0.0), Counter(), monotonic() + seconds
    while (began := monotonic()) < until:
        name = min(spent, key=spent.get)
        counts["failures"] += not passes(name, SystemRandom().randrange(10**9))
        counts["damaged files" if name in FILES else "problems"] += 1
        spent[name] += (monotonic() - began) * (4 if name in FILES else 1)
    return counts


def prepare():
    logging.getLogger("cpmodels").setLevel(logging.ERROR)
    for kernels in KERNELS.values():
        kernels.load(Search(inf, workers=1, seed=0))


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("minutes", type=float)
    parser.add_argument("--only", choices=TRIALS, nargs="+", default=list(TRIALS))
    parser.add_argument("--seed", type=int, help="run this seed alone")
    parser.add_argument("--parallel", type=int, default=cores())
    given = parser.parse_args()
    if given.seed is not None:
        prepare()
        return sum(not passes(name, given.seed) for name in given.only)
    with ProcessPoolExecutor(given.parallel, initializer=prepare) as pool:
        runs = [pool.submit(soak, given.only, 60 * given.minutes) for _ in range(given.parallel)]
        counts = sum((run.result() for run in runs), Counter())
    print(", ".join(f"{counts[n]:,} {n}" for n in ("problems", "damaged files", "failures")))
    return counts["failures"]


if __name__ == "__main__":
    raise SystemExit(bool(main()))
