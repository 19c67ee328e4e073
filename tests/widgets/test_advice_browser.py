import re

import pytest
from playwright.sync_api import expect

from omp.meeting.file import read_meeting
from omp.observed.reading import read_observations
from tests.browser import let_finish, open_dashboard, open_tab, type_value

pytestmark = pytest.mark.browser

QUICK = "?rule.beta=0.1&sims=100&format=1"
# Invented for this test, as a spreadsheet with decimal commas would copy them.
PASTED = """year\tsardine_west\tsardine_south\tanchovy\tsardine_catch\tanchovy_catch\tsardine_tac\tanchovy_tac
2016\t\t\t\t77\t\t\t
2017\t140\t200\t1570\t52\t217\t\t
2018\t120\t300\t1560\t38\t253\t65\t315
2019\t263,2\t600\t2000\t12\t165\t90\t300
"""


def open_page(page, server, title):
    open_dashboard(page, server.url + QUICK)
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


def cell(page, key):
    return page.locator(f'.advice-table input[name="{key}"]')


def type_cell(page, key, text):
    cell(page, key).fill(text)
    cell(page, key).press("Enter")


def paste(page, text):
    page.locator("textarea").fill(text)
    page.get_by_role("button", name="Use the pasted rows").click()


def pin(page, name):
    page.locator(".pin-name input").fill(name)
    page.locator(".pin-name input").press("Enter")


def test_from_a_pasted_table_to_a_report_with_next_years_limits(page, server, tmp_path):
    open_page(page, server, "Observations")
    expect(page.get_by_text("RAM Legacy Stock Assessment Database").last).to_be_visible()
    paste(page, "year;anchovy\n2019;843745")
    expect(page.locator("p.bad")).to_contain_text("looks like tonnes")
    paste(page, PASTED)
    expect(cell(page, "2019 sardine_west")).to_have_value("263.2")
    expect(cell(page, "2016 anchovy")).to_have_value("1733.04")

    open_tab(page, "Update")
    page.get_by_role("button", name="Update", exact=True).click()
    verdict = page.locator(".verdict")
    expect(verdict).to_contain_text(re.compile(r"starts in November 2019.* worth [\d,]+ independent"))
    keep(page)
    page.get_by_role("button", name="Use it as the meeting's model").click()
    expect(page.get_by_role("button", name="This is the meeting's model")).to_be_disabled()

    open_tab(page, "Catch limits")
    pin(page, "Tenth")
    expect(page.locator(".advice-limits")).to_contain_text("Tenth")
    type_value(page, "rule.beta", "0,2")
    # CMP1 gives β × 863.2. OMP.3 gives 0.889 × 0.85 × 300 × (0.7 + 0.3 × 2000/1380) = 257.250.
    sardine = row(page, "Directed sardine TAC").locator("td")
    expect(sardine).to_have_text(["Directed sardine TAC", "86.320", "172.640"])
    page.locator(".advice-working select").select_option(label="“Tenth”")
    expect(page.get_by_text("Working under Tenth")).to_be_visible()
    expect(row(page, "Anchovy TAC")).to_contain_text("257.250")
    keep(page)

    open_tab(page, "Survey check")
    expect(page.get_by_text("so they are checked on 'om1'")).to_be_visible()
    expect(row(page, "863.2")).to_contain_text("inside")
    keep(page)
    open_tab(page, "Short term")
    expect(verdict).to_contain_text("From November 2019 (om1-2019)")
    keep(page)
    open_tab(page, "Replay")
    expect(verdict).to_contain_text("The stock doesn't respond")
    expect(row(page, "863.2")).to_contain_text("86.3")
    keep(page)

    open_tab(page, "Report")
    with page.expect_download() as waiting:
        page.get_by_role("button", name="Download the report").click()
    waiting.value.save_as(report := tmp_path / "report.html")
    assert read_meeting(report).observations.value(2019, "sardine_total") == 863.2

    open_tab(page, "Advice")
    open_tab(page, "Observations")
    type_cell(page, "2019 anchovy", "900")
    open_tab(page, "Update")
    expect(page.locator(".advice-standing")).to_contain_text("The table has changed since")

    page.goto(report.as_uri())
    limits = page.locator("table").filter(has_text="Limit (thousand t)").first
    expect(limits.locator("tr").filter(has_text="Directed sardine TAC")).to_contain_text(
        re.compile(r"86\.32\s*172\.64")
    )
    expect(page.get_by_role("heading", name="Result 3. Catch limits for 2020", exact=True)).to_be_visible()


