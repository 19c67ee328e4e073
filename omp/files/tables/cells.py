"""A file's rows of cells, and how delimited text is split into them."""

import csv
import io
from collections.abc import Iterator

from omp.base.errors import InputError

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
