"""Finding where a costly function meets a target, when it moves in steps and may turn back on itself."""

import math
from collections.abc import Callable
from dataclasses import dataclass, field
from itertools import pairwise

import numpy as np

DIGITS = 4
_SCAN_POINTS = 9
_MOST_STRIDES = 6
_ZOOMS = 4


@dataclass
class Search:
    """Looks between ``low`` and ``high`` for a value whose result lies in ``window``.

    Values are rounded to four significant digits before they are tried, so the one reported is the one that was
    run. ``function`` gives NaN where it is undefined. ``usual`` is the part of the range that is scanned closely.
    """

    function: Callable[[float], float]
    window: tuple[float, float]
    low: float
    high: float
    usual: tuple[float, float]
    whole: bool = False
    tried: dict[float, float] = field(default_factory=dict)

    def run(self, start: float, slope: float | None = None) -> list[float]:
        """One value that meets the target, or the two neighbours between which it is jumped, or none.

        It strides from ``start`` until the target is bracketed, and scans the whole range only if that fails.
        """
        start = self._try(start)
        self._stride(start, slope)
        if not self._hits() and not self.brackets():
            self._scan()
        jump: list[float] = []
        for bracket in sorted(self.brackets(), key=lambda ends: abs(sum(ends) / 2 - start)):
            if self._hits():
                break
            ends = self._narrow(*bracket)
            jump = jump or ends
        hits = self._hits()
        return [min(hits, key=lambda value: abs(value - start))] if hits else jump

    def defined(self) -> list[float]:
        """The values tried that gave a result, in order."""
        return sorted(value for value, result in self.tried.items() if not math.isnan(result))

    def brackets(self) -> list[tuple[float, float]]:
        """Neighbouring values tried whose results lie on either side of the target."""
        return [(a, b) for a, b in pairwise(self.defined()) if self._miss(a) * self._miss(b) < 0]

    def _hits(self) -> list[float]:
        return [value for value, result in self.tried.items() if self.window[0] <= result <= self.window[1]]

    def _miss(self, value: float) -> float:
        return self.tried[value] - sum(self.window) / 2

    def rounded(self, value: float) -> float:
        """The nearest value that the search would try."""
        if self.whole:
            value = round(value)
        else:
            finest = DIGITS + 1 - math.floor(math.log10(self.usual[1] - self.usual[0]))
            value = round(float(f"{value:.{DIGITS}g}"), finest)
        return min(max(value, self.low), self.high)

    def _try(self, value: float) -> float:
        value = self.rounded(value)
        if value not in self.tried:
            self.tried[value] = self.function(value)
        return value

    def _estimate(self) -> float | None:
        """Where the target should lie: on a parabola through the three nearest results, if a line roughly agrees."""
        nearest = sorted(self.defined(), key=lambda value: abs(self._miss(value)))
        line, parabola = self._interpolate(nearest[:2]), self._interpolate(nearest[:3])
        if line is None or parabola is None:
            return line
        return parabola if abs(parabola - line) < abs(line - nearest[0]) / 2 else line

    def _interpolate(self, values: list[float]) -> float | None:
        """Lagrange's formula for the value as a function of the miss, at a miss of zero."""
        values = sorted(values)
        misses = [self._miss(value) for value in values]
        steps = np.diff(misses)
        if len(values) < 2 or not ((steps > 0).all() or (steps < 0).all()):
            return None
        weights = [math.prod(other / (other - miss) for other in misses if other != miss) for miss in misses]
        return float(np.dot(values, weights))

    def _stride(self, start: float, slope: float | None) -> None:
        if self._hits() or not self.defined():
            return
        span = self.usual[1] - self.usual[0]
        step = -self._miss(start) / slope if slope else -math.copysign(span / 8, self._miss(start))
        step = math.copysign(min(max(abs(step), self.whole), span / 2), step)
        if self._try(start + step) == start:
            self._try(start - step)
        for _ in range(_MOST_STRIDES):
            if self._hits() or self.brackets() or (estimate := self._estimate()) is None:
                return
            values = self.defined()
            reach = max(2 * (values[-1] - values[0]), span / 4)
            value = self.rounded(min(max(estimate, values[0] - reach), values[-1] + reach))
            if value in self.tried:
                return
            self._try(value)

    def _scan(self) -> None:
        for ends in (self.usual, (self.low, self.high)):
            for value in np.linspace(*ends, _SCAN_POINTS):
                self._try(float(value))
            if self._hits() or self.brackets():
                return
        # A peak or a trough between two scanned values may still reach the target.
        for _ in range(_ZOOMS):
            values = self.defined()
            if not values or self._hits() or self.brackets():
                return
            index = min(range(len(values)), key=lambda i: abs(self._miss(values[i])))
            if index in (0, len(values) - 1):
                return
            for neighbour in (values[index - 1], values[index + 1]):
                self._try((values[index] + neighbour) / 2)

    def _narrow(self, a: float, b: float) -> list[float]:
        slow = 0
        while not self._hits():
            estimate = self._estimate()
            if estimate is None or not a < estimate < b:
                estimate = a + (b - a) * self._miss(a) / (self._miss(a) - self._miss(b))
            options = [estimate, (a + b) / 2][slow >= 2 :]
            inside = [value for value in map(self.rounded, options) if a < value < b and value not in self.tried]
            if not inside:
                break
            value, before = self._try(inside[0]), min(abs(self._miss(a)), abs(self._miss(b)))
            if math.isnan(self._miss(value)):
                break
            slow = 0 if abs(self._miss(value)) < before / 2 else slow + 1
            a, b = (value, b) if self._miss(value) * self._miss(a) > 0 else (a, value)
        return [a, b]
