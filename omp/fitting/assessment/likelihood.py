"""The five parts of the negative log likelihood (A32–A36), and the penalty on impossible catches."""

from typing import Any

import jax.numpy as jnp
import numpy as np

from omp.base.arrays import TINY, Array
from omp.fitting.assessment.dynamics import MOST_FISHED
from omp.fitting.assessment.observations import CATCH_GROUPS, SURVEY_GROUPS, Observed, group_lengths
from omp.fitting.assessment.priors import Values
from omp.fitting.assessment.settings import AssessmentSettings
from omp.model.surveys import ACOUSTIC_CV

ROBUST_LIMIT = 5.0
"""Standardised survey residuals count as no larger than this."""

SURVEY_LENGTH_WEIGHT = 0.5 * 0.167
CATCH_LENGTH_WEIGHT = 0.5 * 0.04

PARTS = {
    "november": "November survey (A32)",
    "recruits": "Recruit survey (A33)",
    "survey_lengths": "Survey lengths (A34)",
    "catch_lengths": "Commercial lengths (A35)",
    "parasites": "Parasite prevalence (A36)",
    "penalty": "Penalty on fished proportions above 0.95",
}

# The groups that the closed-form sds are taken over, by component: not 24⁺, nor under 13 cm in the south.
_SURVEY_SD_GROUPS = np.array([group_lengths(SURVEY_GROUPS) < 24] * 2)
_CATCH_SD_GROUPS = group_lengths(CATCH_GROUPS) >= np.array([[6], [13]])
_YEARLY_SD_RANGE = (0.04, 0.1)
_PENALTY_SD = 0.1
_FLOOR = 1e-10  # keeps the slopes of square roots and logarithms finite at an empty length class


def survey_variance(cv: Any, extra_variance: Any) -> Any:
    """The variance of a log survey estimate."""
    return cv**2 + ACOUSTIC_CV**2 + extra_variance


def survey(observed: Any, predicted: Any, cv: Any, extra_variance: Any, limit: Any = ROBUST_LIMIT) -> Any:
    """A32 or A33. The squared residual z² becomes (5⁵|z|⁵ / (5⁵ + |z|⁵))^(2/5)."""
    seen = observed > 0
    variance = survey_variance(cv, extra_variance)
    residual = jnp.log(jnp.where(seen, observed, 1) / (predicted + TINY)) / jnp.sqrt(variance)
    robust = residual**2 / (1 + jnp.abs(residual / limit) ** 5) ** 0.4
    return 0.5 * (seen * (robust + jnp.log(2 * np.pi * variance))).sum()


def proportions(observed: Any, predicted: Any, sd_groups: Array, yearly_sd: bool = False) -> Any:
    """A34 or A35 before weighting, from (year, component, sample, group) proportions.

    The sd is the closed form over ``sd_groups`` (component, group), for all years or for each.
    """
    seen = observed.any(axis=-1, keepdims=True) * jnp.ones(observed.shape)
    squares = seen * (jnp.sqrt(observed) - jnp.sqrt(predicted + _FLOOR)) ** 2
    axes = (2, 3) if yearly_sd else (0, 2, 3)
    counted = sd_groups[: observed.shape[1], None]
    variance = (squares * counted).sum(axes) / jnp.maximum((seen * counted).sum(axes), 1) + TINY
    if yearly_sd:
        variance = jnp.clip(variance, *np.square(_YEARLY_SD_RANGE))
    return 0.5 * (squares.sum(axes) / variance + seen.sum(axes) * jnp.log(variance)).sum()


def prevalence(sampled: Any, infected: Any, predicted: Any) -> Any:
    """A36, binomial: fish ``sampled`` and ``infected``, and the ``predicted`` share, by (year, component, group)."""
    share = _FLOOR + (1 - 2 * _FLOOR) * predicted
    return -(infected * jnp.log(share) + (sampled - infected) * jnp.log1p(-share)).sum()


def penalty(fished: Any) -> Any:
    """Half-normal in the log of each fished proportion's excess. The paper doesn't print its form."""
    return 0.5 * ((jnp.log(jnp.maximum(fished / MOST_FISHED, 1)) / _PENALTY_SD) ** 2).sum()


def parts(
    values: Values, predicted: Values, observed: Observed, settings: AssessmentSettings, limit: Any = ROBUST_LIMIT
) -> Values:
    """Each of ``PARTS``. One with no data is zero."""
    survey_lengths = proportions(
        observed.survey_lengths[:, :, None],
        predicted["survey_lengths"][:, :, None],
        _SURVEY_SD_GROUPS,
        settings.yearly_survey_length_sd,
    )
    catch_lengths = proportions(
        observed.catch_lengths, predicted["catch_lengths"], _CATCH_SD_GROUPS, settings.yearly_catch_length_sd
    )
    extra_nov, extra_may = values["survey_extra_variance"], values["recruit_extra_variance"]
    return {
        "november": survey(observed.biomass, predicted["survey_biomass"], observed.biomass_cv, extra_nov, limit),
        "recruits": survey(observed.recruits, predicted["survey_recruits"], observed.recruits_cv, extra_may, limit),
        "survey_lengths": settings.length_weight * SURVEY_LENGTH_WEIGHT * survey_lengths,
        "catch_lengths": settings.length_weight * CATCH_LENGTH_WEIGHT * catch_lengths,
        "parasites": prevalence(observed.sampled, observed.infected, predicted["prevalence"]),
        "penalty": penalty(predicted["fished"]),
    }
