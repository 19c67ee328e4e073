"""Anchovy's view in a browser: by keyboard, after a reload, and on screens of every size."""

import pytest
from playwright.sync_api import expect

import omp
from omp.meeting.autosaves import new_token, write_autosave
from tests.browser import Server, control, let_finish, open_dashboard, open_fold, open_tab, tile, watched_page
from tests.widgets.crowded import eight_candidates
from tests.widgets.looks import clipped, serious_faults

pytestmark = pytest.mark.browser
MEDIAN_TAC = "Bokeh.documents[0].get_model_by_name('fan:anchovy_tac')?.data.median"


@pytest.fixture(scope="module")
def server(tmp_path_factory):
    with Server(tmp_path_factory.mktemp("home")) as running:
        yield running


def show(page, species):
    page.locator(".species").get_by_role("button", name=species).press("Enter")
    expect(tile(page, "p_anchovy_closed" if species == "Anchovy" else "catch_total")).to_be_visible()


def test_alpha_is_held_from_the_keyboard_and_the_view_outlives_a_reload(page, server):
    open_dashboard(page, f"{server.url}?sims=200&risk.anchovy_measure=ever&risk.anchovy_limit=0.15&format=1")
    page.get_by_role("button", name="▸ Anchovy rule").press("Enter")
    expect(control(page, "rule.anchovy_kind").locator("select")).to_have_value("OMP-14")
    page.locator(".hold-anchovy-risk input").press("Space")
    field = control(page, "rule.alpha").locator("input")
    expect(field).to_be_disabled()
    expect(field).not_to_have_value("0.889")
    show(page, "Anchovy")
    page.wait_for_url("**hold_anchovy_risk=true**")
    let_finish(page)

    page.reload()
    expect(tile(page, "p_anchovy_closed")).to_be_visible()
    expect(page.locator(".hold-anchovy-risk input")).to_be_checked()
    result = omp.project(omp.Scenario().changed({"sims": 200, "rule.alpha": field.input_value()}))
    assert page.wait_for_function(MEDIAN_TAC).json_value() == pytest.approx(result.anchovy_tac.median("sim").values)
    assert 0.14 <= float(tile(page, "risk_anchovy_ever").inner_text().split()[0]) <= 0.15
    assert page.evaluate("Bokeh.documents[0].get_model_by_name('fan:effective_ssb')") is None
    open_fold(page, "Missed and poorer surveys")
    expect(control(page, "model.surveys.recruit_missed_years")).to_be_visible()
    assert serious_faults(page) == []


@pytest.mark.parametrize("size", [(390, 844), (820, 1180), (1366, 768), (1920, 1080)])
def test_neither_view_is_cut_off_with_eight_long_names(browser, server, size, monkeypatch):
    monkeypatch.setenv("OMP_HOME", str(server.home))
    write_autosave(eight_candidates("omp-14", terms=None), token := new_token())
    page = watched_page(browser, *size)
    open_dashboard(page, f"{server.url}?meeting={token}")
    expect(page.locator(".pinned .ready")).to_have_count(8)
    assert clipped(page) == []
    show(page, "Anchovy")
    open_tab(page, "Closures and bycatch")
    expect(page.get_by_text("The anchovy fishery closes when")).to_be_visible()
    let_finish(page)
    assert clipped(page) == []
    assert page.problems == []
    page.context.close()


def test_the_charts_keep_their_height_under_a_tablets_open_settings(browser, server):
    page = watched_page(browser, 820, 1180, touch=True)
    open_dashboard(page, f"{server.url}?sims=50&format=1")
    open_fold(page, "Settings")
    let_finish(page)
    heights = page.evaluate(
        "[...Bokeh.index.all_views()].filter(view => view.frame?.bbox).map(view => view.frame.bbox.height)"
    )
    page.context.close()
    assert min(heights) > 90
