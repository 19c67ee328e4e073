"""Tables of draws, joined: files with the same columns end to end, and files with other columns side by side."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from omp.base.arrays import Array
from omp.base.errors import InputError, suggestion
from omp.base.limits import MAX_DRAWS, MAX_YEARS, require_within
from omp.files.tables.layout import RawTable, column_key
from omp.files.tables.numerals import is_doubtful
from omp.importing.draw_table import CHAINS, DrawTable
from omp.importing.mapping import Entry
from omp.model.files.layout import column_names, labels

_IDENTITY = (*CHAINS, "iteration", "iter", "objective_function", "lp")  # these tell one draw from another
_ROUNDING = 1e-4  # ADMB's .std has five digits

Stack = list[DrawTable]
"""Files with the same columns, each holding further chains."""


class DrawColumns:
    """The columns of one or more tables. A single draw, such as a ``.par`` file's, stands beside every draw."""

    def __init__(self, tables: Sequence[DrawTable]) -> None:
        self.source = ", ".join(table.grid.source for table in tables)
        self.used_keys = {key for table in tables for key in table.used_keys}
        self.notes = [note for table in tables for note in table.notes]
        self.warnings = [note for table in tables for note in table.grid.notes]
        stacks: dict[tuple[str, ...], Stack] = {}
        for table in tables:
            stacks.setdefault((table.estimates, *sorted(map(column_key, table.grid.header))), []).append(table)
        # Where a column is in several, draws come before estimates, and .par has more digits than .std.
        self._stacks = sorted(stacks.values(), key=lambda stack: stack[0].estimates)
        self._count = max(map(_count, self._stacks))
        require_within(self._count, MAX_DRAWS, f"draws in {self.source}")
        self._holders: dict[str, list[Stack]] = {}
        for stack in self._stacks:
            for title in dict.fromkeys(stack[0].grid.header):
                self._holders.setdefault(title, []).append(stack)
        self.names = list(self._holders)
        self._titles = RawTable(self.source, self.names, [], [])
        self._require_same_draws()

    def holds(self, name: str) -> bool:
        """Whether there is a column of this name."""
        return self._titles.find(name) is not None

    def entry(self, given: Entry, dims: tuple[str, ...], components: int) -> Entry | None:
        """``given`` with a lone stem such as ``numbers`` spelt out as its columns; None if it has none."""
        if len(given.items) > 1 or not given.names:
            return given
        stem = given.names[0]
        if array := self._array(given, dims, components):
            return replace(given, items=tuple(array))
        years = self._past_years(stem, dims, components)
        columns = column_names(stem, dims, components, years)
        if years and len(dims) == 1:  # B1985 will do as well as B_1985
            joined = [f"{stem}{year}" for year in years]
            columns = joined if self.holds(joined[0]) else columns
        if any(map(self.holds, columns)):
            successive = years and years[0] >= 1900 and years[-1] - years[0] == len(years) - 1
            first_year = given.first_year or (years[0] if successive else None)
            return replace(given, items=tuple(columns), first_year=first_year)
        return given if self.holds(stem) else None

    def load(self, entries: Mapping[str, tuple[Entry, tuple[str, ...]]], components: int) -> dict[str, Array]:
        """Each entry's values as (item, draw)."""
        titles = {name: self._title(name, entry) for entry, _ in entries.values() for name in entry.names}
        columns = self._columns(list(dict.fromkeys(titles.values())))
        loaded = {}
        for name, (entry, _) in entries.items():
            rows = [columns[titles[item]] if isinstance(item, str) else item for item in entry.items]
            loaded[name] = np.array([np.broadcast_to(row, self._count) for row in rows])
        return loaded

    def _columns(self, titles: list[str]) -> dict[str, Array]:
        columns: dict[str, Array] = {}
        for stack in self._stacks:
            own = [title for title in titles if any(holder is stack for holder in self._holders[title])]
            if stack[0].estimates and (fixed := [title for title in own if title not in columns]):
                self.warnings.append(
                    f"{_sources(stack)}: holds estimates and not a posterior, so the model has none of the "
                    f"assessment's uncertainty in {', '.join(fixed):.200}."
                )
            for title, values in zip(own, _numbers(stack, own), strict=True):
                if title in columns:
                    self._require_same_values(title, columns[title], values, stack)
                columns.setdefault(title, values)
            if "decimal" not in self.used_keys and any(_has_doubtful(table, own) for table in stack):
                self.used_keys.add("decimal")
        return columns

    def _require_same_draws(self) -> None:
        """Tables can stand side by side only if they are of the same iterations."""
        longest = max(self._stacks, key=_count)
        for stack in self._stacks:
            if _count(stack) not in (1, self._count):
                raise InputError(
                    f"{_sources(longest)} gives {self._count:,} draws and {_sources(stack)} gives {_count(stack):,}. "
                    "Files with different columns must hold the same draws, and chains the same columns."
                )
        for title, (first, *others) in self._holders.items():
            for stack in others if column_key(title) in _IDENTITY else ():
                self._require_same_values(title, _numbers(first, [title])[0], _numbers(stack, [title])[0], stack)

    def _require_same_values(self, title: str, kept: Array, other: Array, stack: Stack) -> None:
        first = self._holders[title][0]
        if stack[0].estimates and not first[0].estimates:
            return
        is_count = column_key(title) in (*CHAINS, "iteration", "iter")
        kept, other = np.broadcast_arrays(kept, other)
        for draw in np.flatnonzero(~np.isclose(kept, other, rtol=0 if is_count else _ROUNDING))[:1]:
            raise InputError(
                f"'{title}' is {kept[draw]:g} in {_sources(first)} but {other[draw]:g} in {_sources(stack)}, in draw "
                f"{draw + 1}. Files with different columns must hold the same draws, and chains the same columns."
            )

    def _title(self, name: str, entry: Entry) -> str:
        if entry.select:
            raise InputError(f"{entry.where}: select is for NetCDF variables. In a table, name the columns.")
        position = self._titles.find(name)
        if position is None:
            hint = suggestion(name, [title for title in self.names if title not in entry.names])
            raise InputError(f"{entry.where}: needs the column '{name}', which {self.source} lacks.{hint}")
        return self.names[position]

    def _array(self, given: Entry, dims: tuple[str, ...], components: int) -> list[str] | None:
        """The columns of the vector or matrix that an entry names in a file of estimates, unless draws hold it."""
        stem = given.names[0]
        for table in (stack[0] for stack in self._stacks):
            if not table.estimates:
                if any(table.grid.find(column) is not None for column in column_names(stem, dims, components)):
                    return None
            elif alike := [name for name in table.arrays if column_key(name) == column_key(stem)]:
                name = stem if stem in alike else alike[0]
                if len(dims) == 2 and table.matrix_rows.get(name, components) != components:
                    raise InputError(
                        f"{given.where}: {name} has {table.matrix_rows[name]} rows in {table.grid.source}, but needs "
                        f"one for each component. List its elements in the model's order, as {name}[1] and so on."
                    )
                return table.arrays[name]
        return None

    def _past_years(self, stem: str, dims: tuple[str, ...], components: int) -> list[int]:
        if not dims or labels(dims[-1], components):
            return []
        stems = "|".join(re.escape(column_key(name)) for name in column_names(stem, dims[:-1], components))
        matches = (re.fullmatch(rf"(?:{stems})_?(\d{{1,4}})", column_key(title)) for title in self.names)
        years = sorted({int(match[1]) for match in matches if match})
        require_within(len(years), MAX_YEARS, f"years of {stem} in {self.source}")
        return years


def _count(stack: Stack) -> int:
    return sum(len(table.grid.rows) for table in stack)


def _sources(stack: Stack) -> str:
    return ", ".join(table.grid.source for table in stack)


def _numbers(stack: Stack, titles: list[str]) -> list[Array]:
    return [np.concatenate(chains) for chains in zip(*(table.numbers(titles) for table in stack), strict=True)]


def _has_doubtful(table: DrawTable, titles: list[str]) -> bool:
    if table.estimates or table.grid.decimal is None:
        return False
    positions = table.positions(titles)
    return any(is_doubtful(cells[position]) for cells in table.grid.cells for position in positions)
