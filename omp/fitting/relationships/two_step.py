"""Two-step recruitment of the south component, fitted to each draw (2020 assessment, Appendix C)."""

from dataclasses import dataclass

import numpy as np

from omp.base.arrays import Array
from omp.fitting.relationships.series import by_draw, require_all, require_years


@dataclass(frozen=True)
class TwoStepFit:
    """One value for each draw: p, exp(R₁), exp(R₂), σ₁, σ₂, and the range that bounds future recruits."""

    p: Array
    low: Array
    high: Array
    low_sigma: Array
    high_sigma: Array
    min: Array
    max: Array

    def quantities(self) -> dict[str, Array]:
        """The fit under an operating model's names."""
        return {f"two_step_{name}": values for name, values in vars(self).items()}


def fit_two_step(recruits: Array) -> TwoStepFit:
    """Split recruits (billion; year, draw) into a low and a high step by trying every split (C1–C5).

    Each step keeps at least two years, so that it has a standard deviation.
    """
    (recruits,) = by_draw(recruits)
    years = len(recruits)
    require_years(years, 4, "A two-step fit")
    require_all(recruits > 0, recruits, "Recruits must be above 0")
    logs = np.sort(np.log(recruits), axis=0)
    splits = range(2, years - 1)
    squares = [k * logs[:k].var(axis=0) + (years - k) * logs[k:].var(axis=0) for k in splits]
    count = np.array(splits)[np.argmin(squares, axis=0)]
    is_low = np.arange(years)[:, None] < count
    low, high = (np.exp(logs.mean(axis=0, where=step)) for step in (is_low, ~is_low))
    low_sigma, high_sigma = (logs.std(axis=0, where=step, ddof=1) for step in (is_low, ~is_low))
    return TwoStepFit(count / years, low, high, low_sigma, high_sigma, recruits.min(axis=0), recruits.max(axis=0))
