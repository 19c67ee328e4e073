"""HTML for panes. Whatever passes through here as text stays text."""

from html import escape
from typing import Any

import panel as pn

from omp.base.palette import ANCHOVY, SOUTH, WEST

from ..theme import STYLE
from .table import element

GLYPHS = {
    "circle": "●",
    "square": "■",
    "triangle": "▲",
    "diamond": "◆",
    "inverted_triangle": "▼",
    "star": "★",
    "hex": "⬢",
    "plus": "✚",
    "x": "✕",
}
"""A chart's markers as text, for a legend or a table."""


def html_pane(html: str = "", **options: Any) -> pn.pane.HTML:
    """A full-width pane with the house style. The caller escapes what goes in it."""
    return pn.pane.HTML(
        html, **{"stylesheets": [STYLE], "sizing_mode": "stretch_width", "disable_math": True} | options
    )


def heading(words: str, margin: tuple[int, ...] = (10, 10, 0, 10)) -> pn.pane.HTML:
    """A heading in a form."""
    return html_pane(element("div", words, "heading"), margin=margin)


def series_colour(name: str) -> str:
    """The colour of a series, by its species and coast."""
    return ANCHOVY if "anchovy" in name else SOUTH if "south" in name else WEST


def swatch(colour: str, name: str) -> str:
    """A candidate's name after a square of its colour."""
    return f'<span style="margin-right:10px"><span style="color:{colour}">■</span>&nbsp;{escape(name)}</span>'
