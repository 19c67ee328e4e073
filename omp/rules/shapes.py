"""The pieces that OMP-14 and CMP1 build their TACs from."""

import numpy as np

from omp.base.arrays import Array
from omp.rules.working import Values, Working

SMOOTHING = "Smoothing above the Exceptional Circumstances threshold"
_NO_WIDTH = 1e-9


def ramp(value: Array, start: Array | float, width: Array | float) -> Array:
    """0 up to ``start``, rising in a line to 1 over ``width``; a step if there is no width."""
    if isinstance(width, np.ndarray):  # candidates side by side
        line = ((value - start) * (1 / np.maximum(width, _NO_WIDTH))).clip(0.0, 1.0)
        return np.where(width < _NO_WIDTH, value >= start, line)
    if width < _NO_WIDTH:
        return (value >= start).astype(float)
    return ((value - start) * (1 / width)).clip(0.0, 1.0)


def taper(ratio: Array, zero_below: float, power: float = 2.0) -> Array:
    """The share of a TAC left at ``ratio`` of a critical level: ``((ratio − x)/(1 − x))²`` (OMP.17, 19, 24)."""
    return ramp(ratio, zero_below, 1 - zero_below) ** power


def within(tac: Array, least: Array | float, most: float) -> Array:
    """A TAC raised to ``least`` and then cut to ``most``, which wins if the two conflict."""
    return np.minimum(np.maximum(tac, least), most)


def blend(low: Array, usual: Array, weight: Array, working: Working, equation: str, text: str = SMOOTHING) -> Array:
    """The ``low`` TAC at weight 0 and the ``usual`` one at weight 1, each exactly."""
    tac = low * (1 - weight) + usual * weight
    if working.is_kept:
        working.change(equation, text, usual, tac, (weight > 0) & (weight < 1))
    return tac


def constrain(
    tac: Array,
    minimum: Array | float,
    after_decrease: Array,
    maximum: float,
    working: Working,
    equation: str,
    where: Values = True,
    minimum_text: str = "Minimum TAC",
) -> Array:
    """Hold a TAC above its minimum and the largest decrease allowed, and then below its maximum."""
    raised = np.maximum(tac, minimum)
    held = np.maximum(raised, after_decrease)
    capped = np.minimum(held, maximum)
    working.change(equation, minimum_text, tac, raised, where)
    working.change(equation, "Limit on the decrease from last year", raised, held, where)
    working.change(equation, "Maximum TAC", held, capped, where)
    return capped
