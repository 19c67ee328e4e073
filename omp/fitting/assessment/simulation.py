"""Invented data of every kind, from a known two-component history. None of it was observed."""

from dataclasses import dataclass

import jax
import numpy as np
from scipy.signal import lfilter

from omp.base.arrays import Array
from omp.fitting.assessment.dynamics import predict
from omp.fitting.assessment.likelihood import survey_variance
from omp.fitting.assessment.observations import PARASITE_GROUPS, QUARTERS, Data, Observed, group_lengths
from omp.fitting.assessment.priors import INFECTION_LEAD, Values
from omp.fitting.assessment.settings import AssessmentSettings
from omp.model.quantities import AGES

_PARASITE_YEARS = 10
_FISH_TESTED = 300
_FISH_MEASURED = 2000
_LENGTH_NOISE = (0.4, 0.8)  # log sd of each class, and its correlation with the next
_SURVEY_CV = (0.25, 0.35)
_RECRUIT_CV = (0.3, 0.5)
_EXTRA_VARIANCE = 0.02


@dataclass(frozen=True, eq=False)
class Simulated:
    """The data, and the parameters and history (as ``Model.state`` names them) that made them."""

    data: Data
    truth: dict[str, Array]


class Simulator:
    """Draws histories that end in 2019, and observes them. Every replicate has the same design."""

    def __init__(self, years: int = 36) -> None:
        self.years = np.arange(2020 - years, 2020)
        self.settings = AssessmentSettings(components=2)
        self._predict = jax.jit(
            lambda values, observed, harvest: predict(values, observed, self.years, self.settings, harvest)
        )

    def __call__(self, seed: int) -> Simulated:
        random = np.random.default_rng(seed)
        count = len(self.years)
        tested = np.arange(count) >= max(count - _PARASITE_YEARS, INFECTION_LEAD)
        values = _truth(random, np.arange(count) >= tested.argmax() - INFECTION_LEAD)
        observed = Observed.empty(count, 2)
        observed.recruit_timing[:] = random.uniform(0.3, 1.4, (count, 1))
        bycaught = np.zeros((count, 2, QUARTERS, len(AGES)))
        bycaught[:, 0, :, :2] = random.uniform(0, 1, (count, QUARTERS, 2)) * (0.04, 0.005)
        fished = random.uniform(0.5, 1.5, (count, 2, QUARTERS)) * np.array([[0.05], [0.02]])
        state = jax.device_get(self._predict(values, observed, (fished, bycaught)))
        observed.catch_before_survey[:] = state["bycatch"][:, :, 2, 0] * observed.recruit_timing / 3
        state = jax.device_get(self._predict(values, observed, (fished, bycaught)))

        def surveyed(expected: Array, cv: tuple[float, float]) -> Array:
            sd = np.sqrt(survey_variance(np.array(cv), _EXTRA_VARIANCE))
            return expected * np.exp(sd * random.standard_normal(expected.shape))

        # Fish are tested in proportion to a broad band of lengths, whatever the stock's own lengths.
        band = np.exp(-0.5 * ((group_lengths(PARASITE_GROUPS) - 17) / 2.5) ** 2)
        sampled = random.multinomial(_FISH_TESTED, band / band.sum(), (count, 2)) * tested[:, None, None]
        observed = observed._replace(
            biomass=surveyed(state["survey_biomass"], _SURVEY_CV),
            biomass_cv=observed.biomass_cv + _SURVEY_CV,
            recruits=surveyed(state["survey_recruits"], _RECRUIT_CV),
            recruits_cv=observed.recruits_cv + _RECRUIT_CV,
            catch_number=state["catch_number"],
            bycatch=state["bycatch"],
            survey_lengths=_measured(random, state["survey_lengths"]),
            catch_lengths=_measured(random, state["catch_lengths"]),
            sampled=sampled.astype(float),
            infected=random.binomial(sampled, state["prevalence"].clip(0, 1)).astype(float),
        )
        source = f"SIMULATED by omp condition with seed {seed}. None of it was observed."
        data = Data("simulated", self.years, observed, np.full(count, np.nan), source, simulated=True)
        return Simulated(data, values | state)


def _truth(random: np.random.Generator, infectious: Array) -> Values:
    """Movement, survey bias and recruitment timing come from the priors; the rest are plausible values."""
    count = len(infectious)
    values = {
        "log_recruits": random.normal(np.log([25, 3]), (0.7, 1.0), (count, 2)),
        "initial_age_1": [6, 3],
        "movement": random.beta(1.05, 1.05, count),
        "older_movement_ratio": random.uniform(),
        "infection": random.uniform(0.1, 0.7, count) * infectious,
        "juvenile_mortality_noise": np.zeros(count),
        "adult_mortality_noise": np.zeros(count),
        "mortality_correlation": 0,
        "length_at_1": [14.2, 13.8],
        "growth_to_3": [5.8, 6.0],
        "growth_rate": [1.3, 1.2],
        "length_sd": [1.8, 1.4, 1.1],
        "timing_noise": random.normal(0, 0.2, count),
        "timing_correlation": 0.3,
        "survey_midpoint": [8, 9],
        "survey_spread": [1.5, 1.5],
        "juvenile_height": np.tile([0.05, 0.15, 0.15, 0.1], (2, 1)),
        "juvenile_peak": random.normal(100, 10, count),
        "juvenile_spread": 100,
        "adult_offset": [[[55, 60], [65, 70]], [[60, 65], [70, 75]]],
        "adult_spread": 10,
        "log_survey_bias": random.normal(-0.311, 0.094),
        "recruit_coverage": random.uniform(0.3, 1),
        "south_coverage": random.uniform(0.3, 1),
        "survey_extra_variance": [_EXTRA_VARIANCE] * 2,
        "recruit_extra_variance": [_EXTRA_VARIANCE] * 2,
    }
    return {name: np.array(value, dtype=float) for name, value in values.items()}


def _measured(random: np.random.Generator, expected: Array) -> Array:
    """Sampled proportions whose errors run on from class to class, as the weights of A34 and A35 suppose."""
    sd, correlation = _LENGTH_NOISE
    noise = random.standard_normal(expected.shape)
    noise[..., 1:] *= np.sqrt(1 - correlation**2)
    shares = expected * np.exp(sd * lfilter([1], [1, -correlation], noise))
    return random.multinomial(_FISH_MEASURED, shares / shares.sum(axis=-1, keepdims=True)) / _FISH_MEASURED
