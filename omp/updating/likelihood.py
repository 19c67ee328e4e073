"""The projection's observation model (A.31–A.40), read the other way: how likely real surveys are, given the stocks."""

import math
from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from omp.base.arrays import TINY, Array
from omp.model.nature import Nature
from omp.observed.columns import RECRUIT_SURVEYS

_NODES, _NODE_WEIGHTS = np.polynomial.hermite_e.hermegauss(11)
_LEAST_VARIANCE = 1e-4  # a CV of 0 would leave no particle with any weight


@dataclass(frozen=True)
class Expectation:
    """What each particle expects of one survey. Arrays are (stock, particle), and means and variances are of logs."""

    series: tuple[str, ...]  # the table's column for each stock
    mean: Array
    variance: Array
    total_variance: Array | None = None  # of two components' total, if the table gives its CV

    @property
    def has_total(self) -> bool:
        """Whether ``sardine_total`` is the sum of the first two stocks."""
        return self.series[0] == "sardine_west"


def expected_november(nature: Nature, t: int, biomass: Array, values: Mapping[str, float]) -> Expectation:
    """The November survey of row ``t``, with any CVs that ``values`` give in place of the model's sampling CVs."""
    survey = nature.november_survey
    series = ("sardine_total", "anchovy") if nature.components == 1 else ("sardine_west", "sardine_south", "anchovy")
    cvs = [values.get(f"{name}_cv") for name in series]
    if nature.components == 1 and cvs[0] is None:
        cvs[0] = _cv_of_total(values)
    variance = _with_cvs(survey.variance(biomass), survey.added_variance, cvs)
    total_variance = None
    if nature.components == 2 and "sardine_total_cv" in values:
        shares = biomass[:2] / np.maximum(biomass[:2].sum(0), TINY)
        added = (shares**2 * survey.added_variance[:2]).sum(0)  # the components' errors are independent
        total_variance = np.maximum(values["sardine_total_cv"] ** 2 + added, _LEAST_VARIANCE)
    mean = np.log(survey.bias[t] * np.maximum(biomass, TINY))
    return Expectation(series, mean, variance, total_variance)


def expected_recruits(nature: Nature, at_sea: Array, values: Mapping[str, float]) -> Expectation:
    """The recruit survey of row 1, likewise."""
    survey = nature.recruit_survey
    series = tuple(RECRUIT_SURVEYS[row] for row in survey.rows)
    variance = _with_cvs(survey.variance(at_sea), survey.added_variance, [values.get(f"{name}_cv") for name in series])
    return Expectation(series, np.log(survey.bias[1] * at_sea), variance)


def log_likelihood(expected: Expectation, values: Mapping[str, float]) -> Array:
    """The log density of the logs of whichever estimates were made, less a constant (species, particle)."""
    by_stock = np.zeros_like(expected.mean)
    for stock, name in enumerate(expected.series):
        if values.get(name):
            by_stock[stock] = _normal(np.log(values[name]), expected.mean[stock], expected.variance[stock])
    sardine = by_stock[:-1].sum(0)
    is_split = values.get("sardine_west") and values.get("sardine_south")
    if expected.has_total and values.get("sardine_total") and not is_split:
        sardine = _total_likelihood(expected, np.log(values["sardine_total"]))
    return np.stack([sardine, by_stock[-1]])


def _total_likelihood(expected: Expectation, log_total: float) -> Array:
    """The same for the sum of two components' estimates, whose errors are independent."""
    west, south = expected.mean[:2]
    if expected.total_variance is not None:
        return _normal(log_total, np.logaddexp(west, south), expected.total_variance)
    # The log ratio of the west's estimate to the south's wasn't reported, so integrate over it. It is normal.
    spread = np.sqrt(expected.variance[0] + expected.variance[1])
    log_ratio = west - south + spread * _NODES[:, None]
    log_south = log_total - np.logaddexp(0, log_ratio)
    terms = _normal(log_south + log_ratio, west, expected.variance[0]) + _normal(log_south, south, expected.variance[1])
    terms += (np.log(_NODE_WEIGHTS) + _NODES**2 / 2)[:, None]
    largest = terms.max(0)
    return largest + np.log(np.exp(terms - largest).sum(0) * spread)


def _normal(value: Array | float, mean: Array, variance: Array) -> Array:
    return -((value - mean) ** 2 / variance + np.log(variance)) / 2


def predicted(expected: Expectation, chosen: Array, random: np.random.Generator) -> dict[str, Array]:
    """A simulated estimate of each series, from each of the particles ``chosen`` (species, prediction)."""
    sardine, anchovy = chosen
    by_stock = np.stack([sardine] * (len(expected.series) - 1) + [anchovy])
    mean, variance = (np.take_along_axis(part, by_stock, axis=1) for part in (expected.mean, expected.variance))
    errors = random.standard_normal(mean.shape)
    estimates = np.exp(mean + np.sqrt(variance) * errors)
    by_series = dict(zip(expected.series, estimates, strict=True))
    if expected.total_variance is not None:
        error = np.sqrt(expected.total_variance[sardine]) * errors[0]
        by_series["sardine_total"] = np.exp(mean[:2]).sum(0) * np.exp(error)
    elif expected.has_total:
        by_series["sardine_total"] = estimates[:2].sum(0)
    return by_series


def _with_cvs(variance: Array, added: Array, cvs: list[float | None]) -> Array:
    for stock, cv in enumerate(cvs):
        if cv is not None:
            variance[stock] = cv**2 + added[stock]
    return np.maximum(variance, _LEAST_VARIANCE)


def _cv_of_total(values: Mapping[str, float]) -> float | None:
    """The CV of west plus south, if each has its own."""
    areas = ("sardine_west", "sardine_south")
    if not values.get("sardine_total") or not all(name in values and f"{name}_cv" in values for name in areas):
        return None
    return math.hypot(*(values[name] * values[f"{name}_cv"] for name in areas)) / values["sardine_total"]
