"""Recruitment (A.5, A.6), and its shrinkage towards the curve where a recruit survey is known (steps iv–vii)."""

from dataclasses import dataclass

import numpy as np

from omp.base.arrays import TINY, Array
from omp.base.errors import InputError
from omp.model.curves import carrying_capacity, mass_per_recruit, median_recruitment
from omp.model.operating import Draws, OperatingModel
from omp.model.quantities import ANCHOVY, SOUTH, WEST

Evidence = tuple[Array, Array]
"""The log of the recruitment that a known survey implies, and its variance."""


@dataclass(frozen=True)
class Recruitment:
    """One stock's recruitment. Residuals are in logs, so σ times the paper's ε. Arrays by year are (year, sim).

    With no ``curve``, recruitment doesn't depend on spawners and ``a`` is its median.
    """

    curve: str | None
    a: Array
    b: Array | float
    sigma: Array
    correlation: Array | float
    start_residual: Array | float
    innovations: Array
    factor: Array
    """By year: a stress test's multiplier and the optional −σ²/2."""

    def median(self, spawners: Array) -> Array:
        """Median recruits at an effective spawner biomass."""
        return self.a if self.curve is None else median_recruitment(self.curve, spawners, self.a, self.b)

    def recruit(
        self, t: int, spawners: Array, previous: Array | float, evidence: Evidence | None
    ) -> tuple[Array, Array]:
        """Recruits in November of row ``t``, and their residual."""
        median, expected = self.median(spawners), self.correlation * previous
        if evidence is None:
            residual = expected + self.innovations[t]
            return median * np.exp(residual) * self.factor[t], residual
        surveyed, survey_variance = evidence
        log_median = np.log(np.maximum(median, TINY))
        curve_variance = (1 - self.correlation**2) * self.sigma**2
        weight = curve_variance / np.maximum(curve_variance + survey_variance, TINY)
        residual = expected + weight * (surveyed - log_median - expected)
        return np.exp(log_median + residual), residual

    def unfished(self, weight: Array, spawning_weight: Array, mortality: tuple[Array, ...], as_means: bool) -> Array:
        """Unfished 1+ biomass at mean recruitment, leaving movement aside: the K of OMP-14's Table 3."""
        recruits = self.a if as_means and self.curve else self.a * np.exp(self.sigma**2 / 2)
        if self.curve:
            per_recruit = mass_per_recruit(spawning_weight, *mortality)
            spawners = carrying_capacity(self.curve, recruits, np.asarray(self.b), per_recruit)
            recruits = median_recruitment(self.curve, spawners, recruits, self.b)
        return recruits * mass_per_recruit(weight, *mortality)


def recruitment_processes(
    model: OperatingModel,
    kind: str,
    draws: Draws,
    noise: dict[str, Array],
    stress: Array,
    anchovy_stress: Array,
    as_means: bool,
) -> list[Recruitment]:
    """The processes of each sardine component, and then anchovy's. Each species' stress multiplies it by year."""
    if not model.has(kind):
        raise InputError(f"model.recruitment: the operating model '{model.info.name}' has no parameters for {kind}.")
    normal = noise["recruitment"]

    def curve(name: str, stock: int, a: Array, b: Array, sigma: Array, rho: Array, start: Array | float) -> Recruitment:
        factor = anchovy_stress if stock == ANCHOVY else stress
        factor = factor[:, None] * np.exp(-(sigma**2) / 2) if as_means else factor
        innovations = normal[:, stock] * sigma * np.sqrt(1 - rho**2)
        return Recruitment(name, a, b, sigma, rho, start * sigma, innovations, factor)

    def resampled(recruits: Array, median: Array, sigma: Array) -> Recruitment:
        return Recruitment(None, median, 0.0, sigma, 0.0, 0.0, np.log(recruits / median), stress)

    if kind == "recent-years":
        sardine = [
            resampled(resample(past, noise["recent_year"][:, 0]), np.exp(np.log(past).mean(0)), np.log(past).std(0))
            for past in draws["recent_recruits"]
        ]
    else:
        a, b, sigma = (draws[f"{kind.replace('-', '_')}_{part}"] for part in ("a", "b", "sigma"))
        sardine = [curve(kind, WEST, a, b, sigma, draws["recruitment_correlation"], draws["recruitment_residual"])]
        if model.info.components == 2 and model.has("two-step"):
            recruits = two_step_recruits(draws, noise["two_step"][:, 0], normal[:, SOUTH])
            sardine.append(resampled(recruits, draws["two_step_high"], draws["two_step_high_sigma"]))
        elif model.info.components == 2:
            a, b, sigma, rho = (draws[f"south_{part}"] for part in ("recruits", "hinge", "sigma", "correlation"))
            sardine.append(curve("hockey-stick", SOUTH, a, b, sigma, rho, 0.0))
    a, b, sigma, rho, start = (draws[f"anchovy_{part}"] for part in ("a", "b", "sigma", "correlation", "residual"))
    return [*sardine, curve("beverton-holt", ANCHOVY, a, b, sigma, rho, start)]


def resample(history: Array, uniform: Array) -> Array:
    """Values (year, sim) picked from each simulation's own ``history`` (past year, sim)."""
    return np.take_along_axis(history, (uniform * len(history)).astype(int), axis=0)


def two_step_recruits(draws: Draws, uniform: Array, normal: Array) -> Array:
    """South recruits (year, sim) from the low or the high step, within the historical range (assessment C)."""
    low = draws["two_step_low"] * np.exp(draws["two_step_low_sigma"] * normal)
    high = draws["two_step_high"] * np.exp(draws["two_step_high_sigma"] * normal)
    return np.where(uniform < draws["two_step_p"], low, high).clip(draws["two_step_min"], draws["two_step_max"])
