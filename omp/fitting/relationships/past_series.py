"""The past series that the fits use, from tables by year or from a file of draws."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from pathlib import Path

import numpy as np

from omp.base.arrays import Array
from omp.base.errors import InputError
from omp.base.limits import MAX_DRAWS, MAX_YEARS, require_within
from omp.base.units import KT
from omp.files.tables.layout import RawTable, read_grid
from omp.files.tables.numerals import is_doubtful
from omp.files.tables.reader import Table, table_from
from omp.files.text import read_bytes
from omp.importing.draw_files import DrawFiles, NamedBytes, is_program_output, open_draws
from omp.importing.draw_table import kept_of_chains
from omp.importing.idle_keys import idle_in_fit, idle_in_reading
from omp.importing.mapping import DrawMapping, Entry, mapping_beside, read_mapping, require_known
from omp.importing.plausibility import out_of_range
from omp.model.quantities import MONTHS, QUANTITIES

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
_KEYS = ("year", "draw", "chain")
_PLAUSIBLE = {KT: (1, 20_000), "billion": (0.05, 5000), "": (0, 1)}  # where a series' highest year should lie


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
    """Series by name and the files that were read. ``notes`` are saved with a fit; ``remarks`` are only told."""

    series: dict[str, PastSeries]
    sources: list[str]
    notes: list[str] = field(default_factory=list)
    remarks: list[str] = field(default_factory=list)


def read_history(paths: Sequence[str | Path], mapping: str | Path | None = None) -> History:
    """The series in some files. Without ``mapping``, each file takes the one beside it, if there is one."""
    history = History({}, [str(path) for path in paths])
    by_mapping: dict[str | Path | None, list[NamedBytes]] = {}
    for path in paths:
        chosen = mapping or (mapping_beside(path) if mapping_beside(path).is_file() else None)
        by_mapping.setdefault(chosen, []).append((str(path), read_bytes(path)))
    for chosen, files in by_mapping.items():
        _Reading(read_mapping(chosen) if chosen else DrawMapping(), history).add(files)
    for name, series in history.series.items():
        history.notes.extend(_implausible(name, series))
    return history


def _implausible(name: str, series: PastSeries) -> list[str]:
    complete = series.values[~np.isnan(series.values).any(axis=1)]
    if not complete.size:
        return []
    low, high = _PLAUSIBLE[SERIES[name]]
    span = (0, 500) if name in CATCHES else (0, high) if name.startswith("south_") else (low, high)
    highest = float(np.median(complete, axis=1).max())
    return out_of_range(f"the series {name} in {Path(series.source).name}", highest, span, SERIES[name])


class _Reading:
    """Adds to a history the files that share one mapping. Each entry of ``[series]`` must be in one of them."""

    def __init__(self, mapping: DrawMapping, history: History) -> None:
        require_known(mapping.series, SERIES, f"{mapping.source}, [series]")
        self._mapping, self._history = mapping, history
        self._unplaced = dict(mapping.series)
        self._used_keys: set[str] = set()
        self._names = [*_KEYS, *SERIES, *(name for entry in mapping.series.values() for name in entry.names)]
        self._names += [f"{name}_{year}" for name in SERIES for year in range(1980, 2040, 5)]

    def add(self, files: list[NamedBytes]) -> None:
        """Read the tables by year one at a time, and the files of draws together."""
        draws = []
        for source, content in files:
            if (grid := self._table_by_year(source, content)) is None:
                draws.append((source, content))
            else:
                self._add_years(grid)
        with open_draws(draws, self._mapping, self._names) as opened:
            for file in opened:
                self._add_draws(file, is_last=file is opened[-1])
        for entry in self._unplaced.values():
            sources = ", ".join(source for source, _ in files)
            raise InputError(f"{entry.where}: needs {', '.join(entry.names):.100} as one column of {sources}.")
        self._history.remarks.extend(idle_in_reading(self._mapping, self._used_keys) + idle_in_fit(self._mapping))

    def _keep(self, name: str, series: PastSeries) -> None:
        if name in self._history.series:
            raise InputError(f"{name} is in both {self._history.series[name].source} and {series.source}. Keep one.")
        self._history.series[name] = series

    def _table_by_year(self, source: str, content: bytes) -> RawTable | None:
        """A file's table if it has a row for each year, or None if it has one for each draw."""
        if is_program_output(source, content):
            return None
        mapping = self._mapping

        def read(header: list[str] | None) -> RawTable:
            sheet, decimal = mapping.sheet, mapping.decimal
            return read_grid(
                source, content, self._names, header=header, sheet=sheet, decimal=decimal, max_rows=_MAX_ROWS
            )

        if mapping.columns is None:
            grid = read(None)
            # A file of draws may hold a quantity that shares a series' name, as south_recruits does.
            has_series = any(grid.find(name) is not None for name in SERIES if name not in QUANTITIES)
            lacks_only_years = has_series and not mapping.series
            return grid if grid.find("year") is not None or lacks_only_years else None
        with suppress(InputError):
            if (grid := read(None)).find("year") is not None:
                return grid
        if "year" not in map(str.lower, mapping.columns):
            return None
        self._used_keys.add("columns")
        return read(mapping.columns)

    def _add_years(self, grid: RawTable) -> None:
        """One row for each year, or for each draw and year."""
        entries = {name: self._entry_by_year(name, grid) for name in SERIES}
        mapped = [column for name, entry in entries.items() if name in self._mapping.series for column in entry.names]
        columns = [column for entry in entries.values() for column in entry.names]
        # A column that the mapping gives to one series isn't also the series that it is named after.
        entries = {name: entry for name, entry in entries.items() if name in self._mapping.series or name not in mapped}
        table = table_from(grid, list(dict.fromkeys([*_KEYS, *columns])), ["year"], (), columns)
        self._history.notes.extend(note.replace(grid.source, Path(grid.source).name) for note in table.notes)
        if not grid.separator:
            self._used_keys.add("sheet")
        if grid.decimal and any(is_doubtful(cell) for cells in grid.cells for cell in cells):
            self._used_keys.add("decimal")
        years, places = self._places(table)
        for name, entry in entries.items():
            item = entry.items[0]
            if isinstance(item, str) and item not in table:
                continue
            given = table[item] if isinstance(item, str) else np.full(len(table), item)
            values = entry.converted(given, SERIES[name])
            column = replace(table, numbers={str(item): values})
            column.require(str(item), values >= 0, "must be 0 or more")
            if not SERIES[name]:
                column.require(str(item), values <= 1, "must be a share between 0 and 1")
            self._keep(name, PastSeries(table.source, years, values[places]))

    def _entry_by_year(self, name: str, grid: RawTable) -> Entry:
        """The mapping's entry for a series if this table has its column; otherwise the series' own name."""
        given = self._mapping.series.get(name)
        if given is None or len(given.items) > 1 or any(grid.find(column) is None for column in given.names):
            return Entry(f"{grid.source}, {name}", (name,))
        if not given.names and name not in self._unplaced:  # a constant, which an earlier table has taken
            return Entry(f"{grid.source}, {name}", (name,))
        if given.select and given.names:
            raise InputError(f"{given.where}: select is for NetCDF variables. In a table, name the columns.")
        if given.first_year is not None:
            self._history.remarks.append(f"{given.where}: first_year changes nothing here, since the table has years.")
        self._unplaced.pop(name, None)
        return given

    def _places(self, table: Table) -> tuple[Array, Array]:
        """The years, and the table's row for each (year, draw) that burn-in and thinning leave."""
        years, row = np.unique(table.years(repeats="draw" in table), return_inverse=True)
        labels = np.stack([table.numbers.get(key, np.zeros(len(table))) for key in ("chain", "draw")], axis=1)
        draws, column = np.unique(labels, axis=0, return_inverse=True)
        require_within(len(years), MAX_YEARS, f"years in {table.source}")
        require_within(len(draws), MAX_DRAWS, f"draws in {table.source}")
        counts, places = np.zeros((2, len(years), len(draws)), int)
        np.add.at(counts, (row, column.ravel()), 1)
        for year, draw in np.argwhere(counts != 1)[:1]:
            raise InputError(
                f"{table.source}: draw {draws[draw, 1]:g} has {counts[year, draw]} rows for {years[year]}, not one."
            )
        places[row, column.ravel()] = np.arange(len(table))
        if len(draws) == 1:
            return years, places
        self._used_keys.update(("burn_in", "thin"))
        return years, places[:, kept_of_chains(dict(enumerate(draws[:, 0].tolist())), self._mapping, table.source)]

    def _add_draws(self, file: DrawFiles, is_last: bool) -> None:
        entries: dict[str, tuple[Entry, tuple[str, ...]]] = {}
        for name in SERIES:
            given = self._mapping.series.get(name)
            entry = file.entry(given or Entry(f"{file.source}, {name}", (name,)), ("year",), 1)
            if given is None:
                wanted = bool(entry and entry.first_year)  # south_recruits is also a quantity's name
            else:  # the last file must hold what is still unplaced, and loading it says what is lacking
                is_held = bool(entry and entry.names and any(map(file.holds, entry.names)))
                wanted = is_held or (is_last and name in self._unplaced)
            if wanted and (entry := entry or given):
                entries[name] = (entry, ("year",))
                self._unplaced.pop(name, None)
        if not entries:
            raise InputError(
                f"{file.source}: has no column 'year', and no series of successive years such as spawners_1985, "
                "spawners_1986. Name its series in a mapping file (--mapping)."
            )
        for name, values in file.load(entries, 1).items():
            entry = entries[name][0]
            if entry.first_year is None or not 1900 <= entry.first_year <= 2200:
                raise InputError(f"{entry.where}: needs successive years, and a first_year if they have no labels.")
            require_within(len(values), MAX_YEARS, f"years in {entry.where}")
            years = entry.first_year + np.arange(len(values))
            self._keep(name, PastSeries(file.source, years, entry.converted(values, SERIES[name])))
        self._used_keys.update(file.used_keys)
        self._history.notes.extend(file.warnings)
        self._history.remarks.extend(file.notes)
