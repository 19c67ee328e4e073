"""A legend of many long names would cover its chart, so it goes beneath."""

from typing import Any

from bokeh.models import GridBox, Plot

_MOST_LETTERS_INSIDE = 110
_LINE_HEIGHT = 20  # in a lower line, Bokeh draws the markers too small to tell apart


def lower_long_legends(grid: GridBox) -> int:
    """Move each long legend in a grid beneath its chart, and return the height in pixels that they take there."""
    lines_in_row: dict[int, int] = {}
    children: Any = grid.children
    cells = [cell for cell in children if isinstance(cell[0], Plot)]
    for plot, row, *_ in cells:
        for legend in plot.legend:
            if legend in plot.center and sum(len(_words(item.label)) for item in legend.items) > _MOST_LETTERS_INSIDE:
                legend.update(orientation="vertical", location="top_left", label_text_font_size="12px")
                legend.update(label_height=_LINE_HEIGHT, glyph_height=_LINE_HEIGHT, spacing=0, margin=0)
                plot.center = [part for part in plot.center if part is not legend]
                plot.add_layout(legend, "below")
                lines_in_row[row] = max(lines_in_row.get(row, 0), len(legend.items))
    return _LINE_HEIGHT * sum(lines_in_row.values())


def _words(label: Any) -> str:
    return str(getattr(label, "value", ""))
