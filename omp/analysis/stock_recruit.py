"""Each stock's stock–recruit curve, with its hinge, its spread over the draws and some simulated years."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from omp.analysis.panels import BAND, Panel, band_of, banded_line, require_panels
from omp.base.arrays import TINY, Array
from omp.base.charts import Chart, Figure, Key, Mark
from omp.base.palette import BLACK, BLUE, GREY, THRESHOLD
from omp.base.units import KT
from omp.meeting.exhibit import Exhibit, declare_kind, has_shape, require
from omp.model.nature import Nature
from omp.model.noise import BLOCK
from omp.model.recruitment import Recruitment
from omp.projection.loop import Run
from omp.projection.record import Results
from omp.scenario.scenario import Scenario
from omp.stats.wording import UNDEFINED

_CURVES = {"hockey-stick": "hockey stick", "beverton-holt": "Beverton–Holt", "ricker": "Ricker"}
_NO_HINGE = {
    "Beverton–Holt": "a Beverton–Holt curve bends gradually, and has no hinge.",
    "Ricker": "a Ricker curve rises and then falls, and has no hinge.",
    "recent years": "recruits are drawn from recent years whatever the spawners, so there is no curve or hinge.",
    "two steps": "recruits are drawn from a low or a high step whatever the spawners, so there is no curve or hinge.",
}
_CURVE, _DOTS = Key("Median curve, 90% of draws", BLUE), Key("Simulated years", GREY)
_HINGE = Key("Hinge, 90% of draws", BLACK, marker="diamond")
_THRESHOLD = Key("Risk threshold", THRESHOLD, "dashed")
_HEADER = ["Stock", "Recruitment", "Hinge [90% of draws]", "Risk threshold", "Years below the hinge", "Sd of logs"]
_POINTS, _MOST_DOTS = 161, 300


@dataclass(frozen=True)
class _Stock:
    """One stock's simulated ``spawners`` and ``recruits`` (year, sim), and its ``threshold`` as spawners."""

    name: str
    process: Recruitment
    spawners: Array
    recruits: Array
    threshold: float | None


def stock_recruit(scenario: Scenario, results: Results) -> Exhibit:
    """The curves of the draws behind a projection's first 1,000 simulations."""
    count = min(scenario.sims, BLOCK)
    nature = Run(scenario).nature(0, count)
    panels, rows, notes = [], [], []
    for stock in _stocks(nature, results, count):
        form = _form(stock.process, scenario)
        panel = _panel(stock, f"{stock.name}: {form}", scenario.model.bias_correction)
        panels.append(panel)
        rows.append(_row(stock, form, panel))
        if form in _NO_HINGE:
            notes.append(f"{stock.name}: {_NO_HINGE[form]}")
    caption = [
        "Spawners are in thousand tonnes, and sardine's are effective spawners. The dots are simulated under this "
        "rule and any stress test: none is an observation, and the largest lie off the charts.",
        *notes,
        "Sardine's threshold is its 2007 level. Anchovy's is set on 1+ biomass, and is drawn at the spawners that "
        "such a biomass typically holds.",
    ]
    title = f"Stock and recruitment in {scenario.model.operating().info.name}, under {scenario.name}"
    inputs, data = {"scenario": scenario.to_dict()}, {"panels": panels}
    return Exhibit(STOCK_RECRUIT, title, " ".join(caption), _HEADER, rows, results.warnings, inputs, data)


def _stocks(nature: Nature, results: Results, count: int) -> list[_Stock]:
    """Years whose recruitment a real survey decides are left out, since the curve has little say in them."""
    drawn = [row - 1 for row in range(1, len(nature.years)) if row not in nature.evidence]

    def simulated(name: str) -> Array:
        return results[name][..., :count][drawn]

    *sardine, anchovy = nature.recruitment
    spawners, recruits = simulated("effective_ssb"), simulated("numbers")[:, :, 0]
    level_of_2007 = float(np.median(results["risk_threshold"][:count]))
    if nature.components == 1:
        stocks = [_Stock("Sardine", sardine[0], spawners[:, 0], recruits.sum(1), level_of_2007)]
    else:
        stocks = [
            _Stock("West sardine", sardine[0], spawners[:, 0], recruits[:, 0], level_of_2007),
            _Stock("South sardine", sardine[1], spawners[:, 1], recruits[:, 1], None),
        ]
    mature = np.median(simulated("anchovy_ssb") / np.maximum(simulated("anchovy_adult_biomass"), TINY))
    threshold = float(mature * np.median(results["anchovy_threshold"][:count]))
    return [*stocks, _Stock("Anchovy", anchovy, simulated("anchovy_ssb"), simulated("anchovy_recruits"), threshold)]


