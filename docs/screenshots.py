"""Follow the tutorial in Chromium, and save the manual's pictures on the way. Run it with ``make screenshots``."""

import io
import re
import tempfile
from pathlib import Path

from PIL import Image
from playwright.sync_api import Page, expect, sync_playwright

from tests.browser import Server, launch, let_finish, open_dashboard, open_tab, watched_page

TITLE = "Does a red flag pay?"
CANDIDATES = {
    "No flag": "CMP1, at least 40% west (baseline)",
    "Flag at 100": "Red flag at 100 000 t",
    "Flag at 150": "Red flag at 150 000 t",
}
"""The preset that each is pinned from."""


def follow_tutorial(page: Page, url: str, folder: Path) -> None:
    """Do what docs/tutorial.md says, finding each control by the words that it gives."""
    open_dashboard(page, url)
    _picture(page, folder / "dashboard.png")

    for name, preset in CANDIDATES.items():
        page.get_by_label("Start from a preset").select_option(label=preset)
        let_finish(page)
        name_field = page.get_by_placeholder("Name this candidate")
        name_field.fill(name)
        _press(page, "Pin")
        expect(name_field).to_have_value("")

    open_tab(page, "Decide")
    open_tab(page, "Models")
    page.get_by_label("Use ready models").select_option(label="The red-flag paper's four fleets")
    expect(page.locator(".listed-model")).to_have_count(4)
    open_tab(page, "Scorecard")
    expect(page.get_by_text("Misses a limit")).to_be_visible()
    _picture(page, folder / "scorecard.png")

    _press(page, "Tune all to 0.2")
    expect(page.locator(".scorecard")).to_contain_text("Current sliders")
    page.get_by_text("Differences from the baseline", exact=True).click()
    expect(page.locator(".scorecard")).to_contain_text("worse")
    _picture(page, folder / "tutorial-equal-risk.png")
    _keep(page)

    open_tab(page, "Ask a question")
    expect(page.locator(".finding")).to_contain_text("TAC is below 20 thousand t at least once")
    _picture(page, folder / "tutorial-question.png")
    _keep(page)

    open_tab(page, "Report")
    page.get_by_label("Title", exact=True).fill(TITLE)
    expect(page.frame_locator(".report-preview iframe").locator("h1")).to_have_text(TITLE)
    with page.expect_download() as download:
        _press(page, "Download the report")
    with tempfile.TemporaryDirectory() as downloads:
        report = Path(downloads, "report.html")
        download.value.save_as(report)
        page.set_viewport_size({"width": 900, "height": 1100})
        page.goto(report.as_uri())
        expect(page.get_by_role("heading", name=TITLE)).to_be_visible()
        expect(page.locator("#sentences")).to_contain_text("All three candidates meet every limit on these futures")
        page.wait_for_function("window.Bokeh?.documents.length && Bokeh.documents.every(each => each.is_idle)")
        _picture(page, folder / "tutorial-report.png")


def _press(page: Page, words: str) -> None:
    page.get_by_role("button", name=words, exact=True).click()


def _keep(page: Page) -> None:
    _press(page, "Keep for the report")
    expect(page.get_by_role("button", name=re.compile("^Kept"))).to_be_visible()


def _picture(page: Page, file: Path) -> None:
    """Save the page once it is still. A palette of 256 colours keeps the file small."""
    page.mouse.move(0, 0)
    let_finish(page)
    image = Image.open(io.BytesIO(page.screenshot())).convert("RGB")
    image.quantize(256, dither=Image.Dither.NONE).save(file, optimize=True)


if __name__ == "__main__":
    expect.set_options(timeout=60_000)
    with tempfile.TemporaryDirectory() as home, Server(home) as server, sync_playwright() as playwright:
        follow_tutorial(watched_page(launch(playwright)), server.url, Path(__file__).parent)
