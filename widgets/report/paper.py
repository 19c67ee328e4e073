"""A paper as plain data: numbered sections of text, tables and figures, which the template lays out."""

from collections import Counter
from collections.abc import Sequence
from typing import Any

from bokeh.embed import json_item

from omp.reporting.figures import Figure

from .plots import WIDTH, draw, key_of

CANDIDATES = "candidates"
"""The group of the figures whose legends are the candidates. Hiding one in any of them hides it in all."""

_PRINTED_ROWS = 130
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
        cells = [[each if isinstance(each, dict) else {"text": each} for each in row] for row in rows]
        count = max(-(-(len(header) - 1) // across), 1)
        width = max(-(-(len(header) - 1) // count), 1)
        if "figures" in style and width > 3:  # each interval goes under its mean, here and in the script
            style += " stacked"
            cells = [
                [row[0], *(each | {"text": each["text"].replace(" [", "\n[")} for each in row[1:])] for row in cells
            ]
        parts = [
            {
                "header": [*header[:1], *header[start : start + width]],
                "rows": [[*row[:1], *row[start : start + width]] for row in cells],
            }
            for start in range(1, count * width + 1, width)
        ]
        self.add(
            "table", number=self._counts["Table"], caption=caption, parts=parts, style=style,
            length=len(rows), folded=len(rows) > _PRINTED_ROWS,
        )  # fmt: skip

    def figure(self, figure: Figure, group: str = CANDIDATES) -> list[str]:
        """Add a figure, its charts two abreast, and return their ids."""
        plots = []
        for index, chart in enumerate(figure.charts):
            width, height = (WIDTH, 300) if len(figure.charts) == 1 else (WIDTH // 2, 195)
            if chart.categories:  # only the first chart carries their labels
                width += (-1 if index else 1) * _LABEL_WIDTH // 2
                height = min(70 + 22 * len(chart.categories), 860)
            plots.append(draw(chart, figure.legend, group, width, height, labelled=not index))
        marks = [mark for chart in figure.charts for mark in chart.marks]
        legend = [
            {
                "name": name,
                "tag": f"{group}:{owner}",
                "shapes": sorted({mark.shape for mark in marks if mark.owner == owner}),
                **key_of(owner),
            }
            for owner, name in enumerate(figure.legend)
        ]
        return self.plots_figure(figure.caption, plots, legend)

    def plots_figure(self, caption: str, plots: Sequence[Any], legend: Sequence[dict[str, Any]] = ()) -> list[str]:
        """Add a figure made of Bokeh plots of fixed size, and return their ids."""
        self._counts["Figure"] += 1
        number, places = self._counts["Figure"], []
        for index, plot in enumerate(plots, 1):
            place = f"plot-{number}-{index}"
            self.plots[place] = item = json_item(plot)
            item["doc"].pop("defs", None)  # Panel's own models, which Bokeh lists once Panel is loaded
            places.append({"id": place, "width": plot.width, "height": plot.height, "label": plot.title.text})
        self.add("figure", number=number, caption=caption, places=places, legend=legend)
        return [place["id"] for place in places]
