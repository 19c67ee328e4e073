"""A figure as an image for a paper. It is drawn by matplotlib, and needs no browser or display."""

import textwrap
import threading
import warnings
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import matplotlib as mpl
import matplotlib.figure
import numpy as np
from matplotlib.axes import Axes
from matplotlib.lines import Line2D
from matplotlib.ticker import MaxNLocator

from omp.base.version import VERSION
from omp.files.atomic import replacing
from omp.reporting.figures import YEAR, Chart, Figure

_COLOURS = ("#E69F00", "#009E73", "#CC79A7", "#1b2733", "#56B4E9", "#D55E00", "#8c6d31", "#66727f")  # Okabe and Ito
_DASHES = ("solid", "dashed", "dashdot")  # with the markers, for a page printed in grey
_MARKERS = "os^DvP<X>"
_WIDTH = 180 / 25.4
_STYLE: Any = {
    "font.size": 8, "axes.titlesize": 9, "axes.titlelocation": "left", "axes.titleweight": "bold",
    "axes.spines.top": False, "axes.spines.right": False, "axes.formatter.useoffset": False,
    "text.parse_math": False, "text.usetex": False, "svg.fonttype": "none", "pdf.fonttype": 42,
}  # fmt: skip
_DRAWING = threading.Lock()  # matplotlib's settings belong to the whole process


def write_figure(figure: Figure, notes: Sequence[str], path: Path) -> None:
    """Save a figure 180 mm wide, with ``notes`` in small print below it and its caption as metadata."""
    kind = path.suffix.lower().lstrip(".")
    description = _printable(" ".join((figure.caption, *notes)))
    metadata = {"Subject" if kind == "pdf" else "Description": description, "Creator": f"OMP Explorer {VERSION}"}
    with _DRAWING, mpl.rc_context(_STYLE), warnings.catch_warnings(), replacing(path) as scratch:
        warnings.filterwarnings("ignore", "Glyph .* missing from")
        _drawn(figure, notes).savefig(scratch, format=kind, dpi=300, metadata=metadata)


def _printable(text: str) -> str:
    return "".join(each if each.isprintable() else " " for each in text)


def _wrapped(text: str, width: int) -> str:
    return textwrap.fill(_printable(text), width)


def _style(owner: int) -> dict[str, Any]:
    return {"color": _COLOURS[owner % len(_COLOURS)], "linestyle": _DASHES[owner % len(_DASHES)]}


def _marker(owner: int) -> str:
    return _MARKERS[owner % len(_MARKERS)]


def _drawn(figure: Figure, notes: Sequence[str]) -> matplotlib.figure.Figure:
    columns = min(len(figure.charts), 2)
    rows = -(-len(figure.charts) // columns)
    labels = [_printable(label) for label in figure.legend]
    across = min(max(105 // (max(map(len, labels)) + 9), 1), len(labels))
    small_print = "\n".join(_wrapped(note, 160) for note in notes)
    row_height = max(3.6 if columns == 1 else 2.5, 0.8 + 0.22 * len(figure.charts[0].categories))
    foot = 0.11 * len(small_print.splitlines())
    height = rows * row_height + 0.18 * -(-len(labels) // across) + foot
    page = matplotlib.figure.Figure((_WIDTH, height), layout="constrained")
    for number, chart in enumerate(figure.charts, 1):
        axes = page.add_subplot(rows, columns, number)
        _draw(axes, chart)
        if chart.categories and number > 1:
            axes.tick_params(labelleft=False)
    marks = [mark for chart in figure.charts for mark in chart.marks]
    pointed = {mark.owner for mark in marks if mark.shape == "points"}
    handles = [Line2D([], [], **_style(owner)) for owner in range(len(labels))]
    for owner, handle in enumerate(handles):
        if owner in pointed:
            handle.set(linestyle="", marker=_marker(owner))
    legend = page.legend(handles, [" "] * len(labels), loc="outside upper center", ncols=across, frameon=False)
    for text, label in zip(legend.get_texts(), labels, strict=True):
        text.set_text(label)  # given as a label, a name that begins with an underscore would be dropped
    if small_print:
        page.supxlabel(small_print, x=0.01, ha="left", fontsize=6, color="#55616e")
    return page


def _draw(axes: Axes, chart: Chart) -> None:
    bands = sum(mark.band is not None for mark in chart.marks)
    for mark in chart.marks:
        x, y, owner = np.asarray(mark.x, float), np.asarray(mark.y, float), mark.owner or 0
        colour = "black" if mark.owner is None else _style(owner)["color"]
        if mark.band:
            axes.fill_between(x, *mark.band, color=colour, alpha=0.18 / bands, linewidth=0)
            axes.plot(x, np.transpose(mark.band), color=colour, alpha=0.7, linewidth=0.5)
        if mark.shape == "line":
            axes.plot(x, y, linewidth=1.5, **_style(owner))
        elif mark.shape == "points":
            axes.plot(x, y, _marker(owner), color=colour, markersize=6, clip_on=False)
        else:
            axes.plot(x, y, "o", color=colour, markersize=2.5, alpha=0.6 if len(x) > 60 else 1, markeredgewidth=0)
    for level in chart.levels:
        axes.axhline(level, color="#55616e", linestyle="dashed", linewidth=0.9)
    for limit in chart.limits:
        axes.axvline(limit, color="#55616e", linestyle="dashed", linewidth=0.9)
    axes.set(title=_printable(chart.title), xlabel=_wrapped(chart.x_label, 60), ylabel=_wrapped(chart.y_label, 50))
    if chart.x_label == YEAR:
        axes.xaxis.set_major_locator(MaxNLocator(6, integer=True, steps=[1, 2, 5, 10]))
    start, end = chart.x_span or (0, 1.03 * axes.get_xlim()[1])
    axes.set_xlim(start - 0.015 * (end - start), end)
    if chart.categories:
        axes.set_yticks(range(len(chart.categories)), [_wrapped(each, 48) for each in chart.categories])
        axes.set_ylim(len(chart.categories) - 0.5, -0.5)
        axes.grid(axis="y", color="#e3e8ed")
    else:
        axes.set_ylim(0, chart.y_top or 1.03 * axes.get_ylim()[1])
