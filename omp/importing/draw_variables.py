"""Draws held as NetCDF variables over ``chain`` and ``draw``, as in ArviZ's posterior group."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np
import xarray as xr

from omp.base.arrays import Array
from omp.base.errors import InputError, suggestion
from omp.base.limits import MAX_DRAWS, MAX_YEARS, require_within
from omp.base.plain import plain
from omp.files.tables.cells import MAX_CELLS
from omp.importing.draw_table import require_draws
from omp.importing.mapping import Entry
from omp.model.files.layout import labels

_SAMPLE = ("chain", "draw")


class DrawVariables:
    """An open dataset. Chains are joined end to end, each after its own burn-in and thinning."""

    def __init__(self, dataset: xr.Dataset, source: str, kept: slice) -> None:
        if "draw" not in dataset.dims:
            raise InputError(f"{source}: has no posterior group with a dimension 'draw'.")
        self._dataset, self.source = dataset.isel(draw=kept), source
        self._loaded = 0
        self._sample = {dim: self._dataset.sizes[dim] for dim in _SAMPLE if dim in dataset.dims}
        self._count = self._sample.get("chain", 1) * self._sample["draw"]
        require_draws(self._count, dataset.sizes["draw"], source)
        self.names = [str(name) for name in dataset.data_vars]

    def holds(self, name: str) -> bool:
        """Whether there is a variable of this name."""
        return self._find(name) is not None

    def entry(self, given: Entry, dims: tuple[str, ...], components: int) -> Entry | None:
        """``given`` with the unit and first year that its variable declares; None if it names none."""
        if len(given.items) > 1 or not given.names:
            return self._with_unit(given)
        if not self.holds(given.names[0]):
            return None
        given, variable = self._with_unit(given), self._selected(given.names[0], given)
        own = [dim for dim in variable.dims if dim not in _SAMPLE]
        years = self._labels(variable, str(own[0])) if len(own) == 1 else []
        if years and type(years[0]) in (int, float) and 1900 <= years[0] <= 2200:
            successive = years == [years[0] + step for step in range(len(years))]
            return replace(given, first_year=given.first_year or (int(years[0]) if successive else None))
        return given

    def load(self, entries: Mapping[str, tuple[Entry, tuple[str, ...]]], components: int) -> dict[str, Array]:
        """Each entry's values as (item, draw)."""
        loaded = {}
        for name, (entry, dims) in entries.items():
            parts = [
                self._values(item, entry, dims, components)
                if isinstance(item, str)
                else np.full((1, self._count), item)
                for item in entry.items
            ]
            loaded[name] = np.concatenate(parts)
        return loaded

    def _with_unit(self, given: Entry) -> Entry:
        if not (given.unit is given.scale is given.transform is None):
            return given
        variables = [self._dataset[found] for name in given.names if (found := self._find(name))]
        units = {str(variable.attrs.get("units", "")) for variable in variables}
        if len(units - {"", "1"}) > 0 and (len(units) > 1 or len(given.names) < len(given.items)):
            raise InputError(f"{given.where}: its parts don't all declare the same unit. Give the entry a unit.")
        return replace(given, unit=max(units, default="") or None)

    def _find(self, name: str) -> str | None:
        alike = [found for found in self.names if found.casefold() == name.casefold()]
        return name if name in alike else alike[0] if len(alike) == 1 else None

    def _labels(self, variable: xr.DataArray, dim: str) -> list[Any]:
        require_within(variable.sizes[dim], MAX_DRAWS, f"entries along '{dim}' in {self.source}")
        held = plain(variable[dim].values)
        return [label.decode() if isinstance(label, bytes) else label for label in held]

    def _selected(self, name: str, entry: Entry) -> xr.DataArray:
        found = self._find(name)
        if found is None:
            hint = suggestion(name, self.names)
            raise InputError(f"{entry.where}: needs the variable '{name}', which {self.source} lacks.{hint}")
        variable = self._dataset[found]
        for dim, wanted in entry.select.items():
            if dim not in variable.dims or dim in _SAMPLE:
                own = [other for other in variable.dims if other not in _SAMPLE]
                raise InputError(f"{entry.where}: can't select by '{dim}'; {found} has the dimensions {own}.")
            held = self._labels(variable, dim)
            chosen = wanted if isinstance(wanted, list) else [wanted]
            if not chosen or any(label not in held for label in chosen):
                raise InputError(f"{entry.where}: {found} has no {dim} {wanted!r}; it has {held!r:.200}.")
            variable = variable.isel({dim: [held.index(label) for label in chosen]})
            variable = variable if isinstance(wanted, list) else variable.squeeze(dim)
        return variable

    def _values(self, name: str, entry: Entry, dims: tuple[str, ...], components: int) -> Array:
        variable = self._selected(name, entry)
        if variable.dtype.kind not in "fiub":
            raise InputError(f"{self.source}: {name} must hold numbers.")
        own = [str(dim) for dim, size in variable.sizes.items() if dim not in _SAMPLE and size != 1]
        size = np.prod([variable.sizes[dim] for dim in own], dtype=object) * len(entry.items)
        require_within(size, 2 * MAX_YEARS, f"values a draw for {entry.where}")
        self._loaded += size // len(entry.items) * self._count
        require_within(max(size * self._count, self._loaded), MAX_CELLS, f"values from {self.source}")
        if len(own) > len(dims):
            raise InputError(f"{entry.where}: {name} has the dimensions {own}, which is too many. Use select.")
        if len(own) == 2:  # the first must be the component
            sizes = [variable.sizes[dim] for dim in own]
            if own[1] == dims[0] or own[0] == dims[1] or sizes[0] != components == sizes[1]:
                own.reverse()
            if variable.sizes[own[0]] != components:
                raise InputError(f"{entry.where}: {name} has the shape {sizes}, but needs {', '.join(dims)}.")
        for dim, role in zip(own[::-1], dims[::-1], strict=False):
            if dim not in entry.select:
                variable = self._in_order(variable, dim, labels(role, components), entry)
        variable = variable.expand_dims({dim: n for dim, n in self._sample.items() if dim not in variable.dims})
        return variable.transpose(..., *own, *self._sample).to_numpy().astype(float).reshape(-1, self._count)

    def _in_order(self, variable: xr.DataArray, dim: str, along: Any, entry: Entry) -> xr.DataArray:
        """Labels that are the model's are put in its order. Numbers of any other kind count as positions."""
        held = [label.casefold() if isinstance(label, str) else label for label in self._labels(variable, dim)]
        if along and len(held) == len(along) and set(held) == set(along):
            return variable.isel({dim: [held.index(label) for label in along]})
        if along and any(isinstance(label, str) for label in held):
            raise InputError(
                f"{entry.where}: {dim} is labelled {held}, not {list(along)}. "
                f"Give its labels in that order with select = {{ {dim} = [...] }}."
            )
        return variable


class VariableChains:
    """NetCDF files with the same variables, each holding further chains."""

    def __init__(self, files: Sequence[DrawVariables]) -> None:
        self._files = files
        self.source = ", ".join(file.source for file in files)
        self.names, self.holds = files[0].names, files[0].holds
        self.used_keys = {"burn_in", "thin"}
        self.notes: list[str] = []
        self.warnings: list[str] = []

    def entry(self, given: Entry, dims: tuple[str, ...], components: int) -> Entry | None:
        """As ``DrawVariables.entry``, on which the files must agree."""
        first, *others = (file.entry(given, dims, components) for file in self._files)
        if any(other != first for other in others):
            raise InputError(f"{given.where}: its unit or its years differ between {self.source}.")
        return first

    def load(self, entries: Mapping[str, tuple[Entry, tuple[str, ...]]], components: int) -> dict[str, Array]:
        """Each entry's values as (item, draw)."""
        chains = [file.load(entries, components) for file in self._files]
        for name, (entry, _) in entries.items():
            if len({len(chain[name]) for chain in chains}) > 1:
                raise InputError(f"{entry.where}: its length differs between {self.source}.")
        return {name: np.concatenate([chain[name] for chain in chains], axis=1) for name in entries}