def _form(process: Recruitment, scenario: Scenario) -> str:
    if process.curve:
        return _CURVES[process.curve]
    return "recent years" if scenario.model.chosen("recruitment") == "recent-years" else "two steps"


def _median_recruits(process: Recruitment, spawners: Array, as_means: bool) -> Array:
    """By (level of spawners, draw), with no stress."""
    if process.curve is None:  # one level for all, since a draw's own years are too few to give its median
        return np.full((len(spawners), 1), np.median(process.a * np.exp(process.innovations)))
    recruits = process.median(spawners[:, None])
    return recruits * np.exp(-(process.sigma**2) / 2) if as_means else recruits


def _panel(stock: _Stock, title: str, as_means: bool) -> Panel:
    process = stock.process
    hinge = band_of(np.asarray(process.b)) if process.curve == "hockey-stick" else {}
    right = max(np.quantile(stock.spawners, 0.9), 1.5 * (stock.threshold or 0), 1.1 * hinge.get("high", 0), 1)
    spawners = np.union1d(np.linspace(0, right, _POINTS), list(hinge.values()))
    futures = max(_MOST_DOTS // len(stock.spawners), 1)
    return {
        "title": title,
        "spawners": spawners,
        **band_of(_median_recruits(process, spawners, as_means)),
        "hinge": [hinge[name] for name in BAND] if hinge else None,
        "threshold": stock.threshold,
        "dot_spawners": stock.spawners[:, :futures].ravel(),
        "dot_recruits": stock.recruits[:, :futures].ravel(),
    }


def _row(stock: _Stock, form: str, panel: Panel) -> list[str]:
    process, hinge, below = stock.process, "none", UNDEFINED
    if panel["hinge"]:
        low, median, high = panel["hinge"]
        hinge, below = f"{median:.1f} [{low:.1f}, {high:.1f}]", f"{(stock.spawners < process.b).mean():.1%}"
    spread = np.median(process.sigma) if process.curve else (np.log(process.a) + process.innovations).std()
    threshold = UNDEFINED if stock.threshold is None else f"{stock.threshold:.1f}"
    return [stock.name, form, hinge, threshold, below, f"{spread:.2f}"]


def _chart(panel: Panel) -> Chart:
    spawners = panel["spawners"]
    top = 1.15 * max(*panel["high"], np.quantile(panel["dot_recruits"], 0.9))
    marks = [Mark("dots", panel["dot_spawners"], panel["dot_recruits"], _DOTS), banded_line(spawners, panel, _CURVE)]
    if panel["hinge"]:
        low, median, high = panel["hinge"]
        height = np.interp(median, spawners, panel["median"])
        marks += [Mark("line", [low, high], [height, height], _HINGE), Mark("points", [median], [height], _HINGE)]
    if panel["threshold"] is not None:
        marks.append(Mark("line", [panel["threshold"]] * 2, [0, top], _THRESHOLD))
    words = panel["title"], f"Spawners ({KT})", "Recruits (billions)"
    return Chart(*words, marks, x_span=(0, spawners[-1]), y_top=top)


def _figure(exhibit: Exhibit) -> Figure:
    return Figure(f"{exhibit.title}. The dots are simulated.", [_chart(panel) for panel in exhibit.data["panels"]])


def _check(data: dict[str, Any]) -> None:
    require_panels(data, [("spawners", *BAND), ("dot_spawners", "dot_recruits")], ["threshold"])
    for panel in data["panels"]:
        hinge = panel.get("hinge", "")
        require(hinge is None or has_shape(hinge, (len(BAND),)), "`data.hinge` must be three numbers or null")


STOCK_RECRUIT = declare_kind("stock-recruit", _figure, _check)
