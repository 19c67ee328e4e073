"""Fits to each kind of data, and their residuals. Bands span 90% of the draws; residuals are at the mode."""

from collections.abc import Iterator

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import LogLocator, MaxNLocator, NullFormatter

from omp.base.arrays import TINY, Array
from omp.base.palette import BLUE, THRESHOLD, VERMILION
from omp.fitting.assessment.export import effective_spawners
from omp.fitting.assessment.fit import Fit
from omp.fitting.assessment.likelihood import survey_variance
from omp.fitting.assessment.observations import CATCH_GROUPS, PARASITE_GROUPS, SURVEY_GROUPS, group_lengths
from omp.fitting.assessment.settings import RISK_YEAR
from omp.fitting.assessment.summary import LEVELS, Reference, component_names

_MODEL, _DATA, _OTHER = BLUE, "0.2", VERMILION


def figures(fit: Fit, reference: Reference | None = None) -> Iterator[tuple[str, str, Figure]]:
    """A title, a caption and a figure for the history and for each kind of data that the fit has."""
    observed, mode = fit.data.observed, fit.mode
    bands = "Lines are medians, and bands span 90% of the draws."
    surveys = f"{bands} Residuals are of logs at the mode, standardised; dotted lines mark ±2."
    yield "History", bands, _history(fit, reference)
    fishing = (
        f"{bands} The harvest rate is the catch from November to October over the biomass of the November that "
        "opens it. Bycatch that was given in numbers is in neither."
    )
    yield "Spawners, catch and harvest rate", fishing, _fishing(fit)
    yield "November survey", surveys, _survey(fit, "biomass", "survey_extra_variance", "Thousand t")
    if observed.recruits.any():
        yield "Recruit survey", surveys, _survey(fit, "recruits", "recruit_extra_variance", "Billion")
    roots = (
        "Above: the mean over samples. Below: observed less fitted square roots at the mode, over their sd; "
        "red where more fish were seen than fitted."
    )
    if observed.survey_lengths.any():
        lengths = observed.survey_lengths[:, :, None], mode["survey_lengths"][:, :, None]
        yield "Survey lengths", roots, _lengths(fit, *lengths, np.maximum(group_lengths(SURVEY_GROUPS), 6))
    if observed.catch_lengths.any():
        lengths = observed.catch_lengths, mode["catch_lengths"]
        yield "Commercial lengths", roots, _lengths(fit, *lengths, group_lengths(CATCH_GROUPS))
    if observed.sampled.any():
        caption = "Above: all years pooled. Below: Pearson residuals at the mode; red where more were infected."
        yield "Parasite prevalence", caption, _parasites(fit)


def component_panels(fit: Fit, rows: int, sharex: bool = False) -> tuple[Figure, Array]:
    """A figure with a column of panels for each component."""
    figure = Figure(figsize=(10, 2.4 * rows), layout="constrained")
    panels = figure.subplots(rows, fit.settings.components, squeeze=False, sharex=sharex)
    for axes in panels.flat:
        axes.spines[["top", "right"]].set_visible(False)
        axes.xaxis.set_major_locator(MaxNLocator(8, integer=True, steps=[1, 2, 5, 10]))
    if fit.settings.components == 2:
        for axes, name in zip(panels[0], component_names(fit), strict=True):
            axes.set_title(name.capitalize())
    return figure, panels


def _band(axes: Axes, years: Array, draws: Array, label: str = "Fitted") -> None:
    low, median, high = np.quantile(draws, LEVELS, axis=-1)
    axes.fill_between(years, low, high, color=_MODEL, alpha=0.2, linewidth=0)
    axes.plot(years, median, color=_MODEL, label=label)


def data_label(fit: Fit) -> str:
    """What a legend calls the data."""
    return "Simulated" if fit.data.simulated else "Observed"


def _history(fit: Fit, reference: Reference | None) -> Figure:
    years, draws, two = fit.data.years, fit.draws, fit.settings.components == 2
    figure, panels = component_panels(fit, 3 if two else 2, sharex=True)
    for component, column in enumerate(panels.T):
        _band(column[0], years, draws["biomass"][:, component])
        _band(column[1], years - 1, draws["recruits"][:, component])
    panels[0, 0].set_ylabel("Biomass (thousand t)")
    panels[1, 0].set_ylabel("November recruits (billion)")
    if two:
        _band(panels[2, 0], years, draws["movement"])
        _band(panels[2, 1], years, draws["biomass"].sum(axis=1))
        panels[2, 0].set(ylabel="Share of age 1 moving south", ylim=(0, 1))
        panels[2, 1].set(ylabel="Both coasts (thousand t)")
    if reference:
        total = panels[2, 1] if two else panels[0, 0]
        total.plot(reference.years, reference.biomass, "--", color=_OTHER, label="The compared assessment")
        total.legend(frameon=False)
    for axes in panels.flat:
        axes.set_ylim(bottom=0)
    return figure


