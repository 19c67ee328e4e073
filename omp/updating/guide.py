"""Guided recruitment: drawing last November's recruits near what the year's surveys go on to show of them.

The guide need only be roughly right. The weights correct for it exactly, so it changes how many particles are
wasted and not what they estimate.
"""

from collections.abc import Mapping

import numpy as np

from omp.base.arrays import TINY, Array
from omp.updating.likelihood import Expectation, expected_november, expected_recruits
from omp.updating.step import Passage

_SCORES = np.linspace(-5, 5, 21)  # the standard normal scores of recruitment that are tried
_UNGUIDED = 0.1  # the share drawn from the model alone, which keeps each stock's weight below 10


def guided_scores(
    trial: Passage, stronger: Passage, scores: Array, values: Mapping[str, float], random: np.random.Generator
) -> tuple[Array, Array]:
    """New scores of recruitment (stock, particle), and the log weights (species, particle) that undo the guide.

    ``trial`` is the year run at ``scores``, and ``stronger`` the same year with every score higher by 1.
    """
    mean, spread = _posterior_scores(trial, stronger, scores, values)
    normal = random.standard_normal(mean.shape)
    drawn = np.where(random.random(mean.shape) < _UNGUIDED, normal, mean + spread * normal)
    guide_over_model = np.exp((drawn**2 - ((drawn - mean) / spread) ** 2) / 2) / spread
    by_stock = -np.log(_UNGUIDED + (1 - _UNGUIDED) * guide_over_model)
    return drawn, np.stack([by_stock[:-1].sum(0), by_stock[-1]])


def _posterior_scores(
    trial: Passage, stronger: Passage, scores: Array, values: Mapping[str, float]
) -> tuple[Array, Array]:
    """The mean and sd of each score, given the surveys. What a survey sees is close to linear in the recruits."""
    nature = trial.nature
    in_may = expected_recruits(nature, trial.recruits_at_sea, values)
    in_november = expected_november(nature, 1, trial.after.biomass, values)
    weight_at_1 = np.vstack([nature.draws["weight"][:, 1], nature.draws["anchovy_weight"][1]])
    # How much more each survey sees, as a share, when the score is higher by 1.
    may_gain = stronger.recruits_at_sea / trial.recruits_at_sea - 1
    november_gain = (stronger.surviving_recruits - trial.surviving_recruits) * weight_at_1
    if nature.components == 2:
        november_gain[0] *= 1 - trial.after.movement
    november_gain /= np.maximum(trial.after.biomass, TINY)
    sigma = np.log(np.maximum(_recruits(stronger), TINY) / np.maximum(_recruits(trial), TINY))

    mean, spread = np.zeros_like(scores), np.ones_like(scores)
    for stock in range(len(scores)):
        surveys = [
            (expected, gain[stock])
            for expected, gain in ((in_may, may_gain), (in_november, november_gain))
            if values.get(expected.series[stock])
        ]
        if not surveys:
            continue
        rise = np.expm1(sigma[stock] * (_SCORES[:, None] - scores[stock])) / np.maximum(np.expm1(sigma[stock]), TINY)
        log_density = -(_SCORES[:, None] ** 2) / 2
        for expected, gain in surveys:
            log_density = log_density - _misfit(expected, stock, 1 + gain * rise, values)
        density = np.exp(log_density - log_density.max(0))
        density /= density.sum(0)
        mean[stock] = _SCORES @ density
        between_scores = (_SCORES[1] - _SCORES[0]) ** 2 / 6
        spread[stock] = np.sqrt(np.maximum(_SCORES**2 @ density - mean[stock] ** 2, 0) + between_scores)
    return mean, spread


def _misfit(expected: Expectation, stock: int, factor: Array, values: Mapping[str, float]) -> Array:
    """Half the squared standard error of a survey, if the stock were ``factor`` times the trial's."""
    error = np.log(values[expected.series[stock]]) - expected.mean[stock] - np.log(np.maximum(factor, 1e-6))
    return error**2 / (2 * expected.variance[stock])


def _recruits(passage: Passage) -> Array:
    return np.vstack([passage.before.sardine[:, 0], passage.before.anchovy[0]])
