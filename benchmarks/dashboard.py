"""How soon the dashboard paints, against a Panel page with no charts."""

import tempfile
import time
from collections.abc import Iterator
from statistics import median
from typing import Any

from playwright.sync_api import sync_playwright

from benchmarks.projection import Figure
from tests.browser import Server, control, launch

PAGES = {"app": "app.py", "bare_page": "benchmarks/bare_page.py"}

# From a key press to the second frame after the new figures arrive. The charts come in the same message.
_REPAINT = """async handle => {
  const frame = () => new Promise(requestAnimationFrame)
  const models = [...Bokeh.documents[0].all_models]
  const pane = models.find(model => typeof model.text == "string" && model.text.includes("&quot;tile"))
  const fan = Bokeh.documents[0].get_model_by_name("fan:tac")
  const [text, data, started] = [pane.text, fan?.data.median, performance.now()]
  handle.dispatchEvent(new KeyboardEvent("keydown", {key: "ArrowRight", bubbles: true}))
  while (pane.text == text || (fan && fan.data.median === data)) {
    if (performance.now() - started > 30000) throw Error("Nothing was redrawn.")
    await frame()
  }
  await frame(); await frame()
  return performance.now() - started
}"""


def _measure(browser: Any, name: str) -> tuple[float, float]:
    """Seconds from starting the server to the first full paint, and the median from slider to repaint."""
    page = browser.new_context(viewport={"width": 1366, "height": 768}).new_page()
    started = time.perf_counter()
    with (
        tempfile.TemporaryDirectory() as home,
        Server(home, ("panel", "serve", PAGES[name], "--address", "127.0.0.1"), name) as server,
    ):
        page.goto(server.url.replace("127.0.0.1", "localhost"))
        page.wait_for_function("window.Bokeh?.documents[0]?.is_idle")
        page.evaluate("new Promise(done => requestAnimationFrame(() => requestAnimationFrame(done)))")
        cold = time.perf_counter() - started
        times = []
        for _ in range(15):
            page.wait_for_timeout(700)
            times.append(control(page, "rule.beta").locator(".noUi-handle").evaluate(_REPAINT) / 1000)
        page.context.close()
    return cold, median(times)


def figures() -> Iterator[Figure]:
    """What is measured, what was reached and the target."""
    with sync_playwright() as playwright:
        browser = launch(playwright)
        rounds = [[_measure(browser, name) for name in PAGES] for _ in range(3)]
    for index, what, target in ((1, "Slider to repaint", "3×"), (0, "First full paint from a cold start", "2×")):
        own, bare = (median(timings[page][index] for timings in rounds) for page in (0, 1))
        yield f"{what}, against a page with no charts", f"{own / bare:.1f}× ({own:.2f} s, {bare:.2f} s)", target