def _fishing(fit: Fit) -> Figure:
    years, draws = fit.data.years, fit.draws
    figure, panels = component_panels(fit, 3, sharex=True)
    caught, effective = draws["catch_mass"].sum(axis=2), effective_spawners(fit)
    for component, (spawners, catch, rate) in enumerate(panels.T):
        if component == 0:
            _band(spawners, years, effective, "Effective spawners" if fit.settings.components == 2 else "Spawners")
        else:
            _band(spawners, years, draws["spawners"][:, component])
        catch.bar(years, np.median(caught[:, component], axis=-1), color="0.55", width=0.7)
        _band(rate, years[1:], caught[1:, component] / (draws["biomass"][:-1, component] + TINY))
    if RISK_YEAR in years:
        threshold = np.median(effective[RISK_YEAR - years[0]])
        label = f"Risk threshold: their {RISK_YEAR} level, {threshold:,.0f}"
        panels[0, 0].axhline(threshold, color=THRESHOLD, linestyle="--", label=label)
    panels[0, 0].legend(frameon=False)
    labels = ("Spawners (thousand t)", "Catch (thousand t)", "Harvest rate")
    for axes, label in zip(panels[:, 0], labels, strict=True):
        axes.set_ylabel(label)
    for axes in panels.flat:
        axes.set_ylim(bottom=0)
    return figure


def _survey(fit: Fit, name: str, extra: str, unit: str) -> Figure:
    figure, panels = component_panels(fit, 2, sharex=True)
    years, observed = fit.data.years, getattr(fit.data.observed, name)
    sd = np.sqrt(survey_variance(getattr(fit.data.observed, f"{name}_cv"), fit.mode[extra]))
    for component, (level, residual) in enumerate(panels.T):
        seen = observed[:, component] > 0
        _band(level, years, fit.draws[f"survey_{name}"][:, component])
        level.plot(years[seen], observed[seen, component], "o", color=_DATA, markersize=4, label=data_label(fit))
        level.set_yscale("log")
        level.yaxis.set_major_locator(LogLocator(subs=(1, 3)))
        level.yaxis.set_major_formatter("{x:g}")
        level.yaxis.set_minor_formatter(NullFormatter())
        ratio = observed[seen, component] / fit.mode[f"survey_{name}"][seen, component]
        residual.bar(years[seen], np.log(ratio) / sd[seen, component], color=_DATA, width=0.5)
        for height in (-2, 0, 2):
            residual.axhline(height, color="0.6", linewidth=0.8, linestyle=":" if height else "-")
    panels[0, 0].set_ylabel(unit)
    panels[0, 0].legend(frameon=False)
    panels[1, 0].set_ylabel("Residual")
    return figure


def _lengths(fit: Fit, observed: Array, fitted: Array, lengths: Array) -> Figure:
    """From (year, component, sample, group) proportions."""
    seen = observed.any(axis=-1, keepdims=True)
    count = np.maximum(seen.sum(axis=(0, 2)), 1)
    residuals = seen * (np.sqrt(observed) - np.sqrt(fitted))
    sd = np.sqrt((residuals**2).sum(axis=(0, 2)).mean(axis=-1, keepdims=True) / count) + TINY
    residuals = np.where(seen, residuals / sd[:, None], np.nan)
    means = [(seen * shares).sum(axis=(0, 2)) / count for shares in (observed, fitted)]
    return _by_length(fit, lengths, means, residuals, "Proportion")


def _parasites(fit: Fit) -> Figure:
    sampled, infected, share = fit.data.observed.sampled, fit.data.observed.infected, fit.mode["prevalence"]
    tested = np.where(sampled > 0, sampled, np.nan)
    residuals = (infected - tested * share) / np.sqrt(tested * share * (1 - share) + 1e-6)
    total = np.where(sampled.any(axis=0), sampled.sum(axis=0), np.nan)
    means = [infected.sum(axis=0) / total, (sampled * share).sum(axis=0) / total]
    return _by_length(fit, group_lengths(PARASITE_GROUPS), means, residuals[:, :, None], "Share infected")


def _by_length(fit: Fit, lengths: Array, means: list[Array], residuals: Array, label: str) -> Figure:
    figure, panels = component_panels(fit, 2)
    first, last = np.flatnonzero(~np.isnan(residuals).all(axis=(1, 2, 3)))[[0, -1]]
    edges = np.linspace(-0.5, last - first + 0.5, (last - first + 1) * residuals.shape[2] + 1) + fit.data.years[first]
    for component, (pooled, grid) in enumerate(panels.T):
        pooled.plot(lengths, means[0][component], "o", color=_DATA, markersize=4, label=data_label(fit))
        pooled.plot(lengths, means[1][component], color=_MODEL, label="Fitted")
        pooled.set_xlabel("Length (cm)")
        grid.set_facecolor("0.85")  # shows where there was no sample
        cells = residuals[first : last + 1, component].reshape(-1, len(lengths)).T
        limits = np.append(lengths, lengths[-1] + 0.5)
        mesh = grid.pcolormesh(edges, limits, cells, cmap="RdBu_r", vmin=-4, vmax=4, rasterized=True)
    panels[0, 0].set_ylabel(label)
    panels[0, 0].legend(frameon=False)
    panels[1, 0].set_ylabel("Length (cm)")
    figure.colorbar(mesh, ax=panels[1], label="Residual", extend="both", pad=0.02)
    return figure
