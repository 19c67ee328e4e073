"""A file's rows of cells, from delimited text or an Excel workbook."""

import csv
import io
import warnings
import zipfile
from collections.abc import Iterator
from typing import Any

from omp.base.errors import InputError
from omp.base.limits import require_within
from omp.files.text import require_size

Cell = str | float
Row = tuple[int, list[Cell]]
"""A row's number as an editor or a spreadsheet shows it, and its cells."""

MAX_CELLS = 30_000_000
SPACES = " "
UNSAVED_FORMULA = "a formula with no saved value"


def text_rows(text: str, separator: str, source: str) -> Iterator[Row]:
    """The rows that aren't empty. ``SPACES`` as the separator stands for any run of white space."""
    if separator == SPACES:
        for number, line in enumerate(io.StringIO(text), 1):
            if words := line.split():
                yield number, [word.strip('"') for word in words]
        return
    reader = csv.reader(io.StringIO(text), delimiter=separator, skipinitialspace=True)
    number = 1
    try:
        for cells in reader:
            stripped: list[Cell] = [cell.strip() for cell in cells]
            if any(stripped):
                yield number, stripped
            number = reader.line_num + 1
    except csv.Error as error:
        raise InputError(f"{source}, row {number}: can't be split into cells; is a quote left open?") from error


def is_workbook(data: bytes, source: str) -> bool:
    """Whether these bytes are an ``.xlsx`` workbook, whatever the file is called."""
    if data.startswith(b"\xd0\xcf\x11\xe0"):
        raise InputError(f"{source}: is an old or password-protected Excel file. Save it as .xlsx or CSV.")
    return data.startswith(b"PK\x03\x04")


def workbook_rows(data: bytes, source: str, max_rows: int) -> dict[str, list[Row]]:
    """The rows that aren't empty, by visible sheet. Formulas give the values that Excel saved."""
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            require_size(sum(item.file_size for item in archive.infolist()), f"{source}, unpacked")
            has_formulas = any(b"</f>" in archive.read(name) for name in archive.namelist() if "worksheets/" in name)
        with warnings.catch_warnings(action="ignore"):  # about styles and extensions, which aren't read
            return _sheets(data, source, max_rows, has_formulas)
    except InputError:
        raise
    except Exception as error:  # openpyxl raises whatever its XML parser and its descriptors do
        raise InputError(f"{source}: is damaged, or not an Excel workbook. Save it as .xlsx or CSV.") from error


def _sheets(data: bytes, source: str, max_rows: int, has_formulas: bool) -> dict[str, list[Row]]:
    from openpyxl import load_workbook

    values = load_workbook(io.BytesIO(data), read_only=True, data_only=True)
    formulas = load_workbook(io.BytesIO(data), read_only=True) if has_formulas else None
    sheets: dict[str, list[Row]] = {}
    count = 0
    for sheet in values.worksheets:
        if sheet.sheet_state != "visible":
            continue
        rows = sheets[sheet.title] = []
        typed = _all_rows(formulas[sheet.title]) if formulas else None
        for number, row in enumerate(_all_rows(sheet), 1):
            cells = [_cell(*pair) for pair in zip(row, next(typed) if typed else row, strict=True)]
            if any(cell != "" for cell in cells):
                rows.append((number, cells))
            count += len(cells) + 1
            require_within(count, MAX_CELLS, f"cells in {source}")
            require_within(len(rows), max_rows, f"rows in {source}")
    return sheets


def _all_rows(sheet: Any) -> Iterator[Any]:
    sheet.reset_dimensions()  # some programs record the wrong extent
    return sheet.iter_rows()


def _cell(saved: Any, typed: Any) -> Cell:
    if saved.value is None:
        return UNSAVED_FORMULA if typed.data_type == "f" and saved.data_type == "n" else ""
    return float(saved.value) if type(saved.value) in (int, float) else str(saved.value).strip()
