"""HTML for panes. Whatever passes through here as text stays text."""

from html import escape
from typing import Any

import panel as pn

from ..theme import STYLE
from .table import table_html as table_html


def html_pane(html: str = "", **options: Any) -> pn.pane.HTML:
    """A full-width pane with the house style. The caller escapes what goes in it."""
    return pn.pane.HTML(
        html, **{"stylesheets": [STYLE], "sizing_mode": "stretch_width", "disable_math": True} | options
    )


def swatch(colour: str, name: str) -> str:
    """A candidate's name after a square of its colour."""
    return f'<span style="margin-right:10px"><span style="color:{colour}">■</span>&nbsp;{escape(name)}</span>'
