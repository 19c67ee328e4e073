"""Values that a model allows but that no sardine or anchovy assessment would give, as when a unit is wrong.

The ranges are judgements. Each is at least several times wider than the bundled models' values, yet narrow enough
to catch a factor of 100 or 1,000. They are compared with the median over draws, so a long tail passes.
"""

from collections.abc import Collection, Iterable, Mapping
from math import inf

import numpy as np

from omp.base.arrays import Array
from omp.model.operating import Draws
from omp.model.quantities import COMPONENTS, QUANTITIES

_PREFIX = "Implausible: "

RANGES: dict[str, tuple[float, float]] = {
    "numbers": (0.05, 500),
    "weight": (10, 500),
    "catch_weight": (10, 500),
    "maturity": (0.05, inf),
    "selectivity": (0.05, inf),
    "juvenile_mortality": (0.2, 4),
    "adult_mortality": (0.2, 3),
    "risk_threshold": (1, 3000),
    "biomass_threshold": (20, 10_000),
    "hockey_stick_a": (0.5, 1000),
    "hockey_stick_b": (0.5, 3000),
    "beverton_holt_a": (0.5, 5000),
    "beverton_holt_b": (0, 2000),
    "ricker_a": (0.01, 30),
    "ricker_b": (0, 0.5),
    "recent_recruits": (0.2, 1000),
    "south_recruits": (0.005, 200),
    "south_hinge": (0, 900),
    "two_step_low": (0, 100),
    "two_step_high": (0.005, 200),
    "two_step_min": (0, 100),
    "two_step_max": (0.02, 500),
    "movement_slope": (-0.1, 0.1),
    "split_rate": (0, 20),
    "bycatch_scale": (0.02, 30),
    "previous_sardine_tac": (0, 1500),
    "previous_anchovy_tac": (0, 2000),
    "anchovy_numbers": (2, 5000),
    "anchovy_weight": (3, 100),
    "anchovy_maturity": (0.05, inf),
    "anchovy_juvenile_mortality": (0.2, 4),
    "anchovy_adult_mortality": (0.2, 4),
    "anchovy_a": (20, 50_000),
    "anchovy_b": (0, 100_000),
    "anchovy_threshold": (5, 5000),
    **{name: (0.05, 5) for name in QUANTITIES if name.endswith("survey_bias")},
    **{f"{curve}_sigma": (0, 3) for curve in ("hockey_stick", "beverton_holt", "ricker", "anchovy")},
}
"""For each quantity, where its largest element should lie. For ``_EACH_COMPONENT`` that is each component's."""

_EACH_COMPONENT = ("weight", "catch_weight", "maturity", "selectivity", "recruit_survey_bias")
_CONSEQUENCES = {
    "selectivity": "so next to nothing can be caught",
    "maturity": "so next to nothing spawns",
    "anchovy_maturity": "so next to nothing spawns",
}
_LIKELY_SLIPS = {  # by unit: what makes a value too small, and too large
    "thousand t": ("million t", "tonnes"),
    "billion": ("a logarithm or a relative index", "millions or thousands"),
    "g": ("kg", "mg"),
    "per year": ("a rate per month or quarter", ""),
    "billion per thousand t": ("billions per tonne", "fish per kg or per tonne"),
    "": ("", "a percentage"),
}


def implausible(values: Draws) -> list[str]:
    """A warning for each quantity that lies outside its range."""
    warnings = []
    for name in (name for name in RANGES if name in values):
        medians, unit = np.median(values[name], axis=-1), QUANTITIES[name].unit
        parts: Iterable[tuple[str, Array]] = [(name, medians)]
        if name in _EACH_COMPONENT and len(medians) > 1:
            parts = [(f"{name} in the {component}", part) for component, part in zip(COMPONENTS, medians, strict=True)]
        for label, part in parts:
            largest = float(np.max(part))
            if name in _CONSEQUENCES and largest < RANGES[name][0]:
                warnings.append(f"{_PREFIX}{label} is at most {largest:.3g} at every age, {_CONSEQUENCES[name]}.")
            else:
                warnings += out_of_range(label, largest, RANGES[name], unit)
    return warnings


def out_of_range(label: str, value: float, span: tuple[float, float], unit: str) -> list[str]:
    """A warning, if ``value`` lies outside ``span``."""
    low, high = span
    if low <= value <= high:
        return []
    if_small, if_large = _LIKELY_SLIPS.get(unit, ("", ""))
    slip, usual = (if_small, f"{low:,g} or more") if value < low else (if_large, f"{high:,g} or less")
    question = f"Was it given as {slip}?" if slip else "Check its unit."
    amount = f"{value:,.6g} {unit}".strip()
    return [f"{_PREFIX}{label} comes to {amount}, where {usual} is usual. {question}"]


def rechecked(warnings: Collection[str], values: Mapping[str, Array]) -> list[str]:
    """A model's ``warnings``, with those about ``values`` made afresh."""
    stale = tuple(f"{_PREFIX}{name} " for name in values)
    return [*(warning for warning in warnings if not warning.startswith(stale)), *implausible(dict(values))]
