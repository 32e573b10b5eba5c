"""The engine's MiniZinc models refuse data that they cannot trust, and read like their builders."""

import re
import subprocess
from pathlib import Path

import pytest
from ortools.sat.python.cp_model import CpModel

import cpmodels as cm
from cpmodels.solving.variants import VARIANTS, Case
from cpmodels.translators.files.dzn import largest_number

ROOT = Path(__file__).parents[2]
MODELS, BUILDERS = ROOT / "minizinc_models", ROOT / "cpmodels" / "cpsat"
EXAMPLES = {
    "job_shop": "ft06",
    "flexible_job_shop": "gearbox",
    "project": "footbridge",
    "variable_capacity": "rush_order",
    "operator_absence": "weekend_oven",
    "operator_shop": "two_fitters",
    "preemptive_project": "print_shop",
    "general": "repair_shop",
    "rich_shop": "welding_shop",
    "batch_lab": "two_chains",
    "level": "four_models",
    "robot_cell": "single_server",
    "coupled_tasks": "radar",
}
WITH_CRITERIA = [variant for variant in VARIANTS if variant not in ("robot_cell", "coupled_tasks")]

needs_program = pytest.mark.minizinc
every_variant = pytest.mark.parametrize("variant", VARIANTS)


def exported(variant):
    return cm.to_minizinc(cm.example(EXAMPLES[variant]))


def fields(data):
    return dict(re.findall(r"^(\w+) = (.*?);$", data, re.MULTILINE | re.DOTALL))


@pytest.fixture
def run(tmp_path):
    """All that a model prints, given data by name."""

    def run(variant, data, constraint="true"):
        (tmp_path / "data.dzn").write_text("".join(f"{k} = {v};\n" for k, v in data.items()))
        (tmp_path / "side.mzn").write_text(f"constraint {constraint};\n")
        files = MODELS / f"{variant}.mzn", tmp_path / "side.mzn", tmp_path / "data.dzn"
        done = subprocess.run(["minizinc", *files], capture_output=True, text=True, check=False)
        return done.stdout + done.stderr

    return run


def edited(value):
    """With its last number raised, or its last truth value turned. None if it has neither."""
    if not (found := re.fullmatch(r"([^\"]*?)(-?\d+|true|false)(\s*\]?\)?)", value)):
        return None
    before, last, after = found.groups()
    return before + ({"true": "false", "false": "true"}.get(last) or str(int(last) + 1)) + after


def assert_refused(printed, variant):
    advice = f"minizinc_models/standalone/{variant}.mzn, with `cpmodels export --to standalone`"
    assert "were edited after export" in printed
    has_standalone = (MODELS / "standalone" / f"{variant}.mzn").exists()
    assert (advice if has_standalone else "Edit the problem and export it again") in printed
    assert "=====" not in printed


@every_variant
def test_every_field_is_in_the_checksum(variant):
    texts = exported(variant)
    checked = re.search(r"as_exported\(\"(\w+)\",(.*?)\);", texts.model, re.DOTALL)
    parts = dict(re.findall(r"(\w+_digests) = (.*?);", texts.model, re.DOTALL))
    digests = re.sub(r"\w+_digests", lambda name: parts[name[0]], checked[2])
    assert checked[1] == variant
    assert [*re.findall(r"digest\((\w+)\)", digests), "checksum"] == list(fields(texts.data))


