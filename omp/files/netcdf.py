"""NetCDF files. Users' files are opened lazily, so that sizes can be checked before anything is loaded."""

import io
import math
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import h5py
import xarray as xr

from omp.base.errors import InputError
from omp.base.limits import MAX_EXPANDED_BYTES
from omp.files.atomic import write_bytes
from omp.files.guard import note_input
from omp.files.text import require_file, require_size

_HDF5, _CLASSIC = b"\x89HDF", (b"CDF\x01", b"CDF\x02")


def is_netcdf(start: bytes) -> bool:
    """Whether a file that starts with these bytes is NetCDF."""
    return start.startswith((_HDF5, *_CLASSIC))


@contextmanager
def open_netcdf(source: str | Path, content: bytes | None = None, group: str | None = None) -> Iterator[xr.Dataset]:
    """A file's ``group`` if it has one, or else its root. Nothing is loaded, not even coordinates."""
    if content is not None:
        require_size(len(content), str(source))
    else:
        note_input(source)
    try:
        with require_file(source).open("rb") if content is None else io.BytesIO(content) as file:
            start = file.read(4)
            file.seek(0)
            if not is_netcdf(start):
                raise InputError(f"{source}: is not a NetCDF file.")
            options: dict = {"engine": "scipy"}
            if start == _HDF5:
                with h5py.File(file, "r") as root:
                    _require_self_contained(root, str(source))
                    found = group if group and group in root else None
                    _require_modest(root[found or "/"], str(source))
                options = {"engine": "h5netcdf", "group": found, "phony_dims": "access"}
                file.seek(0)
            with xr.open_dataset(
                file, decode_times=False, decode_timedelta=False, create_default_indexes=False, **options
            ) as dataset:
                yield dataset
    except InputError:
        raise
    except (OSError, ValueError, LookupError, TypeError, RuntimeError, AttributeError) as error:
        raise InputError(f"{source}: can't be read as NetCDF; it may be damaged ({error}).") from error


def write_netcdf(dataset: xr.Dataset, path: str | Path, encoding: dict | None = None) -> None:
    """Save a Dataset whole. It is built in memory, because HDF5 crashes the process when a write to disk fails."""
    content = io.BytesIO()
    dataset.to_netcdf(content, engine="h5netcdf", encoding=encoding)
    write_bytes(path, content.getvalue())


def _require_modest(group: h5py.Group, source: str) -> None:
    """A small file can declare huge variables, or huge chunks of small ones, which reading would expand."""
    total = 0
    for name, item in group.items():
        if isinstance(item, h5py.Dataset):
            size = max(math.prod(item.shape or ()), math.prod(item.chunks or ())) * item.dtype.itemsize
            total += size
            if total > MAX_EXPANDED_BYTES:
                raise InputError(
                    f"{source}: with '{name}' it expands to {total / 1e6:,.0f} MB, which is more than the limit of "
                    f"{MAX_EXPANDED_BYTES / 1e6:,.0f} MB."
                )


def _require_self_contained(root: h5py.File, source: str) -> None:
    """HDF5 can point into other files, which would let an upload read the server's."""
    names: list[str] = []
    root.visit_links(names.append)
    for name in names:
        linked = not isinstance(root.get(name, getlink=True), h5py.HardLink)
        item = None if linked else root[name]
        if linked or (isinstance(item, h5py.Dataset) and (item.external or item.is_virtual)):
            raise InputError(f"{source}: '{name}' is a link to data kept elsewhere, which isn't followed.")
