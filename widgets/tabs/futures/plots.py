"""Plots of distributions across candidates, and of one future. ``spreads`` maps a name to its ``Spread``."""

from collections.abc import Mapping, Sequence

import holoviews as hv
import numpy as np

from omp.analysis.distributions import TAIL_LEVELS, Spread
from omp.analysis.future import future_series, judged_stock
from omp.base.units import KT
from omp.projection.record import Results
from omp.stats.table import statistic

from ... import theme
from ...parts.plots import colour, framed, hover, literal, styled, threshold, ticks

Colours = Sequence[str] | None
"""One for each spread; by default those of a meeting's candidates."""


def _shades(spreads: Mapping[str, Spread], colours: Colours) -> Sequence[str]:
    return colours or [colour(index) for index in range(len(spreads))]


def box_plot(spreads: Mapping[str, Spread], name: str = "catch_total", colours: Colours = None) -> hv.Overlay:
    """A statistic's median, quartiles and 90% interval for each candidate."""
    low, lower, median, upper, high = np.array([each.boxes[name] for each in spreads.values()]).T
    at, about = np.arange(len(spreads)), statistic(name)
    columns = (lower, at - 0.3, upper, at + 0.3, list(_shades(spreads, colours)), low, median, high)
    boxes = hv.Rectangles(columns, vdims=["shade", "low", "median", "high"])
    tips = hover(("Median", "@median{0.0[0]}"), ("90%", "@low{0.0[0]} to @high{0.0[0]}"))
    layers = [
        styled(hv.Segments((low, at, high, at)), color=theme.GREY, line_width=2),
        styled(boxes, color="shade", line_color=None, tools=[tips]),
        styled(hv.Segments((median, at - 0.3, median, at + 0.3)), color="white", line_width=3),
    ]
    labels = ticks([each if len(each) <= 30 else f"{each[:29]}…" for each in spreads])
    options = {"yticks": labels, "invert_yaxis": True, "ylim": (-0.6, len(at) - 0.4), "padding": 0.05}
    return framed(layers, f"{about.label}: median, 50% and 90%", about.unit, "", **options)


def tail_plot(spreads: Mapping[str, Spread], colours: Colours = None, legend: bool = True) -> hv.Overlay:
    """The lower tail of west biomass, against the same futures with no catch."""
    layers, references = [], {each.unfished_tail.tobytes() for each in spreads.values()}
    for (name, each), shade in zip(spreads.items(), _shades(spreads, colours), strict=True):
        curve = hv.Curve((each.tail, TAIL_LEVELS), label=literal(name))
        layers.append(styled(curve, color=shade, line_width=2.5))
        shared = len(references) == 1
        if not shared or len(layers) == 1:
            reference = hv.Curve((each.unfished_tail, TAIL_LEVELS))
            layers.append(styled(reference, color=theme.GREY if shared else shade, line_dash="dashed", line_width=2))
    words = ("Low west biomass (dashed: no catch)", f"West biomass ({KT})", "Share of years below")
    return framed(layers, *words, show_legend=legend, xlim=(0, None))


def status_plot(spreads: Mapping[str, Spread], colours: Colours = None, legend: bool = True) -> hv.Overlay:
    """Spawners over their threshold against the harvest rate: the median path, and single futures' final year."""
    statuses = [each.status for each in spreads.values()]
    right = max(2.0, *(max(np.quantile(each["final_spawners"], 0.9), *each["spawners"]) * 1.05 for each in statuses))
    top = max(0.05, *(max(np.quantile(each["final_harvest"], 0.95), *each["harvest"]) * 1.05 for each in statuses))
    clouds, paths = [], []
    for (name, each), shade in zip(spreads.items(), _shades(spreads, colours), strict=True):
        status = each.status
        cloud = hv.Points((status["final_spawners"], status["final_harvest"]))
        path = hv.Points((status["spawners"], status["harvest"], status["year"]), vdims="year", label=literal(name))
        clouds.append(styled(cloud, color=shade, size=4, alpha=0.3, line_color=None))
        paths.append(styled(hv.Path([(status["spawners"], status["harvest"])]), color=shade, line_width=2))
        paths.append(styled(path, color=shade, size=6, line_color="white", tools=[hover(("Median of", "@year"))]))
    below = styled(hv.VSpan(0, 1), color=theme.THRESHOLD, alpha=0.08, line_color=None)
    words = ("Yearly medians, and final years of single futures", "Spawners ÷ risk threshold", "West harvest rate")
    layers = [*clouds, *paths, below, threshold(1, vertical=True)]
    return framed(layers, *words, show_legend=legend, legend_position="top_right", xlim=(0, right), ylim=(0, top))


def settling_plot(spreads: Mapping[str, Spread], colours: Colours = None, legend: bool = True) -> hv.Overlay:
    """Each risk estimate, within two standard errors, as simulations are added."""
    layers = []
    for (name, each), shade in zip(spreads.items(), _shades(spreads, colours), strict=True):
        sims, risk, error = (each.settling[key] for key in ("sims", "risk", "se"))
        band = hv.Area((sims, np.maximum(risk - 2 * error, 0), np.minimum(risk + 2 * error, 1)), vdims=["y", "y2"])
        layers.append(styled(band, color=shade, alpha=0.12, line_color=None))
        layers.append(styled(hv.Curve((sims, risk), label=literal(name)), color=shade, line_width=2))
    first = next(iter(spreads.values()))
    risks = np.concatenate([*(each.settling["risk"] for each in spreads.values()), [first.limit]])
    limits = (max(risks.min() - 0.03, 0), min(risks.max() + 0.03, 1))
    words = ("How the risk settles (± 2 errors; dashed: the limit)", "Simulations", statistic(first.risk).label)
    return framed([*layers, threshold(first.limit)], *words, show_legend=legend, ylim=limits)


def future_plots(results: Results, sim: int) -> list[hv.Overlay]:
    """One simulation's surveys, its TAC and catch, and its stock against its threshold."""
    series = future_series(results, sim)

    def plot(title: str, *lines: tuple[str, str, str, str]) -> hv.Overlay:
        curves = [
            styled(hv.Curve((series["year"], series[name]), label=label), color=shade, line_dash=dash, line_width=2.5)
            for name, label, shade, dash in lines
        ]
        top = 1.3 * max(series[name].max() for name, *_ in lines) or 1
        return framed(curves, title, "", KT, ylim=(0, top), legend_cols=len(lines), legend_position="top_right")

    return [
        plot("Surveys", ("survey", "Total", theme.BLACK, "solid"), ("west_survey", "West", theme.WEST, "solid")),
        plot(
            "TAC and catch",
            ("tac", "TAC", theme.BLACK, "solid"),
            ("west_catch", "West", theme.WEST, "solid"),
            ("south_catch", "South", theme.SOUTH, "dashed"),
        ),
        plot(
            judged_stock(results)[2],
            ("stock", "Stock", theme.WEST, "solid"),
            ("threshold", "Threshold", theme.THRESHOLD, "dashed"),
        ),
    ]
