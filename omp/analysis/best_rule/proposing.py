"""Which candidates to try next. It sees only numbers, so it can be tested on any function.

A Sobol' sample covers the ranges first. After that, each proposal is the most promising point on a smooth surface
through the figures near an *anchor*. The anchor is the leader so far, or a rival that has room around it, which is how
a second region within the limits is found. The surfaces only propose: every reported figure was projected.
"""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from omp.analysis.best_rule.free import FreeSetting
from omp.analysis.best_rule.tried import Tried
from omp.base.arrays import Array

BATCH = 8
"""Candidates that are projected side by side. It doesn't follow the number of cores, so neither does the answer."""
TRIES_PER_SETTING = 80

_OPENING_SHARE = 0.3
_CLOSING_SHARE = 0.25  # in which the limits' costs are sought in place of rivals
_OVERHANG = 0.04  # the opening sample is clipped from a wider box, since the best often lies at the end of a range
_REACHES = (0.3, 0.12, 0.04, 0.012)  # how far from the leader its proposals may lie, as shares of each range
_RIVALS = ((3, True), (30, True), (1, False), (30, False))  # how much room counts, and whether it must be a peak
_EAGERNESS = 10  # how much more a gain in the goal is wanted than room within the limits
_CLOUD, _CLOUD_SPREADS = 96, (0.7, 0.3, 0.1, 0.03)
_DIGITS = 7  # of a prediction, so that the last bits of a library's sums decide nothing


