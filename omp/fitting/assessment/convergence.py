"""Whether a fit can be trusted, as the plain data of ``ModelInfo.convergence``."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from numpyro.diagnostics import effective_sample_size, split_gelman_rubin

from omp.base.plain import plain
from omp.fitting.assessment.mode import GRADIENT_LIMIT, Mode
from omp.fitting.assessment.nuts import Chains

MOST_RHAT = 1.05
LEAST_EFFECTIVE_DRAWS = 100
LEAST_KEPT = 0.2
"""The share of approximate draws that must be able to supply the catch."""


def of_mode(mode: Mode, kept: float) -> dict[str, Any]:
    """For the quick path. ``kept`` is the share of normal draws that could supply the catch."""
    faults = []
    if not mode.gradient < GRADIENT_LIMIT:
        faults.append(f"the gradient is above {GRADIENT_LIMIT:g}")
    if not mode.curved:
        faults.append("the Hessian is not positive definite")
    if kept < LEAST_KEPT:
        faults.append(f"only {kept:.0%} of draws could supply the catch")
    figures = f"posterior mode with approximate draws, largest gradient {mode.gradient:.1e}"
    return _record("mode", mode, figures, faults, {"kept": kept})


def of_chains(mode: Mode, chains: Chains, names: Sequence[str]) -> dict[str, Any]:
    """For NUTS: split R-hat and effective sample size of the worst parameter, whose ``names`` are given."""
    with np.errstate(all="ignore"):  # a chain that never moved has neither
        rhats = np.nan_to_num(split_gelman_rubin(chains.positions), nan=np.inf, posinf=np.inf)
        sizes = np.nan_to_num(effective_sample_size(chains.positions))
    sizes = np.where(sizes < 0, np.prod(chains.positions.shape[:2]), sizes)  # strongly alternating draws
    rhat, size = rhats.max(), sizes.min()
    faults = []
    if rhat > MOST_RHAT:
        faults.append(f"R-hat of {names[int(rhats.argmax())]} is above {MOST_RHAT}")
    if size < LEAST_EFFECTIVE_DRAWS:
        faults.append(f"{names[int(sizes.argmin())]} has under {LEAST_EFFECTIVE_DRAWS} effective draws")
    if chains.divergences:
        faults.append("transitions diverged")
    figures = f"NUTS, R-hat {rhat:.3f}, effective sample size {size:.0f}, {chains.divergences} divergences"
    details = {"rhat": rhat, "effective_sample_size": size, "divergences": chains.divergences}
    return _record("nuts", mode, figures, faults, details | {"chains": len(chains.positions)})


def _record(method: str, mode: Mode, figures: str, faults: list[str], details: dict[str, Any]) -> dict[str, Any]:
    verdict = f"NOT CONVERGED, since {' and '.join(faults)}" if faults else "Converged"
    record = {"converged": not faults, "summary": f"{verdict} ({figures}).", "method": method}
    return plain(record | {"gradient": mode.gradient, "positive_definite": mode.curved} | details)
