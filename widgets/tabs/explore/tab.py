"""The first screen: headline figures, and charts that follow the controls."""

import math
from collections.abc import Callable, Sequence
from functools import partial
from typing import Any

import panel as pn
from bokeh.models import GridBox

from omp.analysis.compare import differing_nature
from omp.analysis.rule_curve import ASSUMPTIONS
from omp.base.errors import InputError
from omp.observed.table import ObservationTable
from omp.reporting.figures import survey_credit

from ...parts.layout import filling_column
from ...parts.markup import html_pane, swatch
from ...parts.table import Html, element
from ...parts.view import Pages, View
from ...state.pins import Pin
from ...state.readings import YEARLY_RISKS
from ...state.store import Run, Store
from .charts import CatchSplitChart, FanChart, LiveChart, RiskChart, RuleChart, ShareChart
from .headlines import Headlines
from .statistics_table import StatisticsTable

_FANS = "Thick line: median. Bands: 50% and 90% of futures. Thin lines: three single futures."
_LINE_HEIGHT, _NAMES_IN_A_ROW, _MOST_ROWS = 18, 4, 2
_RISKS = "Solid: the current settings. Dotted: their average over the years, to which a yearly risk's limit applies."
_CUT = "white-space:nowrap;overflow:hidden;text-overflow:ellipsis"


class ChartPage(View):
    """Charts in rows of three. A name stands for that series' fan."""

    follows = ("run", "pins", "pinning", "meeting")

    def __init__(self, charts: Sequence[str | Callable[[], LiveChart]], key: str, store: Store) -> None:
        super().__init__(store)
        self.charts = [FanChart(chart) if isinstance(chart, str) else chart() for chart in charts]
        self._key = key
        self._pins: tuple[Pin, ...] = ()
        self._drawn: Run | None = None
        self._observations: ObservationTable | None = None
        self._legend = html_pane(margin=(0, 6), height=_LINE_HEIGHT, css_classes=["pinned"])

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

    def _name_html(self, pin: Pin) -> str:
        name = pin.scenario.name
        if self.store.meeting.own_models and differing_nature([self.store.run.scenario, pin.scenario]):
            name = f"(on other futures) {name}"
        return element("div", Html(swatch(pin.colour, name)), style=_CUT, title=name)

    def _show_key(self) -> None:
        """Its height follows the number of candidates, ready or not, so that the charts keep their size."""
        count = len(self.store.meeting.candidates)
        rows = min(math.ceil(count / _NAMES_IN_A_ROW), _MOST_ROWS)
        names = "".join(map(self._name_html, self._pins))
        if count and not names:
            names = "Projecting the candidates…" if self.store.pinning else ""
        columns = f"repeat({min(count, _NAMES_IN_A_ROW)}, minmax(0, auto))"
        grid = f"display:grid;grid-template-columns:{columns};height:{rows * _LINE_HEIGHT}px;overflow:hidden auto"
        key = f"Dashed: pinned candidates. {self._key}" if count else self._key
        if self._key == _FANS:
            key += f" {survey_credit(self.store.meeting.observations)}"
        parts = element("div", Html(names), style=grid) + element("div", key, style=_CUT, title=key)
        style = f"position:absolute;inset:0;line-height:{_LINE_HEIGHT}px"
        html = element("div", Html(parts), "quiet", style=style)
        self._legend.param.update(object=html, height=(rows + 1) * _LINE_HEIGHT)

    def __panel__(self) -> pn.Column:
        cells: list[Any] = [(chart.figure, *divmod(place, 3)) for place, chart in enumerate(self.charts)]
        even: Any = "minmax(0, 1fr)"
        grid = GridBox(children=cells, rows=even, cols=even, sizing_mode="stretch_both")
        return filling_column(pn.pane.Bokeh(grid, sizing_mode="stretch_both", styles={"min-height": "0"}), self._legend)


class Explore(View):
    """The Explore tab."""

    follows = ()

    def __init__(self, store: Store) -> None:
        super().__init__(store)
        overview = ("effective_ssb", "survey_total", "survey_west", "tac", CatchSplitChart, ShareChart)
        biomass = (
            "biomass_total",
            "biomass_west",
            "biomass_south",
            "biomass_adult",
            "biomass_anchovy",
            "survey_anchovy",
        )
        catch = ("catch_west", "catch_south", "west_share", RuleChart, "anchovy_tac", "small_bycatch")
        pages: dict[str, Callable[[Store], View]] = {
            "Overview": partial(ChartPage, overview, _FANS),
            "Risk by year": partial(ChartPage, [partial(RiskChart, name) for name in YEARLY_RISKS], _RISKS),
            "Biomass": partial(ChartPage, biomass, _FANS),
            "Catch and rule": partial(ChartPage, catch, f"Bands: 50% and 90%. The rule's curve assumes: {ASSUMPTIONS}"),
            "Statistics": StatisticsTable,
        }
        self._parts = (Headlines(store), Pages(store, pages))
        for part in self._parts:
            self.link_activity(part)

    def __panel__(self) -> pn.Column:
        return filling_column(*self._parts)
