"""The standalone MiniZinc models. MINIZINC in the environment names another command for them,
such as ``minizinc --solver chuffed``."""

import json
import os
import re
import shlex
import subprocess
from fractions import Fraction
from pathlib import Path

import pytest

import cpmodels as cm
from cpmodels.solving.variants import VARIANTS
from tests.inputs import paper_shops, paper_special

MODELS = Path(__file__).parents[2] / "minizinc_models" / "standalone"
PROBLEMS = paper_shops.PROBLEMS | paper_special.PROBLEMS
TYPED = paper_shops.TYPED | paper_special.TYPED

pytestmark = pytest.mark.minizinc
every_model = pytest.mark.parametrize(
    "variant", [name for name in VARIANTS if name not in ("general", "rich_shop")]
)


def run(*files):
    command = [*shlex.split(os.environ.get("MINIZINC", "minizinc")), "--time-limit", "60000"]
    return subprocess.run([*command, *files], capture_output=True, text=True)


def proven_optimum(*files):
    done = run(*files)
    if "=====UNSATISFIABLE=====" in done.stdout:
        return None
    found = re.search(r"objective = (\S+)\n-{10}\n={10}", done.stdout)
    assert found, done.stdout + done.stderr
    return pytest.approx(Fraction(found[1]), abs=1e-6)


@every_model
def test_a_model_agrees_with_brute_force_and_cpsat(variant, tmp_path):
    for seed in range(20):
        problem, best, step = PROBLEMS[variant](seed)
        exported = cm.to_minizinc(problem, time_step=step, standalone=True)
        assert exported.model == (MODELS / f"{variant}.mzn").read_text(), f"seed {seed}"
        assert proven_optimum(*exported.write(tmp_path)) == best, f"seed {seed}"
        exact = cm.solve(problem, f"cpsat:{step}" if step else "cpsat", workers=1).objective
        assert exact == (best and pytest.approx(best)), f"seed {seed}"


@every_model
def test_a_model_solves_its_own_data(variant):
    assert proven_optimum(MODELS / f"{variant}.mzn", MODELS / f"{variant}.dzn") == TYPED[variant]


@pytest.mark.parametrize(("variant", "old", "new", "said"), paper_shops.WRONG + paper_special.WRONG)
def test_wrong_data_stop_with_a_sentence(variant, old, new, said, tmp_path):
    data = (MODELS / f"{variant}.dzn").read_text()
    assert data.count(old) == 1
    (tmp_path / "wrong.dzn").write_text(data.replace(old, new))
    done = run(MODELS / f"{variant}.mzn", tmp_path / "wrong.dzn")
    assert said in done.stderr + done.stdout
    assert "objective =" not in done.stdout and "UNSATISFIABLE" not in done.stdout


@pytest.mark.parametrize(("variant", "most"), [("job_shop", 6), ("project", 14)])
def test_a_model_has_few_parameters(variant, most):
    command = ["minizinc", "--model-interface-only", MODELS / f"{variant}.mzn"]
    assert 3 < len(json.loads(subprocess.check_output(command))["input"]) <= most


def test_any_name_becomes_an_identifier(tmp_path):
    shop = cm.Builder()
    for name in ["JOB", "job", "Job", "1", "fraisé", "機", "it's\n%", "MACHINE", "a b", "a_b"]:
        shop.route(name, {name: "1/4"}, {"m": 1})
    assert proven_optimum(*cm.to_minizinc(shop.build(), standalone=True).write(tmp_path)) == 10.25


@pytest.mark.parametrize(
    ("changes", "reason"),
    [
        ({"objective": "total_flow"}, "job_shop cannot state this problem: it minimises makespan"),
        ({"setups": [{"resource": "M1", "to": "J1.2", "duration": 1}]}, "'M1' has set-ups"),
    ],
)
def test_other_problems_are_sent_to_the_engine(changes, reason, cli):
    cm.write(cm.example("ft06").replace(**changes), "p.json")
    status, _, errors = cli("export", "p.json", "--to", "standalone", "--output", "out")
    assert (status, reason in errors, "--to minizinc" in errors) == (2, True, True)
    assert not Path("out").exists()
