"""The first screen: headline figures, and charts that follow the controls."""

from collections.abc import Callable, Sequence
from functools import partial
from html import escape
from typing import Any

import panel as pn
from bokeh.models import GridBox

from omp.analysis.compare import differing_nature
from omp.analysis.rule_curve import ASSUMPTIONS
from omp.base.errors import InputError

from ...parts.layout import filling_column
from ...parts.markup import html_pane, swatch
from ...parts.view import Pages, View
from ...state.pins import Pin
from ...state.store import Store
from .charts import CatchSplitChart, FanChart, LiveChart, RuleChart, ShareChart
from .headlines import Headlines
from .statistics_table import StatisticsTable

_FANS = "Thick line: median. Bands: 50% and 90% of futures. Thin lines: three single futures."
_ONE_LINE = "position:absolute;inset:0;white-space:nowrap;overflow:hidden;text-overflow:ellipsis"
_SURVEYS = f"{_FANS} Black dots: real surveys."


class ChartPage(View):
    """Six charts in two rows. A name stands for that series' fan."""

    follows = ("run", "pins")

    def __init__(self, charts: Sequence[str | Callable[[], LiveChart]], key: str, store: Store) -> None:
        super().__init__(store)
        self.charts = [FanChart(chart) if isinstance(chart, str) else chart() for chart in charts]
        self._key = key
        self._pins: tuple[Pin, ...] = ()
        self._legend = html_pane(self._key_html(), margin=(0, 6), height=18, css_classes=["pinned"])

    def redraw(self) -> None:
        if (pins := self.store.pins) is not self._pins:
            self._pins = pins
            for chart in self.charts:
                chart.overlay(pins)
        self._legend.object = self._key_html()
        for chart in self.charts:
            try:
                chart.show(self.store.run)
            except InputError as error:  # a plug-in can fail at a survey that no simulation met
                self.store.complain(f"{chart.title} can't be drawn. {error}")

    def _name_of(self, pin: Pin) -> str:
        is_apart = differing_nature([self.store.run.scenario, pin.scenario])
        return f"{pin.scenario.name} (on other futures)" if is_apart else pin.scenario.name

    def _key_html(self) -> str:
        """One line whatever is pinned, so that the charts keep their size."""
        names = "".join(swatch(pin.colour, self._name_of(pin)) for pin in self._pins)
        text = f"Dashed medians: {names} {self._key}" if names else self._key
        return f'<div class="quiet" title="{escape(self._key)}" style="{_ONE_LINE}">{text}</div>'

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
            "Overview": partial(ChartPage, overview, _SURVEYS),
            "Biomass": partial(ChartPage, biomass, _SURVEYS),
            "Catch and rule": partial(ChartPage, catch, f"Bands: 50% and 90%. The rule's curve assumes: {ASSUMPTIONS}"),
            "Statistics": StatisticsTable,
        }
        self._parts = (Headlines(store), Pages(store, pages))
        for part in self._parts:
            self.link_activity(part)

    def __panel__(self) -> pn.Column:
        return filling_column(*self._parts)
