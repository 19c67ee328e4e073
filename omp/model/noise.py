"""Random numbers. Each source has its own stream, so no setting can shift the numbers of another.

Simulations come in blocks that are seeded apart and always generated whole, year by year. Simulation
``i`` is therefore the same whatever the number of simulations, years or workers.
"""

import zlib
from functools import lru_cache

import numpy as np

from omp.base.arrays import Array

BLOCK = 1000

NORMAL = {
    "recruitment": 3,  # west, south, anchovy
    "movement": 1,
    "west_fraction": 1,
    "mortality": 2,  # juvenile, adult
    "split": 1,
    "bycatch_ratio": 7,  # January–May, then May to October–December
    "november_survey": 3,
    "recruit_survey": 3,
}
UNIFORM = {"recent_year": 1, "two_step": 1, "movement_year": 1, "large_bycatch": 1, "small_bycatch": 2}
OPTIONAL = {"november_missed": "random", "recruit_missed": "random", "tac_use": "standard_normal"}
"""Sources that are drawn only when a setting calls for them, and the generator's method for each."""


def generator(seed: int, source: str, block: int) -> np.random.Generator:
    """The stream of one source of randomness for one block."""
    return np.random.default_rng([seed, zlib.crc32(source.encode()), block])


@lru_cache(maxsize=8)
def block_noise(seed: int, block: int, years: int) -> dict[str, Array]:
    """Standard normal or uniform numbers by source, each (years + 1, width, BLOCK). Row 0 is the starting year."""
    noise = {}
    for source, width in NORMAL.items():
        noise[source] = generator(seed, source, block).standard_normal((years + 1, width, BLOCK))
    for source, width in UNIFORM.items():
        noise[source] = generator(seed, source, block).random((years + 1, width, BLOCK))
    return noise


def optional_noise(seed: int, source: str, block: int, years: int) -> Array:
    """The numbers of one of the ``OPTIONAL`` sources, as (years + 1, BLOCK)."""
    return getattr(generator(seed, source, block), OPTIONAL[source])((years + 1, BLOCK))
