"""Quantities that a bundled model works out from its other entries, because no paper prints them."""

from functools import cache
from statistics import NormalDist

import numpy as np

from omp.base.arrays import Array
from omp.model.curves import median_recruitment
from omp.model.operating import Draws

CURVE_FIT_SPAWNERS = np.linspace(10, 300, 20)
"""Spawner biomasses, in thousand t, at which the other curves are fitted to the hockey stick.

Over this range the fit takes the 2020 assessment's hockey stick (12.98, 18.0) to near the Beverton–Holt
and Ricker curves that were fitted to its data.
"""
HISTORY_YEARS = 10
RECENT_YEARS = 5

DERIVATIONS = {
    "selectivity": "From selectivity_age_0 and selectivity_age_1; older ages are fully selected",
    "numbers": "Age 1 and an unfished mix of older ages, in the shares that give start_biomass and start_spawners",
    "anchovy_numbers": "An unfished age structure scaled to anchovy_start_biomass",
    "movement_history": "Ten evenly spread values about movement_median, with logit sd movement_year_sd",
    "recent_recruits": "Five evenly spread values about recent_median, with log sd recent_sd",
    **{
        f"{curve}_{part}": "Fitted to each draw's hockey stick, whose σ it keeps"
        for curve in ("beverton_holt", "ricker")
        for part in ("a", "b", "sigma")
    },
}


def derive_quantities(entries: Draws) -> Draws:
    """``entries`` and what follows from them. Arrays have draws last."""
    values = dict(entries)
    if "selectivity" not in values:
        selectivity = np.ones_like(values["weight"])
        selectivity[:, 0], selectivity[:, 1] = values["selectivity_age_0"], values["selectivity_age_1"]
        values["selectivity"] = selectivity
    if "numbers" not in values:
        values["numbers"] = _starting_numbers(values)
    if "anchovy_numbers" not in values:
        shape = _declining(values["anchovy_adult_mortality"], first=1, ages=5)
        values["anchovy_numbers"] = shape * values["anchovy_start_biomass"] / (shape * values["anchovy_weight"]).sum(0)
    if "movement_median" in values:
        median = values["movement_median"]
        odds = median * np.exp(values["movement_year_sd"] * _normal_scores(HISTORY_YEARS))
        values["movement_history"] = odds / (odds + 1 - median)
    if "recent_median" in values:
        spread = values["recent_sd"][:, None] * _normal_scores(RECENT_YEARS)
        values["recent_recruits"] = values["recent_median"][:, None] * np.exp(spread)
    if "curve_fit_scale" in values:
        spawners = CURVE_FIT_SPAWNERS * values["curve_fit_scale"][0]
        stick = (values[f"hockey_stick_{part}"] for part in ("a", "b", "sigma"))
        values |= fit_other_curves(spawners, *stick)
    return values


def fit_other_curves(spawners: Array, a: Array, b: Array, sigma: Array) -> Draws:
    """Each draw's Beverton–Holt and Ricker curves, by least squares in logs to its hockey stick's medians."""
    column = spawners[:, None]
    target = np.log(median_recruitment("hockey-stick", column, a, b))
    centred = target - target.mean(0)

    halves = np.geomspace(1e-4, 10, 400) * spawners.max()
    shapes = np.log(column / (column + halves))
    deviations = shapes - shapes.mean(0)
    best = ((deviations**2).sum(0)[:, None] - 2 * deviations.T @ centred).argmin(0)
    beverton_holt = target - shapes[:, best]

    per_spawner = target - np.log(column)
    slope = np.maximum(-(spawners - spawners.mean()) @ per_spawner / (len(spawners) * spawners.var()), 0)
    ricker = per_spawner + slope * column

    fitted: Draws = {}
    for curve, log_a, own_b in (("beverton_holt", beverton_holt, halves[best]), ("ricker", ricker, slope)):
        fitted |= {f"{curve}_a": np.exp(log_a.mean(0)), f"{curve}_b": own_b, f"{curve}_sigma": sigma}
    return fitted


@cache
def normal_quantiles(count: int) -> Array:
    """The standard normal's quantiles at the middles of ``count`` equal shares. Don't modify them."""
    return np.array([NormalDist().inv_cdf((rank + 0.5) / count) for rank in range(count)])


def _normal_scores(count: int) -> Array:
    """Evenly spread normal scores with mean 0 and sd 1, as a column."""
    scores = normal_quantiles(count)
    return (scores / scores.std())[:, None]


def _declining(mortality: Array, first: int, ages: int) -> Array:
    """Relative numbers (age, draw) that fall at a natural mortality from age ``first``, with a plus group."""
    age = np.arange(ages)[:, None]
    shape = np.exp(-mortality * (age - first))
    shape[:first] = 0
    shape[-1] /= 1 - np.exp(-mortality)
    return shape


def _starting_numbers(values: Draws) -> Array:
    """Numbers with a given 1+ biomass and, as nearly as a mix of age 1 and older fish allows, spawner biomass."""
    weight, maturity, biomass = values["weight"], values["maturity"], values["start_biomass"]
    older = _declining(values["adult_mortality"], first=2, ages=6)
    older = older / (older * weight).sum(1, keepdims=True)
    older_mature = (older * weight * maturity).sum(1)
    older_share = ((values["start_spawners"] / biomass - maturity[:, 1]) / (older_mature - maturity[:, 1])).clip(0, 1)
    numbers = older * (biomass * older_share)[:, None]
    numbers[:, 1] = biomass * (1 - older_share) / weight[:, 1]
    return numbers
