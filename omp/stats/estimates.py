"""One figure with its Monte Carlo error, from one projection or from several pooled by weight.

A projection is first reduced to what its figure needs. Pooling gives each simulation its model's weight, shared
equally among its years. Simulation ``i`` has the same random numbers under every model and rule, so its parts in the
error are added over the models before they are squared, and subtracted between candidates.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from omp.base.arrays import Array
from omp.stats.summary import Samples, column_sums, standard_error

CLEAR = 2
"""The number of standard errors beyond which a difference isn't put down to chance."""


@dataclass(frozen=True, eq=False)
class Estimate:
    """A figure, which is None if undefined, and infinite for a wait that most futures never end."""

    value: float | None
    influence: Array | None = None
    """Each simulation's part in the error, where the figure's cases belong to simulations."""

    @cached_property
    def se(self) -> float | None:
        """The Monte Carlo standard error."""
        return None if self.influence is None else standard_error(self.influence)

    @property
    def finite(self) -> float | None:
        """The figure as it is reported: None unless it is a number."""
        return self.value if self.value is not None and math.isfinite(self.value) else None

    def minus(self, other: "Estimate") -> "Estimate":
        """The difference from a figure of the same futures, with its paired error."""
        if self.finite is None or other.finite is None:
            return Estimate(None)
        if self.influence is None or other.influence is None:
            return Estimate(self.finite - other.finite)
        return Estimate(self.finite - other.finite, self.influence - other.influence)


@dataclass(frozen=True, eq=False)
class Totals:
    """What a mean or a share needs: each simulation's sum and count of cases, over some number of years."""

    sums: Array
    counts: Array
    years: int
    paired: bool
    """Whether those are by simulation. If not, each is one average over the simulations."""
    step: float
    """How far one case can move a share."""

    @classmethod
    def of(cls, samples: Samples, sims: int, paired: bool = True) -> "Totals":
        """Reduce a statistic's samples."""
        values, counted = _rows(samples)
        years = max(len(values), 1)
        if counted is None:
            sums, counts = column_sums(values), np.full(values.shape[1], len(values))
        else:
            sums, counts = column_sums(np.where(counted, values, 0)), column_sums(counted)
        step = 1 / max(values.size, 1)
        if paired and len(sums) == sims:
            return cls(sums, counts, years, True, step)
        return cls(sums.sum(keepdims=True) / sims, counts.sum(keepdims=True) / sims, years, False, step)


@dataclass(frozen=True, eq=False)
class Cases:
    """What a percentile needs: every value as (year, sim), with NaN for those that don't count."""

    values: Array
    paired: bool
    level: float

    @classmethod
    def of(cls, samples: Samples, sims: int, level: float, paired: bool = True) -> "Cases":
        """Reduce a statistic's samples. They are copied, since a view would keep the whole projection alive."""
        values, counted = _rows(samples)
        kept = values.astype(float) if counted is None else np.where(counted, values, np.nan)
        return cls(kept, paired and kept.shape[1] == sims, level)


@dataclass(frozen=True, eq=False)
class Occurrences:
    """What a chance by year needs: whether a condition ``holds``, as (year, sim)."""

    years: Array
    holds: Array
    counted: Array | None = None
    """Which of those cases count, if not all do: those with a survey, for a statistic of that survey."""

    @property
    def step(self) -> float:
        """How far one simulation can move a year's chance."""
        return 1 / self.holds.shape[1]


Reduced = Totals | Cases | Occurrences


def _rows(samples: Samples) -> tuple[Array, Array | None]:
    if isinstance(samples, tuple):
        return np.atleast_2d(samples[0]), np.atleast_2d(samples[1])
    return np.atleast_2d(samples), None


def pooled(parts: Sequence[Reduced], weights: Sequence[float] = (1.0,)) -> Estimate:
    """The figure of some models' pooled simulations. For ``Occurrences`` it is the chance in the worst year."""
    if totals := [part for part in parts if isinstance(part, Totals)]:
        return _mean(totals, weights)
    if cases := [part for part in parts if isinstance(part, Cases)]:
        return _percentile(cases, weights)
    chances = chances_by_year([part for part in parts if isinstance(part, Occurrences)], weights)
    return max(chances.values(), key=lambda chance: chance.value or 0, default=Estimate(None))


