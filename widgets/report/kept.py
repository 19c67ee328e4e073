"""The section of kept results: any exhibit's table, and plots for the kinds that have them."""

import math
from collections.abc import Sequence
from typing import Any

from omp.base.charts import Figure
from omp.meeting.exhibit import Exhibit
from omp.meeting.report_plan import SECTIONS
from omp.reporting.titles import distinct_titles
from omp.stats.wording import UNDEFINED

from .paper import Paper

_CHARTS_ON_A_PAGE = 6
_ROWS_UNDER_A_FIGURE = 16
_LONGEST_UNBROKEN, _LETTERS_ACROSS = 17, 100


def section(paper: Paper, exhibits: Sequence[Exhibit]) -> None:
    """Add each exhibit under its own number and heading. A long table that has a figure is folded under it."""
    paper.section(SECTIONS["kept"], "kept")
    for number, (exhibit, title) in enumerate(zip(exhibits, distinct_titles(exhibits), strict=True), 1):
        paper.add("heading", text=title, number=number)
        if exhibit.has_figure:
            figure = exhibit.figure()
            for start in range(0, len(figure.charts), _CHARTS_ON_A_PAGE):
                charts = figure.charts[start : start + _CHARTS_ON_A_PAGE]
                paper.figure(Figure(figure.caption, charts), f"kept-{number}-{start}", height=235)
        if exhibit.header:
            rows = [[_cell_text(cell) for cell in row] for row in exhibit.rows]
            cells = [[_styled(cell) for cell in row] for row in rows]
            style, across = _layout(exhibit.header, rows)
            printed_rows = len(rows) * math.ceil((len(exhibit.header) - 1) / across)
            folded = exhibit.has_figure and printed_rows > _ROWS_UNDER_A_FIGURE
            paper.table(exhibit.caption or title, exhibit.header, cells, style, across, folded)
        else:
            paper.text(exhibit.caption)


def _layout(header: list[str], rows: list[list[str]]) -> tuple[str, int]:
    """A table's style, and how many of its columns fit across the page."""
    longest = max((len(cell) for row in rows for cell in row[1:]), default=0)
    if longest > 45:
        return "small", 6
    if longest <= 6 and all(len(word) <= 8 for title in header for word in title.split()):
        return "numbers small dense", 12
    if sum(map(_least_width, header, zip(*rows, strict=True))) <= _LETTERS_ACROSS:
        return "numbers small", max(len(header), 1)
    return "numbers small", 5 if longest > 12 else 7


def _least_width(title: str, cells: Sequence[str]) -> int:
    """The letters that a column needs, with its margins. Its title and its long cells wrap."""
    return 3 + min(max(map(len, [*title.split(), *cells])), _LONGEST_UNBROKEN)


def _styled(cell: str) -> dict[str, str]:
    return {"text": cell, "style": "whole" if len(cell) <= _LONGEST_UNBROKEN else ""}


def _cell_text(cell: Any) -> str:
    return UNDEFINED if cell is None else f"{cell:.6g}" if isinstance(cell, float) and abs(cell) < 1e6 else str(cell)
