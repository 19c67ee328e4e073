"""The one reader of tables: draws, surveys, catches and catch options, however they were saved."""

import difflib
from collections.abc import Collection, Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from omp.base.arrays import Array
from omp.base.errors import InputError
from omp.files.tables.layout import RawTable, column_key, read_grid


@dataclass(frozen=True)
class Table:
    """The columns that were found, under the caller's names. ``table[name]`` is a column of floats.

    ``rows`` holds each row's number in the file, and ``notes`` says what was hidden or left unread.
    """

    source: str
    numbers: dict[str, Array]
    text: dict[str, list[str]]
    rows: list[int]
    notes: list[str]

    def __getitem__(self, name: str) -> Array:
        return self.numbers[name]

    def __contains__(self, name: str) -> bool:
        return name in self.numbers or name in self.text

    def __len__(self) -> int:
        return len(self.rows)

    def place(self, name: str, index: int) -> str:
        """Where a cell is in the file, to start a message."""
        return f"{self.source}, row {self.rows[index]}, column '{name}'"

    def require(self, name: str, valid: Array, rule: str) -> None:
        """Refuse the first number of a column that isn't ``valid``; ``rule`` reads "must be 0 or more"."""
        wrong = ~valid & ~np.isnan(self[name])
        if wrong.any():
            index = int(wrong.argmax())
            raise InputError(f"{self.place(name, index)}: {self[name][index]:g} {rule}.")

    def years(self, name: str = "year", *, repeats: bool = False) -> Array:
        """A column of calendar years, as integers."""
        years = self[name]
        if np.isnan(years).any():
            raise InputError(f"{self.place(name, int(np.isnan(years).argmax()))}: needs a year.")
        self.require(name, (years % 1 == 0) & (years >= 1900) & (years <= 2200), "is not a year")
        if not repeats:
            first = np.unique(years, return_index=True)[1]
            self.require(name, np.isin(np.arange(len(years)), first), "appears twice")
        return years.astype(int)


def read_table(
    source: str | Path,
    content: bytes | str | None = None,
    *,
    required: Sequence[str] = (),
    optional: Sequence[str] = (),
    text: Collection[str] = (),
    blanks: bool | Collection[str] = False,
    sheet: str | None = None,
    decimal: str | None = None,
) -> Table:
    """Read delimited text or ``.xlsx`` from the path ``source``, or from ``content`` under that name.

    ``content`` is an upload's bytes or pasted text. Columns match in any letter case; those named in ``text``
    stay text, and are optional unless also in ``required``. ``blanks`` allows blank cells, read as NaN, in
    every column or in those that it names. ``decimal`` ("." or ",") settles a number such as ``1,733``.
    Any other column is refused if it looks like a misspelling, and is otherwise mentioned in ``notes``.
    """
    names = list(dict.fromkeys([*required, *optional, *text]))
    grid = read_grid(source, content, names, sheet=sheet, decimal=decimal)
    return table_from(grid, names, required, text, blanks)


def table_from(
    grid: RawTable,
    names: Sequence[str],
    required: Sequence[str],
    text: Collection[str],
    blanks: bool | Collection[str],
) -> Table:
    """The columns of a grid that are among ``names``; see ``read_table``."""
    found = {name: index for name in names if (index := grid.find(name)) is not None}
    unread = [title for index, title in enumerate(grid.header) if title and index not in found.values()]
    for title in unread:
        if near := misspelling(title, [name for name in names if name not in found]):
            raise InputError(f"{grid.source}: the column '{title}' is unknown. Did you mean '{near}'?")
    lacking = [name for name in required if name not in found]
    if lacking or not found:
        wanted = f"no column {_listed(lacking)}" if lacking else f"none of the columns {_listed(names)}"
        raise InputError(f"{grid.source}: has {wanted}. Its header is {_listed(grid.header)}.")
    for title in unread:
        for name in found:
            if column_key(title) == column_key(name):
                raise InputError(f"{grid.source}: has both '{name}' and '{title}'. Keep one.")
    if not grid.rows:
        raise InputError(f"{grid.source}: has no rows below its header.")
    numeric = {name: index for name, index in found.items() if name not in text}
    may_be_blank = (names if blanks else ()) if isinstance(blanks, bool) else blanks
    arrays = grid.numbers(list(numeric.values()), [found[name] for name in may_be_blank if name in found])
    notes = list(grid.notes)
    if unread:
        notes.append(f"{grid.source}: columns not used: {_listed(unread)}.")
    return Table(
        grid.source,
        dict(zip(numeric, arrays, strict=True)),
        {name: grid.text(index) for name, index in found.items() if name in text},
        grid.rows,
        notes,
    )


def misspelling(title: str, names: Sequence[str], cutoff: float = 0.8) -> str | None:
    """The name that a column's title nearly is, or is with a unit added."""
    keys = {column_key(name): name for name in names}
    bare = column_key(title.replace("[", "(").partition("(")[0])
    near = [bare] if bare in keys else difflib.get_close_matches(column_key(title), keys, 1, cutoff)
    return keys[near[0]] if near else None


def _listed(names: Sequence[str]) -> str:
    return ", ".join(f"'{name:.40}'" for name in names[:12]) + (", …" if len(names) > 12 else "")
