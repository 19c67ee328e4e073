"""Sardine under constant catches (the short-term paper's C1 to C8)."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from omp.advice.short_term.start import Start, mid_year_weight
from omp.base.arrays import TINY, Array
from omp.base.errors import InputError
from omp.model.dynamics import MAX_HARVEST, effective_spawners, grow_older, mass, move_south

CATCHES = ("west", "south", "bycatch")
_ROUNDING = 1e-9


@dataclass(frozen=True)
class Catch:
    """A year's thousand t: directed catch with large bycatch in each area, and small bycatch in the west."""

    west: float = 0.0
    south: float = 0.0
    bycatch: float = 0.0

    def __post_init__(self) -> None:
        for name in CATCHES:
            value = getattr(self, name)
            if not 0 <= value <= 1e12:
                raise InputError(f"The catch '{name}' must be a number from 0 to 1e12, not {value:g}.")

    @property
    def total(self) -> float:
        """All three together."""
        return self.west + self.south + self.bycatch


class Trajectories(NamedTuple):
    """What a catch leads to. Simulations lie along the last axis."""

    spawners: Array
    """Effective spawner biomass (November, component), from the starting November on."""
    spilled: Array
    """By season: an age reached the cap, and younger fish made up for it."""
    shortfall: Array
    """By season: thousand t that couldn't be taken."""


def project_catch(blocks: list[Start], catch: Catch, years: int) -> Trajectories:
    """Take the same catch in each of ``years`` seasons. A single stock bears both areas' catch."""
    parts = [_project_block(start, catch, years) for start in blocks]
    return Trajectories(*(np.concatenate(by_block, axis=-1) for by_block in zip(*parts, strict=True)))


def _project_block(start: Start, catch: Catch, years: int) -> Trajectories:
    numbers, residuals, condition = start.numbers, list(start.residuals), start.condition[:, :, None]
    wanted = np.array([[catch.west], [catch.south]] if len(numbers) == 2 else [[catch.west + catch.south]])
    usual_weight = np.maximum(mid_year_weight(start.weight, start.weight), TINY)

    def effective(t: int) -> Array:
        return effective_spawners(mass(numbers, start.spawning_weight * condition[t]), start.south_spawner_share)

    spawners, spilled, shortfall = [effective(0)], [], []
    for t in range(1, years + 1):
        before, after = start.weight * condition[t - 1], start.weight * condition[t]
        biomass = mass(numbers, before)
        catch_weight = start.catch_weight * np.maximum(mid_year_weight(before, after), TINY) / usual_weight
        left = numbers * start.half_survival[t]
        small = bycatch_at_age(left[0], catch_weight[0], catch.bycatch)
        left[0] -= small
        directed, spill = directed_at_age(left, catch_weight, start.selectivity, wanted)
        missed = catch.total - mass(small, catch_weight[0]) - mass(directed, catch_weight).sum(0)
        spilled.append(spill.any(0))
        shortfall.append(np.where(missed > _ROUNDING * catch.total, missed, 0.0))

        numbers = grow_older((left - directed) * start.half_survival[t], start.plus_group)
        if start.movement:
            move_south(numbers, start.movement(t, biomass), start.older_movement_ratio)
        spawners.append(effective(t))
        for row, process in enumerate(start.recruitment):
            numbers[row, 0], residuals[row] = process.recruit(t, spawners[t][row], residuals[row], None)
    return Trajectories(np.array(spawners), np.array(spilled), np.array(shortfall))


def bycatch_at_age(numbers: Array, weight: Array, tonnage: float) -> Array:
    """Small bycatch in billions (age, sim), from grams and thousand t: one share of ages 0 and 1, at most all."""
    caught = np.zeros_like(numbers)
    caught[:2] = numbers[:2] * np.minimum(tonnage / np.maximum(mass(numbers[:2], weight[:2]), TINY), 1.0)
    return caught


def directed_at_age(numbers: Array, weight: Array, selectivity: Array, tonnage: Array) -> tuple[Array, Array]:
    """Directed catch in billions (component, age, sim), and where an age reached the 95% cap (C8 and after).

    An age that would pass the cap stays at it, and the rest of the tonnage is spread over the others by their
    selectivity. Effort stops rising once every age from 1 is capped, so recruits are never the target.
    ``weight`` is in grams, and ``tonnage`` in thousand t (component, 1).
    """
    biomass, older = numbers * weight, selectivity[:, 1:]
    most = MAX_HARVEST / np.where(older > TINY, older, 1.0).min(1)
    capped = np.zeros(numbers.shape, bool)
    while True:  # each pass caps at least one more age
        remaining = tonnage - MAX_HARVEST * (biomass * capped).sum(1)
        effort = np.minimum(remaining / np.maximum(mass(biomass, selectivity * ~capped), TINY), most)
        rate = effort[:, None] * selectivity
        passing = (rate > MAX_HARVEST) & ~capped
        if not passing.any():
            return numbers * np.where(capped, MAX_HARVEST, rate), (capped * numbers).sum(1) > 0
        capped |= passing
