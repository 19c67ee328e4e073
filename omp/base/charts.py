"""Figures as plain data. ``omp.files.image`` draws them with matplotlib, and ``omp_widgets.parts.charts`` in Bokeh."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any, Literal

import numpy as np

from omp.base.arrays import Array
from omp.base.palette import BLUE, candidate_colour

YEAR = "Year"
"""The label of an x axis that needs none on the page."""

_DASHES = ("solid", "dashed", "dashdot")
_MARKERS = ("circle", "square", "triangle", "diamond", "inverted_triangle", "star", "hex", "plus")


@dataclass(frozen=True)
class Key:
    """How one thing is drawn wherever it appears, and its name in tooltips and, if it is ``listed``, in the legend."""

    name: str = ""
    colour: str = BLUE
    dash: str = "solid"
    marker: str = "circle"
    scale: float = 1.0
    listed: bool = True


def candidate_keys(names: Sequence[str]) -> list[Key]:
    """A key for each candidate. Dashes and markers tell them apart on a page printed in grey."""
    keys = []
    for index, name in enumerate(names):
        rounds, place = divmod(index, len(_MARKERS))  # a colour that comes round again gets another marker
        marker = _MARKERS[(place + rounds) % len(_MARKERS)]
        keys.append(Key(name, candidate_colour(index), _DASHES[index % len(_DASHES)], marker))
    return keys


@dataclass(frozen=True, eq=False)
class Mark:
    """A line, large points, small dots, or the cells of a heat map, with an ``x`` and a ``y`` for each."""

    shape: Literal["line", "points", "dots", "cells"]
    x: Any
    y: Any
    key: Key = Key()
    band: tuple[Any, Any] | None = None
    """The lower and upper edges of a band around a line."""
    tips: dict[str, Any] = field(default_factory=dict)
    """By label, the text that each point shows under the pointer. A chart with none shows its coordinates."""
    rows: Any = None
    """The row of the exhibit's table that each point stands for, if it can be clicked."""
    shades: Any = None
    """The number that colours each cell."""


@dataclass(frozen=True, eq=False)
class Chart:
    """One pair of axes. ``levels`` and ``limits`` are horizontal and vertical reference lines."""

    title: str
    x_label: str
    y_label: str
    marks: list[Mark]
    levels: list[float] = field(default_factory=list)
    limits: list[float] = field(default_factory=list)
    from_zero: bool = True
    """Whether axes start at zero, or close in on the marks. ``x_span`` and ``y_top`` overrule either."""
    x_span: tuple[float, float] | None = None
    y_top: float | None = None
    x_categories: list[str] = field(default_factory=list)
    y_categories: list[str] = field(default_factory=list)
    """Labels for the positions 0, 1, 2 and so on, from the left and from the top down."""
    palette: Literal["Blues", "Oranges", ""] = ""
    """The shades of a heat map, whose first mark is its cells."""

    def x_range(self) -> tuple[float, float]:
        """The left and right ends. They don't move when a candidate is hidden."""
        if self.palette or self.x_categories:
            return _around_cells(self.marks[0].x)
        values = _defined([self.limits, *(mark.x for mark in self.marks)])
        if not (self.from_zero or self.x_span):
            return _padded(values)
        start, end = self.x_span or (0, 1.04 * values.max() or 1)
        margin = 0.02 * (end - start)
        return start - margin, end + margin

    def y_range(self) -> tuple[float, float]:
        """The bottom and top ends."""
        if self.y_categories:
            return len(self.y_categories) - 0.5, -0.5
        if self.palette:
            return _around_cells(self.marks[0].y)
        values = _defined([self.levels, *(mark.band[1] if mark.band else mark.y for mark in self.marks)])
        if not (self.from_zero or self.y_top):
            return _padded(values)
        top = self.y_top or 1.08 * values.max() or 1
        return -0.015 * top, top

    def shade_range(self) -> tuple[float, float]:
        """The numbers that take a heat map's lightest and darkest shades."""
        shades = _defined([self.marks[0].shades])
        return (shades.min(), shades.max()) if np.ptp(shades) else _padded(shades)


@dataclass(frozen=True, eq=False)
class Figure:
    """Charts that share a caption and a legend."""

    caption: str
    charts: list[Chart]

    @property
    def legend(self) -> dict[Key, set[str]]:
        """The listed keys in order of appearance, each with the shapes that it is drawn as."""
        shapes: dict[Key, set[str]] = {}
        for chart in self.charts:
            for mark in chart.marks:
                if mark.key.name and mark.key.listed:
                    shapes.setdefault(mark.key, set()).add(mark.shape)
        return shapes


def cell_edges(centres: Any) -> tuple[Array, Array]:
    """Each cell's lower and upper end along one axis, halfway to its neighbours."""
    distinct, rank = np.unique(np.asarray(centres, float), return_inverse=True)
    half_gaps = np.diff(distinct) / 2 if len(distinct) > 1 else np.array([0.5])
    below = distinct - np.append(half_gaps[0], half_gaps)[: len(distinct)]
    edges = np.append(below, distinct[-1] + half_gaps[-1])
    return edges[rank], edges[rank + 1]


def _around_cells(centres: Any) -> tuple[float, float]:
    lower, upper = cell_edges(centres)
    return lower.min(), upper.max()


def _padded(values: Array) -> tuple[float, float]:
    margin = 0.08 * (np.ptp(values) or abs(values[0]) or 1)
    return values.min() - margin, values.max() + margin


def _defined(parts: Sequence[Any]) -> Array:
    values = np.concatenate([np.asarray(part, float) for part in parts])
    return values[np.isfinite(values)] if np.isfinite(values).any() else np.zeros(1)
