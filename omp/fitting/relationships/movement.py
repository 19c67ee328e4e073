"""Density-dependent movement, MoveD, fitted to each draw (2020 assessment, Appendix E)."""

from dataclasses import dataclass

import numpy as np
from scipy.special import logit

from omp.base.arrays import Array
from omp.base.errors import InputError
from omp.fitting.relationships.series import by_draw, require_all, require_years


@dataclass(frozen=True)
class MovementFit:
    """One value for each draw: a, b, and the sd of the logit residuals with n − 2 degrees of freedom."""

    slope: Array
    intercept: Array
    sd: Array

    def quantities(self) -> dict[str, Array]:
        """The fit under an operating model's names."""
        return {f"movement_{name}": values for name, values in vars(self).items()}


def fit_movement(west_biomass: Array, moved: Array) -> MovementFit:
    """Regress the logit of the share of 1-year-olds ``moved`` on the west biomass of the November before.

    Both are (year, draw), and biomass is in thousand t.
    """
    biomass, moved = by_draw(west_biomass, moved)
    require_years(len(moved), 3, "A movement fit")
    require_all(biomass >= 0, biomass, "West biomass must be 0 or more")
    require_all((moved > 0) & (moved < 1), moved, "To have a logit, movement must be above 0 and below 1")
    if (np.ptp(biomass, axis=0) == 0).any():
        raise InputError("A movement fit needs west biomass to differ between years.")
    logits, centred = logit(moved), biomass - biomass.mean(axis=0)
    slope = (centred * logits).sum(axis=0) / (centred**2).sum(axis=0)
    residuals = logits - slope * biomass
    return MovementFit(slope, residuals.mean(axis=0), residuals.std(axis=0, ddof=2))
