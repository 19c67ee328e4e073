"""A page of live charts, with the key to the pinned candidates beneath it."""

from collections.abc import Callable, Sequence
from typing import Any

import panel as pn
from bokeh.models import GridBox

from omp.analysis.compare import differing_nature
from omp.analysis.fans import EVERY_SERIES
from omp.base.errors import InputError
from omp.observed.table import ObservationTable
from omp.reporting.figures import survey_credit

from ... import theme
from ...parts.layout import filling_column
from ...parts.markup import html_pane, swatch
from ...parts.reading import with_meaning
from ...parts.table import Html, element
from ...parts.view import View
from ...state.pins import Pin
from ...state.store import Run, Store
from .charts import FanChart, LiveChart

_KEY_STYLE = """
.key { display: flex; flex-wrap: wrap; gap: 0 6px; font-size: 12px; line-height: 16px;
  max-height: max(112px, 15vh); overflow: hidden auto; }
.key > div { overflow-wrap: anywhere; }
.waiting { font-style: italic; }
@media (max-width: 900px) { .key { max-height: none; } }
"""
_UPRIGHT_TABLET = "@media (min-width: 601px) and (max-width: 1100px) and (orientation: portrait)"
# Charts scroll before they are squeezed flat, as they would be under a tablet's open settings.
_LEAST_HEIGHT = (
    f":host {{ min-height: 300px !important; }} {_UPRIGHT_TABLET} {{ :host {{ min-height: 600px !important; }} }}"
)
_TWO_COLUMNS = (
    _UPRIGHT_TABLET
    + """ {
  :host { grid-template-columns: repeat(2, minmax(0, 1fr)) !important; grid-template-rows: none !important;
    grid-auto-rows: minmax(0, 1fr); }
  :host > * { grid-area: auto !important; }
}
"""
)


class ChartPage(View):
    """Charts in rows of three. A name stands for that series' fan. ``note`` goes beneath them."""

    follows = ("run", "pins", "meeting")

    def __init__(
        self, charts: Sequence[str | Callable[[], LiveChart]], how_to_read: str, store: Store, note: str = ""
    ) -> None:
        super().__init__(store)
        self.charts = [FanChart(chart) if isinstance(chart, str) else chart() for chart in charts]
        self.how_to_read, self._note = how_to_read, note
        self._has_dots = any(EVERY_SERIES[chart].real for chart in charts if isinstance(chart, str))
        self._pins: tuple[Pin, ...] = ()
        self._drawn: Run | None = None
        self._observations: ObservationTable | None = None
        self._key = html_pane(margin=(0, 6), css_classes=["pinned"], stylesheets=[theme.STYLE, _KEY_STYLE])

    def redraw(self) -> None:
        store = self.store
        # While the sidebar's nature is on the move, the candidates' results are of the one before.
        pins = store.pins
        if pins and not (store.meeting.own_models or pins[0].shares_futures(store.run.scenario)):
            pins = ()
        if pins != self._pins:
            self._pins, self._drawn = pins, None
            for chart in self.charts:
                chart.overlay(pins)
        if (observations := store.meeting.observations) is not self._observations:
            self._observations, self._drawn = observations, None
            for chart in self.charts:
                chart.observe(observations)
        self._show_key()
        if store.run is self._drawn:
            return
        self._drawn = store.run
        for chart in self.charts:
            try:
                chart.show(store.run)
            except InputError as error:  # a plug-in can fail at a survey that no simulation met
                store.complain(f"{chart.title} can't be drawn. {error}")

    def _name_html(self, index: int) -> str:
        meeting = self.store.meeting
        candidate = meeting.candidates[index]
        name = candidate.name
        if meeting.own_models and differing_nature([self.store.run.scenario, candidate]):
            name = f"(on other futures) {name}"
        if any(pin.index == index for pin in self._pins):
            return element("div", Html(swatch(theme.candidate_colour(index), name)), "ready")
        return element("div", Html(swatch("transparent", name)), "waiting", title="Not drawn yet")

    def _show_key(self) -> None:
        """It names every candidate, ready or not, so that the charts keep their size."""
        meeting = self.store.meeting
        parts = [self._name_html(index) for index in range(len(meeting.candidates))]
        if parts:
            parts.append(element("div", "Dashed: pinned candidates."))
        if self._has_dots:
            source = f"Dots: {meeting.observations.source}."
            parts.append(element("div", with_meaning(source, survey_credit(meeting.observations))))
        if self._note:
            parts.append(element("div", self._note))
        self._key.object = element("div", Html("".join(parts)), "quiet key")

    def __panel__(self) -> pn.Column:
        cells: list[Any] = [(chart.figure, *divmod(place, 3)) for place, chart in enumerate(self.charts)]
        even: Any = "minmax(0, 1fr)"
        styles: list[Any] = [_TWO_COLUMNS, _LEAST_HEIGHT]
        grid = GridBox(children=cells, rows=even, cols=even, sizing_mode="stretch_both", stylesheets=styles)
        return filling_column(pn.pane.Bokeh(grid, sizing_mode="stretch_both"), self._key)
