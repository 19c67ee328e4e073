"""The few ways in which parts are laid out."""

from typing import Any

import panel as pn


def wide_row(*parts: Any, **options: Any) -> pn.Row:
    """A row as wide as its place."""
    return pn.Row(*parts, sizing_mode="stretch_width", **options)


def wide_column(*parts: Any, **options: Any) -> pn.Column:
    """A column as wide as its place."""
    return pn.Column(*parts, sizing_mode="stretch_width", **options)


def filling_column(*parts: Any, styles: dict[str, str] | None = None, **options: Any) -> pn.Column:
    """A column that fills its place, and shrinks with it instead of pushing the page longer."""
    return pn.Column(*parts, sizing_mode="stretch_both", styles={"min-height": "0"} | (styles or {}), **options)
