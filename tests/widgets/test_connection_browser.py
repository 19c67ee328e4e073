"""A page that loses its server, and a server that is shared."""

import re
import urllib.request

import psutil
import pytest
from playwright.sync_api import expect

from tests.browser import Server, control, open_dashboard, open_tab, type_value, wait_until, watched_page

pytestmark = pytest.mark.browser
QUICK = "?rule.beta=0.12&sims=100&format=1"
SHARE = ("omp", "serve", "--no-browser", "--share", "--password", "sardinops")
# A rule that says when a projection has reached it, and goes no further until it is let go.
GATED_RULE = """
import time
from pathlib import Path

from omp.rules.registry import rule_class


class Gated(rule_class("cmp1")):
    key = "gated"
    title = "Gated"

    def tac(self, *arguments, **options):
        Path(__file__).with_name("reached").touch()
        while not Path(__file__).with_name("go").exists():
            time.sleep(0.05)
        return super().tac(*arguments, **options)
"""


def enter(field, text):
    field.fill(text)
    field.press("Enter")


def beta(page):
    return control(page, "rule.beta").locator("input")


def expect_lost(page):
    expect(page.locator(".connection-lost")).to_be_visible()
    expect(page.locator("body > div").first).to_have_css("filter", "grayscale(1)")
    assert not beta(page).evaluate("input => { input.focus(); return input.matches(':focus') }")


def log_in(page, *words):
    for word in words:
        expect(page.locator(".tile")).to_have_count(0)
        page.get_by_label("password").fill(word)
        with page.expect_event("load"):
            page.get_by_role("button", name="Open").click()


def test_a_closed_socket_brings_back_every_form(page, server):
    page.add_init_script(
        "window.WebSocket = class extends WebSocket { constructor(...a) { super(...a); window.line = this } }"
    )
    open_dashboard(page, server.url + QUICK)
    page.locator(".pin-name input").fill("Half typed")
    open_tab(page, "Trade-offs")
    page.locator(".second-key select").select_option(index=1)
    enter(page.locator(".second-points input"), "4")
    open_tab(page, "Decide")
    open_tab(page, "Ask a question")
    page.locator(".ask-span select").select_option(label="in the years from")
    expect(page.locator(".ask-last input")).to_have_value("2021")
    enter(page.locator(".ask-last input"), "2024")
    enter(page.locator(".ask-level input"), "2,5")
    open_tab(page, "Advice")
    enter(page.locator('input[name="2019 sardine_total"]'), "363,2")
    open_tab(page, "Short term")
    cells = page.locator(".advice-options input")
    expect(page.locator(".verdict")).to_contain_text("bycatch")
    count = cells.count() + 3
    page.get_by_role("button", name="Add a row").click()
    expect(cells).to_have_count(count)
    enter(cells.last, "1,234")
    refusal = page.locator(".refusal")
    expect(refusal).to_contain_text("could be 1.234 or 1234")
    assert refusal.evaluate("words => words.scrollHeight") <= 42  # three lines
    page.wait_for_function("sessionStorage['omp-memory'].includes('1,234')")

    with page.expect_event("load"):
        page.evaluate("line.close()")
    expect(cells).to_have_count(count)
    expect(cells.last).to_have_value("1,234")
    expect(page.locator(".verdict.bad")).to_contain_text("could be 1.234 or 1234")
    expect(page.locator(".pin-name input")).to_have_value("Half typed")
    expect(beta(page)).to_have_value("0.12")
    open_tab(page, "Observations")
    expect(page.locator('input[name="2019 sardine_total"]')).to_have_value(re.compile("363[.,]2"))
    open_tab(page, "Decide")
    expect(page.locator(".finding")).to_contain_text("below 2.5 thousand t at least once in 2019–2024")
    open_tab(page, "Trade-offs")
    expect(page.locator(".second-points input")).to_be_visible()
    expect(page.locator(".second-points input")).to_have_value("4")


