"""A projection's Dataset as a NetCDF file."""

from pathlib import Path

import xarray as xr

from omp.files.netcdf import write_netcdf


def write_result(result: xr.Dataset, path: str | Path) -> None:
    """Save a result whole. ``xarray.open_dataset`` reads it back, fit for ``omp.statistics``."""
    write_netcdf(result, path)
