"""Making an operating model from someone's own draws."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from math import prod
from pathlib import Path, PureWindowsPath
from typing import Any

from omp.base.arrays import Array
from omp.base.errors import InputError, suggestion
from omp.base.limits import MAX_YEARS, require_within
from omp.files.bundled import bundled_names
from omp.files.netcdf import is_netcdf, open_netcdf
from omp.files.tables.layout import column_key
from omp.files.tables.reader import misspelling
from omp.files.text import read_bytes, require_size
from omp.importing.draw_files import DrawFiles, NamedBytes, open_draws
from omp.importing.draw_table import CHAINS, ITERATIONS, WARM_UP
from omp.importing.idle_keys import idle_in_import, idle_in_reading, idle_quantities
from omp.importing.mapping import DrawMapping, Entry, mapping_beside, read_mapping
from omp.importing.model_template import checksum
from omp.importing.plausibility import implausible, rechecked
from omp.model.files.info import checked_info, facts_overridden
from omp.model.files.layout import column_names, held_draws, labels
from omp.model.files.netcdf import FORMAT, read_model
from omp.model.filling import filled
from omp.model.operating import Draws, ModelInfo, OperatingModel, missing_quantities
from omp.model.provenance import Provenance, origin_of, quantity_of, revised
from omp.model.quantities import CURVES, QUANTITIES

_COUNTERS = ("", "sim", "objective_function", *CHAINS, *ITERATIONS, *WARM_UP)

Tell = Callable[[list[str]], None]


def import_model(
    path: str | Path | Sequence[str | Path],
    mapping: str | Path | None = None,
    fill_from: str | None = None,
    tell: Tell | None = None,
) -> OperatingModel:
    """A model from a file of draws, or a list of them. The mapping file defaults to ``NAME.mapping.toml`` beside one.

    What the files lack is refused with a list, unless ``fill_from`` names a bundled model to take it from.
    Notes on the reading, such as a key that had no effect, go to ``tell``; without it they join the model's warnings.
    """
    paths = [path] if isinstance(path, str | Path) else path
    files = [(str(name), read_bytes(name)) for name in paths]
    if mapping is None and not any(_is_model(*file) for file in files):
        mapping = _mapping_found(paths)
    return _imported(files, DrawMapping() if mapping is None else read_mapping(mapping), fill_from, tell)


def import_upload(
    draws: NamedBytes | list[NamedBytes],
    mapping: NamedBytes | None = None,
    fill_from: str | None = None,
    tell: Tell | None = None,
) -> OperatingModel:
    """As ``import_model``, from each uploaded file's name and bytes. A name is never opened as a path."""
    files = draws if isinstance(draws, list) else [draws]
    return _imported(files, DrawMapping() if mapping is None else read_mapping(*mapping), fill_from, tell)


def _mapping_found(paths: Sequence[str | Path]) -> Path | None:
    found = [file for file in map(mapping_beside, paths) if file.is_file()]
    for other in found[1:]:
        if read_bytes(other) != read_bytes(found[0]):
            raise InputError(f"{found[0]} and {other} differ. Name the one to use with --mapping.")
    return found[0] if found else None


def _is_model(source: str, content: bytes) -> bool:
    if not is_netcdf(content):
        return False
    with open_netcdf(source, content) as dataset:
        return str(dataset.attrs.get("format")) == FORMAT


def _imported(
    files: list[NamedBytes], mapping: DrawMapping, fill_from: str | None, tell: Tell | None
) -> OperatingModel:
    if not files:
        raise InputError("Choose a file of draws to import.")
    require_size(sum(len(content) for _, content in files), ", ".join(name for name, _ in files))
    donor = None if fill_from is None else _bundled(fill_from)
    if models := [file for file in files if _is_model(*file)]:
        if mapping.source or len(files) > 1:
            other = "mapping file" if mapping.source else "other file of draws"
            raise InputError(f"{models[0][0]}: is already an operating model, so it takes no {other}.")
        model, notes = _whole_model(*models[0], donor)
    else:
        model, notes = _from_draws(files, mapping, donor)
    if tell is not None:
        tell(notes)
        return model
    return _warned(model, [_without_folders(note, files) for note in notes])


