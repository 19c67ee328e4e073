"""The Futures tab: the spread of outcomes, one future year by year, and how hard the rule fishes."""

from typing import Any

import panel as pn

from omp.analysis.distributions import BOX_NAMES, Spread
from omp.analysis.final_biomass import final_biomass
from omp.analysis.future import PICKS, one_future, pick_future
from omp.analysis.harvest_rates import harvest_rates
from omp.base.progress import Progress
from omp.meeting.exhibit import Exhibit
from omp.meeting.meeting import unused_name
from omp.projection.many import record_of, simulate_many
from omp.projection.record import Results
from omp.scenario.naming import described
from omp.scenario.scenario import Scenario
from omp.stats.table import STATISTICS

from ... import theme
from ...parts.charts import draw_figure
from ...parts.exhibit_pane import ExhibitPane, figure_pane, table_pane
from ...parts.following import Following, PicturePage
from ...parts.forms import note_html
from ...parts.layout import filling_column, wide_row
from ...parts.markup import html_pane, swatch
from ...parts.number_field import NumberField
from ...parts.plots import rendered
from ...parts.spoken import spoken
from ...parts.view import Pages
from ...state.pins import Pin, settings_of
from ...state.store import Store
from .plots import axis_names, box_plot, settling_plot, status_plot, tail_plot

_BY_NUMBER = "number"
_STORY_STYLE = "th, td { padding: 2px 6px; font-size: 13px; } td { font-variant-numeric: tabular-nums; }"


class DistributionsPage(Following):
    """The pinned candidates, and the current scenario if it isn't one of them."""

    follows = ("run", "pins")
    how_to_read = (
        "Each colour is a candidate. See how widely a figure varies, how low the west stock and its effective "
        "spawners fall, and whether the risk has settled."
    )

    def __init__(self, store: Store) -> None:
        super().__init__(store)
        options = {f"Boxes: {STATISTICS[name].label}": name for name in BOX_NAMES}
        self._name = spoken(
            pn.widgets.Select(options=options, value="catch_total", width=300), "The figure in the boxes"
        )
        self._name.param.watch(lambda _: self.redraw(), "value")
        self._legend, self._notes = html_pane(align="center", css_classes=["compared"]), html_pane(margin=(0, 10))
        self._body = filling_column()
        self._spreads: dict[str, Spread] = {}

    def _spreads_of(self, pins: tuple[Pin, ...], progress: Progress) -> dict[str, Spread]:
        """By name. Only this page needs them, so it projects the candidates that it hasn't yet seen."""
        scenarios = {settings_of(pin.scenario): pin.scenario for pin in pins}
        known = self._spreads = {key: spread for key, spread in self._spreads.copy().items() if key in scenarios}
        missing = {key: scenario for key, scenario in scenarios.items() if key not in known}
        for place, outcome in simulate_many(missing.values(), len(missing), progress):
            key, scenario = list(missing.items())[place]
            known[key] = Spread.of(scenario, record_of(outcome))
        return {pin.scenario.name: known[settings_of(pin.scenario)] for pin in pins}

    def redraw(self) -> None:
        run, pins, name = self.store.run, self.store.pins, self._name.value
        colours = [pin.colour for pin in pins]
        current = described(run.scenario, self.store.meeting.candidates).name
        warnings = dict.fromkeys(warning for pin in pins for warning in pin.digest.warnings)

        def work(progress: Progress) -> Any:
            spreads = self._spreads_of(pins, progress)
            if settings_of(run.scenario) not in [settings_of(pin.scenario) for pin in pins]:
                spreads[unused_name(f"Current: {current}", spreads)] = Spread.of(run.scenario, run.results)
                colours.append(theme.BLUE)
            others = (tail_plot, status_plot, settling_plot)
            grid = rendered(lambda: [box_plot(spreads, name, colours), *(plot(spreads, colours) for plot in others)])
            return list(spreads), grid

        def done(result: Any) -> None:
            names, grid = result
            if (on_axis := axis_names(names)) != names:
                names = [f"{number}. {name}" for number, name in zip(on_axis, names, strict=True)]
            self._legend.object = " ".join(map(swatch, colours, names))
            self._notes.object = note_html(warning for warning in warnings if warning not in run.results.warnings)
            self._body.objects = [figure_pane(grid)]

        self._when_still(work, done)

    def __panel__(self) -> pn.Column:
        top = wide_row(self._name, self._legend, self._job)
        return filling_column(top, self._body, self._notes)


class FuturePage(Following):
    """One simulation of the current scenario. Chosen by number, it stays the same future as the rule changes."""

    how_to_read = (
        "One simulated future, not a forecast: each year's survey, its TAC and what limited it. Choose by number to "
        "follow it as you change the rule."
    )

    def __init__(self, store: Store) -> None:
        super().__init__(store)
        options = {words: pick for pick, words in PICKS.items()} | {"By number": _BY_NUMBER}
        self._pick = pn.widgets.Select(label="Future", options=options, width=220, css_classes=["future-pick"])
        self._number = NumberField(label="Simulation", value=0, whole=True, width=100, css_classes=["future-number"])
        self._pane, self._picked = ExhibitPane(store, ""), 0
        self._pick.param.watch(lambda _: self.redraw(), "value")
        self._number.param.watch(self._numbered, "value")

    def _numbered(self, event: Any) -> None:
        if self._pick.value == _BY_NUMBER:
            self.redraw()
        elif event.new != self._picked:
            self._pick.value = _BY_NUMBER

    def redraw(self) -> None:
        run = self.store.run
        if self._pick.value == _BY_NUMBER and self._number.refusal:
            return
        if self._pick.value != _BY_NUMBER:
            self._picked = pick_future(run.results, self._pick.value)
            self._number.value = self._picked
        sim, scenario = self._number.value or 0, described(run.scenario, self.store.meeting.candidates)

        def work(progress: Progress) -> Any:
            exhibit = one_future(scenario, run.results, sim)
            return exhibit, draw_figure(exhibit.figure(), columns=3)

        def done(result: Any) -> None:
            exhibit, grid = result
            table = table_pane(exhibit, stylesheets=[theme.STYLE, _STORY_STYLE], css_classes=["story"])
            self._pane.present(exhibit, figure_pane(grid, 205), table)

        self._when_still(work, done)

    def __panel__(self) -> pn.Column:
        top = wide_row(self._pick, self._number, self._job)
        return filling_column(top, self._pane)


class FinalBiomassPage(PicturePage):
    """OMP-14's Figure 5, for the current scenario."""

    opens_with_finding = True
    how_to_read = (
        "What is left at the end. The further left the rule's line is of no catch, the more fishing took. The "
        "upright line is the risk threshold."
    )

    def exhibit(self, scenario: Scenario, results: Results) -> Exhibit:
        return final_biomass(scenario, results)


class HarvestRatesPage(PicturePage):
    """OMP-14's Figures 1 and 2, for the current rule."""

    how_to_read = (
        "How hard the rule fishes at each November survey. A peak is where a minimum TAC holds as the stock falls. "
        "The upright line is the critical biomass."
    )

    def exhibit(self, scenario: Scenario, results: Results) -> Exhibit:
        return harvest_rates(scenario)


_PAGES = {
    "Distributions": DistributionsPage,
    "One future": FuturePage,
    "Against no catch": FinalBiomassPage,
    "Harvest rates": HarvestRatesPage,
}


class Futures(Pages):
    """The Futures tab."""

    def __init__(self, store: Store) -> None:
        super().__init__(store, _PAGES)
