"""The stored problems and results of every kind still open, whole."""

import json
from pathlib import Path

import pytest

import cpmodels as cm

PROBLEMS = sorted((Path(__file__).parent / "samples" / "kinds-1").glob("*.problem.json"))


@pytest.mark.parametrize("file", PROBLEMS, ids=lambda file: file.name.split(".")[0])
def test_a_stored_problem_and_its_result(file):
    stored = file.with_name(file.name.replace("problem", "result"))
    problem, result = cm.read(file), cm.read_result(stored)
    assert cm.check(problem, result) == []
    for opened, path in [(problem, file), (result, stored)]:
        assert json.loads(path.read_text()).items() <= json.loads(opened.to_json()).items()
