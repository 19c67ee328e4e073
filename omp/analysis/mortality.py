"""Natural mortality in each projected year, as the operating model and any stress test make it."""

from typing import Any

import numpy as np

from omp.analysis.panels import BAND, band_of, banded_line, require_panels
from omp.base.arrays import TINY, Array
from omp.base.charts import YEAR, Chart, Figure, Key, Mark
from omp.base.palette import BLUE, ORANGE
from omp.meeting.exhibit import Exhibit, declare_kind
from omp.model.nature import Nature
from omp.model.noise import BLOCK
from omp.projection.loop import Run
from omp.projection.record import Results
from omp.scenario.scenario import Scenario

_MEDIAN, _EXAMPLE = Key("Median, 90% of futures", BLUE), Key("One simulated future", ORANGE, "dashed", scale=0.7)
_CONSTANT, _RANDOM, _STRESSED = "doesn't vary", "varies at random", "is changed by a stress test"
_NEVER_VARIES = "In this model natural mortality is the same in every year, and no stress test changes it."
_ROUNDING = 1e-9


def yearly_mortality(nature: Nature) -> dict[str, Array]:
    """By species and age, the rates (year, sim) of the projected years, read back from the survival that they use."""
    anchovy = np.array([survival.to_catch * survival.after_catch for survival in nature.anchovy_survival])
    survivors = {
        "Sardine, age 0": nature.half_survival[:, 0] ** 2,
        "Sardine, ages 1+": nature.half_survival[:, 1] ** 2,
        "Anchovy, age 0": anchovy[:, 0],
        "Anchovy, ages 1+": anchovy[:, 1],
    }
    return {name: -np.log(np.maximum(share[1:], TINY)) for name, share in survivors.items()}


def natural_mortality(scenario: Scenario, results: Results) -> Exhibit:
    """The mortality of a projection's first 1,000 simulations."""
    count = min(scenario.sims, BLOCK)
    factors = [key for key in scenario.flat() if key.startswith("model.stress.") and key.endswith("mortality_factor")]
    rates, unstressed = (
        yearly_mortality(Run(version).nature(0, count))
        for version in (scenario, scenario.changed(dict.fromkeys(factors, 1)))
    )
    panels, rows = [], []
    changing: dict[str, list[str]] = {}
    for name, rate in rates.items():
        causes = [_RANDOM] if np.ptp(unstressed[name], axis=0).max() > _ROUNDING else []
        if np.abs(rate - unstressed[name]).max() > _ROUNDING:
            causes.append(_STRESSED)
        band = band_of(rate)
        panels.append(
            {"title": name, "year": results.years, **band, "example": rate[:, 0], "random": _RANDOM in causes}
        )
        ends = [f"{band['median'][t]:.2f} [{band['low'][t]:.2f}, {band['high'][t]:.2f}]" for t in (0, -1)]
        rows.append([name, ", and ".join(causes) or _CONSTANT, *ends])
        for cause in causes:
            changing.setdefault(cause, []).append(name.lower().replace(", ", " of "))
    clauses = [f"{cause} for {' and '.join(fish)}" for cause, fish in changing.items()]
    finding = f"Natural mortality {', and '.join(clauses)}." if clauses else _NEVER_VARIES
    header = ["Fish", "From year to year", *(f"Median [90%] in {results.years[t]}" for t in (0, -1))]
    title = f"Natural mortality in {scenario.model.operating().info.name}, under {scenario.name}"
    caption = f"{finding} The rates are per year. They are the model's, and none is an observation."
    inputs = {"scenario": scenario.to_dict()}
    return Exhibit(MORTALITY, title, caption, header, rows, results.warnings, inputs, {"panels": panels})


def _figure(exhibit: Exhibit) -> Figure:
    panels, charts = exhibit.data["panels"], []
    top = 1.1 * max(max(*panel["high"], *panel["example"]) for panel in panels)
    for panel in panels:
        years = panel["year"]
        marks = [banded_line(years, panel, _MEDIAN)]
        if panel.get("random"):
            marks.append(Mark("line", years, panel["example"], _EXAMPLE))
        charts.append(Chart(panel["title"], YEAR, "per year", marks, x_span=(years[0], years[-1]), y_top=top))
    return Figure(f"{exhibit.title}.", charts)


def _check(data: dict[str, Any]) -> None:
    require_panels(data, [("year", *BAND, "example")])


MORTALITY = declare_kind("natural-mortality", _figure, _check)
