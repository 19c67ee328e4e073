"""The past series that the fits use, from tables by year or from a file of draws."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np

from omp.base.arrays import Array
from omp.base.errors import InputError
from omp.base.limits import MAX_DRAWS, MAX_YEARS, require_within
from omp.base.units import KT
from omp.files.netcdf import is_netcdf, open_netcdf
from omp.files.tables.layout import read_grid
from omp.files.tables.reader import Table, table_from
from omp.files.text import read_bytes
from omp.importing.draw_columns import DrawColumns, is_psv, kept_columns, read_columns
from omp.importing.draw_variables import DrawVariables
from omp.importing.mapping import DrawMapping, Entry, mapping_beside, read_mapping, require_known
from omp.model.quantities import MONTHS

CATCHES = tuple(f"{species}_{month}" for species in ("anchovy", "sardine") for month in MONTHS)
SERIES = {
    **dict.fromkeys(("spawners", "south_spawners", "anchovy_spawners", "west_biomass", "anchovy_biomass"), KT),
    **dict.fromkeys(("recruits", "south_recruits", "anchovy_recruits"), "billion"),
    **dict.fromkeys(("may_recruits", "anchovy_may_recruits"), "billion"),
    **dict.fromkeys(("sardine_recruit_survey", "anchovy_recruit_survey"), "billion"),
    **dict.fromkeys(("sardine_survey", "anchovy_survey", "sardine_tac", *CATCHES), KT),
    **dict.fromkeys(("west_share", "movement"), ""),
}
"""Each series and its unit."""

_MAX_ROWS = 1_000_000


@dataclass(frozen=True)
class PastSeries:
    """Values by (year, draw), with NaN where a table is blank. An observed series has one draw."""

    source: str
    years: Array
    values: Array

    def at(self, years: Array) -> Array:
        """The values of those years, with NaN for any that the series lacks."""
        rows = np.searchsorted(self.years, years).clip(max=len(self.years) - 1)
        return np.where((self.years[rows] == years)[:, None], self.values[rows], np.nan)


@dataclass(frozen=True)
class History:
    """Series by name, the files that were read, and notes on what was left unread."""

    series: dict[str, PastSeries]
    sources: list[str]
    notes: list[str] = field(default_factory=list)


def read_history(paths: Sequence[str | Path], mapping: str | Path | None = None) -> History:
    """The series in some files. ``mapping`` applies to those that hold draws by row or by variable."""
    series: dict[str, PastSeries] = {}
    notes: list[str] = []
    for path in paths:
        chosen = mapping or (mapping_beside(path) if mapping_beside(path).is_file() else None)
        found = _read(str(path), read_mapping(chosen) if chosen else DrawMapping(), notes)
        for name in sorted(found.keys() & series.keys()):
            raise InputError(f"{name} is in both {series[name].source} and {path}. Keep one.")
        series |= found
    return History(series, [str(path) for path in paths], notes)


def _read(source: str, mapping: DrawMapping, notes: list[str]) -> dict[str, PastSeries]:
    require_known(mapping.series, SERIES, f"{mapping.source}, [series]")
    content = read_bytes(source)
    if is_netcdf(content):
        with open_netcdf(source, content, "posterior") as dataset:
            return _from_draws(DrawVariables(dataset, source, mapping.kept), source, mapping)
    if is_psv(source, content) or (mapping.columns is not None and not _has_years(source, content)):
        return _from_draws(read_columns(source, content, mapping, ()), source, mapping)
    columns = ["year", "draw", *SERIES]
    names = [*columns, *(name for entry in mapping.series.values() for name in entry.names)]
    names += [f"{name}_{year}" for name in SERIES for year in range(1980, 2040, 5)]
    sheet = mapping.sheet if mapping.columns is None else None
    grid = read_grid(source, content, names, sheet=sheet, decimal=mapping.decimal, max_rows=_MAX_ROWS)
    if grid.find("year") is None and (mapping.series or all(grid.find(name) is None for name in SERIES)):
        return _from_draws(kept_columns(grid, mapping), source, mapping)
    table = table_from(grid, columns, ["year"], (), SERIES)
    notes += table.notes
    return _from_years(table)


def _has_years(source: str, content: bytes) -> bool:
    try:
        return read_grid(source, content, ["year", *SERIES], max_rows=_MAX_ROWS).find("year") is not None
    except InputError:
        return False


def _from_years(table: Table) -> dict[str, PastSeries]:
    """One row for each year, or for each draw and year."""
    years, row = np.unique(table.years(repeats="draw" in table), return_inverse=True)
    draws, column = np.unique(table.numbers.get("draw", np.zeros(len(table))), return_inverse=True)
    require_within(len(years), MAX_YEARS, f"years in {table.source}")
    require_within(len(draws), MAX_DRAWS, f"draws in {table.source}")
    counts = np.zeros((len(years), len(draws)), int)
    np.add.at(counts, (row, column), 1)
    for year, draw in np.argwhere(counts != 1)[:1]:
        raise InputError(
            f"{table.source}: draw {draws[draw]:g} has {counts[year, draw]} rows for {years[year]}, not one."
        )
    found = {}
    for name in (name for name in SERIES if name in table):
        table.require(name, table[name] >= 0, "must be 0 or more")
        if not SERIES[name]:
            table.require(name, table[name] <= 1, "must be a share between 0 and 1")
        values = np.empty(counts.shape)
        values[row, column] = table[name]
        found[name] = PastSeries(table.source, years, values)
    return found


def _from_draws(file: DrawColumns | DrawVariables, source: str, mapping: DrawMapping) -> dict[str, PastSeries]:
    entries: dict[str, tuple[Entry, tuple[str, ...]]] = {}
    for name in SERIES:
        given = mapping.series.get(name)
        entry = file.entry(given or Entry(f"{source}, {name}", (name,)), ("year",), 1)
        # Unasked, take only what is labelled by year: south_recruits is also a quantity's name.
        if entry and (given or entry.first_year):
            entries[name] = (entry, ("year",))
        elif given:
            entries[name] = (given, ("year",))
    if not entries:
        raise InputError(
            f"{source}: has no column 'year', and no series of successive years such as spawners_1985, "
            "spawners_1986. Name its series in a mapping file."
        )
    found = {}
    for name, values in file.load(entries, 1).items():
        entry = entries[name][0]
        if entry.first_year is None or not 1900 <= entry.first_year <= 2200:
            raise InputError(f"{entry.where}: needs successive years, and a first_year if they have no labels.")
        require_within(len(values), MAX_YEARS, f"years in {entry.where}")
        years = entry.first_year + np.arange(len(values))
        found[name] = PastSeries(source, years, entry.converted(values, SERIES[name]))
    return found
