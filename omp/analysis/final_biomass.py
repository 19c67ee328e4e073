"""Each species' biomass in the final year, under a rule and with no catch: OMP-14's Figure 5."""

from typing import Any

import numpy as np

from omp.analysis.distributions import unfished
from omp.analysis.panels import Panel, require_panels
from omp.base.arrays import TINY, Array
from omp.base.charts import Chart, Figure, Key, Mark
from omp.base.palette import BLUE, GREY
from omp.base.units import KT
from omp.meeting.exhibit import Exhibit, declare_kind
from omp.projection.loop import simulate
from omp.projection.record import Results
from omp.scenario.scenario import Scenario
from omp.stats.period import Period

_SPECIES = {
    "Anchovy": ("anchovy_adult_biomass", "anchovy_threshold"),
    "Sardine": ("adult_biomass", "biomass_threshold"),
}
_KEYS = {"fished": Key("Under the rule", BLUE), "unfished": Key("No catch", GREY, "dashed")}
_BINS = 25
_SHOWN = 0.97  # of the futures; the rest are a long, thin tail
_HEADER = ["Species", "Fishing", "5%", "20%", "Median", "95%", "Mean", "Mean ÷ threshold", "Share below threshold"]


def final_biomass(scenario: Scenario, results: Results) -> Exhibit:
    """The distributions in the last year of the statistics. This projects the no-catch counterpart too."""
    periods = {"fished": Period(results), "unfished": Period(simulate(unfished(scenario)))}
    year = int(periods["fished"].years[-1])
    panels, rows, medians = [], [], []
    for species, (variable, threshold) in _SPECIES.items():
        final = {name: period[variable][-1] for name, period in periods.items()}
        panels.append(_panel(f"{species} 1+ biomass in {year}", final, float(np.median(results[threshold]))))
        rows += [[species, _KEYS[name].name, *_figures(final[name], results[threshold])] for name in final]
        kept = np.median(final["fished"]) / max(np.median(final["unfished"]), TINY)
        medians.append(f"{kept:.0%} for {species.lower()}")
    caption = (
        f"The median under the rule, as a share of that with no catch, is {' and '.join(medians)}. "
        f"Thousand tonnes of fish aged 1 and over, in the same {scenario.sims:,} simulated futures, as in OMP-14's "
        "Figure 5. The thresholds are OMP-14's: a tenth of anchovy's 1984–99 mean, and sardine's 1991–94 mean. "
        f"The charts leave out up to {1 - _SHOWN:.0%} of the futures, those with the most fish."
    )
    title = f"Biomass in {year} under {scenario.name}, against no catch"
    inputs = {"scenario": scenario.to_dict()}
    return Exhibit(FINAL_BIOMASS, title, caption, _HEADER, rows, results.warnings, inputs, {"panels": panels})


def _panel(title: str, final: dict[str, Array], threshold: float) -> Panel:
    top = max(1.2 * threshold, *(np.quantile(biomass, _SHOWN, method="higher") for biomass in final.values()))
    edges = np.linspace(0, top, _BINS + 1)
    shares = {name: np.histogram(biomass, edges)[0] / len(biomass) for name, biomass in final.items()}
    return {"title": title, "from": edges[:-1], "to": edges[1:], "threshold": threshold, **shares}


def _figures(biomass: Array, threshold: Array) -> list[Any]:
    masses = [*np.quantile(biomass, (0.05, 0.2, 0.5, 0.95)), biomass.mean()]
    ratio, below = (biomass / np.maximum(threshold, TINY)).mean(), (biomass < threshold).mean()
    return [*(round(float(mass)) for mass in masses), f"{ratio:.2f}", f"{below:.3f}"]


def _figure(exhibit: Exhibit) -> Figure:
    charts = []
    for panel in exhibit.data["panels"]:
        corners = np.column_stack([panel["from"], panel["to"]]).ravel()
        marks = [Mark("line", corners, np.repeat(panel[name], 2), key) for name, key in _KEYS.items()]
        limits = [] if panel["threshold"] is None else [panel["threshold"]]
        charts.append(Chart(panel["title"], KT, "Share of futures", marks, limits=limits))
    return Figure(f"{exhibit.title}. The upright dashed line is the median risk threshold.", charts)


def _check(data: dict[str, Any]) -> None:
    require_panels(data, [("from", "to", *_KEYS)], ["threshold"])


FINAL_BIOMASS = declare_kind("final-biomass", _figure, _check)
