"""A survey's biomass under another length frequency, at the same echo energy (the short-term paper's Appendix D)."""

import numpy as np

from omp.base.arrays import Array
from omp.base.errors import InputError

TARGET_STRENGTH_SLOPE = -15.0
"""Decibels per kg for a tenfold length. It puts an 18 cm sardine 2.64 dB below a 12 cm one, as the paper has it."""


def biomass_factor(lengths: Array, survey: Array, other: Array, other_share: float = 0.5) -> float:
    """The revised biomass over the survey's, when ``other_share`` of the length frequency comes from ``other``.

    Biomass is echo energy over the mean echo of a kilogram. The target strength's intercept cancels.
    """
    if not 0 <= other_share <= 1:
        raise InputError(f"The other length frequency's share must be from 0 to 1, not {other_share:g}.")
    echo = lengths ** (TARGET_STRENGTH_SLOPE / 10)
    surveyed, alternative = (float(np.average(echo, weights=numbers)) for numbers in (survey, other))
    return surveyed / ((1 - other_share) * surveyed + other_share * alternative)
