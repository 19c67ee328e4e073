"""The west share of the directed catch against west biomass:TAC (2020 assessment, Appendix D)."""

from dataclasses import dataclass

import numpy as np
from scipy.special import logit, xlogy

from omp.base.arrays import TINY, Array
from omp.fitting.relationships.series import by_draw, grid_then_refine, require_all, require_years


@dataclass(frozen=True)
class CatchSplitFit:
    """One value for each draw: g₁, g₂, the logit sd of A.8b, and McAllister and Ianelli's N."""

    max: Array
    rate: Array
    sd: Array
    sample_size: Array

    def quantities(self) -> dict[str, Array]:
        """The fit under an operating model's names."""
        return {"split_max": self.max, "split_rate": self.rate, "split_sd": self.sd}


def fit_catch_split(west_biomass: Array, tac: Array, west_share: Array) -> CatchSplitFit:
    """Fit g₁(1 − exp(−g₂ B/TAC)) by binomial likelihood, with g₁ at most 1. All are (year, draw) or (year).

    ``west_biomass`` is that of the November before each TAC. The paper fits no logit sd. Here it has n − 2
    degrees of freedom, and leaves out years with a share of exactly 0 or 1, which have no logit.
    """
    west_biomass, tac, share = by_draw(west_biomass, tac, west_share)
    require_all(west_biomass > 0, west_biomass, "West biomass must be above 0")
    require_all(tac > 0, tac, "The TAC must be above 0")
    require_all((share >= 0) & (share <= 1), share, "The west share must be between 0 and 1")
    mixed = (share > 0) & (share < 1)
    require_years(int(mixed.sum(axis=0).min()), 3, "With catch on both coasts, a catch-split fit")
    ratio = west_biomass / tac

    def predict(log_rate: Array) -> tuple[Array, Array]:
        rise = -np.expm1(-np.exp(log_rate) * ratio)
        ceiling = _best_ceiling(rise, share)
        return ceiling, np.clip(ceiling * rise, TINY, 1 - TINY)

    def deviance(log_rate: Array) -> Array:
        predicted = predict(log_rate)[1]
        return -(xlogy(share, predicted) + xlogy(1 - share, 1 - predicted)).sum(axis=0)

    # From a curve that is straight over all the data to one that is flat over them.
    grid = np.linspace(np.log(0.01 / ratio.max(axis=0)), np.log(20 / ratio.min(axis=0)), 40)
    log_rate = grid_then_refine(deviance, grid, steps=35)
    ceiling, predicted = predict(log_rate)
    residuals = np.where(mixed, logit(share) - logit(predicted), 0.0)
    sd = np.sqrt((residuals**2).sum(axis=0) / (mixed.sum(axis=0) - 2))
    size = (predicted * (1 - predicted)).sum(axis=0) / np.maximum(((share - predicted) ** 2).sum(axis=0), TINY)
    return CatchSplitFit(ceiling, np.exp(log_rate), sd, size)


def _best_ceiling(rise: Array, share: Array) -> Array:
    """The g₁ of highest likelihood, where Σ(1 − p)/(1 − g₁·rise) is the number of years.

    That sum is convex and rises with g₁, so Newton's method descends to the root from any point above it.
    No term may exceed the whole, which gives such a point.
    """
    rest, years = 1 - share, len(share)
    ceiling = np.minimum(((1 - rest / years) / rise).min(axis=0), 1 - TINY)
    for _ in range(50):
        inverse = 1 / (1 - ceiling * rise)
        terms = rest * inverse
        step = np.maximum(terms.sum(axis=0) - years, 0.0) / (terms * inverse * rise).sum(axis=0)
        ceiling = ceiling - step
        if step.max() < 1e-11:
            break
    return ceiling
