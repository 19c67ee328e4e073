"""A chart as a Bokeh figure, for the dashboard and the report alike."""

import textwrap
from collections.abc import Sequence
from typing import Any

import numpy as np
from bokeh import palettes
from bokeh.core.properties import field, value
from bokeh.models import ColumnDataSource, FixedTicker, GridBox, HoverTool, LinearColorMapper, PlainText, TapTool
from bokeh.models.annotations import ColorBar, Legend, LegendItem, Span
from bokeh.models.glyphs import Line, Quad, Scatter, VArea
from bokeh.models.labeling import NoOverlap

from omp.base.charts import YEAR, Chart, Figure, Key, Mark, cell_edges
from omp.base.palette import BLANK, THRESHOLD

from .. import theme

POINT = "point"
"""The column that gives the table's row for each point that can be clicked."""

DASHES: dict[str, Any] = {"solid": [], "dashed": [7, 3], "dashdot": [8, 3, 2, 3]}
_NUMBER = "{0.[000]}"
_LETTERS_ACROSS, _LETTERS_UP = 50, 42  # in one line of a label


def literal(text: str) -> str:
    """Text that Bokeh won't take for TeX, which would have it fetch a typesetter."""
    for mark in ("$$", "\\[", "\\("):
        text = text.replace(mark, "\u200b".join(mark))
    return text


def grid_of_plots(plots: Sequence[Any], columns: int = 2) -> GridBox:
    """Bokeh figures in equal shares of their place."""
    cells: list[Any] = [(plot, *divmod(place, columns)) for place, plot in enumerate(plots)]
    equal: Any = "minmax(0, 1fr)"
    return GridBox(children=cells, rows=equal, cols=equal, sizing_mode="stretch_both")


def draw_figure(figure: Figure, columns: int = 2) -> GridBox:
    """A figure for the dashboard, with a legend inside each chart that needs one."""
    plots = [draw_chart(chart) for chart in figure.charts]
    for chart, plot in zip(figure.charts, plots, strict=True):
        keys = Figure("", [chart]).legend
        if len(keys) > 1 or any(mark.key not in keys for mark in chart.marks):
            items = [LegendItem(label=value(literal(key.name)), renderers=plot.select(name=key.name)) for key in keys]
            legend = Legend(items=items, click_policy="hide", **_legend_place(chart))
            theme.style_legend(legend)
            plot.add_layout(legend)
    return grid_of_plots(plots, min(columns, len(plots)))


def _legend_place(chart: Chart) -> dict[str, Any]:
    """In a row above series over time, and otherwise in the corner that is furthest from every point."""
    if chart.x_label == YEAR:
        return {"location": "top_right", "orientation": "horizontal"}
    (left, right), (bottom, top) = chart.x_range(), chart.y_range()
    across = (np.concatenate([_numbers(mark.x) for mark in chart.marks]) - left) / (right - left)
    up = (np.concatenate([_numbers(mark.y) for mark in chart.marks]) - bottom) / (top - bottom)
    corners = {"top_left": (0, 1), "top_right": (1, 1), "bottom_left": (0, 0), "bottom_right": (1, 0)}
    room = {name: np.fmin.reduce(np.hypot(across - x, up - y), initial=2) for name, (x, y) in corners.items()}
    return {"location": max(room, key=room.__getitem__)}


def draw_chart(chart: Chart) -> Any:
    """A figure that fills its place. Renderers are named for their keys, and sources tagged ``mark:index``."""
    plot: Any = theme.new_figure(literal(chart.title), x_range=chart.x_range(), y_range=chart.y_range())
    plot.xaxis.axis_label = None if chart.x_label == YEAR else _label(chart.x_label)
    plot.yaxis.axis_label = _label(chart.y_label, _LETTERS_UP) if chart.y_label else None
    if chart.x_label == YEAR:
        plot.xaxis[0].ticker.min_interval = 1
    for axis, categories in ((plot.xaxis[0], chart.x_categories), (plot.yaxis[0], chart.y_categories)):
        if categories:
            labels = {place: _label(name) for place, name in enumerate(categories)}
            axis.update(ticker=FixedTicker(ticks=list(labels)), major_label_overrides=labels)
        else:  # a small chart has room for only some of its numbers
            axis.major_label_policy = NoOverlap(min_distance=8 if axis in plot.below else 1)

    sources = {mark: ColumnDataSource(_columns(mark), tags=[f"mark:{index}"]) for index, mark in enumerate(chart.marks)}
    banded = [mark for mark in chart.marks if mark.band]
    for mark in banded:
        for part in _band(mark.key, opacity=0.18 / len(banded)):
            plot.add_glyph(sources[mark], part, name=mark.key.name)
    hovered: dict[Any, list[Any]] = {}
    for mark, source in sources.items():
        glyph = _cells(chart, plot) if mark.shape == "cells" else _glyph(mark)
        renderer = plot.add_glyph(source, glyph, name=mark.key.name, nonselection_glyph=None)
        if tooltips := _tooltips(chart, mark):
            hovered.setdefault(tuple(tooltips), []).append(renderer)
    for lines, renderers in hovered.items():
        plot.add_tools(HoverTool(renderers=renderers, tooltips=list(lines), limit=4))
    if clickable := [renderer for renderer in plot.renderers if POINT in renderer.data_source.data]:
        plot.add_tools(TapTool(renderers=clickable))
    dashed: dict[str, Any] = {"line_color": THRESHOLD, "line_dash": "dashed", "line_width": 2}
    for level in chart.levels:
        plot.add_layout(Span(location=level, dimension="width", **dashed))
    for limit in chart.limits:
        plot.add_layout(Span(location=limit, dimension="height", **dashed))
    return plot


