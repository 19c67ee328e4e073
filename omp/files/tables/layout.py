"""Finding the table in a file: its sheet or separator, its header, and the rows below."""

import re
import unicodedata
from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import islice, pairwise
from pathlib import Path

import numpy as np

from omp.base.arrays import Array
from omp.base.errors import InputError, suggestion
from omp.base.limits import MAX_DRAWS, require_within
from omp.files.tables.cells import MAX_CELLS, SPACES, Cell, Row, text_rows
from omp.files.tables.numerals import is_number, to_numbers
from omp.files.tables.workbook import Workbook, is_workbook, read_workbook
from omp.files.text import decode, read_bytes, require_size

_HEADER_ROWS = 100  # how far down a header is looked for
_MAX_COLUMNS = 100_000
_SEPARATORS = ("\t", ";", ",", "|", SPACES)
_COMMENT = re.compile(r"```|#(?![A-Z/0]+[!?]|N/A$|#*$)")  # not Excel's #REF!, #N/A or ####


def column_key(name: str) -> str:
    """A name without its case and punctuation, so that ``N[West, 1]`` and ``n_west_1`` are the same."""
    folded = unicodedata.normalize("NFKC", name).casefold()
    return re.sub(r"[\s_.,:()\[\]#\-\u200b\ufeff]+", "_", folded).strip("_")


@dataclass(frozen=True)
class RawTable:
    """A table's cells as they were written. ``rows`` gives each one's row number in the file.

    ``separator`` is empty for a workbook, and ``notes`` say what is hidden in one.
    """

    source: str
    header: list[str]
    cells: list[list[Cell]]
    rows: list[int]
    separator: str = ""
    decimal: str | None = None
    notes: Sequence[str] = ()

    @cached_property
    def _positions(self) -> dict[str, list[int]]:
        positions: dict[str, list[int]] = {}
        for index, title in enumerate(self.header):
            positions.setdefault(column_key(title), []).append(index)
        return positions

    def find(self, name: str) -> int | None:
        """The position of a column. Letter case counts only between columns that differ in nothing else."""
        alike = self._positions.get(column_key(name), [])
        found = [index for index in alike if self.header[index] == name] or alike
        if len(found) > 1:
            raise InputError(f"{self.source}: columns {found[0] + 1} and {found[1] + 1} are both '{name}'.")
        return found[0] if found else None

    def place(self, column: int, row: int) -> str:
        """Where a cell is, to start a message."""
        return f"{self.source}, row {self.rows[row]}, column '{self.header[column]}'"

    def text(self, column: int) -> list[str]:
        """A column as text."""
        cells = (row[column] for row in self.cells)
        return [f"{cell:.15g}" if isinstance(cell, float) else cell for cell in cells]

    def numbers(self, columns: Sequence[int], blanks: Collection[int] = ()) -> list[Array]:
        """Columns as floats. Only those in ``blanks`` may have blank cells, which become NaN."""
        cells = [[row[column] for row in self.cells] for column in columns]
        arrays = to_numbers(cells, self.separator, self.decimal, lambda i, row: self.place(columns[i], row))
        for column, array in zip(columns, arrays, strict=True):
            if column not in blanks and np.isnan(array).any():
                raise InputError(f"{self.place(column, int(np.isnan(array).argmax()))}: needs a number.")
        return arrays


