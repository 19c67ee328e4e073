"""Scenario files and the bundled presets."""

from pathlib import Path

from omp.base.errors import InputError, suggestion
from omp.files.bundled import bundled_names, bundled_path
from omp.files.text import read_toml
from omp.scenario.scenario import Scenario, document_values

_MAX_DEPTH = 50


def preset_names() -> list[str]:
    """The bundled scenarios."""
    return bundled_names("scenarios")


def load(source: str | Path) -> Scenario:
    """A new scenario from a preset's name or a TOML file."""
    return _load(_find(str(source), Path()), ())


def _find(name: str, folder: Path) -> Path:
    if name in preset_names():
        return bundled_path("scenarios", f"{name}.toml")
    file = folder / name
    if not file.suffix and not file.is_file():
        hint = suggestion(name, preset_names()) or " `omp presets` lists the presets."
        raise InputError(f"'{name}' is neither a preset nor a file.{hint}")
    return file


def _load(file: Path, children: tuple[Path, ...]) -> Scenario:
    if file.resolve() in [child.resolve() for child in children] or len(children) > _MAX_DEPTH:
        chain = " → ".join(path.name for path in (*children, file))
        raise InputError(f"{children[0]}: `extends` is circular: {chain}.")
    document = read_toml(file)
    try:
        values = document_values(document)
        parent = values.pop("extends", None)
        if parent is not None and not isinstance(parent, str):
            raise InputError("`extends` must be a preset's name or a file, in quotes.")
        parent_file = None if parent is None else _find(parent, file.parent)
    except InputError as error:
        raise InputError(f"{file}: {error}") from error
    scenario = Scenario() if parent_file is None else _load(parent_file, (*children, file))
    base = values.get("model.base")
    if isinstance(base, str) and base not in bundled_names("models") and Path(base).suffix:
        values["model.base"] = str(file.parent / base)  # relative to the file that names it
    try:
        scenario = scenario.changed({"name": file.stem, "description": ""} | values)
    except InputError as error:
        raise InputError(f"{file}: {error}") from error
    if file.parent == bundled_path("scenarios"):
        scenario.mark_as_preset()
    return scenario
