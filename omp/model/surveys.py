"""The observation model: the November and recruit surveys (A.31–A.41)."""

import numpy as np

from omp.base.arrays import TINY, Array
from omp.model.known import Known
from omp.model.operating import Draws
from omp.model.recruitment import Evidence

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


class Survey:
    """One of the two surveys. Its rows are the sardine components and then anchovy."""

    def __init__(self, kind: str, components: int, draws: Draws, normal: Array, drift: Array) -> None:
        stocks = ("single", "anchovy") if components == 1 else ("west", "south", "anchovy")
        stem = "" if kind == "november" else "recruit_"
        self.rows = [0, 2] if components == 1 else [0, 1, 2]
        extra = "survey_extra_variance" if kind == "november" else "recruit_extra_variance"
        self.added_variance = np.stack([draws[extra] + ACOUSTIC_CV**2] * components + [draws[f"anchovy_{extra}"]])
        largest, intercept, slope = np.array([_SAMPLING[kind][stock] for stock in stocks]).T[..., None]
        self._ceiling, self._floor = largest**2 + self.added_variance, intercept + self.added_variance
        self._slope = slope * np.ones_like(self._floor)

        rho = draws[f"{stem}survey_correlation"]
        self._errors = normal[:, self.rows]
        self._errors[:, -1] = rho * normal[:, 0] + np.sqrt(1 - rho**2) * normal[:, 2]
        self.bias = np.empty_like(self._errors)
        self.bias[:, :-1] = draws[f"{stem}survey_bias"] * drift[:, None, None]
        self.bias[:, -1] = draws[f"anchovy_{stem}survey_bias"]

    def observe(self, t: int, abundance: Array) -> Array:
        """The estimates (stock, sim) of the true abundances in row ``t``."""
        variance = np.minimum(self._floor + self._slope / (abundance + TINY), self._ceiling)
        return self.bias[t] * abundance * np.exp(self._errors[t] * np.sqrt(variance))


def recruit_evidence(survey: Survey, draws: Draws, t: int, known: Known, sardine_m: Array) -> list[Evidence]:
    """Each stock's recruitment in the November before a known recruit survey, worked back from it (step iv)."""
    evidence, anchovy_m = [], draws["anchovy_juvenile_mortality"]
    for row, stock in enumerate(survey.rows):
        at_sea = (known.recruits or ())[stock] / survey.bias[t, row]
        variance = known.recruit_cv[stock] ** 2 + survey.added_variance[row]
        if stock == 2:
            after, before = known.survey_time / 12 * anchovy_m, anchovy_m / 2
        else:
            after = before = (6 + known.survey_time) / 24 * sardine_m
            at_sea, variance = at_sea * draws["known_recruit_factor"], variance + draws["known_recruit_variance"]
        recruits = (at_sea * np.exp(after) + known.catch_before_survey[stock]) * np.exp(before)
        evidence.append((np.log(np.maximum(recruits, TINY)), variance))
    return evidence
