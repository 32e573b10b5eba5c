"""Tables, reports and plans keep the members, the set-ups' starts and what is left out."""

from datetime import datetime
from pathlib import Path

import pytest
from inputs.rich_plants import one_job_at_a_time, result_of, welding_shop
from openpyxl import load_workbook

import cpmodels as cm
from cpmodels.generators.rich_shop import rich_shop

LEFT_OUT = "left out: job 'extra'; task 'polish'"
DATED = cm.Timeline(start="2027-03-01", zone="Europe/Paris")


def read_back(result, file):
    cm.write(result, file)
    return cm.read_result(file, result.problem).schedule


def corrected(result, old, new):
    cm.write(result, "plan.csv")
    text = Path("plan.csv").read_text()
    assert old in text
    Path("plan.csv").write_text(text.replace(old, new))
    return cm.read_result("plan.csv", result.problem).schedule


def test_the_frame_and_the_notebooks_table():
    schedule = welding_shop(DATED).schedule
    frame = schedule.to_frame()
    assert frame.attrs["left_out"] == schedule.left_out == ["polish", "rush"]
    assert frame["assigned"][0] == "welders: ann; fitters: bob"
    assert list(frame["setup_start"]) == [None, None, None, 3, None, None]
    assert frame["setup_start_date"][3] == DATED.date(3)
    shown = schedule._repr_html_()
    assert "<td>fitters: cid</td><td>3</td>" in shown
    assert LEFT_OUT.replace("'", "&#x27;") in shown


def test_a_problem_without_pools_and_setters_has_no_such_columns():
    problem = rich_shop(0, omit="skills+setter")
    frame = one_job_at_a_time(problem).to_frame()
    assert list(frame) == ["task", "job", "mode", "resources", "start", "end"]
    assert frame.attrs == {}


@pytest.mark.parametrize("file", ["plan.json", "plan.csv", "plan.xlsx"])
@pytest.mark.parametrize("timeline", [None, DATED])
@pytest.mark.parametrize("name", ["ann", "=a", 'Lee, "A": 1; 2', " a  b\n", "a\\", "é\uffff", "-"])
def test_a_plan_reads_back_whole(empty_folder, file, timeline, name):
    result = welding_shop(timeline, ann=name, welders=f"{name}s")
    assert read_back(result, file) == result.schedule


@pytest.mark.parametrize("file", ["plan.json", "plan.csv", "plan.xlsx"])
def test_plans_with_every_rule_or_with_no_task_read_back(empty_folder, file):
    problem = rich_shop(0, add="all")
    result = result_of(problem, one_job_at_a_time(problem))
    assert read_back(result, file) == result.schedule
    nothing = read_back(result_of(rich_shop(0, jobs=1, operations=3, add="orders"), []), file)
    assert (len(nothing), nothing.left_out) == (0, ["J1.1", "J1.2", "J1.3"])


def test_a_plan_may_be_corrected(empty_folder):
    result = welding_shop()
    assert corrected(result, "fitters: cid", "bob")["head"].assigned == {"fitters": ("bob",)}
    assert corrected(result, "(left out),,,,", "fitters,cid,,12,13")["polish"].end == 13
    with pytest.raises(cm.InputError, match=r"D2 \(assigned\): expected members by pool"):
        corrected(result, "welders: ann; fitters: bob", "ann; bob")
    with pytest.raises(cm.InputError, match=r"\(start\): it is empty"):
        corrected(result, "oven,,,9,12", "oven,,,,")


def test_each_resources_sheet_has_its_work(empty_folder):
    cm.write(welding_shop(DATED), "plan.xlsx")
    sheets = {sheet.title: list(sheet.values)[1:] for sheet in load_workbook("plan.xlsx")}
    work = {name: [row[1] for row in rows] for name, rows in sheets.items()}
    assert work["ann"] == work["welders"] == work["jig"] == ["tack", "weld"]
    assert work["bolts"] == ["tack", "weld", "harden"]
    (setup,) = sheets["setter"]
    times = datetime(2027, 3, 1, 3), datetime(2027, 3, 1, 4, 30)
    assert tuple(filter(None, setup)) == ("bolt", "set-up for head", "press", *times)


def test_the_commands_name_members_and_what_is_left_out(cli):
    problem = welding_shop(DATED).problem
    pins = {"head": {"assigned": {"fitters": ["cid"]}, "setup_start": 3}}
    tasks = [task.replace(**pins.get(task.name, {})) for task in problem.tasks]
    cm.write(problem.replace(tasks=tasks, objective=["makespan", "total_completion"]), "shop.json")
    status, printed, _ = cli("solve", "shop.json", "--method", "cpsat", "--output", "plan.csv")
    assert status == 0
    assert printed.split()[:6] == ["task", "resources", "assigned", "setup_start", "start", "end"]
    assert "fitters: cid Mon 2027-03-01 03:00" in " ".join(printed.split())
    assert LEFT_OUT in printed.splitlines()
    status, printed, _ = cli("check", "shop.json", "plan.csv")
    assert (status, printed.splitlines()[1:]) == (0, [LEFT_OUT])
