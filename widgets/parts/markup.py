"""HTML for panes. Whatever passes through here as text stays text."""

from collections.abc import Iterable, Sequence
from html import escape
from typing import Any

import panel as pn

from ..theme import STYLE


def html_pane(html: str = "", **options: Any) -> pn.pane.HTML:
    """A full-width pane with the house style. The caller escapes what goes in it."""
    return pn.pane.HTML(
        html, **{"stylesheets": [STYLE], "sizing_mode": "stretch_width", "disable_math": True} | options
    )


def table_html(header: Sequence[str], rows: Iterable[Sequence[Any]]) -> str:
    """A table of plain text."""
    head = "".join(f"<th>{escape(str(cell))}</th>" for cell in header)
    body = "".join("<tr>" + "".join(f"<td>{escape(str(cell))}</td>" for cell in row) + "</tr>" for row in rows)
    return f"<table><thead><tr>{head}</tr></thead><tbody>{body}</tbody></table>"


def swatch(colour: str, name: str) -> str:
    """A candidate's name after a square of its colour."""
    return f'<span style="margin-right:10px"><span style="color:{colour}">■</span>&nbsp;{escape(name)}</span>'
