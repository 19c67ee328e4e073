"""A figure for each fit. Points and lines are medians over draws; bars and bands span 90% of them."""

from pathlib import Path
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from scipy.special import expit

from omp.base.arrays import Array
from omp.base.errors import InputError
from omp.base.palette import BLUE, GREEN, VERMILION
from omp.files.atomic import replacing
from omp.fitting.relationships.fits import Fitted, spans
from omp.model.curves import median_recruitment
from omp.model.quantities import CURVES, MONTHS

_CURVE_COLOURS = (BLUE, VERMILION, GREEN)
_LEVELS = (0.05, 0.5, 0.95)


def require_plot_name(path: str | Path) -> None:
    """Refuse a kind of file that a figure can't be saved as."""
    if Path(path).suffix.lower() not in (".png", ".svg", ".pdf"):
        raise InputError(f"{path}: a plot's name must end in .png, .svg or .pdf.")


def save_plot(fitted: Fitted, path: str | Path) -> None:
    """Write the figure of a fit."""
    require_plot_name(path)
    with replacing(path) as scratch:
        plot_fit(fitted).savefig(scratch, dpi=130)


def plot_fit(fitted: Fitted) -> Figure:
    """The figure of a fit."""
    figure = Figure(figsize=(9, 5), layout="constrained")
    _PLOTS[fitted.kind](figure, fitted)
    count = max(array.shape[-1] for array in fitted.quantities.values())
    over = f"\nMedians and 90% intervals of {count:,} draws" if count > 1 else ""
    figure.suptitle(f"{fitted.kind.capitalize()} fit, {spans(fitted.years)}{over}", fontsize=11)
    for axes in figure.axes:
        axes.spines[["top", "right"]].set_visible(False)
        if axes.get_legend_handles_labels()[0]:
            axes.legend(frameon=False)
    return figure


def _points(axes: Axes, x: Array, y: Array, colour: str = "0.25", label: str = "") -> None:
    xs, ys = (np.quantile(values, _LEVELS, axis=-1) for values in (x, y))
    bars: dict[str, Any] = {
        "yerr": np.diff(ys, axis=0),
        "xerr": np.diff(xs, axis=0),
        "ecolor": "0.8",
        "elinewidth": 0.8,
    }
    axes.errorbar(xs[1], ys[1], fmt="o", color=colour, markersize=4, label=label, **bars)


def _curve(axes: Axes, x: Array, y: Array, colour: str = BLUE, label: str = "") -> None:
    low, median, high = np.quantile(y, _LEVELS, axis=-1)
    axes.fill_between(x[:, 0], low, high, color=colour, alpha=0.15, linewidth=0)
    axes.plot(x[:, 0], median, color=colour, label=label, zorder=3)


def _across(x: Array) -> Array:
    return np.linspace(0, 1.05 * np.quantile(x, 0.95, axis=-1).max(), 300)[:, None]


def _stock_recruit(figure: Figure, fitted: Fitted) -> None:
    axes, x = figure.subplots(), _across(fitted.data["spawners"])
    _points(axes, fitted.data["spawners"], fitted.data["recruits"])
    for curve, colour in zip(CURVES, _CURVE_COLOURS, strict=True):
        if curve in fitted.data:
            _curve(axes, x, median_recruitment(curve, x, *fitted.data[curve]), colour, curve)
    axes.set(xlabel="Effective spawner biomass (thousand t)", ylabel="Recruits (billion)", xlim=0, ylim=0)


def _two_step(figure: Figure, fitted: Fitted) -> None:
    axes, recruits, fit = figure.subplots(), np.sort(fitted.data["recruits"], axis=0), fitted.quantities
    _points(axes, (np.arange(len(recruits))[:, None] + 0.5) / len(recruits), recruits)
    x = np.linspace(0, 1, 500)[:, None]
    _curve(axes, x, np.where(x < fit["two_step_p"], fit["two_step_low"], fit["two_step_high"]))
    axes.set(xlabel="Share of years, in rising order", ylabel="South recruits (billion)", yscale="log")


def _catch_split(figure: Figure, fitted: Fitted) -> None:
    axes, x, fit = figure.subplots(), _across(fitted.data["ratio"]), fitted.quantities
    _points(axes, fitted.data["ratio"], fitted.data["share"])
    _curve(axes, x, -fit["split_max"] * np.expm1(-fit["split_rate"] * x))
    axes.set(xlabel="West biomass of the November before, over the TAC", ylabel="West share of the catch")
    axes.set(xlim=0, ylim=(0, 1.03))


def _movement(figure: Figure, fitted: Fitted) -> None:
    axes, x, fit = figure.subplots(), _across(fitted.data["biomass"]), fitted.quantities
    _points(axes, fitted.data["biomass"], fitted.data["moved"])
    _curve(axes, x, expit(fit["movement_intercept"] + fit["movement_slope"] * x))
    axes.set(xlabel="West biomass of the November before (thousand t)", ylabel="Share of 1-year-olds moving south")
    axes.set(xlim=0, ylim=(0, 1.03))


def _bycatch(figure: Figure, fitted: Fitted) -> None:
    (level, serial), fit = figure.subplots(1, 2, width_ratios=(3, 2)), fitted.quantities
    months = np.arange(len(MONTHS))[:, None]
    ratios = fit["bycatch_scale"] * np.exp(fitted.data["residuals"])
    x = (months.T + np.linspace(-0.25, 0.25, len(ratios))[:, None])[..., None]
    zeros, fished = fitted.data["zeros"], ~np.isnan(ratios[..., 0])
    for shown, colour, label in ((fished & ~zeros, "0.25", "each year"), (zeros, VERMILION, "rounded to 0")):
        if shown.any():
            _points(level, x[shown], ratios[shown], colour, label)
    _curve(level, months, fit["bycatch_scale"], label="k")
    level.set(ylabel="Sardine:anchovy in the catch, over that in the sea", yscale="log")
    _curve(serial, months, fit["bycatch_sd"], label="σ of the log ratio")
    _curve(serial, months[1:], fit["bycatch_correlation"][1:], GREEN, "ρ with the month before")
    for axes in (level, serial):
        axes.set_xticks(months[:, 0], MONTHS, fontsize=8)


def _survey_correlation(figure: Figure, fitted: Fitted) -> None:
    panels = figure.subplots(1, len(fitted.data), squeeze=False)[0]
    for axes, (name, (sardine, anchovy)) in zip(panels, fitted.data.items(), strict=True):
        rho = fitted.quantities[name]
        x = np.median(sardine, axis=-1)
        x = np.linspace(x.min(), x.max(), 50)[:, None]
        sds = [np.maximum(np.linalg.norm(residuals, axis=0), 1e-12) for residuals in (sardine, anchovy)]
        _points(axes, sardine, anchovy)
        _curve(axes, x, rho * sds[1] / sds[0] * x, label=f"ρ = {np.median(rho):.2f}")
        survey = "Recruit survey" if name.startswith("recruit") else "November survey"
        axes.set(xlabel=f"{survey}: sardine log residual", ylabel="Anchovy log residual")


_PLOTS = {
    "stock-recruit": _stock_recruit,
    "two-step": _two_step,
    "catch-split": _catch_split,
    "movement": _movement,
    "bycatch": _bycatch,
    "survey-correlation": _survey_correlation,
}
