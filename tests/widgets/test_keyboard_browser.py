"""The dashboard by the keys alone."""

import re

import pytest
from playwright.sync_api import expect

from omp.meeting.file import read_meeting
from tests.browser import control, let_finish, open_dashboard, open_tab, watched_page
from tests.widgets.crowded import QUICK

pytestmark = pytest.mark.browser


@pytest.fixture(scope="module")
def shared_page(browser, server):
    page = watched_page(browser)
    open_dashboard(page, server.url + QUICK)
    yield page
    page.context.close()


@pytest.fixture
def page(shared_page):
    yield shared_page
    assert not shared_page.problems


def tab(page, title):
    return page.get_by_role("tab", name=title, exact=True)


def button(page, words):
    return page.get_by_role("button", name=words, exact=True)


def test_the_first_stop_skips_to_the_tabs_and_arrows_change_them(page):
    page.keyboard.press("Tab")
    expect(button(page, "Skip to the tabs")).to_be_in_viewport()
    page.keyboard.press("Enter")
    expect(tab(page, "Explore")).to_be_focused()
    expect(tab(page, "Explore")).to_have_css("outline-style", "solid")
    page.keyboard.press("ArrowRight")
    expect(tab(page, "Decide")).to_have_attribute("aria-selected", "true")
    expect(tab(page, "Explore")).to_have_attribute("aria-selected", "false")
    expect(page.locator(".scorecard table")).to_be_visible()
    page.keyboard.press("Tab")
    expect(page.get_by_role("tabpanel", name="Decide")).to_be_focused()
    page.keyboard.press("Tab")
    expect(tab(page, "Scorecard")).to_be_focused()
    page.keyboard.press("ArrowLeft")
    expect(page.get_by_role("tabpanel", name="Meeting")).to_be_visible()


def test_a_term_opens_its_meaning_and_escape_closes_it(page):
    open_tab(page, "Decide")
    open_tab(page, "Scorecard")
    page.locator(".how-to-read").get_by_role("button", name="dominated").press("Enter")
    meaning = page.locator(".meaning:popover-open")
    expect(meaning).to_be_in_viewport(ratio=1)
    assert "at least as good" in meaning.evaluate("meaning => getComputedStyle(meaning, '::before').content")
    page.keyboard.press("Escape")
    expect(meaning).to_have_count(0)


def test_a_slider_has_its_fields_name_and_says_its_exact_value(page):
    slider, field = page.get_by_role("slider", name="Harvest share β"), control(page, "rule.beta").locator("input")
    field.fill("0.167")
    field.press("Enter")
    expect(slider).to_have_attribute("aria-valuetext", "0.167")
    slider.press("ArrowRight")
    expect(field).to_have_value("0.168")
    expect(slider).to_be_focused()


def test_a_fold_keeps_the_focus_and_says_whether_it_is_open(page):
    button(page, "▸ Years").press("Enter")
    expect(button(page, "▾ Years")).to_be_focused()
    expect(button(page, "▾ Years")).to_have_attribute("aria-expanded", "true")
    page.keyboard.press("Space")
    expect(button(page, "▸ Years")).to_be_focused()
    expect(button(page, "▸ Years")).to_have_attribute("aria-expanded", "false")


def test_the_focus_stays_near_a_heading_that_goes_and_a_button_that_greys(page):
    open_tab(page, "Decide")
    open_tab(page, "Scorecard")
    page.locator(".scorecard thead button").first.press("Enter")
    expect(button(page, "← All objectives")).to_be_visible()
    expect(page.locator(".scorecard:focus-within")).to_have_count(1)
    expect(button(page, "Keep for the report")).to_be_enabled()
    button(page, "Keep for the report").press("Enter")
    expect(button(page, "Kept")).to_be_disabled()
    expect(page.locator(".results:focus-within")).to_have_count(1)
    page.keyboard.press("Tab")
    expect(button(page, "← All objectives")).to_be_focused()


def test_the_arrows_read_a_charts_points_and_enter_loads_one(page):
    open_tab(page, "Trade-offs")
    for end, value in (("from", "0.1"), ("to", "0.3"), ("points", "3")):
        page.locator(f".first-{end} input").fill(value)
        page.locator(f".first-{end} input").press("Enter")
    button(page, "Run").press("Enter")
    chart = page.get_by_role("tabpanel", name="Catch and risk").get_by_role("application").first
    expect(chart).to_have_accessible_name(re.compile("catch.* against .*risk", re.IGNORECASE))
    let_finish(page)
    chart.press("End")  # the riskiest point has the highest β
    expect(chart.get_by_role("status")).to_contain_text(": 0.3")
    page.keyboard.press("Enter")
    expect(control(page, "rule.beta").locator("input")).to_have_value("0.3")
    chart.press("Tab")  # a chart is one stop
    expect(page.get_by_role("tabpanel", name="Catch and risk").get_by_role("application").nth(1)).to_be_focused()


def test_files_are_saved_and_chosen_by_the_keys(page, tmp_path):
    open_tab(page, "Decide")
    open_tab(page, "Meeting")
    with page.expect_download() as download:
        button(page, "Save to a file").press("Enter")
    download.value.save_as(tmp_path / "meeting.json")
    assert read_meeting(tmp_path / "meeting.json").scenario.sims == 20
    with page.expect_file_chooser() as chooser:
        page.get_by_label("Open a meeting file").press("Space")
    assert not chooser.value.is_multiple()