def chances_by_year(parts: Sequence[Occurrences], weights: Sequence[float] = (1.0,)) -> dict[int, Estimate]:
    """The chance in each calendar year, among the models that cover that year. One with no case is left out."""
    rows: dict[int, list[tuple[float, Array, Array]]] = {}
    for part, weight in zip(parts, weights, strict=True):
        counted = np.ones_like(part.holds) if part.counted is None else part.counted
        for year, holds, counts in zip(part.years.tolist(), part.holds, counted, strict=True):
            rows.setdefault(year, []).append((weight, holds & counts, counts))
    chances = {}
    for year, weighted in sorted(rows.items()):
        year_weights, holds, counts = zip(*weighted, strict=True)
        by_simulation, cases = (np.dot(year_weights, part) / sum(year_weights) for part in (holds, counts))
        if share_counted := cases.mean():
            chance = float(by_simulation.mean() / share_counted)
            chances[year] = Estimate(chance, (by_simulation - chance * cases) / share_counted)
    return chances


def _mean(parts: Sequence[Totals], weights: Sequence[float]) -> Estimate:
    sums, counts = np.zeros(1), np.zeros(1)
    for part, weight in zip(parts, weights, strict=True):
        scale = weight * parts[0].years / part.years  # alike models keep whole counts, and so exact shares
        sums, counts = sums + scale * part.sums, counts + scale * part.counts
    cases = counts.mean()
    if not cases:
        return Estimate(None)
    mean = float(sums.sum() / counts.sum())
    paired = all(part.paired or not part.counts.any() for part in parts)
    return Estimate(mean, (sums - mean * counts) / cases if paired else None)


def _percentile(parts: Sequence[Cases], weights: Sequence[float]) -> Estimate:
    """Its error is Woodruff's: that of the share of cases below it, over the density of cases around it."""
    level = parts[0].level
    counted = [part.values[~np.isnan(part.values)] for part in parts]
    case_weights = [weight / max(len(part.values), 1) for part, weight in zip(parts, weights, strict=True)]
    values = np.concatenate(counted)
    if not values.size:
        return Estimate(None)
    ladder = _Ladder(values, np.repeat(case_weights, [len(cases) for cases in counted]))
    value = ladder.at(level)
    if not math.isfinite(value) or not all(part.paired for part in parts):
        return Estimate(value)

    sims = parts[0].values.shape[1]
    below = _mean([Totals.of((part.values <= value, ~np.isnan(part.values)), sims) for part in parts], weights)
    if not below.se or below.influence is None:
        return Estimate(value, np.zeros(sims))
    low, high = max(level - CLEAR * below.se, 0), min(level + CLEAR * below.se, 1)
    slope = (ladder.at(high) - ladder.at(low)) / (high - low)
    return Estimate(value, -slope * below.influence if math.isfinite(slope) else None)


class _Ladder:
    """Weighted values in order. A value with twice the least weight counts as two copies of itself.

    Percentiles are interpolated between copies as NumPy's are, so equal weights give just what NumPy does.
    """

    def __init__(self, values: Array, weights: Array) -> None:
        order = np.argsort(values)
        lightest = max(weights.min(), 1e-6 * weights.max())  # so that one copy isn't lost in rounding
        self._values, self._ends = values[order], np.cumsum(weights[order] / lightest)

    def at(self, level: float) -> float:
        start = level * (self._ends[-1] - 1)
        first = min(int(np.searchsorted(self._ends, start, side="right")), len(self._ends) - 1)
        low, high = self._values[first], self._values[min(first + 1, len(self._ends) - 1)]
        overlap = start + 1 - self._ends[first]
        return float(low + (high - low) * overlap if overlap > 0 and high != low else low)
