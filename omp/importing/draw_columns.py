"""Draws held one to a row: CSV, Excel, and ADMB's mceval output and ``.psv``."""

import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from omp.base.arrays import Array
from omp.base.errors import InputError, suggestion
from omp.base.limits import MAX_DRAWS, MAX_YEARS, require_within
from omp.files.tables.layout import RawTable, column_key, read_grid
from omp.importing.mapping import DrawMapping, Entry
from omp.model.files.layout import column_names, labels


@dataclass(frozen=True)
class DrawColumns:
    """A table of draws. ``binary`` (column, draw) holds the values of a file that isn't text."""

    grid: RawTable
    binary: Array | None = None

    @property
    def names(self) -> list[str]:
        """The file's columns."""
        return self.grid.header

    def entry(self, given: Entry, dims: tuple[str, ...], components: int) -> Entry | None:
        """``given`` with a lone stem such as ``numbers`` spelt out as its columns; None if it has none."""
        if len(given.items) > 1 or not given.names:
            return given
        stem = given.names[0]
        years = self._past_years(stem, dims, components)
        columns = column_names(stem, dims, components, years)
        if years and len(dims) == 1:  # B1985 will do as well as B_1985
            joined = [f"{stem}{year}" for year in years]
            columns = columns if self.grid.find(joined[0]) is None else joined
        if any(self.grid.find(column) is not None for column in columns):
            successive = years and years[0] >= 1900 and years[-1] - years[0] == len(years) - 1
            first_year = given.first_year or (years[0] if successive else None)
            return replace(given, items=tuple(columns), first_year=first_year)
        return None if self.grid.find(stem) is None else given

    def load(self, entries: Mapping[str, tuple[Entry, tuple[str, ...]]], components: int) -> dict[str, Array]:
        """Each entry's values as (item, draw). All the columns together settle the decimal mark."""
        positions = {name: self._position(name, entry) for entry, _ in entries.values() for name in entry.names}
        wanted = list(positions.values())
        arrays = self.grid.numbers(wanted) if self.binary is None else list(self.binary[wanted])
        columns = dict(zip(positions, arrays, strict=True))
        count = len(self.grid.rows)
        loaded = {}
        for name, (entry, _) in entries.items():
            rows = [columns[item] if isinstance(item, str) else np.full(count, item) for item in entry.items]
            loaded[name] = np.array(rows)
        return loaded

    def _position(self, name: str, entry: Entry) -> int:
        if entry.select:
            raise InputError(f"{entry.where}: select is for NetCDF variables. In a table, name the columns.")
        position = self.grid.find(name)
        if position is None:
            hint = suggestion(name, [title for title in self.names if title not in entry.names])
            raise InputError(f"{entry.where}: needs the column '{name}', which {self.grid.source} lacks.{hint}")
        return position

    def _past_years(self, stem: str, dims: tuple[str, ...], components: int) -> list[int]:
        if not dims or labels(dims[-1], components):
            return []
        stems = "|".join(re.escape(column_key(name)) for name in column_names(stem, dims[:-1], components))
        matches = (re.fullmatch(rf"(?:{stems})_?(\d{{1,4}})", column_key(title)) for title in self.names)
        years = sorted({int(match[1]) for match in matches if match})
        require_within(len(years), MAX_YEARS, f"years of {stem} in {self.grid.source}")
        return years


def read_columns(source: str, content: bytes, mapping: DrawMapping, names: Iterable[str]) -> DrawColumns:
    """The draws that the mapping keeps of a table. Its header is found by the ``names`` it may hold."""
    if is_psv(source, content):
        return _read_psv(source, content, mapping)
    grid = read_grid(source, content, names, header=mapping.columns, sheet=mapping.sheet, decimal=mapping.decimal)
    return kept_columns(grid, mapping)


def kept_columns(grid: RawTable, mapping: DrawMapping) -> DrawColumns:
    """A grid after burn-in and thinning."""
    if all(re.fullmatch(r"[-+.,\d eE]*", title) for title in grid.header) and mapping.columns is None:
        raise InputError(f"{grid.source}: has no header. List its {len(grid.header)} columns in a mapping file.")
    require_draws(len(grid.rows[mapping.kept]), len(grid.rows), grid.source)
    return DrawColumns(replace(grid, cells=grid.cells[mapping.kept], rows=grid.rows[mapping.kept]))


def require_draws(kept: int, held: int, source: str) -> None:
    """Refuse a file that leaves no draws, or too many."""
    if not kept:
        raise InputError(f"{source}: " + (f"burn_in drops all {held:,} draws." if held else "holds no draws."))
    require_within(kept, MAX_DRAWS, f"draws in {source}")


def is_psv(source: str, content: bytes) -> bool:
    """Whether a file is ADMB's binary chain."""
    return Path(source).suffix.lower() == ".psv" and content[3:4] in (b"", b"\0")


def _read_psv(source: str, content: bytes, mapping: DrawMapping) -> DrawColumns:
    """An int32 count of parameters, then a row of float64 for each draw, all little-endian."""
    width = int.from_bytes(content[:4], "little", signed=True)
    if len(content) < 4 or width < 1 or (len(content) - 4) % (8 * width):
        raise InputError(f"{source}: is cut short or isn't ADMB's: it doesn't hold whole rows of {width} numbers.")
    if mapping.columns is None:
        raise InputError(f"{source}: has {width} unnamed parameters. List them as columns in a mapping file.")
    if len(mapping.columns) != width:
        raise InputError(f"{mapping.source}: lists {len(mapping.columns)} columns, but {source} has {width}.")
    held = np.frombuffer(content, "<f8", offset=4).reshape(-1, width)
    kept = held[mapping.kept]
    require_draws(len(kept), len(held), source)
    return DrawColumns(RawTable(source, mapping.columns, [], list(range(1, len(held) + 1)[mapping.kept])), kept.T)
