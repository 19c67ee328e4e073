"""A shared dashboard on an emulated phone and tablet."""

import pytest
from playwright.sync_api import expect

from tests.browser import Server, control, let_finish, watched_page
from tests.widgets.crowded import LONG_NAMES, QUICK, eight_candidates, open_meeting
from tests.widgets.looks import clipped, serious_faults

pytestmark = pytest.mark.browser
SHARE = ("omp", "serve", "--no-browser", "--share", "--password", "sardinops")
SCREENS = {"phone": (390, 844), "phone on its side": (844, 390), "tablet": (820, 1180)}
FINGER = 40  # pixels


@pytest.fixture(scope="module")
def shared_server(tmp_path_factory):
    with Server(tmp_path_factory.mktemp("home"), SHARE) as running:
        yield running


@pytest.fixture(scope="module", params=SCREENS)
def device(request, browser, shared_server):
    page = watched_page(browser, *SCREENS[request.param], touch=True)
    page.goto(shared_server.url + QUICK)
    assert serious_faults(page) == clipped(page) == []
    page.get_by_label("password").fill("sardinops")
    page.get_by_role("button", name="Open").tap()
    page.locator(".tile").first.wait_for()
    let_finish(page)
    assert page.evaluate("innerWidth") == SCREENS[request.param][0]  # and not a desktop's page made small
    yield page
    problems = list(page.problems)
    page.context.close()
    assert not problems


def test_a_slider_and_its_result_are_in_sight_together(device):
    slider, risk = control(device, "rule.beta").locator(".noUi-target"), device.locator(".tile .figure").first
    expect(slider).to_be_hidden()
    device.get_by_role("button", name="▸ Settings").tap()
    before = risk.inner_text()
    slider.tap(position={"x": 5, "y": 4})
    expect(risk).not_to_have_text(before, use_inner_text=True)
    for part in (slider, risk):
        expect(part).to_be_in_viewport(ratio=0.99)
    for target in (device.get_by_role("tab").first, control(device, "rule.beta").locator("input")):
        assert target.bounding_box()["height"] >= FINGER
    device.get_by_role("button", name="▾ Settings").tap()
    expect(slider).to_be_hidden()


def test_the_scorecard_of_eight_can_be_read_and_touched(device):
    open_meeting(device, eight_candidates())
    let_finish(device)
    assert clipped(device) == []
    device.locator(".how-to-read .term").first.tap()
    expect(device.locator(".meaning:popover-open")).to_be_in_viewport(ratio=1)
    device.locator(".scorecard").get_by_role("button", name=LONG_NAMES[-1]).tap()
    expect(device.locator(".candidate-bar input")).to_have_value(LONG_NAMES[-1])


def test_explore_is_whole(device):
    device.get_by_role("tab", name="Explore").tap()
    device.locator(".tile").first.wait_for()
    let_finish(device)
    assert clipped(device) == []
    assert serious_faults(device) == []
