"""A paper as plain data: numbered sections of text, tables and figures, which the template lays out."""

import math
import textwrap
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from bokeh.embed import json_item
from bokeh.models import BoxZoomTool, HoverTool, PanTool, ResetTool
from bokeh.models.annotations import ColorBar, Span

from omp.base.charts import Chart, Figure, candidate_keys
from omp.base.palette import GREY
from omp.meeting.exhibit import Exhibit
from omp.reporting.chart_words import chart_words
from omp.reporting.small_multiples import is_crowded, small_multiples

from ..parts.charts import DASHES, draw_chart
from ..parts.markup import GLYPHS
from ..parts.table import Cell, Html, element, table_html

CANDIDATES = "candidates"
"""The group of the figures whose legends are the candidates. Hiding one in any of them hides it in all."""

WIDTH = 680  # the text width of an A4 page with margins of 15 mm, in CSS pixels
_PRINTED_ROWS = 130
_LABEL_WIDTH = 240
_SMALL_HEIGHT = 104
_LONGEST_LEGEND, _LONG_NAME = 90, 30  # letters


class Paper:
    """A table's cell is text, or a mapping with ``text`` and any of ``note``, ``style``, ``data`` and ``key``.

    A row of one cell heads a group.
    """

    def __init__(self) -> None:
        self.sections: list[dict[str, Any]] = []
        self.plots: dict[str, Any] = {}
        """Bokeh's JSON for each plot, by the id of its place on the page."""
        self._counts: Counter[str] = Counter()
        self._in_appendix = False

    def begin_appendix(self) -> None:
        """What follows is in the appendix, whose tables and figures are numbered from A1."""
        self._in_appendix = True
        self._counts.clear()

    def section(self, title: str, anchor: str) -> None:
        """Begin a section."""
        self.sections.append({"title": title, "anchor": anchor, "blocks": [], "in_appendix": self._in_appendix})

    def add(self, kind: str, **content: Any) -> None:
        """Add a block of a kind that the template knows."""
        self.sections[-1]["blocks"].append({"kind": kind, **content})

    def text(self, text: str) -> None:
        """Add a paragraph."""
        self.add("text", text=text)

    def table(
        self,
        caption: str,
        header: Sequence[Any],
        rows: Sequence[Sequence[Any]],
        style: str = "",
        across: int = 8,
        folded: bool = False,
    ) -> None:
        """Add a table. Columns beyond ``across`` continue below it, with the first column repeated.

        One that is ``folded``, or very long, prints only with the appendix or when the reader opens it.
        """
        titles, *cells = (
            [cell if isinstance(cell, dict) else {"text": cell} for cell in row] for row in (header, *rows)
        )
        count = max(math.ceil((len(header) - 1) / across), 1)
        width = max(math.ceil((len(header) - 1) / count), 1)
        if "figures" in style and width > 3:  # each interval goes under its mean, here and in the script
            style += " stacked"
            cells = [
                [row[0], *(cell | {"text": cell["text"].replace(" [", "\n[")} for cell in row[1:])] for row in cells
            ]
        if "cards" in style and any(len(row[0]["text"]) > _LONG_NAME for row in cells):
            style += " long-names"
        parts = [
            {
                "header": [*titles[:1], *titles[start : start + width]],
                "rows": [[*row[:1], *row[start : start + width]] for row in cells],
                "is_labelled": "cards" in style,
            }
            for start in range(1, count * width + 1, width)
        ]
        number, folded = self._next("Table"), folded or (len(rows) > _PRINTED_ROWS and not self._in_appendix)
        self.add("table", number=number, caption=caption, parts=parts, style=style, length=len(rows), folded=folded)

    def figure(
        self, figure: Figure, group: str = CANDIDATES, height: int = 195, has_legend: bool = True, moves: bool = False
    ) -> list[list[str]]:
        """Add a figure, its charts two abreast, and return the ids of each chart's plots.

        A chart with many bands has a small plot for each. Renderers are tagged ``group:place in the legend``, by which
        the page's script hides them. The text alternative of a figure that ``moves`` quotes no numbers.
        """
        number = self._next("Figure")
        tags = {key.name: f"{group}:{place}" for place, key in enumerate(figure.legend)}
        overlaid = [chart for chart in figure.charts if not is_crowded(chart)]
        ids: list[list[str]] = []
        places, multiples = [], []
        drawn: list[dict[str, Any]]
        for index, chart in enumerate(figure.charts, 1):
            name = f"plot-{number}-{index}"
            if is_crowded(chart):
                drawn = [
                    self._place(f"{name}-{order}", small, _small_plot(small), tags, moves)
                    | {"tag": tags.get(small.title)}
                    for order, small in enumerate(small_multiples(chart), 1)
                ]
                multiples.append({"title": f"{chart.title} ({chart.y_label})", "places": drawn})
            else:
                drawn = [self._place(name, chart, _plot(chart, overlaid, height), tags, moves)]
                places += drawn
            ids.append([place["id"] for place in drawn])
        legend = [
            vars(key)
            | {"tag": tags[key.name], "shapes": sorted(shapes), "dash": DASHES[key.dash], "glyph": GLYPHS[key.marker]}
            for key, shapes in Figure("", overlaid if has_legend else []).legend.items()
        ]
        caption = figure.caption + (" The small charts of a series share their axes." if multiples else "")
        self.add("figure", number=number, caption=caption, places=places, multiples=multiples, legend=legend)
        return ids

    def marker_figure(self, figure: Figure) -> None:
        """Add a figure of the candidates' markers. Long names would take its room, so then the scorecard is its key."""
        has_legend = sum(len(key.name) for key in figure.legend) <= _LONGEST_LEGEND
        caption = figure.caption if has_legend else f"{figure.caption} The markers are those of Table 1."
        self.figure(replace(figure, caption=caption), has_legend=has_legend)

    def _next(self, kind: str) -> str:
        self._counts[kind] += 1
        return f"{'A' if self._in_appendix else ''}{self._counts[kind]}"

    def _place(self, name: str, chart: Chart, plot: Any, tags: dict[str, str], moves: bool) -> dict[str, Any]:
        for renderer in plot.renderers:
            renderer.tags = [tags.get(renderer.name, "")]
        self.plots[name] = item = json_item(plot)
        item["doc"].pop("defs", None)  # Panel's own models, which Bokeh lists once Panel is loaded
        item["doc"].pop("callbacks", None)  # Bokeh copies the dashboard's, which hold a browser tab's memory
        label = chart_words(chart, with_figures=not moves)
        return {"id": name, "width": plot.width, "height": plot.height, "title": chart.title, "label": label}


