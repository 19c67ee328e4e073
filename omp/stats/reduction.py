"""Any statistic's figure, reduced from a projection so that it can be pooled, paired or followed by year."""

import numpy as np

from omp.base.errors import InputError
from omp.stats.estimates import Cases, Estimate, Occurrences, Reduced, Totals, chances_by_year, pooled
from omp.stats.period import Period
from omp.stats.questions import OF_THE_VARIABLE, AskedStatistic
from omp.stats.table import figure_path, statistic

UNPAIRED = ("catch_low", "sardine_ec_length", "anchovy_ec_length")
"""The statistics whose cases differ from one run to another, and so have no paired error."""

_LEVELS = {"median": 0.5, "p05": 0.05, "p95": 0.95}
_YEARLY_FORMS = {"risk_sardine_ever": "risk_sardine_total", "risk_anchovy_ever": "risk_anchovy"}


def reduce_figure(period: Period, path: str) -> Reduced:
    """What a figure such as ``catch_total.median`` needs of a projection."""
    found, field = figure_path(path)
    if field == "se":
        raise InputError(f"{path} is a Monte Carlo error, not a result. Use {found.name}.")
    if isinstance(found, AskedStatistic):
        return found.question.reduced(period)
    samples, paired = found.samples(period), found.name not in UNPAIRED
    sims = period["tac"].shape[-1]
    if field in _LEVELS:
        return Cases.of(samples, sims, _LEVELS[field], paired)
    return Totals.of(samples, sims, paired)


def estimate(period: Period, path: str) -> Estimate:
    """A figure of one projection, with its Monte Carlo error. Medians and percentiles have one too."""
    return pooled([reduce_figure(period, path)])


def has_yearly_chance(path: str) -> bool:
    """Whether a figure rests on a condition that holds or not in each year."""
    found = figure_path(path)[0]
    if isinstance(found, AskedStatistic):
        return found.question.summary not in OF_THE_VARIABLE
    return found.is_probability


def reduce_by_year(period: Period, path: str) -> Occurrences:
    """Whether a figure's condition holds in each year and simulation."""
    found = figure_path(path)[0]
    if not has_yearly_chance(path):
        raise InputError(f"{found.label} isn't the chance of something, so it has no chance by year.")
    if isinstance(found, AskedStatistic):
        return found.question.occurrences(period)
    samples = statistic(_YEARLY_FORMS.get(found.name, found.name)).samples(period)
    holds, counted = samples if isinstance(samples, tuple) else (samples, None)
    years = period.years[len(period.years) - len(holds) :]  # some start late, but none ends early
    return Occurrences(years, np.array(holds), None if counted is None else np.array(counted))


def chance_by_year(period: Period, path: str) -> dict[int, Estimate]:
    """The chance in each year of one projection that a figure's condition holds."""
    return chances_by_year([reduce_by_year(period, path)])
