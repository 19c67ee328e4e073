"""The rows of cells in an Excel workbook."""

import io
import warnings
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import Any

from omp.base.errors import InputError
from omp.base.limits import require_within
from omp.files.tables.cells import MAX_CELLS, UNSAVED_FORMULA, Cell, Row
from omp.files.tables.workbook_outline import Outline, outlines

_MAX_CHARACTERS = 100_000_000  # one stored text can stand in any number of cells


@dataclass(frozen=True)
class Workbook:
    """The rows that aren't empty, by visible sheet, and the titles of the hidden sheets that hold anything."""

    sheets: dict[str, list[Row]]
    outlines: dict[str, Outline]
    hidden_sheets: list[str]

    def notes(self, title: str, source: str) -> list[str]:
        """What someone who looks at a sheet in Excel doesn't see."""
        from openpyxl.utils import get_column_letter

        outline, notes = self.outlines[title], []
        if rows := sorted(outline.hidden_rows & outline.rows):
            notes.append(
                f"{source}: hidden rows are read like the rest: {_listed(rows)}. Delete any that shouldn't be."
            )
        if columns := sorted(outline.hidden_columns & outline.columns):
            notes.append(
                f"{source}: hidden columns are read like the rest: {_listed(map(get_column_letter, columns))}."
            )
        if self.hidden_sheets:
            notes.append(f"{source}: hidden sheets are not read: {_listed(map(repr, self.hidden_sheets))}.")
        return notes


def is_workbook(data: bytes, source: str) -> bool:
    """Whether these bytes are an ``.xlsx`` workbook, whatever the file is called."""
    if data.startswith(b"\xd0\xcf\x11\xe0"):
        raise InputError(f"{source}: is an old or password-protected Excel file. Save it as .xlsx or CSV.")
    return data.startswith(b"PK\x03\x04")


def read_workbook(data: bytes, source: str, max_rows: int) -> Workbook:
    """A workbook's cells. Formulas give the values that Excel saved."""
    try:
        with warnings.catch_warnings(action="ignore"):  # about styles and extensions, which aren't read
            return _workbook(data, source, max_rows)
    except InputError:
        raise
    except Exception as error:  # openpyxl raises whatever its XML parser and its descriptors do
        raise InputError(f"{source}: is damaged, or not an Excel workbook. Save it as .xlsx or CSV.") from error


def _workbook(data: bytes, source: str, max_rows: int) -> Workbook:
    from openpyxl import load_workbook

    parts = outlines(data, source)
    values = load_workbook(io.BytesIO(data), read_only=True, data_only=True, keep_links=False)
    formulas = values
    if any(outline.has_formulas for outline in parts.values()):
        formulas = load_workbook(io.BytesIO(data), read_only=True, keep_links=False)
    by_title = {sheet.title: parts[sheet._worksheet_path] for sheet in values.worksheets}
    visible = {title: outline for title, outline in by_title.items() if values[title].sheet_state == "visible"}
    for outline in visible.values():
        require_within(len(outline.rows), max_rows, f"rows in {source}")
    cells = sum(len(outline.rows) * max(outline.columns, default=0) for outline in visible.values())
    require_within(cells, MAX_CELLS, f"cells in {source}")
    sheets = {title: list(_rows(values[title], formulas[title], visible[title], source)) for title in visible}
    return Workbook(sheets, visible, [title for title in by_title if title not in visible and by_title[title].rows])


def _rows(values: Any, formulas: Any, outline: Outline, source: str) -> Iterator[Row]:
    """Only the extent that holds values is read: formatting often runs to the edge of the sheet."""
    if not outline.rows:
        return
    extent = {"max_row": max(outline.rows), "max_col": max(outline.columns)}
    typed_rows = formulas.iter_rows(**extent) if outline.has_formulas else None
    characters = 0
    for number, saved in enumerate(values.iter_rows(**extent), 1):
        typed = next(typed_rows) if typed_rows else saved
        if number in outline.rows:
            characters += sum(len(cell.value) for cell in saved if isinstance(cell.value, str))
            require_within(characters, _MAX_CHARACTERS, f"characters in {source}")
            cells = [_cell(*pair) for pair in zip(saved, typed, strict=True)]
            if any(cell != "" for cell in cells):
                yield number, cells


def _cell(saved: Any, typed: Any) -> Cell:
    if saved.value is None:
        return UNSAVED_FORMULA if typed.data_type == "f" and saved.data_type == "n" else ""
    return float(saved.value) if type(saved.value) in (int, float) else str(saved.value).strip()


def _listed(items: Iterable[object]) -> str:
    texts = list(map(str, items))
    return ", ".join(texts[:10]) + (f" and {len(texts) - 10:,} more" if len(texts) > 10 else "")
