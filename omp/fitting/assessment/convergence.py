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
MOST_PARETO_K = 0.7


def of_mode(mode: Mode, kept: float, pareto_k: float) -> dict[str, Any]:
    """For the quick path. ``kept`` is the share of normal draws that could supply the catch.

    ``converged`` is about the mode. A mode that was found may still have draws that aren't to be trusted.
    """
    faults = []
    if not mode.gradient < GRADIENT_LIMIT:
        faults.append(f"the gradient is above {GRADIENT_LIMIT:g}")
    if not mode.curved:
        faults.append("the Hessian is not positive definite")
    if kept < LEAST_KEPT:
        faults.append(f"only {kept:.0%} of draws could supply the catch")
    trusted = pareto_k <= MOST_PARETO_K
    figures = f"posterior mode with approximate draws, largest gradient {mode.gradient:.1e}, Pareto k {pareto_k:.2f}"
    record = _record("mode", mode, figures, faults, {"kept": kept, "pareto_k": pareto_k, "draws_trusted": trusted})
    if not faults and not trusted:
        record["summary"] = f"Mode found, but DRAWS NOT TRUSTED, since Pareto k is above {MOST_PARETO_K} ({figures})."
    return record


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
