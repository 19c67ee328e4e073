"""What the HoloViews plots share. The ``plots_*`` modules hold no Panel state, so the report uses them too."""

import threading
from collections.abc import Sequence
from typing import Any

import holoviews as hv
import holoviews.plotting.bokeh
from bokeh.document import Document
from bokeh.models import HoverTool

from .. import theme

DRAWING = threading.RLock()
"""Hold it while making plots on a thread: HoloViews keeps options in one registry for the whole process."""

colour = theme.candidate_colour

POINT = "point"
"""The column that numbers a clickable point as ``omp.analysis.tradeoffs.scenario_at`` does."""


def render(plot: Any) -> Any:
    """A plot as a Bokeh figure, safely on any thread.

    ``hv.render`` writes to Bokeh's current document, which off the event loop is some other tab's, or a closed one.
    """
    with DRAWING:
        return hv.renderer("bokeh").instance(mode="server").get_plot(plot, doc=Document()).state


def literal(text: str) -> str:
    """Text that Bokeh won't take for TeX, which would have it fetch a typesetter."""
    for mark in ("$$", "\\[", "\\("):
        text = text.replace(mark, "\u200b".join(mark))
    return text


def styled(element: Any, **options: Any) -> Any:
    """An element with Bokeh options, whichever backend is current."""
    return element.opts(backend="bokeh", **options)


def hover(*lines: tuple[str, str]) -> HoverTool:
    """A tooltip of labelled columns."""
    return HoverTool(tooltips=list(lines))


def ticks(labels: Sequence[Any]) -> list[tuple[int, str]]:
    """Labels for the positions 0, 1, 2 and so on."""
    return [(place, literal(str(label))) for place, label in enumerate(labels)]


def threshold(level: float, vertical: bool = False) -> Any:
    """A dashed line at a limit."""
    return styled((hv.VLine if vertical else hv.HLine)(level), color=theme.THRESHOLD, line_dash="dashed", line_width=2)


def framed(layers: Sequence[Any], title: str, x_label: str, y_label: str, **options: Any) -> hv.Overlay:
    """Layers as one plot in the house style. It fills its place, unless it is given a ``height``."""

    def finish(plot: Any, element: Any) -> None:
        figure = plot.state
        theme.style_figure(figure)
        figure.title.text = literal(title)  # HoloViews would read braces in a title as fields
        figure.xaxis.axis_label, figure.yaxis.axis_label = literal(x_label), literal(y_label)
        for legend in figure.legend:
            legend.update(label_text_font_size="13px", border_line_color=None, background_fill_alpha=0.7)
            legend.update(spacing=0 if legend.ncols in (1, "auto") else 10, padding=4, margin=4)

    defaults = {
        "title": " ",
        "responsive": True,
        "min_height": 200,
        "toolbar": None,
        "active_tools": [],
        "show_grid": True,
        "shared_axes": False,
        "legend_position": "top_left",
        "hooks": [finish],
    }
    return styled(hv.Overlay([styled(layer, default_tools=[]) for layer in layers]), **defaults | options)
