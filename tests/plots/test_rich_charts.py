"""The charts show members, setters, batches, fixtures, stocks and the tasks that are left out."""

import pytest
from inputs.rich_plants import one_job_at_a_time, result_of, welding_shop

import cpmodels as cm
from cpmodels.generators.rich_shop import rich_shop
from cpmodels.plots.interactive import figure_of
from cpmodels.plots.rows import pieces_to_draw, rows_of

LEFT_OUT = "left out: job 'extra'; task 'polish'"


@pytest.fixture(scope="module")
def result():
    return welding_shop()


def rows_in(result):
    pieces = pieces_to_draw(result.problem, result.schedule)
    return {row.name: row for row in rows_of(result.problem, pieces, by_task=False)}


def bars_in(row):
    return sorted((bar.start, bar.end, bar.phase, bar.piece.task.name) for bar in row.bars(0))


def texts(artists):
    return [each.get_text() for each in artists]


def steps(ax, label):
    """The times at which a line or an area changes its height, with the new height."""
    values, edges, _ = next(each for each in ax.patches if each.get_label() == label).get_data()
    return {edges[at]: x for at, x in enumerate(values) if not at or x != values[at - 1]}


def test_a_task_stands_in_the_rows_of_its_members(result):
    rows = rows_in(result)
    weld = [(4, 6, "work", "weld"), (6, 7, "paused", "weld"), (7, 9, "work", "weld")]
    assert bars_in(rows["ann"]) == bars_in(rows["bob"]) == [(0, 2, "work", "tack"), *weld]
    assert bars_in(rows["cid"]) == [(6, 8, "work", "head")]
    assert {"head\ncid", "tack: ann, bob"} <= set(texts(cm.plot(result).axes[0].texts))


def test_pools_have_rows_only_on_request(result):
    usual, more = (
        set(texts(cm.plot(result, rows=x).axes[0].get_yticklabels())) for x in (None, "pools")
    )
    assert usual == {"press", "ann", "bob", "cid", "oven", "crane", "setter", "jig"}
    assert more - usual == {"welders", "fitters"}


def test_the_rows_of_tasks_name_the_members(result):
    ax = cm.plot(result, rows="tasks").axes[0]
    assert texts(ax.get_yticklabels()) == [entry.task for entry in result.schedule]
    assert set(texts(ax.texts)) == {"ann, bob", "cid"}


def test_a_set_up_is_drawn_at_its_own_time_on_the_machine_and_the_setter(result):
    rows, setup = rows_in(result), (3, 4.5, "set-up", "head")
    assert bars_in(rows["setter"]) == [setup]
    assert bars_in(rows["press"]) == [(1, 3, "work", "cut"), setup, (6, 8, "work", "head")]


def test_a_fixture_is_held_and_a_batch_is_framed(result):
    rows = rows_in(result)
    assert bars_in(rows["jig"]) == [(0, 9, "held", "tack")]
    (batch,) = rows["oven"].batches(0)
    assert (batch.start, batch.end, len(batch.pieces)) == (9, 12, 2)
    assert not list(rows["crane"].batches(0))


def test_what_is_left_out_is_named(result):
    ax = cm.plot(result).axes[0]
    assert ax.get_xlabel() == f"time\n{LEFT_OUT}"
    assert set(texts(ax.get_legend().texts)) == {
        "frame",
        "bolt",
        "set-up",
        "paused",
        "batch",
        "held",
    }
    assert LEFT_OUT.replace("'", "&#x27;") in cm.to_html(result)


def test_a_schedule_of_nothing_is_drawn():
    problem = rich_shop(0, jobs=1, add="orders+overtime")
    nothing = result_of(problem, [])
    assert cm.plot(nothing).axes[0].get_xlabel() == "time\nleft out: job 'J1'"
    assert "steel" in [ax.get_ylabel() for ax in cm.plot_load(nothing).axes]
    assert "left out: job" in cm.to_html(nothing)


def test_the_load_chart_has_stocks_and_the_overtime_limit(result):
    panels = {ax.get_ylabel(): ax for ax in cm.plot_load(result).axes}
    assert "welders" not in panels
    assert steps(panels["bolts"], "level") == {0: 2, 4: 10, 12: 15}
    assert steps(panels["bolts"], "capacity") == {0: 30}
    assert panels["bolts"].lines[0].get_xydata().tolist() == [[4, 20]]
    assert steps(panels["crane"], "overtime limit") == {0: 2}
    assert steps(panels["setter"], "use") == {0: 0, 3: 1, 4.5: 0}
    assert steps(panels["jig"], "use") == {0: 1, 9: 0}


def test_a_pools_load_is_that_of_its_members(result):
    (ax,) = cm.plot_load(result, "welders").axes
    assert steps(ax, "capacity") == {0: 2, 6: 1, 7: 2}
    assert steps(ax, "use") == {0: 1, 2: 0, 4: 2, 6: 1, 7: 2, 9: 0}
    assert steps(ax, "members' other work")[0] == 2  # On top of the use: bob is a fitter then.


def test_machines_do_not_crowd_out_the_stock_and_the_oven():
    problem = rich_shop(0, jobs=3, centres=12)
    figure = cm.plot_load(result_of(problem, one_job_at_a_time(problem)))
    names = [ax.get_ylabel() for ax in figure.axes]
    assert (len(names), names[-3:]) == (24, ["setter", "oven", "steel"])


@pytest.mark.parametrize("timeline", [None, cm.Timeline(start="2027-03-01")])
def test_the_page_tells_the_details(timeline):
    result = welding_shop(timeline, ann="<ann>")
    traces = {each.name: each.hovertext for each in figure_of(result.problem, result.schedule).data}
    assert any("assigned: welders: &lt;ann&gt;; fitters: bob" in text for text in traces["work"])
    assert any("gives: bolts x5" in text for text in traces["work"])
    assert any("<b>head</b>: set-up of press" in text for text in traces["set-up"])
    assert len(traces["batch"]) == 1
    assert traces["held"][0].startswith("<b>tack, weld</b>: held")
    assert traces["level"][-1].startswith("<b>bolts</b>: 15 of 30")
    assert traces["delivery"][0].startswith("<b>bolts</b>: a delivery of 20")
    assert traces["overtime"][0].startswith("<b>crane</b>: 2 of 1, and up to 1 in overtime")
