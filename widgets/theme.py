"""The house style of pages and figures. The colours are in ``omp.base.palette``."""

from pathlib import Path
from typing import Any

from bokeh.plotting import figure

from omp.base.palette import BLACK as BLACK
from omp.base.palette import BLUE as BLUE
from omp.base.palette import GREEN as GREEN
from omp.base.palette import GREY as GREY
from omp.base.palette import SKY as SKY
from omp.base.palette import SOUTH as SOUTH
from omp.base.palette import THRESHOLD as THRESHOLD
from omp.base.palette import WEST as WEST
from omp.base.palette import candidate_colour as candidate_colour

STYLE = Path(__file__).with_name("style.css").read_text(encoding="utf-8")
"""The classes that HTML panes use. Give it to a pane as ``stylesheets=[STYLE]``."""


def new_figure(title: str, x_label: str = "", y_label: str = "", **options: Any) -> figure:
    """A Bokeh figure that fills its place and reads from the back of a room."""
    defaults: dict[str, Any] = {"sizing_mode": "stretch_both", "tools": "", "toolbar_location": None}
    plot = figure(title=title, x_axis_label=x_label, y_axis_label=y_label, **defaults | options)
    style_figure(plot)
    return plot


def style_figure(plot: Any) -> None:
    """Apply the house style to a Bokeh figure, including one that HoloViews rendered."""
    plot.title.update(text_font_size="15px", text_color=BLACK)
    for axis in plot.axis:
        axis.update(
            major_label_text_font_size="13px",
            axis_label_text_font_size="13px",
            axis_label_text_font_style="normal",
            axis_line_color=GREY,
            major_tick_line_color=GREY,
            minor_tick_line_color=None,
        )
    plot.grid.grid_line_color = "#edf0f3"
    plot.outline_line_color = None


def style_legend(legend: Any) -> None:
    """Apply the house style to a legend inside a figure."""
    legend.update(label_text_font_size="13px", border_line_color=None, background_fill_alpha=0.7, padding=4, margin=4)
    legend.spacing = 10 if legend.orientation == "horizontal" else 0
