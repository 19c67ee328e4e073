"""How soon the dashboard paints, against a Panel page with no charts."""

import os
import tempfile
import time
from collections.abc import Iterator
from dataclasses import dataclass
from statistics import median
from typing import Any
from unittest.mock import patch

import psutil
from playwright.sync_api import sync_playwright

from benchmarks.projection import Figure
from omp.meeting.autosaves import new_token, write_autosave
from omp.meeting.links import Link, link_query
from omp.meeting.meeting import Meeting
from omp.meeting.terms import WeightedModel
from omp.scenario.loading import load
from tests.browser import Server, control, launch, let_finish, open_tab

ROUNDS, PRESSES = 3, 15
PINNED = ("cmp1-40", "cmp1-50", "cmp1-60", "cmp1-70", "red-flag-150", "red-flag-100", "both-flags-150", "two-area")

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

# The same, until the scorecard's live row has its new figures.
_LIVE_ROW = ".scorecard .clickable:not(.waiting) tr.live"
_RESCORE = """async handle => {
  const frame = () => new Promise(requestAnimationFrame)
  const card = [...Bokeh.index.all_views()].find(view => view.model.css_classes?.includes?.("scorecard"))
  const below = root => [...(root.shadowRoot ?? root).querySelectorAll("*")]
    .flatMap(part => [part, ...(part.shadowRoot ? below(part) : [])])
  const box = below(card.el).find(part => part.matches(".clickable"))
  const figures = () => [...box.querySelectorAll("tr.live td")].map(cell => cell.textContent).join()
  const [before, started] = [figures(), performance.now()]
  handle.dispatchEvent(new KeyboardEvent("keydown", {key: "ArrowRight", bubbles: true}))
  while (figures() == before || box.matches(".waiting")) {
    if (performance.now() - started > 30000) throw Error("Nothing was scored.")
    await frame()
  }
  await frame(); await frame()
  return performance.now() - started
}"""


@dataclass(frozen=True)
class Timing:
    """Seconds from starting the server to the first full paint, and the median from slider to repaint."""

    cold: float
    repaint: float
    megabytes: float
    """The most memory that the server and its workers held after a repaint."""


def _eight_pinned() -> Meeting:
    meeting = Meeting(load("red-flag-150").changed({"rule.beta": 0.14}))  # never a pinned one, so it has its own row
    for name in PINNED:
        meeting = meeting.pin(name, load(name))
    return meeting


def _on_six_models(meeting: Meeting) -> Meeting:
    return meeting.with_models(
        WeightedModel(f"{fleet}, {curve}", 1, {"model.fleet.behaviour": fleet, "model.recruitment": curve})
        for fleet in ("past", "om-60", "om-ul")
        for curve in ("as-model", "ricker")
    )


def _address(meeting: Meeting, home: str) -> str:
    """Autosave a meeting in a server's home folder, and give the query that opens it."""
    token = new_token()
    with patch.dict(os.environ, OMP_HOME=home):
        write_autosave(meeting, token)
    return f"?{link_query(Link(meeting.scenario), token)}"


def _measure(browser: Any, script: str, meeting: Meeting | None = None, scorecard: bool = False) -> Timing:
    page = browser.new_context(viewport={"width": 1366, "height": 768}).new_page()
    page.set_default_timeout(120_000)
    name = script.removesuffix(".py").rpartition("/")[2]
    started = time.perf_counter()
    with (
        tempfile.TemporaryDirectory() as home,
        Server(home, ("panel", "serve", script, "--address", "127.0.0.1"), name) as server,
    ):
        page.goto(server.url.replace("127.0.0.1", "localhost") + (_address(meeting, home) if meeting else ""))
        page.locator(".tile").first.wait_for()
        page.wait_for_function("window.Bokeh?.documents[0]?.is_idle")
        page.evaluate("new Promise(done => requestAnimationFrame(() => requestAnimationFrame(done)))")
        cold = time.perf_counter() - started
        if meeting:
            page.locator(".pinned .ready").get_by_text(meeting.names[-1]).wait_for()
            let_finish(page)
        if scorecard:
            open_tab(page, "Decide")
            page.locator(_LIVE_ROW).first.wait_for()
            let_finish(page)
        times, memory = [], []
        for _ in range(PRESSES):
            page.wait_for_timeout(700)
            handle = control(page, "rule.beta").locator(".noUi-handle")
            times.append(handle.evaluate(_RESCORE if scorecard else _REPAINT) / 1000)
            process = psutil.Process(server.process.pid)
            memory.append(sum(part.memory_info().rss for part in (process, *process.children(recursive=True))) / 1e6)
        page.context.close()
    return Timing(cold, median(times), max(memory))


def figures() -> Iterator[Figure]:
    """What is measured, what was reached and the target."""
    pinned = _eight_pinned()
    cases: dict[str, tuple[Any, ...]] = {
        "bare": ("benchmarks/bare_page.py",),
        "alone": ("app.py",),
        "pinned": ("app.py", pinned),
        "scorecard": ("app.py", _on_six_models(pinned), True),
    }
    with sync_playwright() as playwright:
        browser = launch(playwright)
        rounds = [{name: _measure(browser, *case) for name, case in cases.items()} for _ in range(ROUNDS)]

    def against_bare(case: str, measure: str) -> str:
        own, bare = (median(getattr(timings[name], measure) for timings in rounds) for name in (case, "bare"))
        return f"{own / bare:.1f}× ({own:.2f} s, {bare:.2f} s)"

    yield "Slider to repaint, against a page with no charts", against_bare("alone", "repaint"), "2.5×"
    yield "The same with eight candidates pinned", against_bare("pinned", "repaint"), "2.5×"
    yield "Slider to the scorecard's live row, on six models", against_bare("scorecard", "repaint"), "4×"
    most = max(timings["scorecard"].megabytes for timings in rounds)
    yield "Server memory with that scorecard open", f"{most:.0f} MB", "600 MB"
    yield "First full paint from a cold start, against a page with no charts", against_bare("alone", "cold"), "2×"
