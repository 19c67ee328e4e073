"""The mapping file: what a file of draws calls each quantity, and in what unit. docs/models.md defines it."""

import re
from collections.abc import Collection
from dataclasses import dataclass, field
from itertools import product
from math import prod
from pathlib import Path
from typing import Any

import numpy as np
from scipy.special import expit

from omp.base.arrays import Array
from omp.base.errors import InputError, suggestion
from omp.base.limits import MAX_TEXT_BYTES, require_within
from omp.base.plain import plain
from omp.files.text import decode, parse_toml, read_bytes, require_size
from omp.importing.units import convert
from omp.model.files.info import INFO_KEYS
from omp.model.quantities import QUANTITIES

FORMAT = 1
MAX_NAMES = 100_000

_TRANSFORMS = {"exp": np.exp, "inverse-logit": expit, "sqrt": np.sqrt, "square": np.square}
_FILE_KEYS = {
    "format": int,
    "columns": list,
    "sheet": str,
    "decimal": str,
    "burn_in": int,
    "thin": int,
    "quantities": dict,
    "series": dict,
    "checksums": dict,
}
_ENTRY_KEYS = {"from": object, "unit": str, "scale": float, "transform": str, "select": dict, "first_year": int}
_KIND_NAMES = {int: "a whole number", float: "a number", list: "a list", str: "text", dict: "a table"}


@dataclass(frozen=True)
class Entry:
    """Where a quantity or series is: names in the file and constants, the last dimension fastest."""

    where: str
    items: tuple[str | float, ...]
    unit: str | None = None
    scale: float | None = None
    transform: str | None = None
    select: dict[str, Any] = field(default_factory=dict)
    first_year: int | None = None

    @property
    def names(self) -> list[str]:
        """The items that the file must hold."""
        return [item for item in self.items if isinstance(item, str)]

    def converted(self, values: Array, unit: str) -> Array:
        """The file's values in the model's ``unit``: transformed, then scaled, then converted."""
        with np.errstate(all="ignore"):  # what isn't finite is refused later, with its place
            values = _TRANSFORMS[self.transform](values) if self.transform else values
            values = values if self.scale is None else values * self.scale
            return values if self.unit is None else convert(values, self.unit, unit, self.where)


@dataclass(frozen=True)
class DrawMapping:
    """A mapping file. ``info`` holds its settings for ``ModelInfo``, and ``keys`` are all that it gives."""

    source: str = ""
    info: dict[str, Any] = field(default_factory=dict)
    quantities: dict[str, Entry] = field(default_factory=dict)
    series: dict[str, Entry] = field(default_factory=dict)
    columns: list[str] | None = None
    sheet: str | None = None
    decimal: str | None = None
    kept: slice = field(default_factory=lambda: slice(None))
    checksums: dict[str, str] = field(default_factory=dict)
    keys: tuple[str, ...] = ()


def mapping_beside(draws: str | Path) -> Path:
    """The mapping file that goes with a file of draws unless another is named."""
    return Path(draws).parent / f"{Path(draws).stem}.mapping.toml"


