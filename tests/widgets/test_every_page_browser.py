"""Every page that the tabs lead to can be read by everyone, and is whole. A new page is found by itself."""

import re

import pytest

from tests.browser import let_finish, open_dashboard
from tests.widgets.crowded import QUICK, eight_candidates, open_meeting, paste_recent_years, tour, use_an_updated_model
from tests.widgets.looks import clipped, serious_faults

pytestmark = pytest.mark.browser
LAPTOP, PROJECTOR = {"width": 1366, "height": 768}, {"width": 1920, "height": 1080}
ONE_LINE = 24  # pixels


def faults_of_the_reading_line(page):
    lines = page.locator(".how-to-read:visible")
    if not lines.count():
        return ["Its View has no `how_to_read`."]
    return ["Its `how_to_read` takes more than a line."] if lines.last.bounding_box()["height"] > ONE_LINE else []


def clipped_at_either_size(page):
    found = clipped(page)
    page.set_viewport_size(PROJECTOR)
    let_finish(page, milliseconds=200)
    found += [f"on a projector, {fault}" for fault in clipped(page)]
    page.set_viewport_size(LAPTOP)
    return found


def test_the_checks_see_inside_bokehs_shadow_roots(page, server):
    open_dashboard(page, server.url + QUICK)
    let_finish(page)
    page.get_by_role("slider").first.evaluate("handle => handle.removeAttribute('aria-label')")
    page.locator("h1").evaluate("title => title.style = 'width: 20px; overflow: hidden'")
    page.get_by_text("What managers choose").evaluate("words => words.style = 'position: relative; top: 24px'")
    page.evaluate("""() => {
        const chart = [...Bokeh.index.all_views()].find((view) => view.frame && view.model.toolbar).model
        chart.title.setv({text: "Unbreakable".repeat(9)}, {sync: false})
        chart.left[0].setv({axis_label: "Far too long ".repeat(9)}, {sync: false})
    }""")
    assert {"title cut off", "label cut off"} <= {fault.partition(":")[0] for fault in clipped(page)}
    assert any(fault.startswith("aria-input-field-name") for fault in serious_faults(page))
    assert "cut off: OMP Explorer" in clipped(page)
    assert any(fault.startswith("overlap") and "What managers choose" in fault for fault in clipped(page))


def test_the_sidebar_with_every_fold_open(page, server):
    open_dashboard(page, server.url + QUICK + "&rule.penalty.enabled=true&rule.preventative.measure=scale-tac")
    closed = page.get_by_role("complementary").get_by_role("button", name=re.compile("^▸"))
    for words in closed.all_inner_texts():
        page.get_by_role("button", name=words, exact=True).click()
        let_finish(page, milliseconds=400)  # all at once, they ask for more style sheets than Chromium queues
    closed.first.wait_for(state="hidden")
    let_finish(page)
    assert serious_faults(page) == []
    assert page.title() == "OMP Explorer"


def test_every_page_with_eight_long_names_on_an_updated_model(page, server):
    open_dashboard(page, server.url + QUICK)
    open_meeting(page, eight_candidates(terms=""))
    use_an_updated_model(page)
    sidebar = page.get_by_role("complementary").element_handle()  # the same on every page, so checked once
    assert serious_faults(page) == []
    faults = {
        title: faults_of_the_reading_line(page) + serious_faults(page, but=sidebar) + clipped_at_either_size(page)
        for title in tour(page)
    }
    assert {"Explore / Overview", "Trade-offs / Search", "Advice / Replay"} <= set(faults)
    assert {title: found for title, found in faults.items() if found} == {}


def test_every_page_with_omp_14(page, server):
    open_dashboard(page, server.url + QUICK)
    open_meeting(page, eight_candidates("omp-14", terms=""))
    paste_recent_years(page)
    faults = {title: clipped_at_either_size(page) for title in tour(page)}
    assert {title: found for title, found in faults.items() if found} == {}
