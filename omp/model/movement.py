"""The share of west 1-year-olds that moves south each November (A.3; 2020 assessment, Appendix E)."""

from collections.abc import Callable

import numpy as np

from omp.base.arrays import TINY, Array
from omp.model.dynamics import shift_share
from omp.model.operating import Draws
from omp.model.recruitment import resample

Movement = Callable[[int, Array], Array]
"""From a year's row and the previous November's biomass (component, sim) to the share that moves."""


def movement_process(kind: str, fixed: float, draws: Draws, noise: dict[str, Array]) -> Movement:
    """The movement hypothesis ``kind``, with its noise prepared."""
    normal = noise["movement"][:, 0]
    if kind == "biomass-ratio":
        errors = np.exp(draws["movement_ratio_sd"] * normal)

        def by_ratio(t: int, biomass: Array) -> Array:
            ratio = biomass[1] / np.maximum(biomass[0], TINY)
            mean = draws["movement_ratio_max"] * (1 - np.exp(-draws["movement_ratio_rate"] * ratio))
            return shift_share(mean, errors[t])

        return by_ratio
    if kind == "density":
        logits = draws["movement_intercept"] + draws["movement_sd"] * normal
        return lambda t, biomass: 0.5 + 0.5 * np.tanh(0.5 * (logits[t] + draws["movement_slope"] * biomass[0]))
    if kind == "fixed":
        shares = np.full_like(normal, fixed)
    else:
        shares = resample(draws["movement_history"], noise["movement_year"][:, 0])
    return lambda t, biomass: shares[t]
