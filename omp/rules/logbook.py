"""The managers' memory: the surveys, limits and landings of earlier years."""

import numpy as np

from omp.base.arrays import TINY, Array
from omp.rules.observations import Limits, Observations


def next_observations(seen: Observations, limits: Limits, directed: Array, survey: Array) -> Observations:
    """What is known a year later, once the ``directed`` catch (west, south; sim) is landed and November surveyed."""
    return Observations(
        year=seen.year + 1,
        sardine_surveys=(*seen.sardine_surveys, survey[0] + survey[1]),
        west_surveys=(*seen.west_surveys, survey[0]),
        anchovy_biomass=survey[2],
        sardine_tacs=(*seen.sardine_tacs, limits.sardine_tac),
        previous_anchovy_tac=limits.anchovy_tac,
        west_shares=(*seen.west_shares, directed[0] / np.maximum(directed[0] + directed[1], TINY)),
        previous_west_tac=limits.west_tac,
        previous_proportion=limits.flags.proportion,
        working=seen.working,
        earlier_west_tacs=seen.west_tacs,
        occasion=seen.occasion,
    )
