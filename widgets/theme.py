"""Colours and figure defaults. The colours are Okabe and Ito's, which colour-blind readers can tell apart."""

from pathlib import Path
from typing import Any

from bokeh.plotting import figure

BLUE, ORANGE, GREEN, VERMILION = "#0072B2", "#E69F00", "#009E73", "#D55E00"
SKY, PURPLE, BLACK, GREY = "#56B4E9", "#CC79A7", "#1b2733", "#66727f"
WEST, SOUTH, ANCHOVY, THRESHOLD = BLUE, ORANGE, GREEN, VERMILION
CANDIDATES = (ORANGE, GREEN, PURPLE, BLACK, SKY, VERMILION, "#8c6d31", GREY)

STYLE = Path(__file__).with_name("style.css").read_text(encoding="utf-8")
"""The classes that HTML panes use. Give it to a pane as ``stylesheets=[STYLE]``."""


def candidate_colour(index: int) -> str:
    """The colour of a meeting's nth candidate."""
    return CANDIDATES[index % len(CANDIDATES)]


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
