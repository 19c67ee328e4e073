"""Where the directed sardine catch is taken (A.8; the red-flag paper's fleet behaviours)."""

from dataclasses import dataclass

import numpy as np

from omp.base.arrays import TINY, Array
from omp.model.dynamics import shift_share
from omp.model.nature import Nature
from omp.model.settings import Fleet
from omp.rules.observations import Limits
from omp.rules.settings import Bycatch

_EDGE = 1e-6  # keeps the mean share inside (0, 1), where its logit exists


@dataclass(frozen=True)
class Allocation:
    """How the fleet means to fish a directed sardine TAC."""

    west_share: Array  # 0 to 1 (sim)
    sought: Array  # thousand t (component, sim)
    small_sardine: Array  # thousand t that come with that catch (component, sim)
    beyond_tac: Array | float = 0.0  # thousand t of what is sought (sim)


def allocate(nature: Nature, fleet: Fleet, bycatch: Bycatch, t: int, west_biomass: Array, limits: Limits) -> Allocation:
    """Divide the catch sought between the components, given last November's ``west_biomass`` in thousand t (sim)."""
    known, share = nature.known[t], west_share(nature, fleet, t, west_biomass, limits)
    whole, small_allowed, use = limits.sardine_tac, limits.small_sardine_tab, nature.tac_use[t]
    beyond_tac: Array | float = 0.0
    if isinstance(use, np.ndarray) or use != 1:
        whole, small_allowed = use * whole, use * small_allowed
        beyond_tac = np.maximum(whole - limits.sardine_tac, 0.0)
    sought = np.empty((nature.components, len(share)))
    sought[0] = whole
    if nature.components == 2:
        sought[0] *= share
        sought[1] = whole - sought[0]
    if known.small_bycatch is not None:
        small_sardine = np.zeros_like(sought)
        small_sardine[0] = known.small_bycatch
    elif nature.components == 1:
        small_sardine = small_allowed * nature.small_bycatch_use[t, :1]
    else:
        allowed = bycatch if known.sardine_tac is None else Bycatch  # a known TAC came with OMP-14's allowances
        small_sardine = np.array([allowed.small_share * sought[0], allowed.south_small_share * sought[1]])
        small_sardine *= nature.small_bycatch_use[t]
    return Allocation(share, sought, small_sardine, beyond_tac)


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
        share = _with_error(nature, t, mean.clip(_EDGE, 1 - _EDGE))
    share = np.maximum(share, fleet.min_west_share)
    if behaviour == "om-60":
        share = np.maximum(share, 0.6)
    if limits.west_range is not None:
        share = np.minimum(np.maximum(share, limits.west_range[0]), limits.west_range[1])
    if limits.imposed_split is not None:
        weight, imposed = limits.imposed_split
        share = share * (1 - weight) + imposed * weight
    return share


def _with_error(nature: Nature, t: int, share: Array) -> Array:
    """A west share after its error: binomial in variance (assessment D), or on the logit scale (A.8b)."""
    if "split_sample_size" in nature.draws:
        return (share + np.sqrt(share * (1 - share)) * nature.split_error[t]).clip(0, 1)
    return shift_share(share, nature.split_error[t])
