"""A meeting, played in Chromium."""

import re

import pytest
from playwright.sync_api import expect

import omp
from omp.analysis.compare import compare, difference_text
from omp.cli import main
from omp.meeting.file import read_meeting
from omp.projection.loop import simulate
from omp.stats.table import STATISTICS, figure
from tests.browser import (
    Server,
    control,
    let_finish,
    open_dashboard,
    open_tab,
    shown_texts,
    tile,
    type_value,
    wait_until,
    watched_page,
)

pytestmark = pytest.mark.browser
THRESHOLD = "rule.preventative.threshold"
WEST = "Fleet: Always 70% west (OM-70)"
QUICK = "?rule.preventative.measure=scale-tac&sims=100&format=1"


def press(page, words):
    page.get_by_role("button", name=words, exact=True).click()


def pin(page, name):
    page.locator(".pin-name input").fill(name)
    press(page, "Pin")
    expect(page.locator(".pin-name input")).to_have_value("")


def field(page, key):
    return control(page, key).locator("input[type=text]")


def candidates(page):
    return page.locator(".scorecard tbody th button")


def click_point(page, point):
    """Click the middle of a numbered point or cell in the first plot that has it."""
    locate = """point => {
        for (const view of Bokeh.index.all_views()) {
            const data = view.model.type == "GlyphRenderer" && view.model.data_source.data, glyph = view.glyph
            const i = data?.point ? [...data.point].indexOf(point) : -1
            if (i >= 0 && (glyph.sx ?? glyph.sleft)) {
                const box = view.plot_view.canvas_view.el.getBoundingClientRect()
                const [x, y] = glyph.sx ? [glyph.sx[i], glyph.sy[i]]
                    : [(glyph.sleft[i] + glyph.sright[i]) / 2, (glyph.stop[i] + glyph.sbottom[i]) / 2]
                return x > 0 && y > 0 && [box.x + x, box.y + y]
            }
        }
    }"""
    page.wait_for_function(locate, arg=point)
    let_finish(page)  # the plot is still settling into its place when the point first appears
    page.mouse.click(*page.wait_for_function(locate, arg=point).json_value())


def test_a_question_is_answered_and_survives_a_killed_server(page, browser, tmp_path):
    """How much catch does a flag at 150 cost against one at 100, at equal risk, and if the fleet stays west?"""
    with Server(tmp_path / "home") as server:
        open_dashboard(page, server.url)
        page.get_by_text("Hold risk at").click()
        expect(field(page, "rule.beta")).to_be_disabled()
        pin(page, "Flag at 150")
        type_value(page, THRESHOLD, 100)
        pin(page, "Flag at <100>")
        expect(page.locator(".pinned")).to_contain_text("Flag at <100>")
        page.wait_for_function("Bokeh.documents[0].get_model_by_name('pinned:tac').data.median.length === 2")
        expect(tile(page, "risk_sardine")).to_contain_text("0.200")

        open_tab(page, "Decide")
        page.get_by_role("button", name="Flag at <100>").click()
        press(page, "Make it the baseline")
        page.get_by_text("Differences from the baseline").click()
        catch = page.locator(".scorecard tbody td:nth-of-type(3)")
        expect(page.locator(".score-key")).to_contain_text("Against the baseline")
        expect(page.locator(".scorecard tbody tr").last).to_contain_text(re.compile(r"baseline.*0\.200"))
        answer = shown_texts(catch)

        open_tab(page, "Models")
        page.locator(".new-test select").select_option(label=WEST)
        press(page, "Add the test")
        open_tab(page, "Scorecard")
        page.get_by_text("Differences from the baseline").click()
        page.locator(".scorecard").get_by_role("button", name="West sardine risk").click()
        expect(page.locator(".scorecard thead")).to_contain_text("OM-70")
        if_west = shown_texts(catch)
        press(page, "Keep for the report")

        open_tab(page, "Meeting")
        page.locator(".meeting-notes textarea").fill("Agreed to ask industry.")
        with page.expect_download() as download:
            press(page, "Save to a file")
        saved = read_meeting(download.value.path())
        assert (saved.notes, len(saved.exhibits)) == ("Agreed to ask industry.", 2)
        assert [candidate.get(THRESHOLD) for candidate in saved.candidates] == [150, 100]
        difference = compare(saved.candidates, saved.baseline).difference(0, "catch_total")
        assert difference_text(STATISTICS["catch_total"], difference) in answer[0]
        for candidate, cell in zip(saved.candidates, if_west, strict=True):
            results = simulate(candidate.changed({"model.fleet.behaviour": "om-70"}))
            assert cell.startswith(f"✗ {figure(results, 'risk_sardine'):.3f} ± ")

        wait_until(
            lambda: any("ask industry." in file.read_text("utf-8") for file in server.home.glob("meetings/[!.]*"))
        )
        assert not page.problems
        assert "Traceback" not in server.kill()
        expect(page.locator(".connection-lost")).to_be_visible()
        with page.expect_event("load", timeout=180_000):
            server.start()
        expect(field(page, THRESHOLD)).to_have_value("100")
        page.problems.clear()  # the lost connection
        expect(page.locator(".hold-risk input")).to_be_checked()
        expect(page.locator(".meeting-notes textarea")).to_have_value("Agreed to ask industry.")
        open_tab(page, "Scorecard")
        page.get_by_text("Differences from the baseline").click()
        expect(catch).to_have_text(answer, use_inner_text=True)

        # A tab opened afresh has none of it until it recovers a copy, and changing that copy leaves the first alone.
        other = watched_page(browser)
        open_dashboard(other, server.url)
        open_tab(other, "Decide")
        expect(other.get_by_text("No candidates yet")).to_be_visible()
        open_tab(other, "Meeting")
        press(other, "Recover")
        open_tab(other, "Scorecard")
        other.get_by_role("button", name="Flag at 150").click()
        press(other, "Remove")
        expect(candidates(other)).to_have_count(1)
        let_finish(other)
        other.context.close()
        page.reload()
        open_tab(page, "Decide")
        expect(candidates(page)).to_have_count(2)
        page.goto("about:blank")  # before its server goes


