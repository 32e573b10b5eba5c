"""Every variant is complete, and the bundled problems work as the README says."""

import subprocess
from pathlib import Path

import pytest

import cpmodels as cm
from cpmodels.base.numbers import show
from cpmodels.solving.methods import fitting
from cpmodels.solving.variants import VARIANTS, Case

ROOT = Path(__file__).parents[2]


def examples_of(variant):
    return [name for name in cm.examples() if Case(cm.example(name)).variant.name == variant]


@pytest.mark.parametrize("variant", VARIANTS)
def test_a_variant_has_all_its_parts(variant):
    problem = cm.generate(variant, seed=1)
    assert problem == cm.generate(variant, seed=1) != cm.generate(variant, seed=2)
    assert cm.to_cpsat(problem).model.validate() == ""
    assert "solve" in cm.to_minizinc(problem).model
    assert examples_of(variant)
    assert f"docs/variants/{variant}.md" in (ROOT / "README.md").read_text()
    assert (ROOT / "docs" / "variants" / f"{variant}.md").exists()
    starter = next(each.name for each in fitting(Case(problem)) if each.role == "starter")
    result = cm.solve(problem, starter)
    assert result.variant == variant
    assert cm.plot(result).axes[0].collections


def test_the_builders_mirror_the_minizinc_models():
    def names(folder, suffix):
        files = (ROOT / folder).rglob(f"[a-z]*{suffix}")
        return {file.relative_to(ROOT / folder).with_suffix("") for file in files}

    assert names("cpmodels/cpsat", ".py") == {
        name for name in names("minizinc_models", ".mzn") if name.parts[0] != "standalone"
    }
    assert {name.parts[0] for name in names("translators/variants", ".py")} == set(VARIANTS)


@pytest.mark.parametrize("name", cm.examples())
def test_each_dzn_is_in_step_with_its_json(name):
    stored = (ROOT / "instances" / f"{name}.dzn").read_text(encoding="utf-8")
    assert stored == cm.to_minizinc(cm.example(name)).data, "run `make instances`"


def test_no_dzn_is_left_without_its_json():
    assert sorted(file.stem for file in (ROOT / "instances").glob("*.dzn")) == cm.examples()


@pytest.mark.minizinc
@pytest.mark.parametrize("variant", VARIANTS)
def test_the_models_run_as_typed(variant):
    name = min(examples_of(variant), key=lambda name: Case(cm.example(name)).data().size)
    command = ["minizinc", f"minizinc_models/{variant}.mzn", f"instances/{name}.dzn"]
    printed = subprocess.run(command, cwd=ROOT, capture_output=True, text=True, check=True).stdout
    problem = cm.example(name)
    assert f"objective = {show(cm.solve(problem).objective)}\n----------\n==========" in printed
    rows = cm.solve(problem).schedule.to_list()
    names = {row.get("task") or row.get("part") or row["experiments"][0] for row in rows}
    assert all(name in printed for name in names)


def test_taillards_seeds_give_ta01():
    ta01 = cm.generate("job_shop:jobs=15:machines=15", time_seed=840612802, machine_seed=398197754)
    first = [(*task.modes[0].uses, task.modes[0].duration) for task in ta01.tasks[:4]]
    assert first == [("M7", 94), ("M13", 66), ("M5", 10), ("M8", 53)]


@pytest.mark.parametrize(
    ("shape", "sources", "sinks", "joins"),
    [(1, 1, 1, 0), (2, 2, 1, 1), (3, 1, 2, 0), (4, 2, 2, 1), (5, 1, 1, 1), (6, 3, 1, 2)],
)
def test_ghedjatis_shapes(shape, sources, sinks, joins):
    size = 4 if shape == 5 else 5
    problem = cm.generate("flexible_job_shop", jobs=1, operations=size, shape=shape)
    afters = [arc.after for arc in problem.precedences]
    assert size - len(set(afters)) == sources
    assert size - len({arc.before for arc in problem.precedences}) == sinks
    assert len({name for name in afters if afters.count(name) > 1}) == joins
