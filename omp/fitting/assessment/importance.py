"""Whether the quick path's normal draws resemble the posterior, by the Pareto k of Vehtari et al. (2024).

Each draw has a ratio of posterior density to its own. Where the posterior reaches further than the draws, a few
ratios dwarf the rest, and k, the shape of their upper tail, is large.
"""

from math import ceil, inf, sqrt

import numpy as np
from scipy.stats import genpareto

from omp.base.arrays import Array
from omp.fitting.assessment.mode import Mode
from omp.fitting.assessment.model import Posterior
from omp.fitting.assessment.observations import Observed

TEST_DRAWS = 2200
"""About the fewest for which that paper's limit of 0.7 applies. The test takes its own, however few are kept."""

_FEWEST_IN_TAIL = 5


def pareto_k_of_draws(model: Posterior, observed: Observed, mode: Mode, random: np.random.Generator) -> float:
    """Pareto k of draws made as ``approximate_draws`` makes them: normal, and thinned by the catch penalty."""
    steps = random.standard_normal((TEST_DRAWS, len(mode.position)))
    states = model.states(mode.position + steps @ mode.scale.T, observed, ("objective", "penalty_nll"))
    thinning = np.maximum(states["penalty_nll"] - model.state(mode.position, observed)["penalty_nll"], 0)
    kept = thinning <= random.exponential(size=TEST_DRAWS)
    log_density = -0.5 * (steps**2).sum(axis=1) - thinning
    return pareto_k((-states["objective"] - log_density)[kept])


def pareto_k(log_ratios: Array) -> float:
    """The shape of a generalised Pareto distribution fitted to the largest ratios; infinite if they are too few."""
    ordered = np.sort(log_ratios[np.isfinite(log_ratios)])
    count = ceil(min(len(ordered) / 5, 3 * sqrt(len(ordered))))
    if count < _FEWEST_IN_TAIL:
        return inf
    with np.errstate(all="ignore"):
        excess = np.expm1(ordered[-count:] - ordered[-count - 1])
        if not np.isfinite(excess).all():
            return inf
        return float(genpareto.fit(excess / np.median(excess), 0.5, floc=0, scale=1)[0])
