"""What the scorecard and a question's answer share: a finding, charts, a table and a line on how to read it."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from html import escape
from textwrap import shorten
from typing import Any

from omp.analysis.pooling_notes import UNLIKE
from omp.analysis.score_exhibits import basis, by_year_exhibit
from omp.analysis.scorecard import CLOSE, Scorecard
from omp.base.charts import YEAR, Chart
from omp.base.errors import InputError
from omp.meeting.exhibit import Exhibit
from omp.meeting.meeting import OWN_MODELS
from omp.meeting.objectives import Objective
from omp.meeting.terms import MAX_MODELS

from ...parts.clickable import ClickableHtml
from ...parts.keep_button import KeepButton
from ...parts.lasting_charts import LastingCharts
from ...parts.markup import html_pane
from ...parts.table import Html, element
from ...state.store import Store
from .score_table import TABLE_STYLE

VERDICTS = "✓ meets its limit, ✗ misses it, ≈ is too close to call. ± is the Monte Carlo error."
CHANGES = "Against the baseline, whose own figures are shown. ≈ is too close to call, and ± is the paired error."
_WORDS_STYLE = """
.finding { margin: 0; font-size: 16px; line-height: 19px; }
.waiting .finding { opacity: .4; }
summary { cursor: pointer; }
details div { max-height: 20vh; overflow: auto; }
details p { margin: 2px 0; }
"""
_LEAST_HEIGHT, _HEIGHT_OF_A_MODEL, _HEIGHT_OF_AXES = 130, 15, 65
_LONGEST_TITLE, _LONGEST_LABEL, _LONGEST_BESIDE_NAMES = 62, 50, 28


@dataclass(frozen=True)
class Reading:
    """One view of a scorecard, ready to show."""

    card: Scorecard
    finding: str
    exhibits: Sequence[Exhibit]
    """What Keep keeps. Their charts are drawn side by side."""
    table: str
    key: str
    most_models: int = MAX_MODELS + 1
    """A chart of more models is left out, to leave the table room, unless it is the only one."""


def by_year(card: Scorecard, objective: Objective) -> list[Exhibit]:
    """An objective's chance by year, if it has one."""
    with suppress(InputError):
        return [by_year_exhibit(card, objective.name)]
    return []


def objective_finding(card: Scorecard, objective: Objective) -> str:
    """An objective in words, with how many candidates meet its limit, or else the range of its figures."""
    scores = [card.score(candidate, objective.name) for candidate in card.candidates]
    defined = sorted((found for found in scores if found.value is not None), key=lambda found: found.value or 0)
    if objective.limit is not None:
        met = [f"‘{name}’" for name, found in zip(card.candidates, scores, strict=True) if found.met]
        close = [found for found in scores if found.verdict == CLOSE]
        who = " and ".join(met) if 0 < len(met) <= 2 else card.how_many(len(met))
        doubt = f" Too close to call: {len(close)}." if close else ""
        return f"{objective.label}, {objective.aim}: met by {who}.{doubt}"
    if not defined:
        return f"{objective.label}: {scores[0].text}"
    low, high = defined[0].text, defined[-1].text
    return f"{objective.label}: {low}." if low == high else f"{objective.label}: from {low} to {high}."


def low_chart(chart: Chart) -> Chart:
    """A chart for a place too low for words to run up its side, or for a long label. The finding has them in full."""
    title = chart.title or (f"↑ {chart.y_label}" if chart.y_label else "")
    if chart.x_label == YEAR and len(title) > _LONGEST_TITLE:
        title = "The chance in each year"
    is_cramped = chart.y_categories and len(chart.x_label) > _LONGEST_BESIDE_NAMES
    if is_cramped and not title:
        title = "The figure under each model"
    return replace(
        chart,
        title=shorten(title, _LONGEST_TITLE, placeholder="…"),
        x_label="" if is_cramped else shorten(chart.x_label, _LONGEST_LABEL, placeholder="…"),
        y_label="",
        y_categories=[shorten(name, _LONGEST_LABEL, placeholder="…") for name in chart.y_categories],
    )


class Board:
    """The parts that show a ``Reading``. The charts take whatever height the table leaves."""

    def __init__(self, store: Store, clicked: Callable[[str, str], None] = lambda action, subject: None) -> None:
        self._store = store
        self.keep = KeepButton(store, margin=(2, 4), align="center")
        self.finding = ClickableHtml(clicked, _WORDS_STYLE, margin=(4, 6, 2, 6), align="center")
        self._charts = LastingCharts(margin=0, min_height=_LEAST_HEIGHT)
        shrinking = {"flex": "0 1 auto", "min-height": "0"}
        self._table = ClickableHtml(clicked, TABLE_STYLE, margin=(0, 6), css_classes=["scorecard"], styles=shrinking)
        self._key = html_pane(margin=(2, 6), css_classes=["score-key"])
        self._key.stylesheets = [*self._key.stylesheets, _WORDS_STYLE]
        self.parts: list[Any] = [self._charts, self._table, self._key]
        self._exhibits: Sequence[Exhibit] = ()

    def present(self, reading: Reading) -> None:
        """Show a reading, and offer to keep it."""
        charts = [low_chart(chart) for exhibit in reading.exhibits for chart in exhibit.figure().charts]
        charts = [chart for chart in charts if len(chart.y_categories) <= reading.most_models] or charts
        models = max(len(chart.y_categories) for chart in charts)
        self._charts.pane.min_height = max(_LEAST_HEIGHT, _HEIGHT_OF_AXES + _HEIGHT_OF_A_MODEL * min(models, 20))
        self._charts.present(charts)
        finding = escape(reading.finding)
        if best := reading.card.best():
            finding = finding.replace(escape(f"‘{best}’ is best"), element("b", f"‘{best}’ is best"), 1)
        self.finding.html = element("p", Html(finding), "finding", role="status")
        self._table.html = reading.table
        self._key.object = small_print(self._store, reading.card, reading.key)
        self._exhibits = reading.exhibits
        self.keep.offer(self._exhibits)

    def mark_waiting(self, is_waiting: bool) -> None:
        """Blank the sliders' row, and keep nothing, until the figures have caught up."""
        self._table.waiting = self.finding.waiting = is_waiting
        self.keep.offer(() if is_waiting else self._exhibits)


def small_print(store: Store, card: Scorecard, key: str) -> Html:
    """How to read a view, and what it rests on. Warnings that the page's foot lacks open on a click."""
    said = {*store.run.results.warnings, OWN_MODELS}
    warnings = [store.access.worded(warning) for warning in card.warnings if warning not in said]
    words = f"{key} {basis(card)}".strip()
    if not warnings:
        return element("div", words, "quiet")
    gravest = "Unlike models are pooled. " if any(warning.startswith(UNLIKE) for warning in warnings) else ""
    count = element("b", f"{gravest}Warnings: {len(warnings)}.", "bad")
    summary = element("summary", Html(f"{count} {escape(words)}"))
    listed = element("div", Html("".join(element("p", text) for text in warnings)))
    return element("details", Html(summary + listed), "quiet")
