"""The server's memory over a long meeting: 50 page loads, with 40 slider changes on each."""

import tempfile
import time
from collections.abc import Iterator

import psutil
from playwright.sync_api import sync_playwright

from benchmarks.projection import Figure
from tests.browser import Server, launch, open_dashboard, open_tab, watched_page

LOADS, CHANGES = 50, 40
_EXPIRY = 110  # seconds within which Bokeh drops a closed page

# Each change waits for its own result, so that none is dropped as stale.
_MOVE = """async count => {
  const models = [...Bokeh.documents[0].all_models]
  const slider = models.find(model => model.type.endsWith("Slider") && model.end == 0.4 && model.value == 0.167)
  const fan = Bokeh.documents[0].get_model_by_name("fan:tac")
  for (let step = 0; step < count; step++) {
    const [before, started] = [fan.data.median, performance.now()]
    slider.value = 0.05 + 0.005 * step
    while (fan.data.median === before) {
      if (performance.now() - started > 30000) throw Error("Nothing was redrawn.")
      await new Promise(done => setTimeout(done, 5))
    }
  }
}"""


def figures() -> Iterator[Figure]:
    """What is measured, what was reached and the target."""
    sizes = []
    with sync_playwright() as playwright, tempfile.TemporaryDirectory() as home, Server(home) as server:
        browser, process = launch(playwright), psutil.Process(server.process.pid)
        for load in range(LOADS):
            page = watched_page(browser)
            open_dashboard(page, server.url)
            page.evaluate(_MOVE, CHANGES)
            open_tab(page, "Biomass")
            page.wait_for_function("Bokeh.documents[0].get_model_by_name('fan:biomass_total')")
            page.context.close()
            if load % 10 == 9:
                time.sleep(_EXPIRY)
                sizes.append(f"{process.memory_info().rss / 1e6:.0f}")
    yield (
        f"Server memory in MB, after each ten page loads and {10 * CHANGES} slider changes",
        ", ".join(sizes),
        "levels off",
    )
