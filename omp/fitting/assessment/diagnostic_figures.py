"""Pictures of the retrospective, the hindcast, and priors against posteriors."""

from collections.abc import Iterator
from math import ceil
from textwrap import fill

import numpy as np
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from omp.base.palette import BLACK, BLUE, GREY, VERMILION
from omp.fitting.assessment.diagnostics import RETROSPECTIVE, SURVEYS, hindcasts, mase, mohn_rho, surveyed
from omp.fitting.assessment.figures import component_panels, data_label
from omp.fitting.assessment.fit import Fit
from omp.fitting.assessment.summary import estimated

_YEARS_BEFORE_PEELS = 4  # shown, so that the peels are seen to part
_PRIORS_ACROSS = 4
_UNITS = {"biomass": "thousand t", "recruits": "billion"}


def diagnostic_figures(fit: Fit) -> Iterator[tuple[str, str, Figure]]:
    """A title, a caption and a figure for each."""
    if fit.peels:
        caption = (
            "Each blue line is the mode of a fit that ends at its dot. Mohn's ρ is the mean relative difference of "
            "the dots from the black line: above 0, the last year has tended to be overestimated."
        )
        yield "Retrospective", caption, _retrospective(fit)
        caption = (
            "Each survey is forecast from the data to the November before and the real catch. MASE is the mean log "
            "error over that of repeating the previous survey: under 1, the model does better."
        )
        yield "Hindcast", caption, _hindcast(fit)
    caption = (
        "Bars are the draws, and the line is the prior over the same range. Where the two agree, the data say little. "
        "Parameters that vary by year aren't shown."
    )
    yield "Priors and posteriors", caption, _priors(fit)


def _first_shown(fit: Fit) -> int:
    return max(fit.peels[-1].last - _YEARS_BEFORE_PEELS, 0)


def _retrospective(fit: Fit) -> Figure:
    figure, panels = component_panels(fit, len(RETROSPECTIVE), sharex=True)
    years, first = fit.data.years, _first_shown(fit)
    for row, (name, label) in zip(panels, RETROSPECTIVE.items(), strict=True):
        row[0].set_ylabel(f"{label} (thousand t)")
        for component, axes in enumerate(row):
            for peel in fit.peels:
                shown = slice(first, peel.last + 1)
                axes.plot(years[shown], peel.state[name][shown, component], "-o", color=BLUE, markevery=[-1], lw=1)
            axes.plot(years[first:], fit.mode[name][first:, component], color=BLACK, lw=2, label="All years")
            axes.legend(frameon=False, title=f"Mohn's ρ {mohn_rho(fit, name, component):+.2f}")
            axes.set_ylim(bottom=0)
    return figure


def _hindcast(fit: Fit) -> Figure:
    series = list(surveyed(fit))
    names = list(dict.fromkeys(name for name, _, _ in series))
    figure, panels = component_panels(fit, len(names), sharex=True)
    years, first = fit.data.years, _first_shown(fit)
    for name, component, _ in series:
        axes, observed = panels[names.index(name), component], getattr(fit.data.observed, name)[:, component]
        seen = (observed > 0) & (years >= years[first])
        axes.plot(years[seen], observed[seen], "-o", color=GREY, markersize=4, lw=1, label=data_label(fit))
        forecast_years, surveys, forecasts, previous = hindcasts(fit, name, component).T
        axes.plot(forecast_years, forecasts, "D", color=BLUE, label="Forecast")
        skill = mase(surveys, forecasts, previous)
        axes.legend(frameon=False, title="No MASE" if skill is None else f"MASE {skill:.2f}")
        axes.set_ylim(bottom=0)
    for axes, name in zip(panels[:, 0], names, strict=True):
        axes.set_ylabel(f"{SURVEYS[name]}\n({_UNITS[name]})")
    return figure


def _priors(fit: Fit) -> Figure:
    """Laid out by hand, since there may be forty panels and an automatic layout of so many is slow."""
    shown = list(estimated(fit))
    rows = ceil(len(shown) / _PRIORS_ACROSS)
    figure = Figure(figsize=(10, 1.7 * rows))
    grid = figure.add_gridspec(
        rows, _PRIORS_ACROSS, left=0.02, right=0.98, bottom=0.17 / rows, top=1 - 0.33 / rows, hspace=1, wspace=0.15
    )
    for cell, (name, index, place) in enumerate(shown):
        axes, parameter, draws = figure.add_subplot(grid[cell]), fit.parameters.table[name], fit.draws[name][index]
        heights, edges = np.histogram(draws, bins=25, density=True)
        axes.stairs(heights, edges, fill=True, color=BLUE, alpha=0.4)
        values = np.linspace(edges[0], edges[-1], 60)
        axes.plot(values, parameter.prior.density(values), color=VERMILION, clip_on=False)
        title = parameter.label if place in ("", "total") else f"{parameter.label}: {place}"
        axes.set_title(fill(title, 38), fontsize=8.5)
        axes.spines[["top", "right", "left"]].set_visible(False)
        axes.set_yticks([])
        axes.xaxis.set_major_locator(MaxNLocator(3))
        axes.tick_params(labelsize=8)
    return figure
