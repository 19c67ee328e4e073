"""The true state of both species each November, and the step from one November to the next."""

from dataclasses import dataclass

import numpy as np

from omp.arrays import TINY, Array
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
    spawners: Array
    effective_spawners: Array
    anchovy_spawners: Array
    west_biomass: Array
    residuals: list[Array | float]
    movement: Array | float


def starting_stocks(nature: Nature) -> Stocks:
    """The model's starting November. Recruits that it doesn't give are drawn."""
    given, given_anchovy = nature.draws["numbers"], nature.draws["anchovy_numbers"]
    start = [process.start_residual for process in nature.recruitment]
    stocks = _recruited(nature, 0, given.copy(), given_anchovy.copy(), start, 0.0)
    spawners = (*stocks.effective_spawners, stocks.anchovy_spawners)
    for row, (drawn, own) in enumerate(zip((*stocks.sardine, stocks.anchovy), (*given, given_anchovy), strict=True)):
        median = nature.recruitment[row].median(spawners[row])
        residual = np.log(np.maximum(own[0], TINY) / np.maximum(median, TINY))
        stocks.residuals[row] = np.where(own[0] > 0, residual, stocks.residuals[row])
        drawn[0] = np.where(own[0] > 0, own[0], drawn[0])
    stocks.biomass, stocks.west_biomass = _weighed(nature, 0, stocks.sardine, stocks.anchovy)
    return stocks


def next_november(nature: Nature, t: int, stocks: Stocks, sardine_left: Array, anchovy_left: Array) -> Stocks:
    """The stocks of row ``t``, from the fish left after the catch pulses. Those arrays are used up."""
    sardine_left[:, 0] *= nature.juvenile_half_survival[t]
    sardine_left[:, 1:] *= nature.adult_half_survival[t]
    sardine = grow_older(sardine_left, nature.draws["plus_group"])
    anchovy_left *= nature.anchovy_after_catch
    movement: Array | float = 0.0
    if nature.components == 2:
        movement = nature.movement(t, stocks.biomass)
        move_south(sardine, movement, nature.draws["older_movement_ratio"])
    return _recruited(nature, t, sardine, grow_older(anchovy_left), stocks.residuals, movement)


def _recruited(
    nature: Nature, t: int, sardine: Array, anchovy: Array, previous: list[Array | float], movement: Array | float
) -> Stocks:
    spawners = mass(sardine, nature.spawning_weight)
    effective = effective_spawners(spawners, nature.south_spawner_share)
    anchovy_spawners = mass(anchovy, nature.anchovy_spawning_weight)
    evidence, residuals = nature.evidence.get(t), list(previous)
    for row, process in enumerate(nature.recruitment):
        numbers, parents = (sardine[row], effective[row]) if row < len(sardine) else (anchovy, anchovy_spawners)
        numbers[0], residuals[row] = process.recruit(t, parents, previous[row], evidence[row] if evidence else None)
    biomass, west = _weighed(nature, t, sardine, anchovy)
    return Stocks(sardine, anchovy, biomass, spawners, effective, anchovy_spawners, west, residuals, movement)


def _weighed(nature: Nature, t: int, sardine: Array, anchovy: Array) -> tuple[Array, Array]:
    biomass = np.empty((len(sardine) + 1, sardine.shape[-1]))
    biomass[:-1] = mass(sardine, nature.draws["weight"])
    biomass[-1] = mass(anchovy, nature.draws["anchovy_weight"])
    return biomass, biomass[0] if nature.components == 2 else biomass[0] * nature.west_fraction[t]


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
