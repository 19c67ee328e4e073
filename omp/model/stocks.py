"""The true state of both species each November, and the step from one November to the next."""

from dataclasses import dataclass

import numpy as np

from omp.base.arrays import TINY, Array
from omp.model.dynamics import effective_spawners, grow_older, mass, move_south
from omp.model.known import UNKNOWN, Known
from omp.model.nature import Nature


@dataclass(frozen=True)
class Stocks:
    """November's fish, after movement and recruitment. A "stock" axis holds the sardine components and then anchovy."""

    sardine: Array  # billions (component, age, sim)
    anchovy: Array  # billions (age, sim)
    biomass: Array  # thousand t (stock, sim)
    adult_biomass: Array  # the same, of ages 1+
    spawners: Array  # thousand t (component, sim)
    effective_spawners: Array  # the same, with some of the south's counted in the west
    anchovy_spawners: Array  # thousand t (sim)
    west_biomass: Array  # thousand t west of Cape Agulhas (sim)
    residuals: list[Array | float]  # of each stock's log recruitment (sim)
    movement: Array | float  # the share of west 1-year-olds that moved south (sim)


def starting_stocks(nature: Nature) -> Stocks:
    """The model's starting November. Recruits that it doesn't give are drawn."""
    sardine, anchovy = nature.draws["numbers"].copy(), nature.draws["anchovy_numbers"].copy()
    given = np.vstack([sardine[:, 0], anchovy[0]])
    sardine[:, 0] = anchovy[0] = 0.0
    start = [process.start_residual for process in nature.recruitment]
    return _recruited(nature, 0, sardine, anchovy, start, 0.0, given if given.any() else None)


def next_november(nature: Nature, t: int, stocks: Stocks, sardine_left: Array, anchovy_left: Array) -> Stocks:
    """The stocks of row ``t``, from last November's and the billions (..., age, sim) that survived the year."""
    sardine = grow_older(sardine_left, nature.draws["plus_group"])
    movement: Array | float = 0.0
    if nature.movement is not None:
        movement = nature.movement(t, stocks.biomass)
        move_south(sardine, movement, nature.draws["older_movement_ratio"])
    return _recruited(nature, t, sardine, grow_older(anchovy_left), stocks.residuals, movement)


def _recruited(
    nature: Nature,
    t: int,
    sardine: Array,
    anchovy: Array,
    previous_residuals: list[Array | float],
    movement: Array | float,
    given: Array | None = None,
) -> Stocks:
    """Stocks from numbers that have no age 0 yet. Recruits (stock, sim) ``given`` above zero replace drawn ones."""
    weight, anchovy_weight = nature.draws["weight"], nature.draws["anchovy_weight"]
    adults = np.empty((len(sardine) + 1, sardine.shape[-1]))
    adults[:-1], adults[-1] = mass(sardine, weight), mass(anchovy, anchovy_weight)
    spawners = mass(sardine, nature.spawning_weight)
    effective = effective_spawners(spawners, nature.draws["south_spawner_share"])
    anchovy_spawners = mass(anchovy, nature.anchovy_spawning_weight)

    recruits, evidence, residuals = np.empty_like(adults), nature.evidence.get(t), list(previous_residuals)
    for row, process in enumerate(nature.recruitment):
        parents = effective[row] if row < len(sardine) else anchovy_spawners
        surveyed = evidence[row] if evidence else None
        recruits[row], residuals[row] = process.recruit(t, parents, previous_residuals[row], surveyed)
        if given is not None:
            residual = np.log(np.maximum(given[row], TINY) / np.maximum(process.median(parents), TINY))
            residuals[row] = np.where(given[row] > 0, residual, residuals[row])
            recruits[row] = np.where(given[row] > 0, given[row], recruits[row])
    sardine[:, 0], anchovy[0] = recruits[:-1], recruits[-1]

    biomass = adults + recruits * nature.recruit_weight
    west = biomass[0] if nature.west_fraction is None else biomass[0] * nature.west_fraction[t]
    return Stocks(sardine, anchovy, biomass, adults, spawners, effective, anchovy_spawners, west, residuals, movement)


def latest_survey(nature: Nature, t: int, stocks: Stocks, previous: Array) -> Array:
    """November's estimates in row ``t``, or the ``previous`` ones where the survey wasn't held."""
    survey, held = november_survey(nature, t, stocks), nature.november_held[t]
    return survey if held is True else np.where(held, survey, previous)


def november_survey(nature: Nature, t: int, stocks: Stocks) -> Array:
    """The estimates of row ``t``, in thousand t (west, south, anchovy; sim)."""
    known = nature.known[t].november
    if known:
        return np.repeat(np.array(known, dtype=float)[:, None], stocks.biomass.shape[-1], axis=1)
    seen = nature.november_survey.observe(t, stocks.biomass)
    if nature.components == 1:
        seen = np.concatenate([by_area(nature, t, seen[:-1]), seen[-1:]])
    return seen if nature.known[t] is UNKNOWN else _with_known_parts(seen, nature.known[t])


def _with_known_parts(seen: Array, known: Known) -> Array:
    """Simulated estimates with the real ones in their place. A real total is divided as the simulated one was."""
    west, south, anchovy = seen
    if known.west_survey is not None:
        west = np.full_like(west, known.west_survey)
    if known.sardine_survey is not None:
        if known.west_survey is None:
            west = known.sardine_survey * (west / np.maximum(west + south, TINY))
        south = known.sardine_survey - west
    if known.anchovy_survey is not None:
        anchovy = np.full_like(anchovy, known.anchovy_survey)
    return np.stack([west, south, anchovy])


def by_area(nature: Nature, t: int, values: Array) -> Array:
    """Sardine (component, ..., sim) as west and south. A single stock is divided as it lies about Cape Agulhas."""
    if nature.west_fraction is None:
        return values
    west = values * nature.west_fraction[t]
    return np.concatenate([west, values - west])
