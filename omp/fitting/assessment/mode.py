"""The posterior mode, and the normal (Laplace) approximation about it."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

import jax
import numpy as np
from scipy.optimize import minimize

from omp.base.arrays import Array
from omp.fitting.assessment.likelihood import ROBUST_LIMIT
from omp.fitting.assessment.model import Posterior
from omp.fitting.assessment.observations import Observed

GRADIENT_LIMIT = 1e-3
"""The largest gradient element at a mode that counts as found."""

_ROUNDS = 8
_FLATTEST = 1e-4  # curvature below this, an sd of 100 on the probit or log scale, is no curvature

Gradient = Callable[[Array], tuple[float, Array]]


@dataclass(frozen=True, eq=False)
class Mode:
    """``scale @ scale.T`` is the inverse Hessian, with curvature that isn't positive made so."""

    position: Array
    objective: float
    gradient: float
    curved: bool
    scale: Array

    def draws(self, count: int, random: np.random.Generator) -> Array:
        """(draw, parameter) from the normal approximation."""
        return self.position + random.standard_normal((count, len(self.position))) @ self.scale.T


def find_mode(model: Posterior, observed: Observed, tick: Callable[[], object] = lambda: None) -> Mode:
    """Quasi-Newton searches, each rescaled by the Hessian where the last ended. ``tick`` counts gradients.

    The first search isn't robustified, because that would hide distant surveys from a poor start.
    """

    def gradient(position: Array, limit: float = ROBUST_LIMIT) -> tuple[float, Array]:
        tick()
        return model.gradient(position, observed, limit)

    position = model.parameters.position()
    position = _descend(partial(gradient, limit=np.inf), position, 0.1 * np.eye(len(position)), 200)
    scale, curved = _curvature(gradient, position, floor=0.1)
    for _ in range(_ROUNDS):
        position = _descend(gradient, position, scale, 150)
        objective, slope = gradient(position)
        steepest = float(np.abs(slope).max())
        found = steepest < GRADIENT_LIMIT
        scale, curved = _curvature(gradient, position, floor=_FLATTEST if found else 0.1)
        if found:
            break
    return Mode(position, objective, steepest, curved, scale)


def peeled_mode(
    model: Posterior, observed: Observed, whole: Mode, peeled: int, tick: Callable[[], object] = lambda: None
) -> tuple[Array, bool]:
    """The mode without the last ``peeled`` years, sought from the ``whole`` series', and whether it was found."""
    remaining = jax.device_put(observed.without_last(peeled))

    def gradient(position: Array) -> tuple[float, Array]:
        tick()
        return model.gradient(position, remaining, peeled=peeled)

    position, scale = whole.position, whole.scale
    for _ in range(_ROUNDS):
        position = _descend(gradient, position, scale, 200)
        if np.abs(gradient(position)[1]).max() < GRADIENT_LIMIT:
            return position, True
        scale, _ = _curvature(gradient, position, floor=0.1)
    return position, False


def _descend(gradient: Gradient, start: Array, scale: Array, iterations: int) -> Array:
    def rescaled(step: Array) -> tuple[float, Array]:
        value, slope = gradient(start + scale @ step)
        if not (np.isfinite(value) and np.isfinite(slope).all()):
            return 1e30, np.zeros_like(step)  # the line search backs away
        return value, slope @ scale

    options = {"maxiter": iterations, "maxcor": 30, "ftol": 0, "gtol": 1e-6}
    return start + scale @ minimize(rescaled, 0 * start, jac=True, method="L-BFGS-B", options=options).x


def _curvature(gradient: Gradient, position: Array, floor: float) -> tuple[Array, bool]:
    """A square root of the inverse Hessian, and whether that is positive definite.

    Differences of exact gradients are as accurate as is needed here, and spare a second compilation.
    """
    step, slope = 1e-6, gradient(position)[1]
    hessian = np.array([gradient(position + step * unit)[1] - slope for unit in np.eye(len(position))]) / step
    if not np.isfinite(hessian).all():
        return np.eye(len(position)), False
    curvatures, directions = np.linalg.eigh((hessian + hessian.T) / 2)
    return directions / np.sqrt(np.maximum(np.abs(curvatures), floor)), bool(curvatures[0] > _FLATTEST)
