import re

import pytest
from playwright.sync_api import expect

from tests.browser import open_dashboard, open_tab, type_value

pytestmark = pytest.mark.browser


def open_page(page, server, title):
    open_dashboard(page, server.url)
    open_tab(page, "Advice")
    open_tab(page, title)


def enter(page, **values):
    for name, value in values.items():
        field = page.locator(f".advice-{name} input")
        field.fill(str(value))
        field.press("Enter")


def row(page, text):
    return page.locator("tr").filter(has_text=text).first


def keep(page):
    page.get_by_role("button", name="Keep for the report").click()
    expect(page.get_by_role("button", name="Kept", exact=True)).to_be_disabled()


def test_catch_limits(page, server):
    open_page(page, server, "Catch limits")
    verdict = page.locator(".verdict")
    page.locator(".preset select").select_option(label="OMP-14")
    expect(verdict).to_contain_text("under omp-14 need Sardine survey")
    expect(page.locator(".advice-previous_west_share")).to_be_hidden()
    enter(page, sardine_biomass=363.23, anchovy_biomass=1943.86, previous_sardine_tac=90, previous_anchovy_tac=450)
    expect(row(page, "Directed sardine TAC")).to_contain_text("64.563")
    expect(page.locator("tr.marked").filter(has_text="OMP.10")).to_contain_text("Buffer rule")
    page.locator(".advice-mid-year input").check()
    expect(verdict).to_contain_text("need Anchovy recruits")
    enter(page, sardine_recruits=0.811, anchovy_recruits=118.075, survey_time=1.233, juvenile_anchovy_catch=20.777)
    enter(page, survey_ratio=0.0231, commercial_ratio=0.089)
    expect(row(page, "Directed sardine TAC")).to_contain_text("64.928")
    expect(row(page, "with anchovy")).to_contain_text("31.4")
    keep(page)
    enter(page, sardine_biomass=363230)
    expect(page.locator(".note")).to_contain_text("looks like tonnes")
    type_value(page, "rule.beta", 0.1)
    expect(verdict).to_have_text("Final catch limits under omp-14, β 0.1")
    expect(page.get_by_role("button", name="Keep for the report")).to_be_enabled()


def test_survey_check(page, server):
    open_page(page, server, "Survey check")
    expect(row(page, "Sardine, total")).to_contain_text("outside, below")
    expect(row(page, "1777")).to_contain_text("176")
    keep(page)
    enter(page, **{"survey-sardine_west": 400})
    expect(row(page, "Sardine, total")).to_contain_text("inside")
    page.get_by_role("button", name="File", exact=True).click()
    upload = page.locator("input[type=file]")
    upload.set_input_files({"name": "<b>.csv", "mimeType": "text/csv", "buffer": b"year,anchovy\n2019,-1\n"})
    expect(page.locator(".verdict")).to_contain_text("<b>.csv, row 2, column 'anchovy'")
    expect(page.get_by_role("button", name="Keep for the report")).to_be_disabled()
    upload.set_input_files({"name": "good.csv", "mimeType": "text/csv", "buffer": b"year,anchovy\n2019,1\n"})
    expect(row(page, "Anchovy (thousand t)")).to_contain_text("outside, below")
    page.get_by_role("button", name="Pasted table").click()
    page.locator("textarea").fill("year\tanchovy_recruits\n2020\t200")
    page.get_by_role("button", name="Check", exact=True).click()
    expect(row(page, "Anchovy recruits")).to_contain_text("inside")


def test_short_term(page, server):
    open_page(page, server, "Short term")
    verdict = page.locator(".verdict")
    expect(verdict).to_contain_text(re.compile(r"6\.5 west, 7 south and 9\.5 bycatch .* ratio of 0\.(7[89]|8[0-6])"))
    keep(page)
    enter(page, ratio=0.7)
    expect(verdict).to_contain_text("ratio of 0.70")
    enter(page, ratio=2)
    expect(verdict).to_contain_text("must be from 0 to 1")
    enter(page, ratio="")
    west = page.locator(".advice-options input").first
    west.fill("300")
    west.press("Enter")
    expect(page.locator("tr.marked").last).to_contain_text("not taken")
    page.locator(".advice-model select").select_option(label="One stock, from 2015")
    expect(verdict).to_contain_text("November 2015 (single-stock)")
    expect(page.locator(".advice-movement")).to_be_hidden()
    page.get_by_role("button", name="Additive").click()
    expect(page.get_by_text("Change in effective spawners over the year")).to_be_visible()
    page.locator("input[type=file]").set_input_files({"name": "bad.csv", "mimeType": "", "buffer": b"west\nmuch\n"})
    expect(page.locator(".verdict.bad")).to_contain_text("bad.csv")
    expect(page.get_by_text("Change in effective spawners over the year")).to_be_hidden()


def test_numbers_are_read_as_typed_or_refused(page, server):
    open_page(page, server, "Catch limits")
    page.locator(".preset select").select_option(label="OMP-14")
    expect(page.locator(".verdict")).to_contain_text("under omp-14")
    enter(page, sardine_biomass="363,23", anchovy_biomass="1 943,86", previous_sardine_tac=90, previous_anchovy_tac=450)
    expect(row(page, "Directed sardine TAC")).to_contain_text("64.563")
    enter(page, sardine_biomass="1,234")
    expect(page.locator(".advice-sardine_biomass .refusal")).to_contain_text("Write 1,2340 for the first or 1234")
    expect(row(page, "Directed sardine TAC")).to_be_hidden()
    expect(page.get_by_role("button", name="Keep for the report")).to_be_disabled()
    enter(page, sardine_biomass="363,23")
    expect(row(page, "Directed sardine TAC")).to_be_visible()

    type_value(page, "rule.beta", "a tenth")
    expect(page.locator(".refusal")).to_contain_text("Not used: 'a tenth' is not a number")
    type_value(page, "rule.beta", "0,1")
    expect(page.locator(".verdict")).to_contain_text("β 0.1")
    expect(page.locator(".refusal")).to_have_count(0)
    page.locator(".key-rule-beta input").press("ArrowUp")
    expect(page.locator(".verdict")).to_contain_text("β 0.101")


def test_an_edited_file_can_be_chosen_again(page, server, tmp_path):
    open_page(page, server, "Survey check")
    page.get_by_role("button", name="File", exact=True).click()
    chooser, file = page.locator("input[type=file]"), tmp_path / "surveys.csv"
    for biomass, words in ((1, "outside, below"), (2000, "inside")):
        file.write_text(f"year,anchovy\n2019,{biomass}\n")
        chooser.set_input_files(file)
        expect(row(page, "Anchovy (thousand t)")).to_contain_text(words)
        expect(chooser).to_have_value("")  # a browser reports no change while it still holds the same file
    expect(page.locator(".chosen")).to_have_text("surveys.csv")
    file.write_text("")
    chooser.set_input_files(file)
    expect(page.locator(".verdict.bad")).to_contain_text("surveys.csv")
