"""Making an operating model from someone's own draws."""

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
from omp.importing.draw_columns import DrawColumns, read_columns
from omp.importing.draw_variables import DrawVariables
from omp.importing.mapping import DrawMapping, Entry, mapping_beside, read_mapping
from omp.importing.model_template import checksum
from omp.model.files.info import checked_info
from omp.model.files.layout import column_names, held_draws, labels
from omp.model.files.netcdf import FORMAT, read_model
from omp.model.filling import filled
from omp.model.operating import Draws, ModelInfo, OperatingModel, missing_quantities
from omp.model.provenance import Provenance, origin_of, quantity_of, revised
from omp.model.quantities import CURVES, QUANTITIES

_COUNTERS = ("", "draw", "chain", "iteration", "sample", "sim")


def import_model(path: str | Path, mapping: str | Path | None = None, fill_from: str | None = None) -> OperatingModel:
    """A model from a file of draws. The mapping file defaults to ``NAME.mapping.toml`` beside it.

    What the file lacks is refused with a list, unless ``fill_from`` names a bundled model to take it from.
    """
    content = read_bytes(path)
    if mapping is None and mapping_beside(path).is_file() and not _is_model(str(path), content):
        mapping = mapping_beside(path)
    return _imported(str(path), content, DrawMapping() if mapping is None else read_mapping(mapping), fill_from)


def import_upload(
    draws: tuple[str, bytes], mapping: tuple[str, bytes] | None = None, fill_from: str | None = None
) -> OperatingModel:
    """As ``import_model``, from each uploaded file's name and bytes. A name is never opened as a path."""
    require_size(len(draws[1]), draws[0])
    return _imported(*draws, DrawMapping() if mapping is None else read_mapping(*mapping), fill_from)


def _is_model(source: str, content: bytes) -> bool:
    if not is_netcdf(content):
        return False
    with open_netcdf(source, content) as dataset:
        return str(dataset.attrs.get("format")) == FORMAT


def _imported(source: str, content: bytes, mapping: DrawMapping, fill_from: str | None) -> OperatingModel:
    if _is_model(source, content):
        if mapping.source:
            raise InputError(f"{source}: is already an operating model, so it takes no mapping file.")
        return read_model(source, content)
    donor = None if fill_from is None else _bundled(fill_from)
    if is_netcdf(content):
        with open_netcdf(source, content, "posterior") as dataset:
            file = DrawVariables(dataset, source, mapping.kept)
            info, values = _read(file, source, mapping, donor)
    else:
        names = [name for entry in mapping.quantities.values() for name in entry.names]
        for name, quantity in QUANTITIES.items():
            names += column_names(name, quantity.dims, 2, [1])
        info, values = _read(read_columns(source, content, mapping, names), source, mapping, donor)
    if donor is not None:
        count = next(iter(values.values())).shape[-1]
        info, values = filled(info, values, donor.info, held_draws(donor, count))
    elif lacking := missing_quantities(info, set(values)):
        raise InputError(
            f"{source}: lacks {', '.join(lacking)}. Add them, name them in a mapping file, or fill them from "
            "a bundled model (--fill-from)."
        )
    return replace(OperatingModel.from_draws(replace(info, name=source), values), info=info)


def _bundled(name: str) -> OperatingModel:
    from omp.model.files.finding import load_model

    names = bundled_names("models")
    if name not in names:
        raise InputError(f"'{name}' is not a bundled model: {', '.join(names)}.{suggestion(name, names)}")
    return load_model(name)


def _read(
    file: DrawColumns | DrawVariables, source: str, mapping: DrawMapping, donor: OperatingModel | None
) -> tuple[ModelInfo, Draws]:
    info = _info(source, mapping, donor)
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
    absent = [name for name in QUANTITIES if name not in entries]
    warnings = list(info.warnings)
    for title in unused:
        if info.components == 1 and column_key(title).replace("_south", "_west") in used:
            raise InputError(f"{source}: has '{title}', but the model has one component. Set components = 2.")
        if near := misspelling(title, absent, cutoff=0.9):
            raise InputError(f"{source}: '{title}' is unknown. Did you mean '{near}'?")
    if unused and not mapping.quantities:
        warnings.append(f"Not imported from {_file_name(source)}: {', '.join(unused):.300}.")
    values = {
        name: _shaped(name, entries[name][0], flat, info.components)
        for name, flat in file.load(entries, info.components).items()
    }
    provenance = _provenance(info, entries, values, source, mapping)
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
    info: ModelInfo, entries: dict[str, tuple[Entry, Any]], values: Draws, source: str, mapping: DrawMapping
) -> Provenance:
    """What the mapping states, except of values that have changed since they were exported with it."""
    imported = {}
    for name, array in values.items():
        if name in mapping.checksums:
            stated = mapping.checksums[name] == checksum(array)
        else:
            stated = origin_of(info.provenance, name) is not None
        if not stated:
            file = source if entries[name][0].names else mapping.source
            imported[name] = {"status": "imported", "source": _file_name(file)}
    if not imported and set(mapping.checksums) == set(values):
        return info.provenance
    return revised({key: x for key, x in info.provenance.items() if quantity_of(key) in values}, imported)


def _file_name(source: str) -> str:
    return PureWindowsPath(source).name  # splits at either kind of slash
