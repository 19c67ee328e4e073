"""The true state of both species each November, and the step from one November to the next."""

from dataclasses import dataclass

import numpy as np

from omp.base.arrays import TINY, Array
from omp.model.dynamics import effective_spawners, grow_older, mass, move_south
from omp.model.nature import Nature


@dataclass(slots=True)
class Stocks:
    """November's fish, after movement and recruitment. Simulations lie along the last axis."""

    sardine: Array
    """Numbers (component, age)."""
    anchovy: Array
    """Numbers (age)."""
    biomass: Array
    """The sardine components and then anchovy."""
    adult_biomass: Array
    """The same, of ages 1+."""
    spawners: Array
    effective_spawners: Array
    anchovy_spawners: Array
    west_biomass: Array
    residuals: list[Array | float]
    movement: Array | float


def starting_stocks(nature: Nature) -> Stocks:
    """The model's starting November. Recruits that it doesn't give are drawn."""
    sardine, anchovy = nature.draws["numbers"].copy(), nature.draws["anchovy_numbers"].copy()
    given = np.vstack([sardine[:, 0], anchovy[0]])
    sardine[:, 0] = anchovy[0] = 0.0
    start = [process.start_residual for process in nature.recruitment]
    return _recruited(nature, 0, sardine, anchovy, start, 0.0, given if given.any() else None)


def next_november(nature: Nature, t: int, stocks: Stocks, sardine_left: Array, anchovy_left: Array) -> Stocks:
    """The stocks of row ``t``, from the fish left after the catch pulses. Those arrays are used up."""
    sardine_left *= nature.half_survival[t]
    sardine = grow_older(sardine_left, nature.draws["plus_group"])
    anchovy_left *= nature.anchovy_after_catch
    movement: Array | float = 0.0
    if nature.components == 2:
        movement = nature.movement(t, stocks.biomass)
        move_south(sardine, movement, nature.draws["older_movement_ratio"])
    return _recruited(nature, t, sardine, grow_older(anchovy_left), stocks.residuals, movement)


def _recruited(
    nature: Nature,
    t: int,
    sardine: Array,
    anchovy: Array,
    previous: list[Array | float],
    movement: Array | float,
    given: Array | None = None,
) -> Stocks:
    """Stocks from numbers that have no age 0 yet. Recruits (stock, sim) ``given`` above zero replace drawn ones."""
    weight, anchovy_weight = nature.draws["weight"], nature.draws["anchovy_weight"]
    adults = np.empty((len(sardine) + 1, sardine.shape[-1]))
    adults[:-1], adults[-1] = mass(sardine, weight), mass(anchovy, anchovy_weight)
    spawners = mass(sardine, nature.spawning_weight)
    effective = effective_spawners(spawners, nature.south_spawner_share)
    anchovy_spawners = mass(anchovy, nature.anchovy_spawning_weight)

    recruits, evidence, residuals = np.empty_like(adults), nature.evidence.get(t), list(previous)
    for row, process in enumerate(nature.recruitment):
        parents = effective[row] if row < len(sardine) else anchovy_spawners
        recruits[row], residuals[row] = process.recruit(t, parents, previous[row], evidence[row] if evidence else None)
        if given is not None:
            residual = np.log(np.maximum(given[row], TINY) / np.maximum(process.median(parents), TINY))
            residuals[row] = np.where(given[row] > 0, residual, residuals[row])
            recruits[row] = np.where(given[row] > 0, given[row], recruits[row])
    sardine[:, 0], anchovy[0] = recruits[:-1], recruits[-1]

    biomass = adults + recruits * nature.recruit_weight
    west = biomass[0] if nature.components == 2 else biomass[0] * nature.west_fraction[t]
    return Stocks(sardine, anchovy, biomass, adults, spawners, effective, anchovy_spawners, west, residuals, movement)


def november_survey(nature: Nature, t: int, stocks: Stocks) -> Array:
    """The estimates (west, south, anchovy; sim) of row ``t``. A single stock's is divided as the fish lie."""
    known = nature.known[t].november
    if known:
        return np.repeat(np.array(known, dtype=float)[:, None], stocks.biomass.shape[-1], axis=1)
    seen = nature.november_survey.observe(t, stocks.biomass)
    if nature.components == 2:
        return seen
    west = seen[0] * nature.west_fraction[t]
    return np.stack([west, seen[0] - west, seen[1]])