def _whole_model(source: str, content: bytes, donor: OperatingModel | None) -> tuple[OperatingModel, list[str]]:
    model = read_model(source, content)
    with open_netcdf(source, content) as dataset:
        if "omp_version" not in dataset.attrs:  # another program wrote it, so its values have never been checked
            model = _warned(model, implausible(held_draws(model)))
    if donor is None:
        return model, []
    return model, [f"{source}: is already an operating model, so nothing was filled from {donor.info.name}."]


def _from_draws(
    files: list[NamedBytes], mapping: DrawMapping, donor: OperatingModel | None
) -> tuple[OperatingModel, list[str]]:
    sources = [name for name, _ in files]
    names = [name for entry in mapping.quantities.values() for name in entry.names]
    for name, quantity in QUANTITIES.items():
        names += column_names(name, quantity.dims, 2, [1])
    with open_draws(files, mapping, names) as (file, *others):
        if others:
            raise InputError(
                f"{others[0].source} can't be joined to {file.source}. NetCDF files join only as further chains "
                "of the same variables."
            )
        info, values = _read(file, sources, mapping, donor)
    notes = [*file.notes, *idle_in_reading(mapping, file.used_keys), *idle_in_import(mapping, info, values)]
    edited = {name: array for name, array in values.items() if mapping.checksums.get(name) != checksum(array)}
    if donor is not None:
        count, own = next(iter(values.values())).shape[-1], len(values)
        info, values = filled(info, values, donor.info, held_draws(donor, count))
        if info.reconstruction and mapping.info.get("reconstruction") is False:
            notes.append(f"{mapping.source}: reconstruction changes nothing here, since {donor.info.name} is one.")
        if len(values) == own:
            notes.append(f"The draws lack nothing, so no quantity was filled from {donor.info.name}.")
    elif lacking := missing_quantities(info, set(values)):
        raise InputError(
            f"{file.source}: lacks {', '.join(lacking)}. Add them, name them in a mapping file, or fill them from "
            "a bundled model (--fill-from)."
        )
    model = OperatingModel.from_draws(replace(info, name=file.source), values)
    notes += idle_quantities(info, edited, values) + facts_overridden(info, values)
    warnings = [_without_folders(warning, files) for warning in file.warnings]
    return _warned(replace(model, info=replace(info, warnings=rechecked(info.warnings, edited))), warnings), notes


def _warned(model: OperatingModel, warnings: list[str]) -> OperatingModel:
    return replace(model, info=replace(model.info, warnings=list(dict.fromkeys([*model.info.warnings, *warnings]))))


def _without_folders(text: str, files: list[NamedBytes]) -> str:
    """What is saved in a model travels, so it names files without their folders."""
    for source, _ in files:
        text = text.replace(source, _file_name(source))
    return text


def _bundled(name: str) -> OperatingModel:
    from omp.model.files.finding import load_model

    names = bundled_names("models")
    if name not in names:
        raise InputError(f"'{name}' is not a bundled model: {', '.join(names)}.{suggestion(name, names)}")
    return load_model(name)