def refill_chart(plot: Any, chart: Chart) -> None:
    """Give a drawn chart the numbers of another with the same marks. Only those that differ are sent."""
    for renderer, mark in _drawn_marks(plot, chart):
        columns = _columns(mark)
        if repr(columns) != repr(dict(renderer.data_source.data)):  # as text, so that NaN equals NaN
            renderer.data_source.data = columns
    for drawn, (start, end) in ((plot.x_range, chart.x_range()), (plot.y_range, chart.y_range())):
        drawn.update(start=float(start), end=float(end))


def _drawn_marks(plot: Any, chart: Chart) -> list[tuple[Any, Mark]]:
    marks = {f"mark:{index}": mark for index, mark in enumerate(chart.marks)}
    return [(renderer, marks[renderer.data_source.tags[0]]) for renderer in plot.renderers]


def _label(text: str, letters: int = _LETTERS_ACROSS) -> PlainText:
    """Wrapped text that stays text. Bokeh would read a string between dollar signs as TeX."""
    return PlainText(text=textwrap.fill(text, letters))


def _numbers(values: Any) -> list[float]:
    return [float(f"{number:.7g}") for number in np.asarray(values, float)]


def _columns(mark: Mark) -> dict[str, Any]:
    numbers = {"x": mark.x, "y": mark.y}
    if mark.band:
        numbers["low"], numbers["high"] = mark.band
    if mark.shape == "cells":
        numbers["left"], numbers["right"] = cell_edges(mark.x)
        numbers["bottom"], numbers["top"] = cell_edges(mark.y)
        numbers["shade"] = mark.shades
    if mark.rows is not None:
        numbers[POINT] = mark.rows
    tips = {f"tip_{index}": list(texts) for index, texts in enumerate(mark.tips.values())}
    return {name: _numbers(values) for name, values in numbers.items()} | tips


def _band(key: Key, opacity: float) -> list[Any]:
    edges = [Line(x="x", y=edge, line_color=key.colour, line_width=0.7, line_alpha=0.7) for edge in ("low", "high")]
    return [VArea(x="x", y1="low", y2="high", fill_color=key.colour, fill_alpha=opacity), *edges]


def _cells(chart: Chart, plot: Any) -> Quad:
    """A heat map's glyph. Its colour bar is added to the plot."""
    low, high = chart.shade_range()
    light_to_dark = getattr(palettes, f"{chart.palette}256")[230:50:-1]
    shades = LinearColorMapper(palette=light_to_dark, low=low, high=high, nan_color=BLANK)
    plot.add_layout(ColorBar(color_mapper=shades), "right")
    return Quad(left="left", right="right", bottom="bottom", top="top", fill_color=field("shade", shades), line_width=0)


def _glyph(mark: Mark) -> Line | Scatter:
    key = mark.key
    if mark.shape == "line":
        return Line(x="x", y="y", line_color=key.colour, line_width=2 * key.scale, line_dash=DASHES[key.dash])
    if mark.shape == "dots":
        return Scatter(x="x", y="y", fill_color=key.colour, line_color=None, size=4, fill_alpha=0.7)
    points = Scatter(x="x", y="y", fill_color=key.colour, line_color="white", size=11 * key.scale, marker=key.marker)
    if key.marker == "x":  # it is all outline
        points.update(line_color=key.colour, line_width=1.5 * key.scale)
    return points


def _tooltips(chart: Chart, mark: Mark) -> list[tuple[str, str]]:
    if any(other.tips for other in chart.marks):
        return [(label, f"@tip_{index}") for index, label in enumerate(mark.tips)]
    lines = [("Series", "$name"), (chart.x_label, f"@x{_NUMBER}")]
    if mark.band:
        return [*lines, ("Median", "@y{0.[00]}"), ("90%", "@low{0.[00]} to @high{0.[00]}")]
    return [*lines, (chart.y_label, f"@y{_NUMBER}")]
