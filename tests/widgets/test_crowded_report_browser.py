"""A report of eight long-named candidates with a slider: on paper, on a phone, and to a screen reader."""

import re

import pytest

import omp
from omp.reporting.slider_grid import plan_sliders
from omp_widgets.report import build_report
from tests.reporting.crowded_meeting import CANDIDATES, crowded_meeting
from tests.widgets.looks import serious_faults
from tests.widgets.test_report_browser import ask, opened_offline

pytestmark = pytest.mark.browser

SIMS = 100
A4_TEXT_HEIGHT = (297 - 16 - 18) / 25.4 * 96  # CSS pixels between the margins


@pytest.fixture(scope="module")
def drawn(browser, tmp_path_factory):
    meeting, file = crowded_meeting(SIMS), tmp_path_factory.mktemp("crowded") / "report.html"
    file.write_text(build_report(meeting, plan_sliders(meeting, ["rule.beta=0.1,0.2"])).html, "utf-8")
    page = opened_offline(browser, file)
    yield page
    page.context.close()


@pytest.fixture
def paper(drawn):
    yield drawn
    drawn.evaluate("document.getElementById('appendix').open = false")
    drawn.set_viewport_size({"width": 1366, "height": 768})
    assert not drawn.problems


def sheets(page):
    return len(re.findall(rb"/MediaBox", page.pdf(prefer_css_page_size=True)))


def test_it_prints_on_eight_sheets_and_the_appendix_only_on_request(paper):
    usual = sheets(paper)
    assert 4 <= usual <= 8
    paper.locator("#appendix > summary").press("Enter")
    assert sheets(paper) > usual + 4


def test_the_findings_scorecard_chart_and_caveats_fit_the_first_sheet(paper):
    top = paper.locator("header").bounding_box()["y"]
    for part in ("#sentences", ".scorecard", "#figure-1", "#warnings"):
        box = paper.locator(part).bounding_box()
        assert box["y"] + box["height"] - top <= A4_TEXT_HEIGHT, part
    assert paper.locator(".scorecard tbody th .value").all_text_contents() == list(CANDIDATES)


def test_each_candidate_has_a_small_chart_that_follows_the_slider(paper):
    series = paper.locator("#sliders .series").last
    assert series.locator(".multiple p").all_inner_texts() == list(CANDIDATES)
    plots = [plot.get_attribute("id") for plot in series.locator(".plot").all()]
    assert len({ask(paper, plot, "plot.y_range.end") for plot in plots}) == 1
    paper.locator(".sliders input").press("End")
    result = omp.project(omp.load("red-flag-150").changed({"sims": SIMS, "rule.beta": 0.2}))
    medians = ask(paper, plots[1], "plot.renderers.at(-1).data_source.data.y")
    assert medians == pytest.approx(result.tac.median("sim").values, abs=0.051)


def test_charts_have_words_and_axe_finds_nothing_serious(paper):
    labels = paper.eval_on_selector_all(".plot", "plots => plots.map(plot => plot.ariaLabel)")
    assert all(" against " in label or "Poor recruitment" in label for label in labels)
    assert all(name in labels[0] for name in CANDIDATES)
    paper.locator("#appendix > summary").click()
    assert serious_faults(paper) == []


def test_a_term_on_page_one_leads_to_its_meaning(paper):
    paper.locator("#findings a.term", has_text="Monte Carlo error").press("Enter")
    assert "simulating only so many futures" in paper.evaluate("document.activeElement.textContent")


def test_a_phone_needs_no_scrolling_sideways(paper):
    paper.set_viewport_size({"width": 360, "height": 740})
    paper.locator("#appendix > summary").click()
    paper.wait_for_function("document.documentElement.scrollWidth <= 360")
    assert paper.locator(".scorecard .rows").evaluate("rows => rows.scrollWidth <= rows.clientWidth")
    assert paper.locator(".scorecard td").first.evaluate("cell => parseFloat(getComputedStyle(cell).fontSize)") >= 13
    assert ask(paper, "plot-1-1", "plot.width") <= 360
    assert serious_faults(paper) == []
