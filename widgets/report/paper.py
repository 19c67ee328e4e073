"""A paper as plain data: numbered sections of text, tables and figures, which the template lays out."""

import math
import textwrap
from collections import Counter
from collections.abc import Sequence
from typing import Any

from bokeh.embed import json_item
from bokeh.models import BoxZoomTool, HoverTool, PanTool, ResetTool
from bokeh.models.annotations import ColorBar, Span

from omp.base.charts import Figure
from omp.base.palette import GREY

from ..parts.charts import DASHES, draw_chart
from ..parts.markup import GLYPHS
from ..parts.table import Cell, Html, element, table_html

CANDIDATES = "candidates"
"""The group of the figures whose legends are the candidates. Hiding one in any of them hides it in all."""

_PRINTED_ROWS = 130
_WIDTH = 680  # the text width of an A4 page with margins of 15 mm, in CSS pixels
_LABEL_WIDTH = 240


class Paper:
    """A table's cell is text, or a mapping with ``text`` and any of ``note``, ``style`` and ``data``.

    A row of one cell heads a group.
    """

    def __init__(self) -> None:
        self.sections: list[dict[str, Any]] = []
        self.plots: dict[str, Any] = {}
        """Bokeh's JSON for each plot, by the id of its place on the page."""
        self._counts: Counter[str] = Counter()

    def section(self, title: str, anchor: str) -> None:
        """Begin a section."""
        self.sections.append({"title": title, "anchor": anchor, "blocks": []})

    def add(self, kind: str, **content: Any) -> None:
        """Add a block of a kind that the template knows."""
        self.sections[-1]["blocks"].append({"kind": kind, **content})

    def text(self, text: str) -> None:
        """Add a paragraph."""
        self.add("text", text=text)

    def table(
        self, caption: str, header: Sequence[str], rows: Sequence[Sequence[Any]], style: str = "", across: int = 8
    ) -> None:
        """Add a table. Columns beyond ``across`` continue below it, with the first column repeated."""
        self._counts["Table"] += 1
        cells = [[cell if isinstance(cell, dict) else {"text": cell} for cell in row] for row in rows]
        count = max(math.ceil((len(header) - 1) / across), 1)
        width = max(math.ceil((len(header) - 1) / count), 1)
        if "figures" in style and width > 3:  # each interval goes under its mean, here and in the script
            style += " stacked"
            cells = [
                [row[0], *(cell | {"text": cell["text"].replace(" [", "\n[")} for cell in row[1:])] for row in cells
            ]
        parts = [
            {
                "header": [*header[:1], *header[start : start + width]],
                "rows": [[*row[:1], *row[start : start + width]] for row in cells],
            }
            for start in range(1, count * width + 1, width)
        ]
        number, folded = self._counts["Table"], len(rows) > _PRINTED_ROWS
        self.add("table", number=number, caption=caption, parts=parts, style=style, length=len(rows), folded=folded)

    def figure(self, figure: Figure, group: str = CANDIDATES, height: int = 195) -> list[str]:
        """Add a figure, its charts two abreast, and return their ids.

        Renderers are tagged ``group:place in the legend``, by which the page's script hides them.
        """
        self._counts["Figure"] += 1
        number, places = self._counts["Figure"], []
        tags = {key.name: f"{group}:{place}" for place, key in enumerate(figure.legend)}
        for index, chart in enumerate(figure.charts):
            plot = draw_chart(chart)
            for renderer in plot.renderers:
                renderer.tags = [tags.get(renderer.name, "")]
            size = [_WIDTH, 300] if len(figure.charts) == 1 else [_WIDTH // 2, height]
            if chart.y_categories and not chart.palette:  # only the first chart carries their labels
                if len(figure.charts) > 1:
                    size[0] += -_LABEL_WIDTH // 2 if index else _LABEL_WIDTH // 2
                size[1] = min(70 + 22 * len(chart.y_categories), 860)
                plot.yaxis.visible, plot.min_border_left = index == 0, 20
            _fit_to_page(plot, *size)
            place = f"plot-{number}-{index + 1}"
            self.plots[place] = item = json_item(plot)
            item["doc"].pop("defs", None)  # Panel's own models, which Bokeh lists once Panel is loaded
            places.append({"id": place, "width": plot.width, "height": plot.height, "label": chart.title})
        legend = [
            vars(key)
            | {"tag": tags[key.name], "shapes": sorted(shapes), "dash": DASHES[key.dash], "glyph": GLYPHS[key.marker]}
            for key, shapes in figure.legend.items()
        ]
        self.add("figure", number=number, caption=figure.caption, places=places, legend=legend)
        return [place["id"] for place in places]


def part_html(part: dict[str, Any], caption_id: str) -> str:
    """The columns of a table that fit across the page."""
    rows = [[_cell(cell) for cell in row] for row in part["rows"]]
    return table_html(part["header"], rows, row_headers=True, aria_labelledby=caption_id)


def _cell(cell: dict[str, Any]) -> Cell:
    note = element("small", cell["note"]) if cell.get("note") else ""
    data = {f"data_{name}": value for name, value in cell.get("data", {}).items()}
    return Cell(Html(element("span", cell["text"], "value") + note), cell.get("style", ""), **data)


def _fit_to_page(plot: Any, width: int, height: int) -> None:
    """A fixed size, the page's type, SVG so that it prints as it looks, and zoom tools that show under the pointer."""
    plot.update(sizing_mode="fixed", width=width, height=height, output_backend="svg")
    plot.update(toolbar_location="right", min_border_right=0)
    hovers = [tool for tool in plot.tools if isinstance(tool, HoverTool)]
    for hover in hovers:
        hover.visible = False  # its button, not its tooltips
    zoom = BoxZoomTool()
    plot.tools = [zoom, PanTool(), ResetTool(), *hovers]
    plot.toolbar.update(logo=None, autohide=True, active_drag=zoom, active_scroll=None, active_tap=None)
    title = textwrap.fill(plot.title.text, width // 8)
    plot.title.update(text=title, text_font_size="12px", visible=bool(title))
    plot.axis.major_label_text_font_size = plot.axis.axis_label_text_font_size = "11px"
    plot.xaxis[0].ticker.desired_num_ticks = 5
    for line in plot.select(Span):
        line.update(line_color=GREY, line_dash=[4, 3], line_width=1.2)
    for bar in plot.select(ColorBar):
        bar.update(width=8, padding=4, major_label_text_font_size="10px")
