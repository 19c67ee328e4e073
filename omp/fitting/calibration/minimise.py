"""Robust least squares on simulated figures, which are dear to compute and not quite smooth."""

from collections.abc import Callable

import numpy as np
from scipy.optimize import lsq_linear

from omp.base.arrays import Array

Residuals = Callable[[Array], Array]

_STEP = 0.02  # of a number's range: wide enough to see through the steps in simulated shares and quantiles
DAMPINGS = (0, 8, 20, 60)
_ROBUST = 2.0


def _cost(residuals: Array) -> float:
    """Squares for small residuals, growing only linearly beyond ``_ROBUST``, so that no one figure can dominate."""
    return float(np.sqrt(1 + (residuals / _ROBUST) ** 2).sum())


def minimise(residuals: Residuals, point: Array, steps: int, rough: Residuals | None = None) -> Array:
    """Gauss–Newton in the unit cube. Slopes are dear, so each set of them is tried over several step lengths.

    ``rough`` is a cheaper version of the residuals, to take the slopes from.
    """
    here = residuals(point)
    for _ in range(steps):
        nudges = np.diag(np.where(point < 0.5, _STEP, -_STEP))
        sloped, level = (rough, rough(point)) if rough else (residuals, here)
        slopes = np.transpose([(sloped(point + nudge) - level) / nudge.sum() for nudge in nudges])
        trials = [point + _linear_step(here, slopes, point, damping) for damping in DAMPINGS]
        best, there = min(((trial, residuals(trial)) for trial in trials), key=lambda pair: _cost(pair[1]))
        if _cost(there) >= _cost(here):
            break
        point, here = best, there
    return point


def _linear_step(here: Array, slopes: Array, point: Array, damping: float) -> Array:
    """The bounded step that would minimise the cost if the residuals were linear, by reweighted least squares."""
    step = np.zeros_like(point)
    for _ in range(20):
        weights = (1 + ((here + slopes @ step) / _ROBUST) ** 2) ** -0.25
        matrix = np.vstack([weights[:, None] * slopes, damping * np.eye(len(point))])
        step = lsq_linear(matrix, np.concatenate([-weights * here, 0 * point]), (-point, 1 - point)).x
    return step
