"""A table's cells as numbers.

Most cells can be read one way only. ``1,733`` and ``1.733`` can't: the table's other numbers settle
them, or they are refused.
"""

from collections.abc import Callable, Sequence

import numpy as np

from omp.base.arrays import Array
from omp.base.errors import InputError
from omp.base.numerals import EITHER, read_numeral, tidied
from omp.files.tables.cells import UNSAVED_FORMULA, Cell

_BLANKS = frozenset({"", "na", "n/a", "#n/a", "nan", "null", "-", "–", "—", "#"})
_OTHER = {".": ",", ",": "."}


def to_numbers(
    columns: Sequence[Sequence[Cell]], separator: str, decimal: str | None, place: Callable[[int, int], str]
) -> list[Array]:
    """Each column as floats, with NaN for a blank. ``place(column, row)`` starts a message."""
    if (separator != ";" and decimal != ",") and (quick := _all_plain(columns)) is not None:
        return quick
    arrays = [np.full(len(column), np.nan) for column in columns]
    decimals: set[str] = set()
    groups: set[str] = set()
    doubtful = []
    for index, column in enumerate(columns):
        for row, cell in enumerate(column):
            if isinstance(cell, float):
                arrays[index][row] = cell
            elif cell.lower() not in _BLANKS:
                text = tidied(cell)
                if either := EITHER.fullmatch(text):
                    doubtful.append((index, row, text, either["mark"]))
                    continue
                if (reading := read_numeral(text)) is None:
                    raise InputError(f"{place(index, row)}: {_not_a_number(cell)}")
                arrays[index][row], mark, group = reading
                decimals |= {mark} - {""}
                groups |= {group} - {""}
    marks = {mark for *_, mark in doubtful}
    for index, row, text, mark in doubtful:
        is_decimal = mark == decimal if decimal else _is_decimal(mark, decimals, groups, marks, separator)
        fraction, whole = text.replace(mark, "."), text.replace(mark, "")
        if is_decimal is None:
            raise InputError(
                f"{place(index, row)}: '{text}' could be {float(fraction):g} or {whole}, and the other "
                f"numbers don't settle it. Write {text}0 for the first or {whole} for the second."
            )
        arrays[index][row] = float(fraction if is_decimal else whole)
    return arrays


def is_number(cell: Cell) -> bool:
    """Whether a cell holds one number, however it is written."""
    return isinstance(cell, float) or read_numeral(tidied(cell)) is not None


def is_doubtful(cell: Cell) -> bool:
    """Whether a cell can be read two ways, as ``1,733`` can."""
    return isinstance(cell, str) and EITHER.fullmatch(tidied(cell)) is not None


def _all_plain(columns: Sequence[Sequence[Cell]]) -> list[Array] | None:
    """The usual case of a program's output, read in bulk."""
    try:
        arrays = [np.array(column, dtype=float) for column in columns]
    except ValueError:
        return None
    underscored = any("_" in cell for column in columns for cell in column if isinstance(cell, str))
    return arrays if not underscored and all(np.isfinite(array).all() for array in arrays) else None


def _is_decimal(mark: str, decimals: set[str], groups: set[str], marks: set[str], separator: str) -> bool | None:
    """Whether ``mark`` before three digits is decimal, given the marks that the clear numbers use."""
    other = _OTHER[mark]
    if mark in groups:
        return None if mark in decimals else False
    if mark == "." and separator == "," and other not in decimals:
        return True
    if other in decimals:
        # Commas between thousands beside decimal points are ordinary. The reverse, or either among
        # semicolons, is as likely to be two typists' decimal marks.
        ordinary = mark == "," and mark not in decimals and separator != ";" and not groups
        return False if ordinary else None
    if mark in decimals or other in groups or (groups and other not in marks):
        return True
    return True if mark == "." and separator != ";" and other not in marks else None


def _not_a_number(cell: str) -> str:
    if cell == UNSAVED_FORMULA:
        return f"holds {UNSAVED_FORMULA}. Open the workbook in Excel and save it."
    return f"'{cell:.40}' is not a number."
