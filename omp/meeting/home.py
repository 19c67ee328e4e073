"""The folder in which the dashboard keeps a user's meetings and operating models."""

import os
from collections.abc import Mapping
from pathlib import Path, PureWindowsPath

import platformdirs

from omp.base.errors import InputError
from omp.model.files.finding import model_names


def home_folder() -> Path:
    """``OMP_HOME``, or the platform's folder for a user's data. It may not exist yet."""
    named = os.environ.get("OMP_HOME")
    return (
        Path(named).expanduser().absolute() if named else platformdirs.user_data_path("omp-explorer", appauthor=False)
    )


def models_folder() -> Path:
    """Where operating-model files are kept so that a saved meeting finds them again."""
    return home_folder() / "models"


def kept_models() -> list[str]:
    """The paths of the files there."""
    return [str(path) for path in models_folder().rglob("*.nc")]


def portable(path: str) -> str:
    """A kept model's path from the home folder, which gives away nothing of this machine. Others are unchanged."""
    return Path(path).relative_to(home_folder()).as_posix() if Path(path).is_relative_to(models_folder()) else path


def admitted_model(base: str, uploaded: Mapping[str, str]) -> str:
    """The model that an address or an upload may use when it names ``base``.

    That is a bundled model, a file under ``models_folder`` by its whole or ``portable`` path, or one of ``uploaded``
    (paths by label) with the same file name. ``base`` is only compared with those, so nothing is learnt of any other
    path, not even that it exists.
    """
    if base in model_names() or base in uploaded.values():
        return base
    for path in kept_models():
        if base in (path, portable(path)):
            return path
    name = PureWindowsPath(base).name
    for label, path in reversed(list(uploaded.items())):
        if name in (label, Path(path).name):
            return path
    raise InputError(
        f"The operating model '{name[:80]}' isn't bundled and hasn't been brought in. Upload it on the Model tab, "
        "then open this again."
    )