def read_grid(
    source: str | Path,
    content: bytes | str | None,
    names: Iterable[str],
    *,
    header: Sequence[str] | None = None,
    sheet: str | None = None,
    decimal: str | None = None,
    max_rows: int = MAX_DRAWS,
) -> RawTable:
    """The table whose header holds the most of ``names``. ``header`` stands in where a file has none."""
    name, keys = str(source), {column_key(item) for item in names}
    data = read_bytes(source) if content is None else content
    require_size(len(data), name)
    if isinstance(data, bytes) and is_workbook(data, name):
        book = read_workbook(data, name, max_rows + _HEADER_ROWS)
        chosen = _choose_sheet(book, keys, sheet, name)
        name = f"{name}, sheet '{chosen}'" if len(book.sheets) > 1 else name
        separator, rows, notes = "", book.sheets[chosen], book.notes(chosen, name)
    else:
        text = decode(data if isinstance(data, bytes) else data.encode(errors="replace"), name)
        separator = _choose_separator(text, keys, header, name)
        _require_small(text, separator, max_rows, name)
        rows, notes = list(text_rows(text, separator, name)), []
    if not rows:
        raise InputError(f"{name}: is empty.")
    if header is None:
        position = _find_header(rows, keys)[1]
        _require_one_table(rows[:position], keys, name)
        titles, rows = [str(cell) for cell in rows[position][1]], rows[position + 1 :]
        titles = titles[1:] if separator == SPACES and titles[0] == "#" else titles
    else:
        titles = list(header)
    rows = _without_notes(rows, titles)
    require_within(len(rows), max_rows, f"rows in {name}")
    width = max((index + 1 for index, title in enumerate(titles) if title), default=0)
    require_within(len(rows) * width, MAX_CELLS, f"cells in {name}")
    cells = [_fitted(row, width, len(titles), separator, name) for row in rows]
    return RawTable(name, titles[:width], cells, [number for number, _ in rows], separator, decimal, notes)


def _require_one_table(above: list[Row], keys: set[str], source: str) -> None:
    """What lies above the header is skipped as a title, so it mustn't be a table too."""
    for row, (_, below) in pairwise(above):
        numbers = [cell for cell in below if re.fullmatch(r"[-+]?\d[\d.,\s]*", str(cell))]
        if len(numbers) > 1 and _find_header([row], keys)[0][0] > 1:
            raise InputError(f"{source}, row {row[0]}: starts one table, and another follows. Keep one.")


def _require_small(text: str, separator: str, max_rows: int, source: str) -> None:
    filled = sum(1 for _ in re.finditer(r"\w.*", text))
    if filled > max_rows + _HEADER_ROWS:
        require_within(filled, max_rows, f"rows in {source}")
    marks = text.count(separator)
    if separator == SPACES and len(text) > 2 * MAX_CELLS:
        marks = sum(1 for _ in islice(re.finditer(r"\S+", text), MAX_CELLS + 1))
    require_within(marks, MAX_CELLS, f"cells in {source}")
    for line in re.finditer(rf"^.{{{_MAX_COLUMNS},}}", text, re.MULTILINE):
        cells = len(line[0].split(None if separator == SPACES else separator, _MAX_COLUMNS))
        if cells > _MAX_COLUMNS:
            number = text.count("\n", 0, line.start()) + 1
            raise InputError(f"{source}, row {number}: has more than the limit of {_MAX_COLUMNS:,} cells.")


def _find_header(rows: Iterable[Row], keys: set[str]) -> tuple[tuple[int, int], int]:
    """The best header's score (names matched, then cells that are words) and its position."""
    best, position = (0, 0), 0
    for index, (_, cells) in enumerate(islice(rows, _HEADER_ROWS)):
        words = [cell for cell in cells if isinstance(cell, str) and cell[:1].isalpha()]
        matched = keys.intersection(column_key(cell) for cell in cells if isinstance(cell, str))
        if (score := (len(matched), len(words))) > best:
            best, position = score, index
    return best, position


def _choose_separator(text: str, keys: set[str], header: Sequence[str] | None, source: str) -> str:
    start = text[:2_000_000]
    tops = {}
    for separator in _SEPARATORS:
        try:
            tops[separator] = list(islice(text_rows(start, separator, source), _HEADER_ROWS))
        except InputError:
            tops[separator] = []
    if header is not None:
        fitting = (mark for mark, top in tops.items() if any(len(cells) == len(header) for _, cells in top))
        best = next(fitting, next((mark for mark in "\t;," if mark in start), SPACES))
        is_padded = best == "\t" and _tabs_are_padding(header, tops[best], len(header))
        return SPACES if is_padded else best
    scores = {separator: _find_header(top, keys) for separator, top in tops.items()}
    best = max(_SEPARATORS[:-1], key=lambda separator: scores[separator][0])
    (matched, words), _ = scores[best]
    (matched_by_spaces, _), position = scores[SPACES]
    if best == "\t" and best in start and tops[best] and matched_by_spaces >= matched:
        (_, titles), *below = tops[best][scores[best][1] :]
        if _tabs_are_padding(titles, below, len(_words(titles))):
            return SPACES
    # A title splits at its spaces too, so those count only where the rows below split the same way.
    widths = [len(cells) - (cells[0] == "#") for _, cells in tops[SPACES][position : position + 2]]
    regular = len(widths) == 2 and widths[0] == widths[1] > 1
    if matched_by_spaces > matched and (regular or not matched) and (words <= 1 or not matched):
        return SPACES if regular or words <= 1 else best
    return SPACES if regular and not matched and words <= 1 else best


