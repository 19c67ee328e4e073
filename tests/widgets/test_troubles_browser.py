"""The papers' pictures, a survey's worth and the ready-made troubles, in a browser."""

from dataclasses import replace

import pytest
from playwright.sync_api import expect

from omp.meeting.objectives import Objective
from tests.browser import open_dashboard, open_tab, type_value
from tests.widgets.crowded import QUICK, eight_candidates, open_meeting
from tests.widgets.looks import clipped, settle

pytestmark = pytest.mark.browser

PICTURES = (
    ("Model", "Stock and recruitment", "Simulated years"),
    ("Model", "Natural mortality", "natural mortality is the same in every year"),
    ("Futures", "Against no catch", "as a share of that with no catch"),
    ("Futures", "Harvest rates", "doesn't revise its TAC"),
)


def keep(page):
    page.get_by_role("button", name="Keep for the report").click()
    expect(page.get_by_role("button", name="Kept", exact=True)).to_be_disabled()


def test_each_picture_shows_can_be_kept_and_follows_the_rule(page, server):
    open_dashboard(page, server.url + QUICK)
    for tab, title, words in PICTURES:
        open_tab(page, tab)
        open_tab(page, title)
        expect(page.get_by_text(words)).to_be_visible()
        keep(page)
        settle(page)
        assert not clipped(page)
    type_value(page, "rule.beta", "0,123")
    expect(page.get_by_role("cell", name="123.0", exact=True)).to_be_visible()


def test_a_surveys_worth_is_worked_out_kept_and_marked_when_out_of_date(page, server):
    open_dashboard(page, f"{server.url}?sims=100&format=1")
    open_tab(page, "Decide")
    open_tab(page, "A survey's worth")
    page.get_by_label("With no November survey").select_option(label="Roll the TACs over")
    page.get_by_role("button", name="Work it out").click()
    expect(page.locator(".finding")).to_contain_text("With no recruit survey")
    expect(page.locator(".exhibit-title")).to_contain_text("are rolled over")
    keep(page)
    type_value(page, "rule.beta", "0,1")
    expect(page.get_by_text("The settings have changed")).to_be_visible()


def test_anchovys_troubles_bring_an_objective_that_shows_them(page, server):
    meeting = eight_candidates(terms="anchovy-troubles")
    open_dashboard(page, server.url + QUICK)
    open_meeting(page, meeting.with_terms(replace(meeting.terms, objectives=(Objective("Catch", "catch_total"),))))
    open_tab(page, "What matters most")
    button = page.get_by_role("button", name="Add anchovy's risk and catch")
    button.click()
    expect(page.get_by_role("columnheader", name="Anchovy risk, ever")).to_be_visible()
    expect(button).to_be_hidden()
