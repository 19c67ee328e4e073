"""Ageing, movement and biomass (A.1, A.2, A.4). Numbers are in billions and masses in thousand tonnes.

Sardine arrays are (component, age, sim) and anchovy arrays (age, sim).
"""

import numpy as np

from omp.base.arrays import Array

MAX_HARVEST = 0.95
"""No fishery takes more than this share of the fish available to it."""


def mass(numbers: Array, weight: Array) -> Array:
    """Numbers times grams, summed over ages."""
    return np.einsum("...an,...an->...n", numbers, weight)


def total(values: Array) -> Array:
    """Values (component, sim) summed over one component or two."""
    return values[0] if len(values) == 1 else values[0] + values[1]


def grow_older(survivors: Array, plus_group: Array | float | None = None) -> Array:
    """Next November's numbers from a year's survivors, with no recruits yet. By default the oldest all stay."""
    numbers = np.empty_like(survivors)
    numbers[..., 0, :] = 0.0
    numbers[..., 1:, :] = survivors[..., :-1, :]
    oldest = survivors[..., -1, :]
    numbers[..., -1, :] += oldest if plus_group is None else plus_group * oldest
    return numbers


def move_south(numbers: Array, share: Array | float, older_ratio: Array | float) -> None:
    """Move ``share`` of the west's 1-year-olds, and ``older_ratio`` times that of its older fish, in place."""
    moving = numbers[0, 1:] * share
    moving[1:] *= older_ratio
    numbers[0, 1:] -= moving
    numbers[1, 1:] += moving


def effective_spawners(spawners: Array, south_share: Array | float) -> Array:
    """Spawner biomass (component, sim) with ``south_share`` of the south's counted in the west."""
    if len(spawners) == 1:
        return spawners
    effective = spawners.copy()
    lent = south_share * spawners[1]
    effective[0] += lent
    effective[1] -= lent
    return effective


def shift_share(share: Array | float, odds_factor: Array) -> Array:
    """A share after an error on the logit scale, given as its exponential (A.3b, A.8b)."""
    odds = share * odds_factor
    return odds / (odds + (1 - share))
