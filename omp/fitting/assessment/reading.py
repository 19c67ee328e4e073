"""What to condition on: a TOML file that names tables and settings, or one table of surveys and catches."""

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

import numpy as np

from omp.base.errors import InputError, suggestion
from omp.base.limits import MAX_YEARS, require_within
from omp.files.bundled import bundled_path
from omp.files.text import read_toml
from omp.fitting.assessment import tables
from omp.fitting.assessment.observations import Data
from omp.fitting.assessment.settings import PEAK_YEARS, SENSITIVITIES, AssessmentSettings

FORMAT = 1
PUBLIC = "public"
"""The name of the bundled example: the public surveys and catches of 1984–2015."""

FEWEST_YEARS = 8
"""Appendix B drops the first year and the last, and needs a few that remain."""

_KEYS = {"format": int, "name": str, "source": str, "simulated": bool, "data": dict, "settings": dict}
_WORDS = {int: "a whole number", str: "text", bool: "true or false", dict: "a table"}


def read_assessment(
    source: str | Path, sensitivities: Sequence[str] = (), changes: Mapping[str, str] | None = None
) -> tuple[Data, AssessmentSettings]:
    """The data, and the file's settings after the named ``sensitivities`` and then the typed ``changes``."""
    path = bundled_path("data", "condition-public.toml") if source == PUBLIC else Path(source)
    document = _document(path)
    settings, setting_notes = _settings(path, document, sensitivities, changes or {})

    files = document["data"]
    read = {}
    for kind, file in files.items():
        sharing = [other for other in files if files[other] == file]
        read[kind] = tables.read(kind, path.parent / file, sharing, bundled=source == PUBLIC)
    survey = read["survey"]
    surveyed = survey.years(repeats=True)[~np.isnan(survey["sardine_survey"])]
    if len(set(surveyed)) < FEWEST_YEARS:
        raise InputError(f"{survey.source}: has surveys in {len(set(surveyed))} years, but needs {FEWEST_YEARS}.")
    years = np.arange(surveyed.min(), surveyed.max() + 1)
    require_within(len(years), MAX_YEARS, f"years in {survey.source}")
    assembly = tables.Assembly(years, settings)
    for kind in tables.COLUMNS:  # in this order, catch_lengths replaces the lengths of the landings
        if kind in read:
            assembly.add(kind, read[kind])
    if (assembly.observed.biomass > 0).sum(axis=0).min() < FEWEST_YEARS:
        raise InputError(f"{survey.source}: needs {FEWEST_YEARS} years with surveys of both west and south.")
    name, credit = document.get("name") or path.stem, document.get("source", path.name)
    notes = list(dict.fromkeys(assembly.notes))
    data = Data(name, years, assembly.observed, assembly.tac, credit, document.get("simulated", False), notes)
    _refuse_idle(data, settings)
    data.notes.extend([*setting_notes, *_idle_notes(data, settings)])
    return data, settings


def _settings(
    path: Path, document: dict[str, Any], sensitivities: Sequence[str], changes: Mapping[str, str]
) -> tuple[AssessmentSettings, list[str]]:
    """The settings, and a note for each sensitivity test that changes nothing or is overruled."""
    settings, notes = AssessmentSettings(), []
    settings.apply(document.get("settings", {}), f"{path}, [settings]")
    for name in dict.fromkeys(sensitivities):
        if name not in SENSITIVITIES:
            raise InputError(f"'{name}' is not one of the sensitivity tests: {', '.join(SENSITIVITIES)}.")
        before = settings.flat()
        settings.apply(SENSITIVITIES[name], name)
        if settings.flat() == before:
            notes.append(f"The sensitivity test {name} changes nothing, since those are the settings already.")
    settings.apply(changes, "--set", typed=True)
    for name in dict.fromkeys(sensitivities):
        for key, value in SENSITIVITIES[name].items():
            if getattr(settings, key) != value:
                notes.append(f"The sensitivity test {name} is overruled: {key} is {getattr(settings, key)}.")
    return settings, notes


def _document(path: Path) -> dict[str, Any]:
    if path.suffix.lower() != ".toml":
        return {"data": {"survey": path.name, "catch": path.name}}
    document = read_toml(path)
    if document.get("format") != FORMAT:
        raise InputError(f"{path}: needs format = {FORMAT}. A higher number needs a newer OMP Explorer.")
    for key, value in document.items():
        if key not in _KEYS:
            raise InputError(f"{path}: '{key}' is unknown.{suggestion(key, _KEYS)}")
        if not isinstance(value, _KEYS[key]):
            raise InputError(f"{path}: {key} must be {_WORDS[_KEYS[key]]}.")
    files = document.get("data", {})
    for kind, file in files.items():
        if kind not in tables.COLUMNS:
            raise InputError(f"{path}, [data]: '{kind}' is not a kind of data.{suggestion(kind, tables.COLUMNS)}")
        if not isinstance(file, str):
            raise InputError(f"{path}, [data]: {kind} must be a file's name, in quotes.")
    if "survey" not in files or ("catch" in files) == ("landings" in files):
        raise InputError(f"{path}, [data]: needs survey, and either catch or landings.")
    return document


def _refuse_idle(data: Data, settings: AssessmentSettings) -> None:
    """A sensitivity test that can't change the fit would pass for one that the fit is insensitive to."""
    observed, baseline = data.observed, AssessmentSettings()
    two_component_keys = ("movement_month", "south_spawner_share", "south_recruitment_prior_sd")
    needs = {
        "two components": (settings.components == 2, two_component_keys),
        "parasite data": (observed.sampled.any(), ("infection_month", "overlap_parasites")),
        "a recruit survey": (observed.recruits.any(), ("recruit_extra_variance",)),
        "survey lengths": (observed.survey_lengths.any(), ("yearly_survey_length_sd", "survey_spread_limit")),
        "commercial lengths": (observed.catch_lengths.any(), ("yearly_catch_length_sd",)),
        "length data": (observed.survey_lengths.any() or observed.catch_lengths.any(), ("length_weight",)),
    }
    for need, (met, keys) in needs.items():
        for key in keys:
            if not met and getattr(settings, key) != getattr(baseline, key):
                raise InputError(f"{data.name}: the setting {key} changes nothing without {need}.")


def _idle_notes(data: Data, settings: AssessmentSettings) -> list[str]:
    """Settings that other settings, or the years of the data, leave with nothing to act on."""
    seen = data.observed.recruits > 0
    lognormal = {"auto": ~seen, "uniform": np.zeros_like(seen), "lognormal": np.ones_like(seen)}
    chosen, baseline = lognormal[settings.recruitment_prior], AssessmentSettings()
    reasons = {
        "recruitment_prior": ((chosen == lognormal["auto"]).all(), "auto gives the same priors with these data"),
        "recruitment_prior_sd": (not chosen[:, 0].any(), "no west recruitment has a lognormal prior"),
        "south_recruitment_prior_sd": (not chosen[:, 1:].any(), "no south recruitment has a lognormal prior"),
        "recruitment_prior_correlation": (not chosen.any(), "no recruitment has a lognormal prior"),
        "fit_peak_years": (not np.isin(data.years[1:-1], PEAK_YEARS).any(), "the curves' years miss 2000–2002"),
    }
    return [
        f"The setting {key} changes nothing, since {reason}."
        for key, (is_idle, reason) in reasons.items()
        if is_idle and getattr(settings, key) != getattr(baseline, key)
    ]