def _tabs_are_padding(titles: Sequence[Cell], rows: list[Row], width: int) -> bool:
    """Whether tabs are just more white space, as in ADMB's output: each row has ``width`` words, out of line.

    Where the tabs can be read as separators they are, since ``1 733`` beside an empty cell is two words too.
    """
    body = [cells for _, cells in rows if not str(cells[0]).startswith("#")]
    if any(len(_words(cells)) != width for cells in body):
        return False
    for cells in body:
        for index, cell in enumerate(cells):
            untitled = cell != "" and (index >= len(titles) or titles[index] == "")
            words = _words([cell])
            if untitled or (len(words) > 1 and not is_number(cell) and all(map(is_number, words))):
                return True
    return False


def _words(cells: Sequence[Cell]) -> list[str]:
    return [word for cell in cells for word in str(cell).split() if word != "#"]


def _choose_sheet(book: Workbook, keys: set[str], wanted: str | None, source: str) -> str:
    sheets = book.sheets
    if wanted is not None:
        for title in sheets:
            if title.casefold() == wanted.casefold():
                return title
        if wanted.casefold() in map(str.casefold, book.hidden_sheets):
            raise InputError(f"{source}: the sheet '{wanted}' is hidden. Unhide it in Excel.")
        raise InputError(f"{source}: has no sheet '{wanted}'.{suggestion(wanted, sheets)}")
    scores = {title: _find_header(rows, keys)[0][0] for title, rows in sheets.items() if rows}
    if not scores:
        but = ", but for hidden sheets, which are not read" if book.hidden_sheets else ""
        raise InputError(f"{source}: is empty{but}.")
    best = [title for title, score in scores.items() if score == max(scores.values())]
    if len(best) > 1 and scores[best[0]]:
        raise InputError(f"{source}: sheets '{best[0]}' and '{best[1]}' both hold such a table. Keep one.")
    return best[0]


def _without_notes(rows: list[Row], titles: list[str]) -> list[Row]:
    """Rows without comments, a rule under the header, or sentences alone under a table of numbers."""
    uncommented = [row for row in rows if not (_COMMENT.match(str(row[1][0])) or row[1] == ["#"])]
    if uncommented and re.match(r"[-+.\d]", str(uncommented[0][1][0])):
        rows = uncommented
    else:  # in a first column of labels, "#1" is one
        rows = [row for row in rows if any(cell != "" for cell in row[1][1:]) or not _COMMENT.match(str(row[1][0]))]
    if rows and len(titles) > 1 and not any(str(cell).strip("-=:") for cell in rows[0][1]):
        rows = rows[1:]
    while len(rows) > 1 and len(titles) > 1:
        filled = [(index, cell) for index, cell in enumerate(rows[-1][1]) if cell != ""]
        index, cell = filled[0]
        above = str([*rows[0][1], *[""] * (index + 1)][index])
        if len(filled) > 1 or not re.match(r"\W*[^\W\d].* ", str(cell)) or not above[:1].isdigit():
            break
        rows.pop()
    return rows


def _fitted(row: Row, width: int, written: int, separator: str, source: str) -> list[Cell]:
    """A row's cells, one for each column. A row that may have slipped sideways is refused."""
    number, cells = row
    spills = any(cell != "" for cell in cells[width:])
    if separator == "," and len(cells) > written:  # 258,57 split in two, pushing a blank off the end
        spills |= any(str(a).lstrip("-").isdigit() and str(b).isdigit() for a, b in pairwise(cells))
    if spills or (separator == SPACES and len(cells) < width):
        hint = {
            ",": " A number with a comma in it needs quotes, or semicolons between the columns.",
            SPACES: " Where spaces separate the columns, no cell can be empty or hold a space.",
        }.get(separator, "")
        raise InputError(f"{source}, row {number}: has {len(cells)} cells, but there are {width} columns.{hint}")
    return cells if len(cells) == width else [*cells, *[""] * width][:width]
