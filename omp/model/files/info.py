"""Checking the description of an operating model that a file gives."""

from collections.abc import Mapping
from dataclasses import fields, replace
from typing import Any

from omp.base.errors import InputError, suggestion
from omp.model.known import known_years
from omp.model.operating import ModelInfo, missing_quantities

INFO_KEYS = tuple(field.name for field in fields(ModelInfo))

_KINDS: dict[str, type] = {"start_year": int, "components": int, "statistics_from": int, "reconstruction": bool}
_KINDS |= {"provenance": dict, "known": dict, "convergence": dict, "warnings": list}
_KIND_NAMES = {int: "a whole number", bool: "true or false", dict: "a table", list: "a list", str: "text"}


def checked_info(values: Mapping[str, Any], source: str) -> ModelInfo:
    """A ``ModelInfo`` from plain data; an error names ``source`` and the key."""
    given = {key: value for key, value in values.items() if value is not None}
    for key, value in given.items():
        if key not in INFO_KEYS:
            raise InputError(f"{source}: '{key}' is not a setting of a model.{suggestion(key, INFO_KEYS)}")
        kind = _KINDS.get(key, str)
        if type(value) is not kind:
            raise InputError(f"{source}: {key} must be {_KIND_NAMES[kind]}, not {value!r:.60}.")
    for key in ("name", "start_year"):
        if key not in given:
            raise InputError(f"{source}: doesn't give the model's {key}.")
    info = ModelInfo(**given)
    for key, year in (("start_year", info.start_year), ("statistics_from", info.statistics_from)):
        if year is not None and not 1900 <= year <= 2200:
            raise InputError(f"{source}: {key} must be a year between 1900 and 2200, not {year}.")
    if not all(isinstance(warning, str) for warning in info.warnings):
        raise InputError(f"{source}: each of the warnings must be text.")
    for name, origin in info.provenance.items():
        texts = isinstance(origin, dict) and all(isinstance(item, str) for item in origin.values())
        if not texts or not {"status", "source"} <= set(origin):
            raise InputError(f"{source}: the provenance of {name} needs a status and a source, as text.")
    known_years(replace(info, name=source))
    missing_quantities(replace(info, name=source), set())  # refuses an unknown structure
    return info
