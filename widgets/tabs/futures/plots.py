"""Plots of distributions across candidates. ``spreads`` maps a name to its ``Spread``."""

from collections.abc import Mapping, Sequence

import holoviews as hv
import numpy as np

from omp.analysis.distributions import TAIL_LEVELS, Spread
from omp.base.units import KT
from omp.stats.table import statistic

from ... import theme
from ...parts.plots import framed, hover, styled, threshold, ticks

_LONGEST_NAME = 20


def axis_names(names: Sequence[str]) -> list[str]:
    """The candidates' names, or their numbers if any is long. Names that were cut short might all look alike."""
    if max(map(len, names)) <= _LONGEST_NAME:
        return list(names)
    return [str(number) for number in range(1, len(names) + 1)]


def box_plot(spreads: Mapping[str, Spread], name: str, colours: Sequence[str]) -> hv.Overlay:
    """A statistic's median, quartiles and 90% interval for each candidate."""
    low, lower, median, upper, high = np.array([spread.boxes[name] for spread in spreads.values()]).T
    at, about = np.arange(len(spreads)), statistic(name)
    columns = (lower, at - 0.3, upper, at + 0.3, list(colours), low, median, high)
    boxes = hv.Rectangles(columns, vdims=["shade", "low", "median", "high"])
    tips = hover(("Median", "@median{0.0[0]}"), ("90%", "@low{0.0[0]} to @high{0.0[0]}"))
    layers = [
        styled(hv.Segments((low, at, high, at)), color=theme.GREY, line_width=2),
        styled(boxes, color="shade", line_color=None, tools=[tips]),
        styled(hv.Segments((median, at - 0.3, median, at + 0.3)), color="white", line_width=3),
    ]
    labels = ticks(axis_names(list(spreads)))
    options = {"yticks": labels, "invert_yaxis": True, "ylim": (-0.6, len(at) - 0.4), "padding": 0.05}
    return framed(layers, about.label, f"Median, 50% and 90% ({about.unit})".removesuffix(" ()"), "", **options)


def tail_plot(spreads: Mapping[str, Spread], colours: Sequence[str]) -> hv.Overlay:
    """The lower tail of west biomass, against the same futures with no catch."""
    layers, references = [], {spread.unfished_tail.tobytes() for spread in spreads.values()}
    for spread, shade in zip(spreads.values(), colours, strict=True):
        curve = hv.Curve((spread.tail, TAIL_LEVELS))
        layers.append(styled(curve, color=shade, line_width=2.5))
        shared = len(references) == 1
        if not shared or len(layers) == 1:
            reference = hv.Curve((spread.unfished_tail, TAIL_LEVELS))
            layers.append(styled(reference, color=theme.GREY if shared else shade, line_dash="dashed", line_width=2))
    words = ("Low west biomass (dashed: no catch)", f"West biomass ({KT})", "Share of years below")
    return framed(layers, *words, xlim=(0, None))


def status_plot(spreads: Mapping[str, Spread], colours: Sequence[str]) -> hv.Overlay:
    """Spawners over their threshold against the harvest rate: the median path, and single futures' final year."""
    statuses = [spread.status for spread in spreads.values()]
    right = max(
        2.0, *(max(np.quantile(status["final_spawners"], 0.9), *status["spawners"]) * 1.05 for status in statuses)
    )
    top = max(
        0.05, *(max(np.quantile(status["final_harvest"], 0.95), *status["harvest"]) * 1.05 for status in statuses)
    )
    clouds, paths = [], []
    for spread, shade in zip(spreads.values(), colours, strict=True):
        status = spread.status
        cloud = hv.Points((status["final_spawners"], status["final_harvest"]))
        path = hv.Points((status["spawners"], status["harvest"], status["year"]), vdims="year")
        clouds.append(styled(cloud, color=shade, size=4, alpha=0.3, line_color=None))
        paths.append(styled(hv.Path([(status["spawners"], status["harvest"])]), color=shade, line_width=2))
        paths.append(styled(path, color=shade, size=6, line_color="white", tools=[hover(("Median of", "@year"))]))
    below = styled(hv.VSpan(0, 1), color=theme.THRESHOLD, alpha=0.08, line_color=None)
    words = (
        "Yearly medians; dots are final years",
        "West effective spawners ÷ 2007 level",
        "West directed catch ÷ biomass",
    )
    layers = [*clouds, *paths, below, threshold(1, vertical=True)]
    return framed(layers, *words, xlim=(0, right), ylim=(0, top))


def settling_plot(spreads: Mapping[str, Spread], colours: Sequence[str]) -> hv.Overlay:
    """Each risk on the first candidate's definition, within two standard errors, as simulations are added."""
    layers, first = [], next(iter(spreads.values()))
    for spread, shade in zip(spreads.values(), colours, strict=True):
        sims, risk, error = (spread.settling[first.risk][key] for key in ("sims", "risk", "se"))
        band = hv.Area((sims, np.maximum(risk - 2 * error, 0), np.minimum(risk + 2 * error, 1)), vdims=["y", "y2"])
        layers.append(styled(band, color=shade, alpha=min(0.12, 0.3 / len(spreads)), line_color=None))
        layers.append(styled(hv.Curve((sims, risk)), color=shade, line_width=2))
    risks = np.concatenate([*(spread.settling[first.risk]["risk"] for spread in spreads.values()), [first.limit]])
    limits = (max(risks.min() - 0.03, 0), min(risks.max() + 0.03, 1))
    words = ("How the risk settles", "Simulations (bands: ± 2 errors; dashed: the limit)", statistic(first.risk).label)
    return framed([*layers, threshold(first.limit)], *words, ylim=limits)