def read_mapping(path: str | Path, content: bytes | None = None) -> DrawMapping:
    """A mapping file. With ``content``, its bytes, ``path`` only names it in messages."""
    source = str(path)
    data = read_bytes(path, MAX_TEXT_BYTES) if content is None else content
    require_size(len(data), source, MAX_TEXT_BYTES)
    document = parse_toml(decode(data, source), source)
    _check_keys(document, _FILE_KEYS | dict.fromkeys(INFO_KEYS, object), source)
    if "format" not in document:
        raise InputError(f"{source}: a mapping file must start with format = {FORMAT}.")
    if document["format"] != FORMAT:
        raise InputError(f"{source}: has format = {document['format']}, but this release reads {FORMAT}.")
    burn_in, thin = document.get("burn_in", 0), document.get("thin", 1)
    if burn_in < 0 or thin < 1:
        raise InputError(f"{source}: burn_in must be 0 or more, and thin 1 or more.")
    if document.get("decimal", ".") not in (".", ","):
        raise InputError(f'{source}: decimal must be "." or ",".')
    require_known(document.get("quantities", {}), QUANTITIES, f"{source}, [quantities]")
    quantities = {name: _entry(value, f"{source}, {name}") for name, value in document.get("quantities", {}).items()}
    series = {name: _entry(value, f"{source}, {name}") for name, value in document.get("series", {}).items()}
    columns = _items(document["columns"], f"{source}, columns") if "columns" in document else None
    if columns and not all(isinstance(column, str) for column in columns):
        raise InputError(f"{source}: columns must be a list of names.")
    return DrawMapping(
        source,
        {key: plain(document[key]) for key in INFO_KEYS if key in document},
        quantities,
        series,
        None if columns is None else list(map(str, columns)),
        document.get("sheet"),
        document.get("decimal"),
        slice(burn_in, None, thin),
        document.get("checksums", {}),
        tuple(document),
    )


def require_known(keys: Collection[str], known: Collection[str], where: str) -> None:
    """Refuse the first key that isn't known, and suggest the nearest."""
    for key in keys:
        if key not in known:
            raise InputError(f"{where}: '{key}' is unknown.{suggestion(key, known)}")


def _check_keys(table: dict[str, Any], kinds: dict[str, Any], where: str) -> None:
    require_known(table, kinds, where)
    for key, value in table.items():
        if kinds[key] not in (object, type(value)) and (kinds[key], type(value)) != (float, int):
            raise InputError(f"{where}: {key} must be {_KIND_NAMES[kinds[key]]}, not {value!r:.60}.")


def _entry(value: Any, where: str) -> Entry:
    settings = dict(value) if isinstance(value, dict) else {"from": value}
    _check_keys(settings, _ENTRY_KEYS, where)
    if "from" not in settings:
        raise InputError(f'{where}: needs from = "NAME", the column or variable to read.')
    if settings.get("transform", "exp") not in _TRANSFORMS:
        raise InputError(f"{where}: transform must be one of {', '.join(_TRANSFORMS)}.")
    return Entry(where, tuple(_items(settings.pop("from"), where)), **settings)


def _items(value: Any, where: str) -> list[str | float]:
    if isinstance(value, str):
        return list(_expanded(value, where))
    if type(value) in (int, float) and abs(value) < 1e300:
        return [float(value)]
    if not isinstance(value, list) or not value:
        raise InputError(f"{where}: needs a name, a number or a list of them, not {value!r:.60}.")
    items: list[str | float] = []
    lengths = set()
    for part in value:
        inner = _items(part, where)
        lengths |= {len(inner)} if isinstance(part, list) else set()
        items += inner
        require_within(len(items), MAX_NAMES, f"names in {where}")
    if len(lengths) > 1:
        raise InputError(f"{where}: its inner lists have different lengths.")
    return items


def _expanded(pattern: str, where: str) -> list[str]:
    """``N_{w,s}_{0..1}`` as N_w_0, N_w_1, N_s_0, N_s_1."""
    choices: list[Any] = []
    for index, part in enumerate(re.split(r"\{([^{}]*)\}", pattern)):
        if index % 2 == 0:
            choices.append([part])
        elif span := re.fullmatch(r"\s*(\d{1,9})\s*\.\.\s*(\d{1,9})\s*", part):
            if int(span[2]) < int(span[1]):
                raise InputError(f"{where}: the range {{{part}}} must rise.")
            choices.append(range(int(span[1]), int(span[2]) + 1))
        else:
            choices.append([word.strip() for word in part.split(",")])
    require_within(prod(map(len, choices)), MAX_NAMES, f"names in {where}")
    return ["".join(map(str, parts)) for parts in product(*choices)]