@needs_program
@every_variant
def test_edited_data_are_refused(variant, run):
    data = fields(exported(variant).data)
    edits = [(name, new) for name, value in data.items() if (new := edited(value))]
    for name, new in {*edits[:3], edits[len(edits) // 2], *edits[-2:]}:
        assert_refused(run(variant, data | {name: new}), variant)


@needs_program
@pytest.mark.parametrize(
    "edit",
    [
        lambda data: {"duration": data["duration"].replace("10", "3")},
        lambda data: {"duration": data["duration"].replace("1, 3, 6", "3, 1, 6")},
        lambda data: {"arc_before": data["arc_after"], "arc_after": data["arc_before"]},
        lambda data: {"arc_after": data["arc_after"].replace("35", "-99")},
        lambda _: {"machine_name": 'array1d(0..0, ["M1"])'},
        lambda _: {"criterion": 'array1d(0..0, ["total_flow"])'},
        lambda _: {"term_name": 'array1d(0..0, ["total_flow"])'},
    ],
    ids=["shorter", "swapped", "reversed", "no such task", "one machine", "criterion", "term"],
)
def test_ft06_gives_no_proof_after_an_edit(edit, run):
    data = fields(exported("job_shop").data)
    assert_refused(run("job_shop", data | edit(data)), "job_shop")


@needs_program
@pytest.mark.parametrize("has_checksum", [True, False])
@pytest.mark.parametrize("variant", WITH_CRITERIA)
def test_an_unknown_criterion_is_named(variant, has_checksum, run):
    data = fields(exported(variant).data)
    if not has_checksum:
        del data["checksum"]
    for name in {"criterion", "term_name"} & data.keys():
        printed = run(variant, data | {name: re.sub(r'"\w+"', '"Makespan"', data[name], count=1)})
        known = "max_abs, sum_abs" if variant == "level" else "makespan, "
        assert f"Unknown criterion 'Makespan'; the criteria are {known}" in printed
        assert "=====" not in printed


@needs_program
def test_an_unknown_part_of_a_composite_is_named(run):
    both = cm.Composite(name="both", weights={"max_abs": 1, "sum_abs": 1})
    problem = cm.example("four_models").replace(objective="both", composites=[both])
    data = fields(cm.to_minizinc(problem).data)
    assert "==========" in run("level", data)
    del data["checksum"]
    printed = run("level", data | {"part_term": "array1d(0..1, [0, 7])"})
    assert "Unknown criterion 7 in part_term; the criteria are 0 for max_abs, 1 for" in printed


def test_the_checksum_is_no_number_for_the_solver():
    assert largest_number(Case(cm.example("ft06")).data()) < 1000


def test_the_data_tell_their_unit():
    _, unit, warning, *_ = exported("flexible_job_shop").data.splitlines()
    assert unit.startswith("% Times count steps of 0.5 in the problem's unit")
    assert "steps(T)" in unit
    assert warning.startswith("% Not for editing")


@needs_program
@pytest.mark.parametrize(
    ("time", "expected"),
    [
        ("10", "mill base: 10 to"),
        ("6.5", "mill base: 6.5 to"),
        ("6.2", "6.2 is no multiple of the time step 0.5"),
    ],
)
def test_a_side_constraint_may_count_in_the_problems_unit(time, expected, run):
    data = fields(exported("flexible_job_shop").data)
    assert expected in run("flexible_job_shop", data, f"start[0] >= steps({time})")


def names(pattern, text):
    """In order and once each. Those of the solver's own constraints are left out."""
    found = dict.fromkeys("".join(each) for each in re.findall(pattern, text, re.MULTILINE))
    return [name for name in found if not hasattr(CpModel, f"add_{name}")]


def sources(name):
    return (BUILDERS / f"{name}.py").read_text(), (MODELS / f"{name}.mzn").read_text()


@every_variant
def test_a_builder_and_its_model_state_the_same_constraints_in_order(variant):
    builder, model = sources(variant)
    build = re.search(r"^def build\(.*?(?=^\S|\Z)", builder, re.MULTILINE | re.DOTALL)[0]
    predicates = "|".join(names(r"^predicate (\w+)", exported(variant).model))
    items = re.findall(r"^constraint (.*?);", model, re.MULTILINE | re.DOTALL)
    stated = [names(rf"\b({predicates})\(", item) for item in items]
    assert all(stated), "each constraint needs a name"
    assert names(r"\b_?add_(\w+)\(|# No (\w+):", build) == [n for each in stated for n in each]


@pytest.mark.parametrize(
    "name", [*VARIANTS, *(f"lib/{file.stem}" for file in sorted(MODELS.glob("lib/*.mzn")))]
)
def test_a_pair_of_files_defines_the_same_constraints_in_order(name):
    builder, model = sources(name)
    skipped = names(r"# No (\w+):", builder)
    predicates = [each for each in names(r"^predicate (\w+)", model) if each not in skipped]
    assert names(r"def _?add_(\w+)", builder) == predicates
