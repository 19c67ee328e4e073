"""The first screen: headline figures, and charts that follow the controls, for sardine or for anchovy."""

from collections.abc import Callable
from functools import partial
from typing import Any

import panel as pn

from omp.analysis.rule_curve import ANCHOVY_ASSUMPTIONS, ASSUMPTIONS
from omp.stats.labels import SPECIES

from ...parts.layout import filling_column
from ...parts.remembered import KEPT_ELSEWHERE
from ...parts.spoken import spoken
from ...parts.view import Pages, View
from ...state.readings import ANCHOVY_CRITICAL, ANCHOVY_SO_FAR, CATCH_LOST, YEARLY_RISKS
from ...state.store import Store
from .chart_page import ChartPage
from .charts import CatchSplitChart, ShareChart, YearlyChart
from .headlines import Headlines
from .rule_charts import AnchovyRuleChart, SardineRuleChart
from .statistics_table import StatisticsTable

_PageMakers = dict[str, Callable[[Store], View]]

_FANS = "Each fan shows the median (thick line), the middle 50% and 90% of futures (bands), and three single futures."
_RISKS = "Solid: the share of futures below the threshold in each year. Dotted: its average, which is the yearly risk."

# On a wide page the switch takes no height, and lies over the free end of the row of tabs.
_SWITCH_STYLE = """
:host { align-self: flex-end; z-index: 1; height: 26px; margin: 0 0 -26px 0 !important; }
.bk-btn { font-size: 14px; padding: 2px 14px; }
@media (max-width: 1100px) { :host { order: -1; align-self: flex-start; height: auto; margin: 6px 0 0 !important; } }
"""


def _sardine_pages() -> _PageMakers:
    overview = ("effective_ssb", "survey_total", "survey_west", "tac", CatchSplitChart, ShareChart)
    biomass = ("biomass_total", "biomass_west", "biomass_south", "biomass_adult", "biomass_anchovy", "survey_anchovy")
    catch = ("catch_west", "catch_south", "west_share", SardineRuleChart, "anchovy_tac", "small_bycatch")
    return {
        "Overview": partial(ChartPage, overview, f"{_FANS} Effective spawners drive recruitment."),
        "Risk by year": partial(ChartPage, [partial(YearlyChart, name) for name in YEARLY_RISKS], _RISKS),
        "Biomass": partial(ChartPage, biomass, f"{_FANS} 1+ biomass leaves out the youngest fish."),
        "Catch and rule": partial(
            ChartPage,
            catch,
            "Each fan shows the median and the middle 50% and 90% of futures. The curve is the TAC that the rule gives "
            "at each November survey.",
            note=f"The rule's curve assumes: {ASSUMPTIONS}",
        ),
        "Statistics": StatisticsTable,
    }


def _anchovy_pages() -> _PageMakers:
    overview = (
        "anchovy_adults",
        "survey_anchovy",
        "anchovy_recruit_survey",
        "anchovy_tac",
        "anchovy_catch",
        AnchovyRuleChart,
    )
    risks = [partial(YearlyChart, name) for name in ("risk_anchovy", ANCHOVY_SO_FAR, ANCHOVY_CRITICAL)]
    closures = (
        partial(YearlyChart, "p_anchovy_closed"),
        partial(YearlyChart, CATCH_LOST),
        "anchovy_catch",
        "bycatch_allowed",
        "bycatch_taken",
        "small_bycatch",
    )
    return {
        "Overview": partial(
            ChartPage,
            overview,
            f"{_FANS} α scales the TAC.",
            note=f"The rule's curve assumes: {ANCHOVY_ASSUMPTIONS}",
        ),
        "Risk by year": partial(
            ChartPage,
            risks,
            "The dotted average on the left is ‘Anchovy risk, yearly’. The middle line ends at ‘Anchovy risk, ever’. "
            "Critical means below the critical biomass.",
        ),
        "Closures and bycatch": partial(
            ChartPage,
            closures,
            "The anchovy fishery closes when its bycatch of small sardine reaches the TAB. Each fan shows the median "
            "and the middle 50% and 90% of futures.",
        ),
        "Statistics": partial(StatisticsTable, species="anchovy"),
    }


_PAGES = {"sardine": _sardine_pages, "anchovy": _anchovy_pages}


class Explore(View):
    """The Explore tab. A species' pages are built when first chosen, and are neither drawn nor sent while hidden."""

    follows = ("species",)

    def __init__(self, store: Store) -> None:
        super().__init__(store)
        self._headlines = Headlines(store)
        self.link_activity(self._headlines)
        self._pages: dict[str, Pages] = {}
        self._layouts: dict[str, Any] = {}
        self._body = filling_column()
        self._switch = pn.widgets.RadioButtonGroup(
            options={species.capitalize(): species for species in SPECIES},
            value=store.species,
            color="primary",
            variant="outline",
            css_classes=["species", KEPT_ELSEWHERE],
            stylesheets=[_SWITCH_STYLE],
        )
        self._switch.param.watch(self._switched, "value")
        self.param.watch(self._activate_pages, "active")

    def redraw(self) -> None:
        species = self._switch.value = self.store.species
        if species not in self._pages:
            self._pages[species] = Pages(self.store, _PAGES[species]())
            self._layouts[species] = pn.panel(self._pages[species])
        self._activate_pages()
        self._body.objects = [self._layouts[species]]

    def _switched(self, event: Any) -> None:
        with pn.io.hold():
            self.store.species = event.new

    def _activate_pages(self, *events: Any) -> None:
        """The pages that show go last, so that theirs is the open tab which the browser remembers."""
        chosen = self.store.species
        for species in sorted(self._pages, key=lambda name: name == chosen):
            self._pages[species].active = self.active and species == chosen

    def __panel__(self) -> pn.Column:
        return filling_column(self._headlines, spoken(self._switch, "Species shown", "group"), self._body)
