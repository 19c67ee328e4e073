"""Where the directed sardine catch is taken (A.8; the red-flag paper's fleet behaviours)."""

import numpy as np

from omp.base.arrays import TINY, Array
from omp.model.dynamics import shift_share
from omp.model.nature import Nature
from omp.model.settings import Fleet
from omp.rules.observations import Limits

_EDGE = 1e-6  # keeps the mean share inside (0, 1), where its logit exists


def expected_west_share(ratio: Array, ceiling: Array | float, rate: Array | float) -> Array:
    """The median west share of the catch at a ratio of west biomass to TAC (A.8a)."""
    return ceiling * (1 - np.exp(-rate * ratio))


def west_share(nature: Nature, fleet: Fleet, t: int, west_biomass: Array, limits: Limits) -> Array:
    """The share of the directed TAC fished in the west: the fleet's choice, within what managers allow."""
    behaviour = fleet.behaviour if nature.years[t] >= fleet.start_year else "past"
    if behaviour == "om-70":
        share = np.full_like(west_biomass, 0.7)
    else:
        ceiling, rate = nature.draws["split_max"], nature.draws["split_rate"]
        if behaviour == "om-ul":
            ceiling, rate = 1.2 * ceiling, 1.2 * rate
        mean = expected_west_share(west_biomass / np.maximum(limits.sardine_tac, TINY), ceiling, rate)
        share = shift_share(mean.clip(_EDGE, 1 - _EDGE), nature.split_error[t])
    share = np.maximum(share, max(fleet.min_west_share, 0.6 if behaviour == "om-60" else 0.0))
    if limits.west_range is not None:
        share = np.minimum(np.maximum(share, limits.west_range[0]), limits.west_range[1])
    if limits.imposed_split is not None:
        weight, imposed = limits.imposed_split
        share = share * (1 - weight) + imposed * weight
    return share
