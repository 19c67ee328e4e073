"""The search in a real browser."""

import re

import pytest
from playwright.sync_api import expect

from tests.browser import open_dashboard, open_fold, open_tab, type_value
from tests.widgets.test_meeting_browser import click_point, field, press

pytestmark = pytest.mark.browser

MARKS = """() => [...Bokeh.index.all_views()]
    .filter(view => view.model.type == "GlyphRenderer" && view.model.data_source.data.point)
    .map(view => [view.model.name, [...view.model.data_source.data.point]])"""


def test_a_search_fills_in_is_cancelled_finds_loads_and_is_kept(page, server):
    def tried():
        return len({row for _, rows in page.evaluate(MARKS) for row in rows})

    open_dashboard(page, server.url + "?sims=5000&format=1")
    open_tab(page, "Trade-offs")
    open_tab(page, "Search")
    status, findings = page.locator(".search-status span"), page.locator(".search-findings p")
    page.locator(".free-2-key select").select_option(label="Stable TAC (thousand t)")
    expect(page.locator(".free-3-key select")).to_be_visible()
    press(page, "Find the best")
    expect(status).to_contain_text(re.compile(r"Searching: \d\d+ candidates"))
    type_value(page, "rule.beta", 0.11)
    page.wait_for_url(re.compile(r"beta=0\.11"))  # the controls work while it runs
    press(page, "Cancel")
    expect(status).to_contain_text("stopped early")
    assert 8 < tried() < 160
    expect(page.get_by_role("button", name="Keep for the report")).to_be_hidden()

    open_fold(page, "Risk limits and simulations")
    type_value(page, "sims", 100)
    expect(status).to_contain_text("have changed since")
    page.wait_for_url(re.compile(r"sims=100\b"))
    press(page, "Find the best")
    expect(findings.first).to_contain_text("Of 160 candidates, the best that meets every limit")
    expect(findings.filter(has_text="binds")).not_to_have_count(0)
    beta = re.search(r"β = ([\d.]*\d)", findings.first.inner_text())[1]
    page.wait_for_function(f"({MARKS})().some(([name]) => name == 'Best found')")
    click_point(page, dict(page.evaluate(MARKS))["Best found"][0])
    expect(field(page, "rule.beta")).to_have_value(beta)
    assert tried() == 160
    type_value(page, "rule.beta", 0.3)
    page.wait_for_url(re.compile(r"beta=0\.3"))
    press(page, "Load the best found")
    expect(field(page, "rule.beta")).to_have_value(beta)

    page.locator(".search-x select").select_option(label="Stable TAC (thousand t)")
    press(page, "Keep for the report")
    expect(page.get_by_role("button", name="Kept", exact=True)).to_be_visible()
    page.reload()
    expect(status).to_contain_text("kept earlier")
    expect(findings.first).to_contain_text(f"β = {beta}")
    expect(page.locator(".search-x select")).to_have_value("Stable TAC (thousand t)")
