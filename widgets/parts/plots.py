"""What the HoloViews plots share. They are views made on request, which no report or image repeats."""

import threading
from collections.abc import Callable, Iterable, Sequence
from typing import Any

import holoviews as hv
import holoviews.plotting.bokeh
from bokeh.document import Document
from bokeh.models import GridBox, HoverTool

from .. import theme
from .charts import grid_of_plots, literal

DRAWING = threading.RLock()
"""Hold it while making plots on a thread: HoloViews keeps options in one registry for the whole process."""


def render(plot: Any) -> Any:
    """A plot as a Bokeh figure, safely on any thread.

    ``hv.render`` writes to Bokeh's current document, which off the event loop is some other tab's, or a closed one.
    """
    with DRAWING:
        return hv.renderer("bokeh").instance(mode="server").get_plot(plot, doc=Document()).state


def rendered(plots: Callable[[], Iterable[Any]]) -> GridBox:
    """HoloViews plots as a grid of Bokeh figures. Call it in a job, since it takes a good part of a second."""
    with DRAWING:
        return grid_of_plots([render(plot) for plot in plots()])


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
            theme.style_legend(legend)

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
