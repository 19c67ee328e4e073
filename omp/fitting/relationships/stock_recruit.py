"""Stock–recruit curves fitted to each draw's history (2020 assessment, Appendix B).

Given b, the best a follows from B.4, which leaves a search over b alone (B.5) that can have several minima.
"""

from dataclasses import dataclass

import numpy as np

from omp.base.arrays import TINY, Array
from omp.base.errors import InputError, suggestion
from omp.fitting.relationships.series import by_draw, correlation, grid_then_refine, require_all, require_years
from omp.model.curves import carrying_capacity
from omp.model.quantities import CURVES


@dataclass(frozen=True)
class StockRecruitFit:
    """One value for each draw: α, β and σ (B.6), from the least sum of squares (B.1).

    ``correlation`` is that of the residuals of successive fitted years, and ``residual`` is the last year's
    over σ.
    """

    curve: str
    a: Array
    b: Array
    sigma: Array
    correlation: Array
    residual: Array

    def carrying_capacity(self, spawners_per_recruit: Array) -> Array:
        """Unfished spawner biomass K (thousand t); see ``omp.model.curves.mass_per_recruit``."""
        return carrying_capacity(self.curve, self.a, self.b, spawners_per_recruit)

    def quantities(self) -> dict[str, Array]:
        """The west curve, under an operating model's names."""
        stem = self.curve.replace("-", "_")
        return {f"{stem}_a": self.a, f"{stem}_b": self.b, f"{stem}_sigma": self.sigma}


def fit_stock_recruit(curve: str, spawners: Array, recruits: Array, use: Array | None = None) -> StockRecruitFit:
    """Fit a median curve to spawners (thousand t) and the recruits (billion) that they gave, (year, draw).

    Rows are successive years. ``use`` marks those to fit (the assessment leaves out 2000–2002); the others
    may be NaN.
    """
    if curve not in CURVES:
        raise InputError(f"'{curve}' is not one of {', '.join(CURVES)}.{suggestion(curve, CURVES)}")
    spawners, recruits = by_draw(spawners, recruits)
    used = np.ones(len(spawners), bool) if use is None else np.asarray(use, bool)
    require_years(int(used.sum()), 3, "A stock–recruit fit")
    for values, what in ((spawners, "Spawners"), (recruits, "Recruits")):
        fitted = np.where(used[:, None], values, 1.0)
        require_all(fitted > 0, fitted, f"{what} must be above 0")
    search = {"hockey-stick": _hinge, "beverton-holt": _half_saturation, "ricker": _density_dependence}[curve]
    b = search(spawners[used], np.log(recruits[used]))
    with np.errstate(divide="ignore", invalid="ignore"):  # years left out may hold anything
        levels = np.log(recruits) - _log_shape(curve, spawners, b)
    log_a = levels[used].mean(axis=0)
    residuals = np.where(np.isfinite(levels), levels - log_a, 0.0)
    squares = (residuals[used] ** 2).sum(axis=0)
    sigma = np.sqrt(squares / (used.sum() - 2))
    pairs = used[:-1] & used[1:]
    before, after = residuals[:-1][pairs], residuals[1:][pairs]
    serial = correlation((before * after).sum(axis=0), np.linalg.norm(before, axis=0), np.linalg.norm(after, axis=0))
    return StockRecruitFit(curve, np.exp(log_a), b, sigma, serial, residuals[-1] / np.maximum(sigma, 1e-9))


def _log_shape(curve: str, spawners: Array, b: Array) -> Array:
    """The log of the curve with a = 1, which stays finite where the curve itself would underflow."""
    if curve == "hockey-stick":
        return np.minimum(np.log(spawners / b), 0.0)
    return -np.log1p(b / spawners) if curve == "beverton-holt" else np.log(spawners) - b * spawners


def _profile(curve: str, spawners: Array, log_recruits: Array, b: Array) -> Array:
    """B.5, over the number of years."""
    return (log_recruits - _log_shape(curve, spawners, b)).var(axis=0)


def _hinge(spawners: Array, log_recruits: Array) -> Array:
    """The grid is the observed biomasses, which also bound the hinge (footnote 23).

    Between neighbours B.5 is a parabola in ln b, so every interval is refined exactly and none is missed.
    """
    order = np.argsort(spawners, axis=0)
    grid = np.log(np.take_along_axis(spawners, order, axis=0))
    logs = np.take_along_axis(log_recruits, order, axis=0)
    below = np.arange(1, len(grid))[:, None]
    slope = np.cumsum(logs - grid, axis=0)[:-1] / below
    plateau = (logs.sum(axis=0) - np.cumsum(logs, axis=0)[:-1]) / (len(grid) - below)
    hinges = np.exp(np.clip(plateau - slope, grid[:-1], grid[1:]))
    best = np.argmin([_profile("hockey-stick", spawners, log_recruits, b) for b in hinges], axis=0)
    return hinges[best, np.arange(hinges.shape[1])]


def _half_saturation(spawners: Array, log_recruits: Array) -> Array:
    """The grid runs from 0 to the paper's 1,000, or to ten times the most spawners if that is more."""
    steps = np.geomspace(spawners.min(axis=0) / 1000, np.maximum(10 * spawners.max(axis=0), 1000), 200)
    grid = np.vstack([np.zeros_like(steps[0]), steps])
    return grid_then_refine(lambda b: _profile("beverton-holt", spawners, log_recruits, b), grid)


def _density_dependence(spawners: Array, log_recruits: Array) -> Array:
    """B.5 is one parabola in b here, so its lowest point at or above 0 needs no grid."""
    centred = spawners - spawners.mean(axis=0)
    slope = (centred * (log_recruits - np.log(spawners))).sum(axis=0)
    return np.maximum(-slope / np.maximum((centred**2).sum(axis=0), TINY), 0.0)
