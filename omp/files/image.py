"""A figure as an image for a paper. It is drawn by matplotlib, and needs no browser or display."""

import math
import textwrap
import threading
import warnings
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

import matplotlib as mpl
import matplotlib.figure
import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import ListedColormap
from matplotlib.lines import Line2D
from matplotlib.ticker import MaxNLocator

from omp.base.charts import YEAR, Chart, Figure, Key, Mark, cell_edges
from omp.base.palette import BLANK, GREY
from omp.base.version import VERSION
from omp.files.atomic import replacing

Multiples = Mapping[str, Sequence[Chart]]
"""Sets of small charts on shared axes, by the title of each set."""

_MARKERS = {
    "circle": "o",
    "square": "s",
    "triangle": "^",
    "diamond": "D",
    "inverted_triangle": "v",
    "star": "*",
    "hex": "h",
    "plus": "P",
    "x": "x",
}
_WIDTH = 180 / 25.4
_SMALL_ACROSS, _SMALL_HEIGHT = 4, 1.05  # charts, and inches
_STYLE: Any = {
    "font.size": 8,
    "axes.titlesize": 9,
    "axes.titlelocation": "left",
    "axes.titleweight": "bold",
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.formatter.useoffset": False,
    "text.parse_math": False,
    "text.usetex": False,
    "svg.fonttype": "none",
    "pdf.fonttype": 42,
}
_DRAWING = threading.Lock()  # matplotlib's settings belong to the whole process


def write_figure(figure: Figure, notes: Sequence[str], path: Path, multiples: Multiples | None = None) -> None:
    """Save a figure 180 mm wide, with ``notes`` in small print below it and its caption as metadata.

    Any ``multiples`` stand above the figure's own charts.
    """
    kind = path.suffix.lower().lstrip(".")
    description = _printable(" ".join((figure.caption, *notes)))
    metadata = {"Subject" if kind == "pdf" else "Description": description, "Creator": f"OMP Explorer {VERSION}"}
    with _DRAWING, mpl.rc_context(_STYLE), warnings.catch_warnings(), replacing(path) as scratch:
        warnings.filterwarnings("ignore", "Glyph .* missing from")
        _drawn(figure, notes, multiples or {}).savefig(scratch, format=kind, dpi=300, metadata=metadata)


def _printable(text: str) -> str:
    return "".join(letter if letter.isprintable() else " " for letter in text)


def _wrapped(text: str, width: int) -> str:
    return textwrap.fill(_printable(text), width)


def _style(key: Key, shapes: set[str]) -> dict[str, Any]:
    """How a key's line, its points or both are drawn."""
    return {
        "color": key.colour,
        "linestyle": key.dash if "line" in shapes else "",
        "linewidth": 1.5 * key.scale,
        "marker": _MARKERS[key.marker] if "points" in shapes else "o" if "dots" in shapes else "",
        "markersize": 6 * key.scale if "points" in shapes else 2.5,
    }


