"""Comparisons and worst cases on rich shops."""

import cpmodels as cm
from cpmodels.harness.mutations import simpler
from cpmodels.harness.one_run import run_once
from cpmodels.harness.stopwatch import Stopwatch


def plant():
    return cm.generate("rich_shop", jobs=3, operations=3, add="routes")


def test_a_method_that_cannot_honour_the_rules_is_noted_as_refusing():
    runs = cm.compare([plant()], ["dispatch", "serial", "cpsat"], time_limit=20).runs
    status = dict(zip(runs["method"], runs["status"], strict=True))
    assert (status["serial"], status["cpsat"]) == ("refused", "optimal")
    assert status["dispatch"] in ("feasible", "optimal")


def test_a_function_may_answer_with_a_table_of_members_and_setups():
    result = cm.solve(plant(), "dispatch")
    frame = result.schedule.to_frame()
    assert frame["setup_start"].isna().any() and frame["assigned"].notna().any()
    outcome, found = run_once(lambda problem: frame, plant(), 0, 1, 1, Stopwatch())
    assert (outcome.status, found.schedule) == ("feasible", result.schedule)


def test_a_task_can_be_shrunk_out_of_its_groups():
    document = plant().to_dict()
    fewer = [each for each in simpler(document) if len(each["tasks"]) < len(document["tasks"])]
    assert [len(cm.Problem.from_dict(each).tasks) for each in fewer] == [11] * 12


def test_the_worst_case_of_the_first_schedule():
    case = cm.worst_case("dispatch:by_job", "rich_shop", above=1, iterations=40, time_limit=20)
    assert (case.fault, case.optimum.status) == (None, "optimal")
    assert case.result.objective > case.optimum.objective