class Proposer:
    """Batches of candidates, none of them twice. The same seed and figures give the same batches."""

    def __init__(self, free: Sequence[FreeSetting], seed: int, tries: int, start: Array | None = None) -> None:
        from scipy.stats import qmc  # slow to import, and every command imports this module

        self._free, self._tries, self._random = free, tries, np.random.default_rng(seed)
        self._low = np.array([setting.low for setting in free], float)
        self._width = np.array([setting.high for setting in free], float) - self._low
        self._taken: set[tuple[float, ...]] = set()
        self._turn = 0
        sample = qmc.Sobol(len(free), seed=self._random).random_base2(math.ceil(math.log2(4 * tries)))
        # Each value of a whole-number setting gets an equal share.
        overhang = np.maximum(_OVERHANG, np.where([setting.whole for setting in free], 0.5 / self._width, 0))
        spread = self._values(sample * (1 + 2 * overhang) - overhang)
        self._spread: Iterator[Array] = iter(spread if start is None else [start, *spread])
        self._opening = BATCH * math.ceil(max(_OPENING_SHARE * tries, 2 * len(free) + 2) / BATCH)

    def next_batch(self, tried: Tried | None) -> list[Array]:
        """The next candidates' settings. There are none once the tries, or the possible values, are used up."""
        done = len(self._taken)
        wanted = min(BATCH, self._tries - done)
        batch: list[Array] = []
        if tried is not None and done >= self._opening:
            for view, anchor, reach in self._plan(tried, done / self._tries)[:wanted]:
                point = self._most_promising(view, anchor, reach, batch)
                if point is not None and self._take(point):
                    batch.append(point)
        while len(batch) < wanted and (point := next(self._spread, None)) is not None:
            if self._take(point):
                batch.append(point)
        return batch

    def _take(self, point: Array) -> bool:
        is_new = tuple(point) not in self._taken
        self._taken.add(tuple(point))
        return is_new

    def _values(self, shares: Array) -> Array:
        return np.column_stack(
            [setting.values_at(column) for setting, column in zip(self._free, shares.T, strict=True)]
        )

    def _shares(self, values: Array) -> Array:
        return (values - self._low) / self._width

    def _plan(self, tried: Tried, spent: float) -> list[tuple["_View", int, float]]:
        """For each proposal: the problem as it sees it, its anchor, and how far from that it may lie."""
        view = self._view(tried)
        plan = [(view, view.leader, reach * (1.2 - spent)) for reach in _REACHES]
        if tried.best() is None:
            others = [tried.within_only(limit) for limit in tried.out_of_reach()]
        else:
            others = [tried.eased(limit) for limit in tried.binding()]
        if spent < 1 - _CLOSING_SHARE or not others:
            return plan + [(view, anchor, reach) for anchor, reach in _rivals(view)]
        for reach in _REACHES:
            self._turn += 1
            other = self._view(others[(self._turn + self._turn // len(_REACHES)) % len(others)])
            plan.append((other, other.leader, reach / 2))
        return plan

    def _view(self, tried: Tried) -> "_View":
        slacks = _finite(tried.slacks)
        spreads, best = _spreads(slacks[: self._opening]), tried.best()
        if best is None and len(spreads):  # misses are compared as the nearest miss is
            margins = slacks / tried.easings / np.median(spreads / tried.easings)
        else:
            merits = _finite(tried.merits[:, None])
            gains = (merits - merits[best or 0]) / _spreads(merits[: self._opening])
            margins = np.column_stack([slacks / spreads, gains])
        return _View(self._shares(tried.points), margins, tried.leader(), best is not None)

    def _most_promising(self, view: "_View", anchor: int, reach: float, batch: list[Array]) -> Array | None:
        """The best of some ever tighter clouds of points on the surface, if any keeps clear of those tried."""
        from scipy.spatial.distance import cdist

        centre, size = view.shares[anchor], len(self._free)
        distances = np.linalg.norm(view.shares - centre, axis=1)
        surface = self._surface(view, distances, reach)
        taken = np.vstack([view.shares[distances < 2 * reach * math.sqrt(size)], *map(self._shares, batch)])
        lowest, highest = centre - reach, centre + reach
        best_point, best_promise = None, -np.inf
        for spread in _CLOUD_SPREADS:
            steps = self._random.normal(0, spread * reach, (_CLOUD, size))
            cloud = self._values(np.clip(centre + steps, lowest, highest))
            shares = self._shares(cloud)
            promise = view.promise(surface(shares)).round(_DIGITS)
            promise[cdist(shares, taken).min(1) < reach / 8] = -np.inf
            if promise.max() > best_promise:
                top = np.argmax(promise)
                best_point, best_promise, centre = cloud[top], promise[top], shares[top]
        return best_point

    def _surface(self, view: "_View", distances: Array, reach: float) -> Callable[[Array], Array]:
        """Radial basis functions through the margins near an anchor, smoothed over steps much finer than ``reach``."""
        from scipy.interpolate import RBFInterpolator

        size = len(self._free)
        nearest = np.argsort(distances, kind="stable")
        # Some of the opening sample too, since the nearest points may all lie along one limit or one end of a range.
        rows = np.union1d(nearest[: 10 * size + 5], nearest[nearest < self._opening][: 3 * size + 2])
        shares, margins = view.shares[rows], view.margins[rows]
        try:
            return RBFInterpolator(shares, margins, kernel="cubic", smoothing=(reach / 8) ** 3)
        except (np.linalg.LinAlgError, ValueError):  # too few different values to fix a slope
            return RBFInterpolator(shares, margins, kernel="linear", smoothing=reach / 8)


@dataclass(frozen=True, eq=False)
class _View:
    """The candidates on a common scale."""

    shares: Array
    margins: Array
    """A column for the room within each limit and, once a candidate meets them all, one for the gain over the best."""
    leader: int
    has_best: bool

    def promise(self, margins: Array) -> Array:
        """The least of a point's margins. It is above zero only for a new best."""
        if self.has_best:
            gains = margins[:, -1]
            margins = np.column_stack([margins[:, :-1], np.minimum(gains, gains / _EAGERNESS)])
        return margins.min(1)


def _rivals(view: _View) -> Iterator[tuple[int, float]]:
    """Anchors that came close to leading, for how little has been tried around them, each with its reach.

    Some are chosen among the *peaks*, which promise more than their neighbours do, and so may lie on another hill.
    """
    from scipy.spatial import KDTree

    count, size = view.shares.shape
    distances, neighbours = KDTree(view.shares).query(view.shares, min(size + 3, count))
    room, promise = distances[:, -1], view.promise(view.margins)
    is_peak = promise >= promise[neighbours].max(1)
    is_open = np.linalg.norm(view.shares - view.shares[view.leader], axis=1) > _REACHES[1]
    for optimism, wants_peak in _RIVALS:
        eligible = is_open & is_peak if wants_peak and (is_open & is_peak).any() else is_open
        if eligible.any():
            anchor = int(np.argmax(np.where(eligible, promise + optimism * room, -np.inf)))
            is_open &= np.linalg.norm(view.shares - view.shares[anchor], axis=1) > room[anchor]
            yield anchor, float(room[anchor])


def _finite(columns: Array) -> Array:
    """Columns in which what is infinite lies just beyond the rest, and what is undefined just below them."""
    filled = columns.copy()
    for column in filled.T:
        known = column[np.isfinite(column)]
        low, high = (known.min(), known.max()) if len(known) else (0.0, 0.0)
        beyond = 0.1 * (high - low) or 1
        below, above = min(low, 0) - beyond, max(high, 0) + beyond
        np.nan_to_num(column, copy=False, nan=below, neginf=below, posinf=above)
    return filled


def _spreads(columns: Array) -> Array:
    spreads = columns.std(0)
    return np.where(spreads > 1e-12, spreads, 1)
