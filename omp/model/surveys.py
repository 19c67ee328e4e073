"""The observation model: the November and recruit surveys (A.31–A.41)."""

from collections.abc import Container
from dataclasses import dataclass

import numpy as np

from omp.base.arrays import TINY, Array
from omp.model.known import Known
from omp.model.operating import Draws
from omp.model.quantities import ANCHOVY, SOUTH, WEST
from omp.model.recruitment import Evidence
from omp.model.survey_settings import Surveys

ACOUSTIC_CV = 0.227
"""φ: the year-to-year part of the sardine surveys' bias."""

# Sampling CV² is min(largest², intercept + slope / abundance): (largest, intercept, slope).
_SAMPLING = {
    "november": {
        "single": (1.1181, 0.0486, 81.0356),
        "west": (1.1267, 0.1496, 29.4655),
        "south": (1.2293, 0.3749, 0.1109),
        "anchovy": (0.4096, 0.0215, 22.2412),
    },
    "recruit": {
        "single": (1.0785, 0.1056, 1.1859),
        "west": (1.0785, 0.0209, 2.2298),
        "south": (1.0184, 0.4690, 0.0334),
        "anchovy": (0.3404, 0.0366, 0.9598),
    },
}


@dataclass(frozen=True)
class Survey:
    """One of the two surveys. Its stocks are the sardine components and then anchovy. Variances are of logs."""

    rows: list[int]  # those stocks' places among west, south and anchovy
    bias: Array  # (year, stock, sim)
    errors: Array  # standard normal (year, stock, sim)
    added_variance: Array  # beyond that of sampling (stock, sim), like the three below
    least_variance: Array
    most_variance: Array
    slope: Array

    def observe(self, t: int, abundance: Array) -> Array:
        """The estimates (stock, sim) of the true abundances in row ``t``: thousand t, or billions of recruits."""
        return self.bias[t] * abundance * np.exp(self.errors[t] * np.sqrt(self.variance(abundance)))

    def variance(self, abundance: Array) -> Array:
        """The variance of the log of each estimate (stock, sim), at these true abundances."""
        return np.minimum(self.least_variance + self.slope / (abundance + TINY), self.most_variance)


def prepare_survey(kind: str, components: int, draws: Draws, normal: Array, drift: Array, cv_factor: float) -> Survey:
    """The ``november`` or ``recruit`` survey, from noise (year, 3, sim) and a ``drift`` (year) in sardine's bias."""
    stocks = ("single", "anchovy") if components == 1 else ("west", "south", "anchovy")
    rows = [WEST, ANCHOVY] if components == 1 else [WEST, SOUTH, ANCHOVY]
    stem = "" if kind == "november" else "recruit_"

    rho = draws[f"{stem}survey_correlation"]
    errors = normal[:, rows]
    errors[:, -1] = rho * normal[:, WEST] + np.sqrt(1 - rho**2) * normal[:, ANCHOVY]
    bias = np.empty_like(errors)
    bias[:, :-1] = draws[f"{stem}survey_bias"] * drift[:, None, None]
    bias[:, -1] = draws[f"anchovy_{stem}survey_bias"]

    extra = "survey_extra_variance" if kind == "november" else "recruit_extra_variance"
    added = np.stack([draws[extra] + ACOUSTIC_CV**2] * components + [draws[f"anchovy_{extra}"]])
    largest, intercept, slope = np.array([_SAMPLING[kind][stock] for stock in stocks]).T[..., None]
    largest, intercept, slope = cv_factor * largest, cv_factor**2 * intercept, cv_factor**2 * slope
    return Survey(rows, bias, errors, added, intercept + added, largest**2 + added, slope * np.ones_like(added))


def surveys_held(
    kind: str, surveys: Surveys, years: Array, real: Container[int], uniform: Array | None
) -> list[Array | bool]:
    """Whether each row's survey happens: for each simulation, or plain True if it does in all.

    Those of the starting year and of the ``real`` years always do. ``uniform`` (year, sim) is None if none is dropped.
    """
    held: list[Array | bool] = [True] * len(years)
    if uniform is None:
        return held
    chance = getattr(surveys, f"{kind}_missed")
    for t, year in enumerate(years.tolist()):
        if t > 0 and year not in real:
            happens = (uniform[t] >= chance) & surveys.is_planned(kind, year)
            held[t] = True if happens.all() else happens
    return held


def recruit_evidence(
    survey: Survey, draws: Draws, t: int, known: Known, sardine_m: Array, anchovy_m: Array
) -> list[Evidence]:
    """Each stock's recruitment in the November before a known recruit survey, worked back from it (step iv)."""
    evidence = []
    for row, stock in enumerate(survey.rows):
        at_sea = (known.recruits or ())[stock] / survey.bias[t, row]
        variance = known.recruit_cv[stock] ** 2 + survey.added_variance[row]
        if stock == ANCHOVY:
            after, before = known.survey_time / 12 * anchovy_m, anchovy_m / 2
        else:
            after = before = (6 + known.survey_time) / 24 * sardine_m
            at_sea, variance = at_sea * draws["known_recruit_factor"], variance + draws["known_recruit_variance"]
        recruits = (at_sea * np.exp(after) + known.catch_before_survey[stock]) * np.exp(before)
        evidence.append((np.log(np.maximum(recruits, TINY)), variance))
    return evidence
