"""A chart as a Bokeh figure of fixed size, drawn in SVG so that it prints as it looks."""

import textwrap
from collections.abc import Sequence
from typing import Any

import numpy as np
from bokeh.models import (
    BoxZoomTool,
    ColumnDataSource,
    FixedTicker,
    HoverTool,
    PanTool,
    PlainText,
    Range1d,
    ResetTool,
)
from bokeh.models.annotations import ColorBar, Span
from bokeh.models.glyphs import Line, Scatter, VArea

from omp.reporting.figures import YEAR, Chart, Mark

from .. import theme

WIDTH = 680
"""The text width of an A4 page with margins of 15 mm, in CSS pixels."""

_DASHES = ((), (7, 3), (8, 3, 2, 3))
_MARKERS = {"circle": "●", "square": "■", "triangle": "▲", "diamond": "◆", "inverted_triangle": "▼"}
_NUMBER = "{0.[000]}"


def key_of(owner: int) -> dict[str, Any]:
    """How a legend's entry is drawn. Dashes and markers tell entries apart on a page printed in grey."""
    marker = list(_MARKERS)[owner % len(_MARKERS)]
    colour = theme.CANDIDATES[owner % len(theme.CANDIDATES)]
    return {"colour": colour, "dash": list(_DASHES[owner % len(_DASHES)]), "marker": marker, "glyph": _MARKERS[marker]}


def fit_to_page(plot: Any, width: int, height: int) -> None:
    """Give any figure the page's type sizes, a fixed size, and zoom tools that show only under the pointer."""
    plot.update(sizing_mode="fixed", width=width, height=height, min_height=None, output_backend="svg")
    plot.update(toolbar_location="right", min_border_right=0)
    hovers = [tool for tool in plot.tools if isinstance(tool, HoverTool)]
    for hover in hovers:
        hover.visible = False  # its button, not its tooltips
    zoom = BoxZoomTool()
    plot.tools = [zoom, PanTool(), ResetTool(), *hovers]
    plot.toolbar.update(logo=None, autohide=True, active_drag=zoom, active_scroll=None, active_tap=None)
    title = textwrap.fill(plot.title.text, width // 8)
    plot.title.update(text=title, text_font_size="12px", visible=bool(title))
    plot.axis.major_label_text_font_size = plot.axis.axis_label_text_font_size = "11px"
    for bar in plot.select(ColorBar):
        bar.update(width=8, padding=4, major_label_text_font_size="10px")


def draw(chart: Chart, legend: Sequence[str], group: str, width: int, height: int, labelled: bool = True) -> Any:
    """A chart's figure. Renderers are tagged ``group:owner``, and sources ``mark:index``, for the page's script."""
    x_range, y_range = _ranges(chart)
    plot: Any = theme.new_figure(chart.title, x_range=x_range, y_range=y_range)
    plot.xaxis.axis_label = None if chart.x_label == YEAR else _label(chart.x_label, 50)
    plot.yaxis.axis_label = _label(chart.y_label, 50) if chart.y_label else None
    plot.xaxis[0].ticker.desired_num_ticks = 5
    fit_to_page(plot, width, height)
    if chart.categories:
        names = {n: _label(name * labelled, 48) for n, name in enumerate(chart.categories)}
        plot.yaxis[0].update(ticker=FixedTicker(ticks=list(names)), major_label_overrides=names)

    bands = sum(mark.band is not None for mark in chart.marks)
    sources = [_source(mark, index, chart) for index, mark in enumerate(chart.marks)]
    for mark, source in zip(chart.marks, sources, strict=True):
        if mark.band:
            colour = key_of(mark.owner or 0)["colour"]
            edges = (Line(x="x", y=edge, line_color=colour, line_width=0.7, line_alpha=0.7) for edge in ("low", "high"))
            for glyph in (VArea(x="x", y1="low", y2="high", fill_color=colour, fill_alpha=0.18 / bands), *edges):
                plot.add_glyph(source, glyph, tags=[f"{group}:{mark.owner}"])
    tips: dict[bool, list[Any]] = {}
    for mark, source in zip(chart.marks, sources, strict=True):
        name = "Real survey" if mark.owner is None else legend[mark.owner]
        renderer = plot.add_glyph(source, _glyph(mark), name=name, tags=[f"{group}:{mark.owner}"])
        tips.setdefault(mark.band is not None, []).append(renderer)
    for banded, renderers in tips.items():
        plot.add_tools(HoverTool(renderers=renderers, tooltips=_tooltips(chart, banded), limit=4))
    for dimension, places in (("width", chart.levels), ("height", chart.limits)):
        for place in places:
            line: dict[str, Any] = {"dimension": dimension, "line_color": theme.GREY, "line_dash": [4, 3]}
            plot.add_layout(Span(location=place, line_width=1.2, **line))
    return plot


def _label(text: str, width: int) -> PlainText:
    """Wrapped text that stays text. Bokeh would read a string between dollar signs as TeX."""
    return PlainText(text=textwrap.fill(text, width))


def _numbers(values: Any) -> list[float]:
    return [float(f"{value:.7g}") for value in np.asarray(values, float)]


def _source(mark: Mark, index: int, chart: Chart) -> ColumnDataSource:
    data: dict[str, Any] = {"x": _numbers(mark.x), "y": _numbers(mark.y)}
    if mark.band:
        data |= {"low": _numbers(mark.band[0]), "high": _numbers(mark.band[1])}
    if chart.categories:
        data["category"] = chart.categories
    return ColumnDataSource(data, tags=[f"mark:{index}"])


def _glyph(mark: Mark) -> Line | Scatter:
    key = key_of(mark.owner or 0)
    colour = "black" if mark.owner is None else key["colour"]
    if mark.shape == "line":
        return Line(x="x", y="y", line_color=colour, line_width=2, line_dash=key["dash"])
    if mark.shape == "points":
        return Scatter(x="x", y="y", fill_color=colour, line_color="white", size=11, marker=key["marker"])
    return Scatter(x="x", y="y", fill_color=colour, line_color=None, size=4, fill_alpha=0.7)


def _tooltips(chart: Chart, banded: bool) -> list[tuple[str, str]]:
    x = (chart.x_label, f"@x{_NUMBER}")
    if banded:
        return [("Series", "$name"), x, ("Median", "@y{0.[00]}"), ("90%", "@low{0.[00]} to @high{0.[00]}")]
    return [("Series", "$name"), x, ("Model", "@category") if chart.categories else (chart.y_label, f"@y{_NUMBER}")]


def _ranges(chart: Chart) -> tuple[Range1d, Range1d]:
    """From zero, and still when a candidate is hidden."""
    x = _defined([chart.limits, *(mark.x for mark in chart.marks)])
    y = _defined([chart.levels, *(mark.band[1] if mark.band else mark.y for mark in chart.marks)])
    start, end = chart.x_span or (0, 1.04 * x.max() or 1)
    across = Range1d(start=start - 0.02 * (end - start), end=end + 0.02 * (end - start))
    if chart.categories:
        return across, Range1d(start=len(chart.categories) - 0.5, end=-0.5)
    top = chart.y_top or 1.08 * y.max() or 1
    return across, Range1d(start=-0.015 * top, end=top)


def _defined(parts: Sequence[Any]) -> np.ndarray:
    values = np.concatenate([np.asarray(each, float) for each in parts])
    return values[np.isfinite(values)] if np.isfinite(values).any() else np.zeros(1)
