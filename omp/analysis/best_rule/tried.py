"""The candidates tried so far, as plain numbers, and what can be read from them."""

from dataclasses import dataclass, replace

import numpy as np

from omp.base.arrays import Array
from omp.meeting.objectives import ROUNDING

_AT_THE_LIMIT = 0.1  # of a limit's easing


@dataclass(frozen=True, eq=False)
class Tried:
    """A row for each candidate. What is undefined is NaN, which meets no limit and wins nothing."""

    points: Array
    """The free settings' values."""
    merits: Array
    """The figure that is sought, signed so that more is better."""
    slacks: Array
    """How far each figure is within its limit. It is negative beyond it."""
    easings: Array
    """For each limit, the amount that counts as relaxing it a little."""

    @property
    def meets(self) -> Array:
        """Whether each candidate meets each limit."""
        return self.slacks >= -ROUNDING

    def best(self) -> int | None:
        """The best candidate that meets every limit, if any does. Room within the limits breaks a tie."""
        (passing,) = np.nonzero(self.meets.all(1) & ~np.isnan(self.merits))
        order = np.lexsort((*-self.slacks[passing].T[::-1], -self.merits[passing]))
        return int(passing[order[0]]) if len(passing) else None

    def nearest_miss(self) -> int:
        """The candidate whose worst miss is the least, counted in easings. Its other misses break a tie."""
        misses = np.where(self.meets, 0, np.nan_to_num(-self.slacks / self.easings, nan=1e100, posinf=1e99))
        merits = np.where(np.isnan(self.merits), -np.inf, self.merits)
        return int(np.lexsort((-merits, misses.sum(1), misses.max(1, initial=0)))[0])

    def leader(self) -> int:
        """The best candidate, or else the nearest miss."""
        best = self.best()
        return self.nearest_miss() if best is None else best

    def eased(self, limit: int) -> "Tried":
        """The same candidates, with one limit relaxed a little."""
        slacks = self.slacks.copy()
        slacks[:, limit] += self.easings[limit]
        return replace(self, slacks=slacks)

    def within_only(self, limit: int) -> "Tried":
        """The same candidates, with every other limit dropped."""
        return replace(self, slacks=self.slacks[:, [limit]], easings=self.easings[[limit]])

    def binding(self) -> list[int]:
        """The limits that hold the best back: a better candidate fails one alone, or fails one that the best is at."""
        best = self.best()
        if best is None:
            return []
        failures = ~self.meets[self.merits > self.merits[best] + ROUNDING]
        fails_alone = failures[failures.sum(1) == 1].any(0)
        is_reached = self.slacks[best] <= _AT_THE_LIMIT * self.easings
        return np.flatnonzero(fails_alone | (is_reached & failures.any(0))).tolist()

    def out_of_reach(self) -> list[int]:
        """The limits that no candidate meets."""
        return np.flatnonzero(~self.meets.any(0)).tolist()

    def conflict(self) -> list[int]:
        """Limits that can each be met, but not together, and of which none can be left out. There may be none."""
        limits = np.flatnonzero(self.meets.any(0)).tolist()
        if self.meets[:, limits].all(1).any():
            return []
        for limit in limits[::-1]:
            others = [other for other in limits if other != limit]
            if not self.meets[:, others].all(1).any():
                limits = others
        return limits


def front(across: Array, up: Array, eligible: Array) -> list[int]:
    """The eligible points that no other betters on one of two merits without losing on the other, by ``across``.

    Of equal points, the first stands for all.
    """
    (rows,) = np.nonzero(eligible & ~np.isnan(across) & ~np.isnan(up))
    found: list[int] = []
    for row in rows[np.lexsort((-up[rows], -across[rows]))]:
        if not found or up[row] > up[found[-1]]:
            found.append(int(row))
    return found[::-1]