def test_a_silent_server_is_noticed_and_a_meeting_that_cannot_be_saved_outlives_it(page, tmp_path):
    (tmp_path / "home").write_text("a file in the way")
    with Server(tmp_path / "home") as server:
        open_dashboard(page, server.url + QUICK)
        enter(page.locator(".pin-name input"), "Mine")
        expect(page.locator(".standing")).to_contain_text("isn't being autosaved")
        process = psutil.Process(server.process.pid)
        process.suspend()
        expect_lost(page)
        process.resume()
        expect(page.locator(".connection-lost")).to_be_hidden()
        type_value(page, "rule.beta", "0,2")
        page.wait_for_url(re.compile(r"beta=0\.2&"))
        open_tab(page, "Decide")
        open_tab(page, "Meeting")
        expect(page.locator(".autosave-state")).to_contain_text("isn't saved")
        expect(page.locator(".standing")).to_contain_text("isn't being autosaved")
        page.wait_for_function(r"""/beta\W+0\.2\b/.test(sessionStorage["omp-memory"].split("entries")[1])""")

        assert "Traceback" not in server.kill()
        expect_lost(page)
        (tmp_path / "home").unlink()
        with page.expect_event("load", timeout=180_000):
            server.start()
        expect(page.locator(".autosave-state")).to_contain_text("is saved")
        expect(page.locator(".standing")).to_be_hidden()
        expect(beta(page)).to_have_value("0.2")
        open_tab(page, "Scorecard")
        expect(page.locator('.scorecard [data-candidate="Mine"]')).to_be_visible()
        page.goto("about:blank")


def test_one_visitors_first_projection_holds_up_nobody_else(page, tmp_path):
    (tmp_path / "gated.py").write_text(GATED_RULE)
    with Server(tmp_path / "home", ("omp", "serve", "--no-browser", "--rules", str(tmp_path / "gated.py"))) as server:
        urllib.request.urlopen(server.url + "?rule.kind=gated&format=1", timeout=60).close()
        wait_until((tmp_path / "reached").exists)
        open_dashboard(page, server.url + QUICK)
        type_value(page, "rule.beta", "0,2")
        page.wait_for_url(re.compile(r"beta=0\.2&"))
        page.goto("about:blank")


def test_a_shared_dashboard(page, browser, tmp_path):
    from omp.model.files.finding import load_model
    from omp.model.files.netcdf import write_model

    write_model(load_model("single-stock"), tmp_path / "mine.nc", 20)
    with Server(tmp_path / "private home", SHARE) as server:
        wait_until(lambda: "For the room:" in server.printed())
        assert f"http://localhost:{server.port}/" in server.printed()
        assert "0.0.0.0" not in server.printed()

        host = watched_page(browser)
        host.goto(f"http://localhost:{server.port}/{QUICK}")
        log_in(host, "sardinops")
        enter(host.locator(".pin-name input"), "The host's secret")
        host.wait_for_url(re.compile("meeting="))
        open_tab(host, "Decide")
        open_tab(host, "Meeting")
        expect(host.locator(".autosaves select")).to_contain_text("The host's secret")
        host.context.close()

        received = []
        page.on("websocket", lambda line: line.on("framereceived", lambda frame: received.append(str(frame))))
        page.goto(server.url + QUICK)  # not by the name localhost, and so as a visitor
        log_in(page, "anchovy", "sardines", "sardinops")
        expect(beta(page)).to_have_value("0.12")
        open_tab(page, "Model")
        open_tab(page, "Your own draws")
        page.locator(".upload-draws input").set_input_files(tmp_path / "mine.nc")
        page.get_by_role("button", name="Use this model").click()
        page.wait_for_url(re.compile("mine.nc"))
        enter(page.locator(".pin-name input"), "Ours")
        page.wait_for_url(re.compile("meeting="))
        open_tab(page, "Decide")
        open_tab(page, "Meeting")
        expect(page.get_by_text("the host can recover")).to_be_visible()

        assert "Traceback" not in server.kill()
        expect_lost(page)
        with page.expect_event("load", timeout=180_000):
            server.start()
        with page.expect_download() as download:
            page.get_by_role("button", name="Save to a file").click()
        saved = download.value.path().read_text("utf-8")
        assert "Ours" in saved
        expect(control(page, "model.base").locator("option:checked")).to_have_text("mine.nc")
        seen = " ".join([page.url, saved, *received])
        assert "mine.nc" in seen
        assert tmp_path.name not in seen
        assert "host's secret" not in seen
        page.goto("about:blank")
