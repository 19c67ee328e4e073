"""Finding an operating model by name or path."""

from functools import cache, lru_cache
from pathlib import Path
from typing import Any

from omp.base.errors import InputError, suggestion
from omp.files.bundled import bundled_names, bundled_path
from omp.files.text import read_toml, require_file
from omp.model.operating import OperatingModel
from omp.model.recipe import build_model


def model_names() -> list[str]:
    """The bundled operating models."""
    return list(_names())


@cache
def _names() -> tuple[str, ...]:
    return tuple(bundled_names("models"))


def load_model(source: str | Path) -> OperatingModel:
    """A bundled operating model, or one from a NetCDF file. A file is read again if it has changed."""
    name = str(source)
    if name in _names():
        return _bundled(name)
    if not Path(name).suffix and not Path(name).is_file():
        hint = suggestion(name, _names()) or " `omp presets` lists the bundled ones."
        raise InputError(f"model.base: '{name}' is neither a bundled operating model nor a file.{hint}")
    file = require_file(name)
    status = file.stat()
    return _from_file(file, (file.resolve(), status.st_ino, status.st_mtime_ns, status.st_size))


def read_recipe(name: str) -> dict[str, Any]:
    """A bundled model's TOML, merged with those that it extends and less the entries that it drops.

    ``known = false`` drops the known years that it would inherit.
    """
    own = read_toml(bundled_path("models", f"{name}.toml"))
    merged: dict[str, Any] = {"quantities": {}, "known": {}}
    for document in (*map(read_recipe, own.pop("extends", [])), own):
        known = document.get("known", {})
        if known is False:
            known = merged["known"] = {}
        years = {year: merged["known"].get(year, {}) | facts for year, facts in known.items()}
        merged |= document | {
            "quantities": merged["quantities"] | document.get("quantities", {}),
            "known": merged["known"] | years,
        }
    for entry in merged.pop("drop", []):
        del merged["quantities"][entry]
    return merged


@cache
def _bundled(name: str) -> OperatingModel:
    return build_model(name, read_recipe(name))


@lru_cache(maxsize=8)
def _from_file(file: Path, stamp: tuple[Any, ...]) -> OperatingModel:
    from omp.model.files.netcdf import read_model

    return read_model(file)
