"""The operating-model file: NetCDF with one variable for each quantity. docs/models.md defines it."""

import json
from dataclasses import asdict, replace
from pathlib import Path
from typing import Any

import numpy as np
import xarray as xr

from omp.base.arrays import Array
from omp.base.errors import InputError, suggestion
from omp.base.limits import MAX_DRAWS, MAX_YEARS, require_within
from omp.base.plain import plain
from omp.base.version import VERSION
from omp.files.netcdf import open_netcdf, write_netcdf
from omp.model.files.info import INFO_KEYS, checked_info
from omp.model.files.layout import held_draws
from omp.model.operating import OperatingModel
from omp.model.quantities import QUANTITIES, labels

FORMAT = "omp-operating-model"
FORMAT_VERSION = 1
_JSON_KEYS = ("provenance", "known", "warnings", "convergence")


def write_model(model: OperatingModel, path: str | Path, draws: int | None = None) -> None:
    """Save a model's first ``draws`` draws exactly: by default all, or 1,000 of a bundled model."""
    dataset = xr.Dataset(attrs={"format": FORMAT, "format_version": FORMAT_VERSION, "omp_version": VERSION})
    for key, value in plain(asdict(model.info)).items():
        if key in _JSON_KEYS:
            dataset.attrs[key] = json.dumps(value, allow_nan=False)
        elif value not in (None, ""):
            dataset.attrs[key] = int(value) if isinstance(value, bool) else value
    for name, values in held_draws(model, draws).items():
        quantity = QUANTITIES[name]
        about = {"long_name": quantity.description, "units": quantity.unit or "1"}
        dataset[name] = ((*quantity.dims, "draw"), np.asarray(values, dtype=float), about)
    for dim in list(dataset.dims):
        if along := labels(str(dim), model.info.components):
            dataset.coords[dim] = list(along)
    encoding = {name: {"zlib": True, "complevel": 1, "shuffle": True} for name in dataset.data_vars}
    write_netcdf(dataset, path, encoding)


def read_model(path: str | Path, content: bytes | None = None) -> OperatingModel:
    """The model in a file. With ``content``, the file's bytes, ``path`` only names it in messages."""
    source = str(path)
    with open_netcdf(path, content) as dataset:
        _check_format(dataset.attrs, source)
        given = {key: _setting(key, dataset.attrs[key], source) for key in INFO_KEYS if key in dataset.attrs}
        info = checked_info(given, source)
        for dim, length in dataset.sizes.items():
            limit = MAX_DRAWS if dim == "draw" else MAX_YEARS
            require_within(length, limit, f"entries along '{dim}' in {source}")
        values = {str(name): _values(dataset[name], info.components, source) for name in dataset.data_vars}
    # Checked under the file's name, so that a message says where the fault lies.
    return replace(OperatingModel.from_draws(replace(info, name=source), values), info=info)


def _check_format(attributes: dict[Any, Any], source: str) -> None:
    if str(attributes.get("format")) != FORMAT:
        raise InputError(f"{source}: is not an operating-model file. `omp model import` makes one from draws.")
    version = plain(attributes.get("format_version"))
    if version != FORMAT_VERSION:
        raise InputError(
            f"{source}: has format_version {version}, but this release reads version {FORMAT_VERSION}. "
            "A newer file needs a newer OMP Explorer."
        )


def _setting(key: str, stored: Any, source: str) -> Any:
    value = plain(stored)
    if key in _JSON_KEYS:
        try:
            return json.loads(value)
        except (ValueError, TypeError, RecursionError) as error:
            raise InputError(f"{source}: the attribute {key} is not valid JSON: {error}.") from error
    if key == "reconstruction" and value in (0, 1):
        return bool(value)
    return int(value) if isinstance(value, float) and value.is_integer() else value  # R writes doubles


def _values(variable: xr.DataArray, components: int, source: str) -> Array:
    name = str(variable.name)
    if name not in QUANTITIES:
        raise InputError(f"{source}: '{name}' is not a model quantity.{suggestion(name, QUANTITIES)}")
    quantity = QUANTITIES[name]
    if sorted(str(dim) for dim in variable.dims if dim != "draw") != sorted(quantity.dims):
        wanted = ", ".join((*quantity.dims, "draw"))
        raise InputError(f"{source}: {name} has the dimensions {variable.dims}, but needs {wanted}.")
    if variable.dtype.kind not in "fiub":
        raise InputError(f"{source}: {name} must hold numbers.")
    unit = quantity.unit or "1"
    if str(variable.attrs.get("units") or unit) != unit:
        raise InputError(f"{source}: {name} is in '{variable.attrs['units']}', but must be in '{unit}'.")
    for dim in quantity.dims:
        along = labels(dim, components)
        if along and dim in variable.coords:
            found = [item.decode() if isinstance(item, bytes) else item for item in plain(variable[dim].values)]
            if len(found) != len(along) or set(found) != set(along):
                raise InputError(f"{source}: {dim} is labelled {found}, but must be {list(along)}.")
            variable = variable.isel({dim: [found.index(label) for label in along]})
    return variable.transpose(*quantity.dims, ...).to_numpy()
