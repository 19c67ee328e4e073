"""Turning simulated values into the figures that are reported."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from omp.base.arrays import Array

if TYPE_CHECKING:
    from omp.stats.period import Period

Summary = dict[str, float | None]
Samples = Array | tuple[Array, Array]
"""Values (year, sim) or (sim,), perhaps with a mask of the cases that count."""
Sampler = Callable[["Period"], Samples]

PROBABILITY_FIELDS = ("value", "se")
DISTRIBUTION_FIELDS = ("mean", "median", "p05", "p95")
_WORTH_SAMPLING = 4000  # fewer values are quicker to sort outright
_SAMPLE_STEP = 19


@dataclass(frozen=True)
class Statistic:
    """A performance statistic: a probability, or a distribution over the simulations or all their years."""

    name: str
    label: str
    symbol: str
    unit: str
    definition: str
    group: str
    is_probability: bool
    samples: Sampler

    @property
    def fields(self) -> tuple[str, ...]:
        """The figures that it reports. The first is its headline."""
        return PROBABILITY_FIELDS if self.is_probability else DISTRIBUTION_FIELDS

    def summarise(self, period: "Period") -> Summary:
        """Its figures, each None if undefined."""
        samples = self.samples(period)
        if self.is_probability:
            value, influence = mean_and_influence(samples)
            return {"value": value, "se": standard_error(influence)}
        values = samples[0][samples[1]] if isinstance(samples, tuple) else samples.ravel()
        if not values.size:
            return dict.fromkeys(DISTRIBUTION_FIELDS)
        levels = _quantiles(values, (0.5, 0.05, 0.95))
        return dict(zip(DISTRIBUTION_FIELDS, map(float, (values.sum() / values.size, *levels)), strict=True))


def probability(group: str, name: str, label: str, symbol: str, definition: str, samples: Sampler) -> Statistic:
    """A share of years or of simulations."""
    return Statistic(name, label, symbol, "", definition, group, True, samples)


def distribution(group: str, name: str, label: str, symbol: str, unit: str, text: str, samples: Sampler) -> Statistic:
    """A quantity that ``text`` defines, reported by its mean, median and 90% interval."""
    return Statistic(name, label, symbol, unit, text, group, False, samples)


def mean_and_influence(samples: Samples) -> tuple[float | None, Array]:
    """The mean over all the cases that count, and each simulation's contribution to its error.

    Years within a simulation are correlated, so errors come from the spread between simulations. The
    difference of two runs' contributions gives the paired error of the difference of their means.
    """
    values, mask = samples if isinstance(samples, tuple) else (samples, None)
    values = np.atleast_2d(values)
    if mask is None:
        totals, counts = column_sums(values), np.array(len(values))
    else:
        totals, counts = column_sums(np.where(mask, values, 0)), column_sums(np.atleast_2d(mask))
    cases = counts.mean()
    if not cases:
        return None, np.empty(0)
    mean = totals.sum() / (cases * len(totals))
    return float(mean), (totals - mean * counts) / cases


def standard_error(influence: Array) -> float | None:
    """The Monte Carlo standard error from the simulations' contributions; None with fewer than two."""
    count = len(influence)
    return float(np.sqrt(np.square(influence).sum() / (count * (count - 1)))) if count > 1 else None


def sorted_quantiles(ordered: Array, levels: Sequence[float]) -> list[Array]:
    """Quantiles along the last axis of sorted values, interpolated as NumPy's default does."""
    last = ordered.shape[-1] - 1
    quantiles = []
    for level in levels:
        below, fraction = divmod(level * last, 1)
        low, high = ordered[..., int(below)], ordered[..., min(int(below) + 1, last)]
        quantiles.append(low + (high - low) * fraction)
    return quantiles


def _quantiles(values: Array, levels: Sequence[float]) -> list[Array]:
    """Just what ``sorted_quantiles`` gives. A sample shows about where each lies, and only that part is sorted."""
    if len(values) < _WORTH_SAMPLING:
        return sorted_quantiles(np.sort(values), levels)
    sample, quantiles = np.sort(values[::_SAMPLE_STEP]), []
    for level in levels:
        place, margin = level * len(sample), 3.5 * math.sqrt(len(sample) * level * (1 - level))
        least, most = sample[max(int(place - margin), 0)], sample[min(int(place + margin), len(sample) - 1)]
        lower = values < least
        near = np.sort(values.compress(~lower & (values <= most)))
        below, fraction = divmod(level * (len(values) - 1), 1)
        first = int(below) - np.count_nonzero(lower)
        if not 0 <= first < len(near) - 1:  # the sample misled
            return sorted_quantiles(np.sort(values), levels)
        quantiles.append(near[first] + (near[first + 1] - near[first]) * fraction)
    return quantiles


def median_by_sim(values: Array) -> Array:
    """Each simulation's median over the years of ``values`` (year, sim)."""
    if not len(values):
        return np.empty(0)
    ordered = values.T.copy()
    ordered.sort()
    return sorted_quantiles(ordered, (0.5,))[0]


def column_sums(values: Array) -> Array:
    """Each simulation's sum over the years of ``values`` (year, sim)."""
    if values.dtype == bool:  # no projection has 256 years, and bytes add many times faster than casts
        return values.view(np.uint8).sum(0, dtype=np.uint8).astype(float)
    return values.sum(0)
