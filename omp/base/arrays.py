"""The array types of the year loop. Simulations lie along the last axis."""

from typing import Any

from numpy.typing import NDArray

Array = NDArray[Any]

TINY = 1e-12
"""Floor on a divisor, so that an empty stock or a closed fishery gives a limit and never NaN."""