def candidate_cells(names: Sequence[str], notes: Sequence[str] = ()) -> list[dict[str, Any]]:
    """Cells to begin the candidates' rows, each with the marker that it has in the charts."""
    return [
        {"text": key.name, "note": note, "key": {"glyph": GLYPHS[key.marker], "colour": key.colour}}
        for key, note in zip(candidate_keys(names), notes or [""] * len(names), strict=True)
    ]


def scored_figure(exhibit: Exhibit) -> Figure:
    """A scorecard's figure, in which an unpinned candidate has the colour that it has elsewhere in the report."""
    return replace(exhibit, data=exhibit.data | {"live": ""}).figure()


def part_html(part: dict[str, Any], caption_id: str) -> str:
    """The columns of a table that fit across the page. On a phone, labelled cells stand one under another."""
    labels = [
        " ".join(filter(None, (title["text"], title.get("note") and f"({title['note']})"))) for title in part["header"]
    ]
    if not part["is_labelled"]:
        labels = [""] * len(labels)
    rows = [[_cell(cell, label) for cell, label in zip(row, labels, strict=False)] for row in part["rows"]]
    return table_html(list(map(_cell, part["header"])), rows, row_headers=True, aria_labelledby=caption_id)


def _cell(cell: dict[str, Any], label: str = "") -> Cell:
    marker = ""
    if key := cell.get("key"):
        colours = f"color: {key['colour']}"
        marker = element("span", "", "marker", style=colours, data_glyph=key["glyph"], aria_hidden="true")
    note = element("small", cell["note"]) if cell.get("note") else ""
    data = {f"data_{name}": value for name, value in cell.get("data", {}).items()}
    content = Html(marker + element("span", cell["text"], "value") + note)
    return Cell(content, cell.get("style", ""), data_label=label, **data)


def _plot(chart: Chart, abreast: Sequence[Chart], height: int) -> Any:
    """One of some charts that stand two abreast. A lone one has the page's width."""
    plot = draw_chart(chart)
    size = [WIDTH, height + 30] if len(abreast) == 1 else [WIDTH // 2, height]
    if chart.y_categories and not chart.palette:  # only the first chart carries their labels
        is_first = chart is abreast[0]
        if len(abreast) > 1:
            size[0] += _LABEL_WIDTH // 2 if is_first else -_LABEL_WIDTH // 2
        size[1] = min(70 + 22 * len(chart.y_categories), 860)
        plot.yaxis.visible, plot.min_border_left = is_first, 20
    _fit_to_page(plot, *size)
    if chart.y_label:  # page one's chart may be as low as this
        plot.yaxis[0].axis_label.text = textwrap.fill(chart.y_label, 26)
    return plot


def _small_plot(chart: Chart) -> Any:
    """One of four abreast. The page gives its title and unit, and it can't be zoomed, so that axes stay shared."""
    plot = draw_chart(replace(chart, title="", y_label=""))
    _fit_to_page(plot, WIDTH // 4, _SMALL_HEIGHT)
    plot.update(toolbar_location=None, min_border_right=10, min_border_top=5, min_border_bottom=0)
    plot.toolbar.active_drag = None
    plot.tools = [tool for tool in plot.tools if isinstance(tool, HoverTool)]
    for axis in plot.axis:
        axis.update(major_label_text_font_size="9px", major_tick_in=0, major_tick_out=3, major_label_standoff=2)
    plot.xaxis[0].ticker.desired_num_ticks = plot.yaxis[0].ticker.desired_num_ticks = 3
    return plot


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
