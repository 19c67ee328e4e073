"""What a projection's risk leans on besides the data. These warnings are saved in the model, and go where it goes."""

import numpy as np

from omp.fitting.assessment.diagnostics import MOHN_RANGE, diagnostics
from omp.fitting.assessment.fit import Fit
from omp.fitting.assessment.settings import RISK_YEAR
from omp.model.operating import Draws
from omp.model.quantities import AGES

_YEARS_TO_FILL = AGES[-1] - 2  # the first November has ages 1 and 2, and each later one gains an age


def caveats(fit: Fit, values: Draws) -> list[str]:
    """Warnings about a fit whose operating model holds ``values``."""
    return [*_threshold(fit, values), *_movement(fit, values), *_correlation(fit, values), *_retrospective(fit)]


def _threshold(fit: Fit, values: Draws) -> list[str]:
    if "risk_threshold" not in values:
        return []
    first = int(fit.data.years[0])
    row = RISK_YEAR - first
    start = f"The risk threshold, {np.median(values['risk_threshold']):,.0f} thousand t of spawners in {RISK_YEAR},"
    if row < _YEARS_TO_FILL:
        return [
            f"{start} is too low, and so is risk: the data start in {first}, which leaves no fish older than "
            f"{row + 2} in {RISK_YEAR}. Give data from {RISK_YEAR - _YEARS_TO_FILL} or earlier."
        ]
    spawning_classes = slice(max(row - AGES[-1] + 1, 0), row + 1)
    if fit.parameters.lognormal[spawning_classes, 0].any():
        return [
            f"{start} leans on the recruitment prior, which smooths over that year's trough. Risk isn't comparable "
            "with that of other models, or of a fit to other years."
        ]
    return []


def _movement(fit: Fit, values: Draws) -> list[str]:
    if fit.settings.components == 1:
        return []
    if fit.settings.movement == "random":
        years = len(values["movement_history"])
        return [
            f"The model's own movement is drawn at random from its last {years} years, and not from the "
            "density-dependent relationship that was fitted. Risk can differ widely: try model.movement=density."
        ]
    low, high = np.quantile(values["movement_slope"], (0.05, 0.95))
    if low < 0:
        return [
            "The model's own movement depends on west biomass, but the data don't show that it rises with it (90% "
            f"interval of the slope: {low:.2g} to {high:.2g}). Risk can differ widely: try model.movement=random."
        ]
    return []


def _correlation(fit: Fit, values: Draws) -> list[str]:
    if not fit.parameters.lognormal[1:, 0].any():
        return []
    return [
        f"The serial correlation of projected recruitment, {np.median(values['recruitment_correlation']):.2f}, leans "
        f"on the prior's {fit.settings.recruitment_prior_correlation:g} and isn't an estimate from the data alone. "
        "To see how much, fit again with another recruitment_prior_correlation."
    ]


def _retrospective(fit: Fit) -> list[str]:
    low, high = MOHN_RANGE
    failed = [
        f"{found.value:+.2f} ({found.subject.lower()})"
        for found in diagnostics(fit)
        if found.test == "mohn_rho" and not found.passed
    ]
    lines = []
    if failed:
        lines.append(
            f"The last year's estimates tend to be revised as data are added: Mohn's ρ is {', '.join(failed)}, "
            f"outside {low:g} to {high:g}."
        )
    if lost := [str(fit.data.years[peel.last]) for peel in fit.peels if not peel.converged]:
        lines.append(f"Mohn's ρ and MASE are in doubt: no mode was found for the data to {', '.join(lost)}.")
    return lines
