"""The one HTML table, for the dashboard and the report. Whatever isn't marked as ``Html`` is escaped."""

from collections.abc import Iterable, Sequence
from html import escape
from typing import Any


class Html(str):
    """Markup whose text is escaped already."""


def element(tag: str, content: object, classes: str = "", **attributes: object) -> Html:
    """One element. An attribute such as ``data_name`` is written ``data-name``, and an empty one is left out."""
    written = "".join(
        f' {name.replace("_", "-")}="{escape(str(value))}"'
        for name, value in ({"class": classes} | attributes).items()
        if value != ""
    )
    return Html(f"<{tag}{written}>{content if isinstance(content, Html) else escape(str(content))}</{tag}>")


class Cell:
    """A cell that needs CSS classes or attributes: ``Cell("0.18", "number", title="Risk")``."""

    def __init__(self, content: object, classes: str = "", **attributes: object) -> None:
        self.content, self.classes, self.attributes = content, classes, attributes


class Row:
    """A row that needs CSS classes or attributes: ``Row(cells, "marked", data_name="risk")``."""

    def __init__(self, cells: Sequence[Any], classes: str = "", **attributes: object) -> None:
        self.cells, self.classes, self.attributes = cells, classes, attributes


def table_html(
    header: Sequence[Any], rows: Iterable[Row | Sequence[Any]], row_headers: bool = False, **attributes: Any
) -> str:
    """A table. A row of one cell runs across it, as a ``group``. With ``row_headers``, a first cell names its row."""
    head = "".join(_cell_html("th", title, scope="col") for title in header)
    body = "".join(_row_html(row if isinstance(row, Row) else Row(row), len(header), row_headers) for row in rows)
    return element("table", Html(f"<thead><tr>{head}</tr></thead><tbody>{body}</tbody>"), **attributes)


def _row_html(row: Row, width: int, row_headers: bool) -> str:
    first, *others = row.cells
    if width > 1 and not others:
        return element("tr", _cell_html("th", first, colspan=width), f"group {row.classes}".strip(), **row.attributes)
    cells = [_cell_html("th", first, scope="row") if row_headers else _cell_html("td", first)]
    cells += [_cell_html("td", cell) for cell in others]
    return element("tr", Html("".join(cells)), row.classes, **row.attributes)


def _cell_html(tag: str, cell: Any, **attributes: object) -> Html:
    cell = cell if isinstance(cell, Cell) else Cell(cell)
    return element(tag, cell.content, cell.classes, **attributes, **cell.attributes)
