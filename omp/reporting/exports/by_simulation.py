"""A projection's statistics and series with a value for each simulation, for programs that summarise them."""

import numpy as np

from omp.analysis.fans import SERIES
from omp.base.arrays import Array
from omp.projection.record import Results
from omp.stats.period import Period
from omp.stats.questions import AskedStatistic
from omp.stats.reduction import UNPAIRED
from omp.stats.table import statistic


def is_a_mean(name: str) -> bool:
    """Whether a statistic's headline is the mean of a value that each simulation has.

    It isn't for one of only some simulations or spells, such as ``catch_low``, or for a question about a median or
    a worst year.
    """
    about = statistic(name)
    if isinstance(about, AskedStatistic):
        return about.question.summary in ("share", "ever", "mean")
    return name not in UNPAIRED


def simulation_means(period: Period, name: str) -> Array:
    """Each simulation's mean over the years that count, or NaN if none does, for a statistic that ``is_a_mean``."""
    samples = statistic(name).samples(period)
    values, mask = samples if isinstance(samples, tuple) else (samples, True)
    values = np.atleast_2d(values) if values.size else np.empty((0, period.settings["sims"]))
    counted = np.broadcast_to(mask, values.shape)
    with np.errstate(invalid="ignore"):
        return np.asarray(np.where(counted, values, 0).sum(0) / counted.sum(0))


def dated_series(results: Results, name: str) -> tuple[Array, Array]:
    """The years of one of ``SERIES``, and its values (year, sim)."""
    values = SERIES[name].values(results)
    end = int(results.years[-1]) + 1
    return np.arange(end - len(values), end), values
