"""Tables as an Excel workbook in which text is never a formula."""

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any
from zipfile import ZIP_DEFLATED, ZipFile

from openpyxl import Workbook
from openpyxl.cell.cell import ILLEGAL_CHARACTERS_RE
from openpyxl.styles import Alignment, Font
from openpyxl.utils import get_column_letter
from openpyxl.writer.excel import ExcelWriter

from omp.files.atomic import replacing

_WIDEST = 70


def write_workbook(sheets: Mapping[str, Sequence[Sequence[Any]]], path: Path) -> None:
    """Save a sheet for each table, whose first row is its header."""
    book = Workbook()
    book.remove(book.active)
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        sheet.freeze_panes = "A2"
        widths: dict[int, int] = {}
        for row, values in enumerate(rows, 1):
            for column, value in enumerate(values, 1):
                cell = sheet.cell(row, column)
                if isinstance(value, str):
                    cell.value = ILLEGAL_CHARACTERS_RE.sub(" ", value.encode("utf-8", "replace").decode())
                    if cell.data_type != "s":  # the prefix keeps it text after someone edits the cell
                        cell.data_type, cell.quotePrefix = "s", True
                    widths[column] = max(widths.get(column, 0), len(value))
                    if "\n" in value or (title == "About" and len(value) > _WIDEST):
                        cell.alignment = Alignment(wrap_text=True, vertical="top")
                else:
                    cell.value = value
                if row == 1:
                    cell.font = Font(bold=True)
        for column, width in widths.items():
            sheet.column_dimensions[get_column_letter(column)].width = min(max(width + 2, 11), _WIDEST)
    # `book.save` leaves its archive open on a full disk, and that complains again when it is dropped.
    with replacing(path) as scratch, ZipFile(scratch, "w", ZIP_DEFLATED) as archive:
        ExcelWriter(book, archive).write_data()
