"""What a release offered is still there. `samples/release-*` has the record of each."""

import json
import subprocess
from pathlib import Path

import pytest

import cpmodels as cm
from cpmodels.base.numbers import show
from tests.package.interface import interface

ROOT = Path(__file__).parents[2]
RELEASES = sorted((ROOT / "tests" / "samples").glob("release-*"))


def breaks(old, new):
    """A new argument needs a default, and a positional one comes after the old ones."""
    for key, order in old.items():
        if key not in new:
            yield f"lost: {key}"
        elif key.endswith(" fields"):
            if [field for field in new[key] if field in order] != order:
                yield f"reordered: {key}"
        elif not extends(new[key], order):
            yield f"changed: {key}"
    for key in new.keys() - old.keys():
        owner, _, argument = key.partition(" takes ")
        if owner in old and argument and not is_optional(argument):
            yield f"now required: {key}"


def extends(new, old):
    """An argument that was required may gain a default."""
    kept = (was in (now, now.partition("=")[0]) for was, now in zip(old, new, strict=False))
    return len(new) >= len(old) and all(kept) and all(map(is_optional, new[len(old) :]))


def is_optional(argument):
    return "=" in argument or argument.startswith("*")


@pytest.mark.parametrize("release", RELEASES, ids=lambda folder: folder.name)
def test_programs_keep_working(release):
    recorded = json.loads((release / "interface.json").read_text())
    assert list(breaks(recorded, interface())) == []


@pytest.mark.parametrize(
    ("new", "message"),
    [
        ({}, "lost: f"),
        ({"f": ["b=1", "a"]}, "changed: f"),
        ({"f": ["a", "b=2"]}, "changed: f"),
        ({"f": ["a", "b"]}, "changed: f"),
        ({"f": ["a"]}, "changed: f"),
        ({"f": ["a", "b=1", "c"]}, "changed: f"),
        ({"f": ["a", "b=1"], "f takes c": []}, "now required: f takes c"),
    ],
)
def test_a_break_is_noticed(new, message):
    assert list(breaks({"f": ["a", "b=1"]}, new)) == [message]


@pytest.mark.minizinc
@pytest.mark.parametrize(
    "data", [file for each in RELEASES for file in each.glob("*.dzn")], ids=lambda file: file.stem
)
def test_stored_minizinc_data_still_runs(data):
    model = ROOT / "minizinc_models" / data.read_text().split()[3].rstrip(",")
    printed = subprocess.check_output(["minizinc", "--time-limit", "60000", model, data], text=True)
    best = cm.solve(cm.example(data.stem), "cpsat").objective
    assert f"objective = {show(best)}\n----------\n==========" in printed


def test_the_changelog_begins_with_this_version():
    assert (ROOT / "CHANGELOG.md").read_text().split("\n## ")[1].startswith(cm.__version__)
