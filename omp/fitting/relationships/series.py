"""What the fits share. A series has years first and draws last; one without draws is the same in all."""

from collections.abc import Callable

import numpy as np

from omp.base.arrays import TINY, Array
from omp.base.errors import InputError

MAX_CORRELATION = 0.999
_GOLDEN = (np.sqrt(5) - 1) / 2


def by_draw(*series: Array) -> list[Array]:
    """The series as floats of one shape, (year, draw)."""
    arrays = [np.asarray(item, dtype=float) for item in series]
    return list(np.broadcast_arrays(*(array[:, None] if array.ndim == 1 else array for array in arrays)))


def require_years(count: int, least: int, what: str) -> None:
    """Refuse a fit that has too few years."""
    if count < least:
        raise InputError(f"{what} needs at least {least} years, but has {count}.")


def require_all(valid: Array, values: Array, rule: str) -> None:
    """Refuse the first of ``values`` (year, draw) that isn't finite and ``valid``."""
    wrong = ~(valid & np.isfinite(values))
    if wrong.any():
        year, draw = np.argwhere(wrong)[0]
        raise InputError(f"{rule}, but entry {year + 1} of draw {draw + 1} is {values[year, draw]:g}.")


def correlation(product: Array, first_sd: Array, second_sd: Array) -> Array:
    """A mean product of residuals as a correlation that an operating model accepts."""
    return np.clip(product / np.maximum(first_sd * second_sd, TINY), -MAX_CORRELATION, MAX_CORRELATION)


def grid_then_refine(objective: Callable[[Array], Array], grid: Array, steps: int = 45) -> Array:
    """Each draw's minimum: the best of an ascending ``grid`` (point, draw), refined by golden section."""
    best = np.argmin([objective(point) for point in grid], axis=0)
    draws = np.arange(grid.shape[1])
    low, high = grid[np.maximum(best - 1, 0), draws], grid[np.minimum(best + 1, len(grid) - 1), draws]
    inner = low + _GOLDEN * (high - low)
    least = objective(inner)
    for _ in range(steps):
        trial = np.where(inner - low > high - inner, high - _GOLDEN * (high - low), low + _GOLDEN * (high - low))
        value = objective(trial)
        better = value < least
        inner, dropped = np.where(better, trial, inner), np.where(better, inner, trial)
        least = np.minimum(value, least)
        low, high = np.where(dropped < inner, dropped, low), np.where(dropped < inner, high, dropped)
    return inner
