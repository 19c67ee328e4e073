"""A projection's Dataset as a NetCDF file."""

from pathlib import Path

import xarray as xr

from omp.files.atomic import replacing


def write_result(result: xr.Dataset, path: str | Path) -> None:
    """Save a result whole. ``xarray.open_dataset`` reads it back, fit for ``omp.statistics``."""
    with replacing(path) as scratch:
        result.to_netcdf(scratch, engine="h5netcdf")
