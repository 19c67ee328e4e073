"""The ratio of sardine bycatch to anchovy in each month's catch (2017 framework, A.48–A.54).

A month without anchovy catch (blank, or rounded to 0) has no ratio, and is left out of that month's sums
(footnote 25). A bycatch of 0 beside an anchovy catch was rounded down, so it is taken as the middle of the
range that rounds to 0: 0.025 thousand t in a table with one decimal, such as Table A3.
"""

from dataclasses import dataclass

import numpy as np

from omp.base.arrays import Array
from omp.base.errors import InputError
from omp.fitting.relationships.series import by_draw, correlation, require_all, require_years
from omp.model.quantities import MONTHS


@dataclass(frozen=True)
class BycatchFit:
    """k, σ and ρ by (month, draw), and the residuals by (year, month, draw) with NaN where none exists."""

    scale: Array
    sd: Array
    correlation: Array
    residuals: Array

    def quantities(self) -> dict[str, Array]:
        """The fit under an operating model's names."""
        return {"bycatch_scale": self.scale, "bycatch_sd": self.sd, "bycatch_correlation": self.correlation}


def fit_bycatch(
    anchovy_catch: Array, sardine_bycatch: Array, november_ratio: Array, may_ratio: Array, rounding: float = 0.1
) -> BycatchFit:
    """Fit catches (year, month in the order of ``MONTHS``) to the sardine:anchovy ratios in the sea.

    Those are (year, draw): ``november_ratio`` of the recruits of the November before, for January to May
    (A.48), and ``may_ratio`` of the recruits at the survey, for the other months (A.51). ``rounding`` is the
    step to which catches were rounded. ρ averages over the years that have both months.
    """
    anchovy, sardine = np.asarray(anchovy_catch, dtype=float), np.asarray(sardine_bycatch, dtype=float)
    november, may = by_draw(november_ratio, may_ratio)
    for ratio in (november, may):
        require_all(ratio > 0, ratio, "The ratio of sardine to anchovy recruits must be above 0")
    if (anchovy < 0).any() or (sardine < 0).any() or not rounding > 0:
        raise InputError("Catches must be 0 or more, and their rounding above 0.")
    fished = (anchovy > 0) & ~np.isnan(sardine)
    for month, count in zip(MONTHS, fished.sum(axis=0), strict=True):
        require_years(int(count), 2, f"With anchovy catch in {month}, a bycatch fit")
    caught = np.where(sardine > 0, sardine, rounding / 4) / np.where(fished, anchovy, np.nan)
    at_sea = np.stack([november, *[may] * (len(MONTHS) - 1)], axis=1)
    logs = np.log(caught[..., None] / at_sea)
    level = np.nanmean(logs, axis=0)
    residuals = logs - level
    sd = np.sqrt(np.nanmean(residuals**2, axis=0))
    shared = np.maximum((fished[:, :-1] & fished[:, 1:]).sum(axis=0), 1)[:, None]
    product = np.nansum(residuals[:, :-1] * residuals[:, 1:], axis=0) / shared
    serial = np.vstack([np.zeros_like(sd[0]), correlation(product, sd[:-1], sd[1:])])
    return BycatchFit(np.exp(level), sd, serial, residuals)
