"""A rich shop's models, as a user exports, runs and extends them."""

import subprocess

import pytest

import cpmodels as cm

needs_program = pytest.mark.minizinc


def workshop(**fields):
    """Ann is away at first, the press needs a setter, and the polish may be left out."""
    return cm.Problem(
        resources=[
            {"name": "ann", "calendar": [{"start": 0, "end": 5, "capacity": 0}]},
            *({"name": name} for name in ("bob", "press", "setter")),
            {"name": "welders", "kind": "pool", "members": ["ann", "bob"]},
        ],
        tasks=[
            {"name": "bend", "duration": 1, "uses": {"press": 1}},
            {"name": "weld", "duration": 2, "uses": {"welders": 1}},
            {"name": "polish", "duration": 4, "uses": {"welders": 1}, "optional": True},
        ],
        precedences=[{"before": "bend", "after": "weld"}, {"before": "weld", "after": "polish"}],
        setups=[{"resource": "press", "to": "bend", "duration": 0.5, "uses": {"setter": 1}}],
        **fields,
    )


def printed(problem, folder, constraint="true"):
    files = cm.to_minizinc(problem).write(folder)
    (folder / "side.mzn").write_text(f"constraint {constraint};\n")
    command = ["minizinc", *files, folder / "side.mzn"]
    return subprocess.run(command, capture_output=True, text=True, check=True).stdout.splitlines()


@needs_program
def test_minizinc_prints_members_and_set_ups_but_no_task_that_is_left_out(tmp_path):
    assert printed(workshop(), tmp_path) == [
        "bend: 0.5 to 1.5, set up from 0",
        "weld: 1.5 to 3.5 with bob",
        "objective = 3.5",
        "----------",
        "==========",
    ]


@needs_program
def test_minizinc_takes_a_side_constraint(tmp_path):
    lines = printed(workshop(), tmp_path, "runs(2) /\\ setup_start[0] >= steps(1)")
    assert lines[0] == "bend: 1.5 to 2.5, set up from 1"
    assert lines[2].startswith("polish: 4.5 to 8.5 with bob")


@needs_program
def test_the_checksum_tells_the_peaks_apart(tmp_path):
    problem = workshop(objective="peak:setter")
    assert "objective = 1" in printed(problem, tmp_path)
    data = tmp_path / "data.dzn"
    data.write_text(data.read_text().replace("peak:setter", "peak:press"))
    command = ["minizinc", tmp_path / "model.mzn", data]
    done = subprocess.run(command, capture_output=True, text=True, check=False)
    assert "were edited after export" in done.stderr


@needs_program
@pytest.mark.filterwarnings("ignore::minizinc.error.MiniZincWarning")
def test_an_instance_gives_the_decisions():
    result = cm.to_minizinc(workshop()).instance("gecode").solve()
    assert result["finish"] == [3, 7, 0]
    assert result["taken"] == [False, True, False, False]


def test_the_live_model_takes_constraints_on_the_further_decisions():
    live = cm.to_cpsat(workshop())
    assert (live.runs["weld"], len(live.chosen["polish"])) == (True, 1)
    assert live.solve().objective == 3.5
    live.model.add(live.setup_start["bend"] >= live.steps(1))
    assert live.solve().objective == 4.5
    live.model.add(live.assigned["weld"]["bob"] == 0)
    result = live.solve()
    assert (result.objective, result.schedule["weld"].assigned) == (7, {"welders": ("ann",)})
    live.model.add(live.start["polish"] >= live.steps(1000)).only_enforce_if(live.runs["polish"])
    assert live.solve().objective == 7
    live.model.add_bool_or([live.runs["polish"]])
    assert live.solve().objective == 1004


def test_without_rich_rules_every_task_runs():
    live = cm.to_cpsat(cm.example("gearbox"))
    assert live.runs == dict.fromkeys(live.start, True)
    assert live.assigned == live.setup_start == {}
