"""Where the bundled scenarios, operating models and data lie."""

from importlib.resources import files
from pathlib import Path


def bundled_path(*parts: str) -> Path:
    """A path inside the presets folder."""
    return Path(str(files("omp_presets"))).joinpath(*parts)


def bundled_names(folder: str) -> list[str]:
    """The names of the TOML files in ``scenarios`` or ``models``; a leading underscore marks a shared part."""
    return sorted(path.stem for path in bundled_path(folder).glob("[!_]*.toml"))
