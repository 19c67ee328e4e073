"""Stock–recruit curves and the carrying capacity that they imply (2020 assessment, Appendix B)."""

import numpy as np

from omp.base.arrays import TINY, Array


def median_recruitment(curve: str, spawners: Array, a: Array | float, b: Array | float) -> Array:
    """Median recruits (billions) at an effective spawner biomass (thousand t). Arguments broadcast."""
    if curve == "hockey-stick":
        return a * np.minimum(spawners / np.maximum(b, TINY), 1.0)
    if curve == "beverton-holt":
        return a * spawners / np.maximum(b + spawners, TINY)
    return a * spawners * np.exp(-b * spawners)


def mass_per_recruit(mass: Array, juvenile: Array, adult: Array, plus_group: Array | float = 1.0) -> Array:
    """Unfished mass of ages 1+ per recruit (g), from ``mass`` (age, ...) and the natural mortalities.

    With weight times maturity as the mass, this is spawners per recruit.
    """
    survival = np.exp(-juvenile)
    total = np.zeros_like(mass[0] * survival)
    for age in range(1, len(mass) - 1):
        total = total + mass[age] * survival
        survival = survival * np.exp(-adult)
    return total + mass[-1] * survival / np.maximum(1 - plus_group * np.exp(-adult), TINY)


def carrying_capacity(curve: str, a: Array, b: Array, spawners_per_recruit: Array) -> Array:
    """Unfished spawner biomass (thousand t) at median recruitment; zero where the stock can't persist."""
    most = a * spawners_per_recruit
    if curve == "hockey-stick":
        return most
    if curve == "beverton-holt":
        return np.maximum(most - b, 0.0)
    return np.log(np.maximum(most, 1.0)) / np.maximum(b, TINY)
