"""Checking the description of an operating model that a file gives."""

from collections.abc import Iterator, Mapping
from dataclasses import fields, replace
from typing import Any

import numpy as np

from omp.base.errors import InputError, suggestion
from omp.model.files.finding import read_recipe
from omp.model.known import is_history, known_years, why_unused
from omp.model.operating import Draws, ModelInfo, missing_quantities
from omp.model.quantities import SOUTH
from omp.model.settings import ModelSettings

INFO_KEYS = tuple(field.name for field in fields(ModelInfo))

_KINDS: dict[str, type] = {"start_year": int, "components": int, "statistics_from": int, "reconstruction": bool}
_KINDS |= {"provenance": dict, "known": dict, "convergence": dict, "warnings": list}
_KIND_NAMES = {int: "a whole number", bool: "true or false", dict: "a table", list: "a list", str: "text"}

_UNUSED, _TOO_LARGE = "Not used by projections: ", "Implausible in a known year: "
_BY_COMPONENT = ("recruits", "recruit_cv", "catch_before_survey")  # november is by area, even for a single stock
_LARGEST = {"recruits": (5000, "billions"), "catch_before_survey": (500, "billions"), "recruit_cv": (3, "fractions")}
_LARGEST |= dict.fromkeys(("november", "sardine_survey", "west_survey", "anchovy_survey"), (20_000, "thousand t"))
_LARGEST |= dict.fromkeys(("small_bycatch", "anchovy_bycatch"), (50, "thousand t"))
_LARGEST_CATCH = (2000, "thousand t")


def checked_info(values: Mapping[str, Any], source: str) -> ModelInfo:
    """A ``ModelInfo`` from plain data; an error names ``source`` and the key.

    Its warnings come to include what it gives that a projection can't use.
    """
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
    others = [warning for warning in info.warnings if not warning.startswith((_UNUSED, _TOO_LARGE))]
    return replace(info, warnings=[*others, *(f"{_UNUSED}{text}." for text in _unused(info)), *_too_large(info)])


def facts_overridden(info: ModelInfo, values: Draws) -> list[str]:
    """A known recruit survey revises the starting November's recruits only if those are left to be drawn."""
    year = info.start_year + 1
    given = [name for name in ("recruit_cv", "catch_before_survey") if name in info.known.get(str(year), {})]
    stocks = {"sardine": values["numbers"][:, 0], "anchovy": values["anchovy_numbers"][0]}
    return [
        f"The {' and '.join(given)} of {year} can't revise {stock} recruitment where the starting numbers give age 0."
        for stock, recruits in stocks.items()
        if given and recruits.any()
    ]


def _unused(info: ModelInfo) -> Iterator[str]:
    start = info.start_year
    usual_end = start + ModelSettings.param.years.default
    if info.statistics_from is not None and info.statistics_from < start:
        yield f"statistics_from = {info.statistics_from}, since the model starts in {start}"
    if info.statistics_from is not None and info.statistics_from > usual_end:
        yield f"statistics_from = {info.statistics_from}, unless model.years is {info.statistics_from - start} or more"
    by_year = {int(label): facts for label, facts in info.known.items()}
    for label, facts in info.known.items():
        year = int(label)
        if year <= start:
            if past := [name for name in facts if not is_history(name, year, by_year, info)]:
                yield f"the {', '.join(past)} of {year}, since the model starts in November {start}"
            continue
        if year > usual_end and facts:
            yield f"the {', '.join(facts)} of {year}, unless model.years is {year - start} or more"
        for name, value in facts.items():
            if reason := why_unused(name, facts):
                yield f"the {name} of {year}, since {reason}"
            elif (
                info.components == 1 and name in _BY_COMPONENT and value[SOUTH] and not _is_bundled(label, name, value)
            ):
                yield f"the south value in the {name} of {year}, since a single stock takes only the first"


def _is_bundled(year: str, name: str, value: Any) -> bool:
    """The bundled single stock shares the known years of the two-component models, which nobody needs to be told."""
    return bool(read_recipe("single-stock")["known"].get(year, {}).get(name) == list(value))


def _too_large(info: ModelInfo) -> Iterator[str]:
    for year, facts in info.known.items():
        for name, value in facts.items():
            limit, unit = _LARGEST.get(name, _LARGEST_CATCH)
            if (largest := np.max(value)) > limit:
                yield f"{_TOO_LARGE}the {name} of {year} comes to {largest:,g}. It should be in {unit}."
