"""A sweep's result as a NetCDF file. docs/sweeps.md defines it."""

import json
from pathlib import Path
from typing import Any

import xarray as xr

from omp.analysis.grid import FORMAT, KIND, Grid
from omp.analysis.tradeoffs import grid_of
from omp.base.errors import InputError
from omp.base.limits import MAX_GRID_CELLS, require_within
from omp.base.plain import plain
from omp.files.netcdf import open_netcdf


def read_sweep(path: str | Path, content: bytes | None = None) -> xr.Dataset:
    """The grid in a file, checked before it is loaded. With ``content``, the file's bytes, ``path`` only names it.

    It runs no rule and opens no operating model.
    """
    with open_netcdf(path, content) as lazy:
        try:
            grid = _checked_grid(lazy)
        except InputError as error:
            raise InputError(f"{path}: {error}") from error
        labels = {"scenario": [scenario.name for scenario in grid.scenarios]}
        labels |= {axis.key: list(axis.values) for axis in grid.axes}
        return xr.Dataset(
            {name: (lazy[name].dims, lazy[name].to_numpy(), lazy[name].attrs) for name in grid.variables},
            {dim: (dim, values, lazy[dim].attrs) for dim, values in labels.items()},
            plain(lazy.attrs),
        )


def _checked_grid(lazy: xr.Dataset) -> Grid:
    if str(lazy.attrs.get("kind")) != KIND:
        raise InputError("is not a sweep. `omp sweep` makes one.")
    if (version := plain(lazy.attrs.get("format"))) != FORMAT:
        raise InputError(f"has format {version}, but this version of OMP Explorer reads format {FORMAT}.")
    if not _is_list_of_text(lazy.attrs.get("warnings")):
        raise InputError("its list of warnings is damaged.")
    grid = grid_of(lazy)
    require_within(grid.size, MAX_GRID_CELLS, "grid cells")
    for name in grid.variables:
        if lazy[name].dtype.kind != "f":
            raise InputError(f"{name} must hold numbers.")
    for axis in grid.axes:
        if lazy[axis.key].shape != (len(axis.values),) or plain(lazy[axis.key].to_numpy()) != list(axis.values):
            raise InputError(f"the values of {axis.key} are not those that the sweep was run with.")
    names = [scenario.name for scenario in grid.scenarios]
    if lazy["scenario"].ndim != 1 or plain(lazy["scenario"].to_numpy()) != names:
        raise InputError("its scenarios are not those that the sweep was run with.")
    return grid


def _is_list_of_text(stored: Any) -> bool:
    try:
        items = json.loads(stored)
    except (ValueError, TypeError, RecursionError):
        return False
    return isinstance(items, list) and all(isinstance(item, str) for item in items)
