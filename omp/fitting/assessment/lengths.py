"""Growth, age–length keys, and what depends on length: weight, maturity and selectivity."""

from typing import Any

import jax
import jax.numpy as jnp
import numpy as np
from jax.scipy.special import erf

from omp.base.arrays import Array
from omp.fitting.assessment.observations import LENGTHS, QUARTERS
from omp.fitting.assessment.priors import Values, selectivity_period
from omp.model.quantities import AGES

MIDPOINTS = LENGTHS + 0.25
WEIGHT = 5.6876e-6 * (10 * MIDPOINTS) ** 3.140026
"""Grams in each length class (Table A1)."""

CAUGHT = slice(int(np.searchsorted(LENGTHS, 6)), None)
"""The length classes that the directed fishery can take."""

_AGES = np.array(AGES)
_SEASON = np.array([0, 1, 1, 0])  # the quarters that share an adult selectivity curve
_MATURITY_FROM = (1988, 1996, 2004)
_MATURITY = np.array([(17.2, 1.17), (18.6, 1.26), (19.4, 1.40), (17.4, 0.95)])


def maturity(years: Array) -> Array:
    """(year, length): the share mature, by the four ogives of Table A1."""
    half, spread = _MATURITY[np.searchsorted(_MATURITY_FROM, years, side="right")].T
    return 1 / (1 + np.exp(-(MIDPOINTS - half[:, None]) / spread[:, None]))


def autocorrelated(noise: Any, correlation: Any) -> Any:
    """The stationary first-order series of A8–A10, from its uncorrelated ``noise``."""
    if not isinstance(noise, jax.Array) and not noise.any():
        return noise

    def step(previous: Any, fresh: Any) -> tuple[Any, Any]:
        current = correlation * previous + fresh
        return current, current

    return jnp.concatenate([noise[:1], jax.lax.scan(step, noise[0], jnp.sqrt(1 - correlation**2) * noise[1:])[1]])


def mean_length(values: Values, age: Array, delay: Any) -> Any:
    """A7 and A16 (cm), with components on a new second axis. ``delay`` is the year class's ε of A8.

    West fish under half a year old follow a curve with 1.5 κ that meets the main one smoothly.
    """
    shape = (-1,) + (1,) * age.ndim
    first, gain, rate = (values[name].reshape(shape) for name in ("length_at_1", "growth_to_3", "growth_rate"))
    remaining = gain / -jnp.expm1(-2 * rate)  # L∞ − L₁
    longest, late = first + remaining, delay[:, None]
    main = longest - remaining * jnp.exp(-rate * (age - late - 1))
    short = remaining * jnp.exp(-rate * (0.5 - late - 1))  # L∞ less the length at half a year
    small = longest - short * (0.5 + jnp.exp(-1.5 * rate * (age - 0.5))) / 1.5
    west = (np.arange(first.shape[0]) == 0).reshape(shape)
    return jnp.where(west & (age <= 0.5), small, main)


def _key(mean: Any, sd: Any, lower_limits: Array) -> Any:
    """The normal share in each class, the last one open-ended. What lies below the first is left out."""
    below = 0.5 * erf((lower_limits - mean[..., None]) * (np.sqrt(0.5) / sd)[..., None])
    return jnp.maximum(jnp.diff(below, axis=-1, append=0.5), 0)


def age_length_keys(values: Values) -> tuple[Any, Any]:
    """A7 as (year, component, age, length), and A16 as (year, component, quarter, age, caught length)."""
    delays = autocorrelated(values["timing_noise"], values["timing_correlation"])
    count = len(delays)
    # Year classes that the model doesn't estimate, before the first and in the last November, are on time.
    padded = jnp.concatenate([jnp.zeros(len(AGES)), delays, jnp.zeros(1)])
    classes = np.arange(count)[:, None] - _AGES + len(AGES)
    sd, next_sd = (jnp.asarray(values["length_sd"])[np.minimum(ages, 2)] for ages in (_AGES, _AGES + 1))
    elapsed = (2 * np.arange(QUARTERS)[:, None] + 1) / 8
    november = _key(mean_length(values, _AGES, padded[classes + 1]), sd, np.r_[0, LENGTHS[1:]])
    quarterly = _key(
        mean_length(values, _AGES + elapsed, padded[classes][:, None]),
        (1 - elapsed) * sd + elapsed * next_sd,
        LENGTHS[CAUGHT],
    )
    return november, quarterly


def catch_selectivity(values: Values, years: Array) -> Any:
    """A14 as (year, component, quarter, caught length), with a maximum of 1."""
    components = values["adult_offset"].shape[1]
    period = selectivity_period(years, components)
    millimetres = 10 * np.minimum(MIDPOINTS[CAUGHT], 23.25)
    peak = values["juvenile_peak"]
    offset = jnp.asarray(values["adult_offset"])[period, np.arange(components)][..., _SEASON]
    midpoint = peak[np.abs(years - 2000).argmin()] + offset
    adult = jax.nn.sigmoid((millimetres - midpoint[..., None]) / values["adult_spread"])
    dome = jnp.exp(-((millimetres - peak[:, None]) ** 2) / values["juvenile_spread"])
    juvenile = jnp.asarray(values["juvenile_height"])[period[:, 0], :, None] * dome[:, None]
    both = adult + juvenile[:, None] * (np.arange(components) == 0)[:, None, None]
    return both / both.max(axis=-1, keepdims=True)


def survey_selectivity(values: Values) -> Any:
    """A26 as (component, length)."""
    logit = (MIDPOINTS - values["survey_midpoint"][:, None]) / values["survey_spread"][:, None]
    return jax.nn.sigmoid(logit) * (LENGTHS[0] < LENGTHS)
