"""Meetings that are hard to lay out, and a tour of every page with its results showing."""

import re

from playwright.sync_api import expect

import omp
from omp.meeting.file import meeting_text
from omp.meeting.meeting import Meeting
from omp.meeting.terms_file import read_terms
from tests.browser import open_tab
from tests.widgets.looks import every_page, settle
from tests.widgets.test_advice_browser import PASTED, cell, paste

QUICK = "?sims=20&format=1"
BACKERS = ("west coast canners", "south coast fleet", "seabird scientists", "working group chair")
LONG_NAMES = [f"Proposal of the {backer}, {kind} version" for backer in BACKERS for kind in ("cautious", "bolder")]
_STARTERS = re.compile("^(Run|Find the best|Find the curve|Find it|Update|Work it out)$")


def eight_candidates(preset="red-flag-150", terms="red-flag-fleets"):
    scenario = omp.load(preset).changed({"sims": 20})
    meeting = Meeting(scenario).with_terms(read_terms(terms)) if terms else Meeting(scenario)
    for place, name in enumerate(LONG_NAMES):
        meeting = meeting.pin(name, scenario.changed({"rule.beta": round(0.04 + 0.025 * place, 3)}))
    return meeting


def open_meeting(page, meeting):
    open_tab(page, "Decide")
    open_tab(page, "Meeting")
    file = {"name": "meeting.json", "mimeType": "", "buffer": meeting_text(meeting).encode()}
    page.locator(".meeting-file input").set_input_files(file)
    open_tab(page, "Scorecard")
    expect(page.locator(".scorecard tbody th button .name")).to_contain_text(meeting.names)


def paste_recent_years(page):
    open_tab(page, "Advice")
    open_tab(page, "Observations")
    paste(page, PASTED)
    expect(cell(page, "2019 sardine_west")).to_have_value("263.2")


def use_an_updated_model(page):
    paste_recent_years(page)
    open_tab(page, "Update")
    page.get_by_role("button", name="Update", exact=True).click()
    page.get_by_role("button", name="Use it as the meeting's model").click()
    page.get_by_role("button", name="This is the meeting's model").wait_for()


def tour(page):
    """Yield each page's titles once it shows its results, for which some need a button pressed."""
    for titles in every_page(page):
        for button in page.locator("[role=main] button:visible", has_text=_STARTERS).all():
            if button.is_enabled():
                button.click()
                settle(page)
        yield " / ".join(titles)