def test_the_table_is_edited_in_place_and_bad_input_changes_nothing(page, server, tmp_path):
    open_page(page, server, "Observations")
    page.get_by_role("button", name="Add 2020").click()
    cell(page, "2020 sardine_total").click()
    for text in ("863,2", "", "", "1 943,86"):
        page.keyboard.type(text)
        page.keyboard.press("Tab")
    type_cell(page, "2020 sardine_tac", "90")
    type_cell(page, "2020 anchovy_tac", "450")
    expect(cell(page, "2020 anchovy")).to_have_value("1943.86")
    type_cell(page, "2020 sardine_total", "1,234")
    expect(page.locator(".refusal")).to_contain_text("could be 1.234 or 1234")
    paste(page, "year\tanchovy\n2020\t5\n2021\t-1")
    expect(page.locator(".advice-status")).to_contain_text(re.compile("row 3, column 'anchovy'.*Nothing has changed"))
    open_tab(page, "Catch limits")
    expect(row(page, "Directed sardine TAC")).to_contain_text("86.320")
    expect(page.get_by_text("hold text that isn't in the table")).to_be_visible()
    open_tab(page, "Update")
    page.get_by_role("button", name="Update", exact=True).click()
    expect(page.locator(".verdict.bad")).to_contain_text("no sardine_catch for 2016–2020")

    open_tab(page, "Observations")
    expect(cell(page, "2020 sardine_total")).to_have_value("1,234")
    type_cell(page, "2020 sardine_total", "363,2")
    expect(page.locator(".refusal")).to_have_count(0)
    cell(page, "2020 west_share").fill("0,4")
    page.wait_for_function("sessionStorage['omp-memory'].includes('0,4') && location.search.includes('meeting=')")
    let_finish(page)
    page.reload()
    expect(cell(page, "2020 sardine_total")).to_have_value("363.2")
    expect(cell(page, "2020 west_share")).to_have_value("0,4")
    cell(page, "2020 west_share").press("Enter")
    expect(cell(page, "2020 west_share")).to_have_value("0.4")
    page.get_by_role("button", name="Remove 2019").click()
    expect(cell(page, "2019 anchovy")).to_have_count(0)
    with page.expect_download() as waiting:
        page.get_by_role("button", name="Download", exact=True).click()
    waiting.value.save_as(file := tmp_path / "observations.csv")
    assert read_observations(file).row(2020) == {
        "sardine_total": 363.2,
        "anchovy": 1943.86,
        "west_share": 0.4,
        "sardine_tac": 90,
        "anchovy_tac": 450,
    }


def test_an_edited_file_can_be_chosen_again(page, server, tmp_path):
    open_page(page, server, "Observations")
    page.get_by_role("button", name="Replace the table").click()
    chooser, file = page.locator("input[type=file]"), tmp_path / "surveys.csv"
    for biomass in ("1", "2000"):
        file.write_text(f"year,anchovy\n2019,{biomass}\n")
        chooser.set_input_files(file)
        expect(cell(page, "2019 anchovy")).to_have_value(biomass)
        expect(chooser).to_have_value("")  # a browser reports no change while it still holds the same file
    expect(cell(page, "2015 anchovy")).to_have_count(0)
    chooser.set_input_files({"name": "<b>.csv", "mimeType": "text/csv", "buffer": b"year,anchovy\n2019,-1\n"})
    expect(page.locator(".advice-status")).to_contain_text("<b>.csv, row 2, column 'anchovy'")
    expect(cell(page, "2019 anchovy")).to_have_value("2000")


def test_the_survey_check_opens_on_the_public_series(page, server):
    open_page(page, server, "Survey check")
    expect(row(page, "90.767")).to_contain_text("outside, below")
    expect(row(page, "1777")).to_contain_text("176")


def test_the_sidebars_numbers_are_read_as_typed_or_refused(page, server):
    open_page(page, server, "Catch limits")
    expect(page.locator(".verdict")).to_contain_text("sardine_tac for 2019")
    enter(page, year=2017)
    type_value(page, "rule.beta", "a tenth")
    expect(page.locator(".refusal")).to_contain_text("Not used: 'a tenth' is not a number")
    type_value(page, "rule.beta", "0,2")
    page.locator(".advice-working select").select_option(index=1)
    expect(page.get_by_text("β = 0.2,")).to_be_visible()
    expect(page.locator(".refusal")).to_have_count(0)
    page.locator(".key-rule-beta input").press("ArrowUp")
    expect(page.get_by_text("β = 0.201,")).to_be_visible()


def test_short_term(page, server):
    open_dashboard(page, server.url)
    open_tab(page, "Advice")
    open_tab(page, "Short term")
    verdict = page.locator(".verdict")
    expect(verdict).to_contain_text(re.compile(r"6\.5 west, 7 south and 9\.5 bycatch .* ratio of 0\.(7[89]|8[0-6])"))
    expect(page.locator(".advice-explanation")).to_contain_text("the share of that growth which is kept")
    expect(row(page, "Directed sardine TAC")).to_contain_text("12.250")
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


def test_limits_after_a_missed_november_follow_the_fallback(page, server):
    address = "&rule.missed_survey.reduction=0.1&rule.interval=2&model.surveys.november_missed_years=2021,2024-2025"
    open_dashboard(page, server.url + QUICK + address)
    open_tab(page, "Advice")
    open_tab(page, "Catch limits")
    enter(page, year=2018)  # the bundled table has no November 2017, and TACs of 45.56 and 450 for that year
    expect(page.get_by_text("The table has no November survey for 2017")).to_be_visible()
    expect(row(page, "Directed sardine TAC")).to_contain_text("41.004")
    expect(row(page, "Anchovy TAC")).to_contain_text("405.000")
    page.locator(".advice-working select").select_option(index=1)
    expect(row(page, "Last year's final TAC is rolled over")).to_contain_text("45.56")
    enter(page, tac_age=1)
    expect(row(page, "Directed sardine TAC")).to_contain_text("45.560")