def test_damaged_addresses_and_files_change_nothing(page, server, tmp_path):
    open_dashboard(page, server.url + QUICK)
    pin(page, "Mine")
    page.wait_for_url(re.compile("meeting="))
    address, private = page.url, tmp_path / "private.nc"
    private.write_text("top secret")
    alert = page.get_by_role("alert")
    for damaged, words in (
        (address[:-12], "cut short"),
        (address + "&rule.beta=<img src=x>", "rule.beta must be a number from 0 to 1, not '<img src=x>'"),
        (address + f"&model.base={private}", "hasn't been brought in"),
    ):
        let_finish(page)
        open_dashboard(page, damaged)
        expect(alert).to_contain_text(words)
        expect(page.locator(".pinned")).to_contain_text("Mine")
        expect(field(page, "rule.beta")).to_have_value("0.144")

    open_tab(page, "Decide")
    open_tab(page, "Meeting")
    with page.expect_download() as download:
        press(page, "Save to a file")
    text = download.value.path().read_bytes()

    def upload(content):
        chooser = page.locator(".meeting-file input")
        expect(chooser).to_have_value("")  # the server empties it after each file, which would drop the next one
        chooser.set_input_files({"name": "m.json", "mimeType": "", "buffer": content})

    upload(text[:900])
    expect(alert).to_contain_text(re.compile("m.json: is damaged.*line.*Nothing has changed"))
    upload(text.replace(b'"Mine"', b'"Theirs"'))
    expect(alert).to_be_hidden()
    open_tab(page, "Scorecard")
    expect(candidates(page)).to_contain_text(["Theirs"])
    open_tab(page, "Meeting")
    press(page, "↶ Undo")
    open_tab(page, "Scorecard")
    expect(candidates(page)).to_contain_text(["Mine"])
    candidates(page).click()
    expect(page.locator(".candidate-bar input")).to_have_value("Mine")
    page.locator(".candidate-bar input").fill("Ours")
    page.keyboard.press("Enter")
    expect(candidates(page)).to_contain_text(["Ours"])


def test_trade_offs_load_their_points_and_can_be_cancelled(page, server, tmp_path):
    open_dashboard(page, server.url + QUICK)
    open_tab(page, "Trade-offs")
    page.locator(".first-points input").fill("5000")
    press(page, "Run")
    type_value(page, THRESHOLD, 120)
    page.wait_for_url(re.compile("threshold=120"))  # the controls work while the job runs
    press(page, "Cancel")
    expect(page.get_by_role("button", name="Cancel")).to_be_hidden()

    page.locator(".first-points input").fill("5")
    press(page, "Run")
    click_point(page, 3)
    expect(field(page, "rule.beta")).to_have_value("0.3")

    open_tab(page, "Sardine and anchovy")
    press(page, "Find the curve")
    expect(page.get_by_text("The corner, at β")).to_be_visible()
    click_point(page, 0)
    page.wait_for_url(re.compile(r"rule\.alpha=0\.0&"))

    axes = ["--vary", "rule.beta=0.1:0.2:3", "--vary", f"{THRESHOLD}=50:250:3", "--vary", "rule.alpha=0.5,1"]
    assert (
        main(["sweep", "red-flag-150", "--sims", "20", "--workers", "1", *axes, "-o", str(tmp_path / "grid.nc")]) == 0
    )
    open_tab(page, "From a sweep")
    page.locator(".sweep-file input").set_input_files(tmp_path / "grid.nc")
    expect(page.get_by_text("rule.alpha = 0.5")).to_be_visible()
    click_point(page, 5)
    expect(field(page, "rule.beta")).to_have_value("0.15")
    expect(field(page, THRESHOLD)).to_have_value("250")


def test_tuning_and_futures(page, server):
    open_dashboard(page, server.url + QUICK)
    pin(page, "$$x$$ {a}")
    open_tab(page, "Decide")
    open_tab(page, "Tune")
    page.locator(".tune-target input").fill("0.99")
    press(page, "Find it")
    expect(page.locator(".tune-answer")).to_contain_text("can't be reached")
    wanted = omp.Scenario().changed({"rule.preventative.measure": "scale-tac", "sims": 100, "rule.beta": 0.25})
    page.locator(".tune-target input").fill(str(figure(simulate(wanted), "risk_sardine")))
    press(page, "Find it")
    expect(field(page, "rule.beta")).to_have_value(re.compile(r"0\.2[3-6]"))

    open_tab(page, "Futures")
    expect(page.locator(".compared")).to_contain_text(re.compile(r"\$\$x\$\$ \{a\}.*Current"))
    open_tab(page, "One future")
    expect(page.locator(".story")).to_contain_text("Preventative red flag")
    page.locator(".future-number input").fill("7")
    page.keyboard.press("Enter")
    expect(page.locator(".exhibit-title")).to_contain_text("Simulation 7 of")
