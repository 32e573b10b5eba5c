"""Formats that cannot state a rich shop's rules say so, and never drop them silently."""

import pandas as pd
import pytest

import cpmodels as cm
from cpmodels.generators.rich_shop import OTHER_RULES, USUAL_RULES, rich_shop


def sheets_with(sheet, column, value):
    sheets = {
        "operations": {"job": "a", "operation": "cut", "machine": "saw", "duration": 1},
        "resources": {"resource": "saw"},
        "setups": {"machine": "saw", "from": None, "to": "a.cut", "duration": 1},
    }
    sheets[sheet][column] = value
    return {name: pd.DataFrame([row]) for name, row in sheets.items()}


@pytest.mark.parametrize(
    ("sheet", "column", "value"),
    [
        ("operations", "optional", "yes"),
        ("resources", "members", "ann; bob"),
        ("resources", "batch", True),
        ("setups", "forbidden", 1),
    ],
)
def test_a_workbook_with_such_a_column_still_opens_with_a_notice(sheet, column, value, caplog):
    assert len(cm.read(sheets_with(sheet, column, value)).tasks) == 1
    assert f"the column '{column}' is not used" in caplog.text


def test_a_problem_is_written_whole_or_not_at_all(empty_folder):
    problem = rich_shop(0, add="all")
    for name in ("shop.csv", "shop.xlsx"):
        with pytest.raises(cm.InputError, match="only a result can be written as a table"):
            cm.write(problem, name)
    for name in ("shop.json", "shop.fjs", "shop.sm", "shop.txt"):
        cm.write(problem, name)
        assert (
            cm.Problem.from_json((empty_folder / name).read_text()).to_dict() == problem.to_dict()
        )


@pytest.mark.parametrize("rule", sorted({*USUAL_RULES, *OTHER_RULES} - {"shifts"}))
def test_no_standalone_model_takes_such_a_rule(rule):
    problem = rich_shop(0, add=rule, omit="+".join(set(USUAL_RULES) - {rule}))
    with pytest.raises(cm.InputError, match="no standalone model fits, as") as refusal:
        cm.to_minizinc(problem, standalone=True)
    assert (problem._rich_rule or "has set-ups") in str(refusal.value)