def _drawn(figure: Figure, notes: Sequence[str], multiples: Multiples) -> matplotlib.figure.Figure:
    columns = 2 if len(figure.charts) > 1 else 1
    rows = max(math.ceil(len(figure.charts) / columns), 0 if multiples else 1)
    labels = [_printable(key.name) for key in figure.legend]
    across = max(105 // (max(map(len, labels), default=0) + 9), 1)
    small_print = "\n".join(_wrapped(note, 160) for note in notes)
    categories = max((len(chart.y_categories) for chart in figure.charts), default=0)
    row_height = max(3.6 if columns == 1 and not multiples else 2.5, 0.8 + 0.22 * categories)
    heights = [0.25 + _SMALL_HEIGHT * math.ceil(len(charts) / _SMALL_ACROSS) for charts in multiples.values()]
    heights += [rows * row_height] if rows else []
    height = sum(heights) + 0.18 * math.ceil(len(labels) / across) + 0.11 * len(small_print.splitlines())
    page = matplotlib.figure.Figure((_WIDTH, height), layout="constrained")
    bands = page.add_gridspec(len(heights), 1, height_ratios=heights)
    for place, (title, charts) in enumerate(multiples.items()):
        _draw_multiples(page.add_subfigure(bands[place]), title, charts)
    rest = page.add_subfigure(bands[-1]) if multiples and rows else page
    for index, chart in enumerate(figure.charts):
        axes = rest.add_subplot(rows, columns, index + 1)
        _draw(axes, chart)
        if chart.y_categories and index % columns:
            axes.tick_params(labelleft=False)
    if labels:
        handles = [Line2D([], [], **_style(key, shapes)) for key, shapes in figure.legend.items()]
        legend = page.legend(handles, [" "] * len(labels), loc="outside upper center", ncols=across, frameon=False)
        for text, label in zip(legend.get_texts(), labels, strict=True):
            text.set_text(label)  # given as a label, a name that begins with an underscore would be dropped
    if small_print:
        page.supxlabel(small_print, x=0.01, ha="left", fontsize=6, color=GREY)
    return page


def _draw_multiples(band: matplotlib.figure.SubFigure, title: str, charts: Sequence[Chart]) -> None:
    band.suptitle(_printable(title), x=0.01, ha="left", fontsize=9, fontweight="bold")
    rows = math.ceil(len(charts) / _SMALL_ACROSS)
    for index, chart in enumerate(charts):
        axes = band.add_subplot(rows, _SMALL_ACROSS, index + 1)
        _draw(axes, chart)
        axes.set_ylabel("")
        axes.set_title(_wrapped(chart.title, 30), fontsize=6.5, fontweight="normal")
        if chart.x_label == YEAR:
            axes.set_xlabel("")
            axes.xaxis.set_major_locator(MaxNLocator(3, integer=True, steps=[1, 2, 5, 10]))
        axes.tick_params(labelsize=6.5, labelleft=index % _SMALL_ACROSS == 0)


def _draw(axes: Axes, chart: Chart) -> None:
    bands = sum(mark.band is not None for mark in chart.marks)
    for mark in chart.marks:
        x, y = np.asarray(mark.x, float), np.asarray(mark.y, float)
        if mark.band:
            axes.fill_between(x, *mark.band, color=mark.key.colour, alpha=0.18 / bands, linewidth=0)
            axes.plot(x, np.transpose(mark.band), color=mark.key.colour, alpha=0.7, linewidth=0.5)
        if mark.shape == "cells":
            _draw_cells(axes, chart, mark)
        else:
            crowded = mark.shape != "line" and len(x) > 60
            axes.plot(x, y, alpha=0.6 if crowded else 1, **_style(mark.key, {mark.shape}))
    for level in chart.levels:
        axes.axhline(level, color=GREY, linestyle="dashed", linewidth=0.9)
    for limit in chart.limits:
        axes.axvline(limit, color=GREY, linestyle="dashed", linewidth=0.9)
    axes.set(title=_wrapped(chart.title, 44), xlabel=_wrapped(chart.x_label, 60), ylabel=_wrapped(chart.y_label, 40))
    if chart.x_label == YEAR:
        axes.xaxis.set_major_locator(MaxNLocator(6, integer=True, steps=[1, 2, 5, 10]))
    for axis, categories, width in ((axes.xaxis, chart.x_categories, 14), (axes.yaxis, chart.y_categories, 48)):
        if categories:
            axis.set_ticks(range(len(categories)), [_wrapped(name, width) for name in categories])
            axis.grid(color=BLANK, alpha=0 if chart.palette else 1)
    axes.set(xlim=chart.x_range(), ylim=chart.y_range())


def _draw_cells(axes: Axes, chart: Chart, mark: Mark) -> None:
    x_edges, y_edges = np.unique(cell_edges(mark.x)), np.unique(cell_edges(mark.y))
    shades = np.full((len(y_edges) - 1, len(x_edges) - 1), np.nan)
    shades[np.searchsorted(y_edges, mark.y) - 1, np.searchsorted(x_edges, mark.x) - 1] = mark.shades
    light_to_dark = ListedColormap(mpl.colormaps[chart.palette](range(25, 205))).with_extremes(bad=BLANK)
    low, high = chart.shade_range()
    axes.figure.colorbar(axes.pcolormesh(x_edges, y_edges, shades, cmap=light_to_dark, vmin=low, vmax=high))
