"""The Report tab's Write page: choosing contents by keyboard, editing the findings, and the preview."""

import re

import pytest
from playwright.sync_api import expect

from omp.meeting.file import read_meeting
from tests.browser import open_dashboard, open_tab, type_value, wait_until
from tests.widgets.looks import clipped, serious_faults
from tests.widgets.test_report_browser import downloaded

pytestmark = pytest.mark.browser


@pytest.fixture
def preview(page, server):
    open_dashboard(page, f"{server.url}?sims=20&format=1")
    open_tab(page, "Report")
    expect(page.locator(".preview-state p")).to_have_text("The preview is up to date.")
    return page.frame_locator(".report-preview iframe")


def test_contents_are_chosen_and_ordered_by_keyboard_and_outlive_a_reload(page, preview, tmp_path):
    sections = page.locator(".report-sections")
    sections.get_by_role("checkbox", name="Projections", exact=True).press("Space")
    expect(sections.get_by_role("checkbox", name="Projections", exact=True)).not_to_be_checked()
    sections.get_by_role("button", name="Move Objectives and models up").focus()
    for place in (4, 3, 2):  # the focus goes with the row
        page.keyboard.press("Enter")
        expect(sections.get_by_role("checkbox").nth(place)).to_have_text("Objectives and models")
    page.get_by_label("Another statistic").select_option(label="South catch")
    page.get_by_role("button", name="Add", exact=True).press("Enter")
    titles = ["1. Findings", "2. Objectives", "3. The candidate", "4. Other statistics", "5. Words used here"]
    expect(preview.locator("main > section > h2")).to_have_text(titles)
    expect(preview.locator("#statistics thead th").last).to_contain_text("South catch")
    assert clipped(page) == serious_faults(page) == []

    page.wait_for_url(re.compile("meeting="))
    page.reload()
    expect(preview.locator("main > section > h2")).to_have_text(titles)
    plan = read_meeting(downloaded(page, "Download the report", tmp_path)).report_plan
    assert plan.sections[2] == "terms" and plan.statistics[-1] == "catch_south"


def test_edited_findings_are_marked_when_the_numbers_change(page, preview):
    field, state = page.locator(".report-findings textarea"), page.locator(".findings-state p")
    expect(field).to_have_value(re.compile("^- .*limit"))
    field.fill("")
    field.fill("We *like* it.")
    expect(preview.locator("#edited em")).to_have_text("like")
    expect(preview.locator("#sentences")).to_have_count(0)

    type_value(page, "rule.beta", 0.3)
    expect(state).to_contain_text("The numbers have changed")
    expect(preview.locator("#edited")).to_contain_text("Out of date")
    field.fill("We *still* like it.")
    expect(preview.locator("#edited.stale em")).to_have_text("still")
    page.get_by_role("button", name="It still holds").click()
    expect(preview.locator("#edited:not(.stale) em")).to_have_text("still")

    page.get_by_role("button", name="Use the automatic sentences").click()
    expect(field).to_have_value(re.compile("^- .*limit"))
    expect(preview.locator("#edited")).to_have_count(0)


def test_the_preview_keeps_its_place_when_it_is_made_again(page, preview):
    body = preview.locator("body[data-ready]")
    body.evaluate("() => scrollTo(0, 900)")
    for title in ("Second", "Third"):
        page.get_by_label("Title", exact=True).fill(title)
        expect(preview.locator("h1")).to_have_text(title)
        wait_until(lambda: body.evaluate("() => Math.round(scrollY)") == 900)


def test_the_keyboard_reaches_the_download_before_the_forms(page, preview):
    page.get_by_role("button", name="Download the report").focus()
    for _ in range(3):  # the scrolling forms and a term of art may each be a stop too
        page.keyboard.press("Tab")
        if page.locator(".report-title input:focus").count():
            break
    expect(page.get_by_label("Title", exact=True)).to_be_focused()
    expect(page.get_by_role("group", name="What the report holds")).to_be_visible()