def _read(
    file: DrawFiles, sources: list[str], mapping: DrawMapping, donor: OperatingModel | None
) -> tuple[ModelInfo, Draws]:
    source, file_names = ", ".join(sources), ", ".join(map(_file_name, sources))
    info = _info(sources[0], mapping, donor)
    entries = {}
    for name, quantity in QUANTITIES.items():
        given = mapping.quantities.get(name)
        found = file.entry(given or Entry(f"{source}, {name}", (name,)), quantity.dims, info.components)
        if entry := found or given:
            entries[name] = (entry, quantity.dims)
    if not any(entry.names for entry, _ in entries.values()):
        raise InputError(
            f"{source}: names none of the model's quantities; it has {', '.join(file.names):.200}. "
            "Say which is which in a mapping file, or start from `omp model export`."
        )
    used = {column_key(name) for entry, _ in entries.values() for name in entry.names}
    unused = [name for name in file.names if column_key(name) not in {*used, *_COUNTERS}]
    unused = [name for name in unused if not name.endswith("__")]  # Stan's diagnostics
    absent = [name for name in QUANTITIES if name not in entries]
    warnings = list(info.warnings)
    for title in unused:
        if info.components == 1 and column_key(title).replace("_south", "_west") in used:
            raise InputError(f"{source}: has '{title}', but the model has one component. Set components = 2.")
        if near := misspelling(title, absent, cutoff=0.9):
            raise InputError(f"{source}: '{title}' is unknown. Did you mean '{near}'?")
    if unused and not mapping.quantities:
        warnings.append(f"Not imported from {file_names}: {', '.join(unused):.300}.")
    values = {
        name: _shaped(name, entries[name][0], flat, info.components)
        for name, flat in file.load(entries, info.components).items()
    }
    provenance = _provenance(info, entries, values, file_names, mapping)
    curves = [curve for curve in CURVES if any(QUANTITIES[name].need == curve for name in values)]
    recruitment = mapping.info.get("recruitment", curves[0] if curves else info.recruitment)
    return replace(info, provenance=provenance, warnings=warnings, recruitment=recruitment), values


def _info(source: str, mapping: DrawMapping, donor: OperatingModel | None) -> ModelInfo:
    """The mapping's settings. The model that fills gaps lends its structure where the mapping is silent."""
    settings: dict[str, Any] = {"name": PureWindowsPath(source).stem}
    if donor is not None:
        lent = ["start_year", "components", "recruitment", "movement"]
        if mapping.info.get("start_year", donor.info.start_year) == donor.info.start_year:
            lent += ["statistics_from", "known"]
        settings |= {key: getattr(donor.info, key) for key in lent}
    elif not mapping.source:
        raise InputError(
            f"{source}: needs a mapping file that gives at least format = 1 and the start_year (`omp model "
            f"export` writes it as {mapping_beside(_file_name(source))}), or a bundled model to fill from."
        )
    info = checked_info(settings | mapping.info, mapping.source or source)
    if donor is not None and info.known and "known" not in mapping.info:
        note = f"What is already known of {', '.join(info.known)} was taken from {donor.info.name}."
        return replace(info, warnings=[*info.warnings, note])
    return info


def _shaped(name: str, entry: Entry, flat: Array, components: int) -> Array:
    quantity = QUANTITIES[name]
    along = [labels(dim, components) for dim in quantity.dims]
    fixed = prod(len(item) for item in along if item)
    if len(flat) % fixed or (None not in along and len(flat) != fixed):
        wanted = f"a multiple of {fixed}" if None in along else fixed
        by = f" ({' by '.join(quantity.dims)})" if quantity.dims else ""
        raise InputError(f"{entry.where}: has {len(flat)} values a draw, but needs {wanted}{by}.")
    require_within(len(flat) // fixed, MAX_YEARS, f"years in {entry.where}")
    shape = [len(item) if item else -1 for item in along]
    return entry.converted(flat, quantity.unit).reshape(*shape, flat.shape[-1])


def _provenance(
    info: ModelInfo, entries: dict[str, tuple[Entry, Any]], values: Draws, file_names: str, mapping: DrawMapping
) -> Provenance:
    """What the mapping states, except of values that have changed since they were exported with it."""
    imported = {}
    for name, array in values.items():
        if name in mapping.checksums:
            stated = mapping.checksums[name] == checksum(array)
        else:
            stated = origin_of(info.provenance, name) is not None
        if not stated:
            source = file_names if entries[name][0].names else _file_name(mapping.source)
            imported[name] = {"status": "imported", "source": source}
    if not imported and set(mapping.checksums) == set(values):
        return info.provenance
    return revised({key: x for key, x in info.provenance.items() if quantity_of(key) in values}, imported)


def _file_name(source: str) -> str:
    return PureWindowsPath(source).name  # splits at either kind of slash
