"""Where a rule is being asked, and the random numbers that belong there."""

import zlib
from dataclasses import dataclass

import numpy as np

from omp.base.arrays import Array

_STREAM = zlib.crc32(b"rule")  # sets it apart from the model's streams, which are seeded by their own names
_ANCHOVY_STREAM = zlib.crc32(b"anchovy rule")


@dataclass(frozen=True)
class Occasion:
    """The simulations that a set of observations belongs to."""

    seed: int = 1
    block: int = 0
    first_simulation: int | None = None
    """The number of the block's first simulation, or None outside a projection."""
    skipped: int = 0
    """How many of the block's simulations come before these."""
    reads: dict[str, int] | None = None
    """If given, collects what a plug-in reads: see ``omp.rules.watching``."""
    for_anchovy: bool = False
    """The anchovy rule's numbers are independent of the sardine rule's."""


class RandomNumbers:
    """A rule's own random numbers for one year. Each call gives the next number of every simulation."""

    def __init__(self, occasion: Occasion, year: int, count: int) -> None:
        stream = _ANCHOVY_STREAM if occasion.for_anchovy else _STREAM
        self._entropy = [occasion.seed, stream, occasion.block, year]
        self._skipped, self._size, self._calls = occasion.skipped, occasion.skipped + count, 0

    def normal(self, mean: Array | float = 0.0, sd: Array | float = 1.0) -> Array:
        """A normal number for each simulation."""
        return mean + sd * self._next().standard_normal(self._size)[self._skipped :]

    def uniform(self, low: Array | float = 0.0, high: Array | float = 1.0) -> Array:
        """A number from ``low`` up to ``high`` for each simulation."""
        return low + (high - low) * self._next().random(self._size)[self._skipped :]

    def _next(self) -> np.random.Generator:
        """A generator for each call, so that no number depends on how many simulations there are."""
        self._calls += 1
        return np.random.default_rng([*self._entropy, self._calls])
