"""What to condition on: a TOML file that names tables and settings, or the observations table."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from omp.base.errors import InputError, suggestion
from omp.base.limits import MAX_YEARS, require_within
from omp.files.bundled import bundled_path
from omp.files.tables.layout import read_grid
from omp.files.tables.reader import Table
from omp.files.text import read_toml
from omp.fitting.assessment import tables, yearly
from omp.fitting.assessment.observations import Data
from omp.fitting.assessment.settings import PEAK_YEARS, SENSITIVITIES, AssessmentSettings
from omp.model.quantities import COMPONENTS
from omp.observed.reading import SPELLINGS, read_observations
from omp.observed.table import ObservationTable

FORMAT = 1
PUBLIC = "public"
"""The name of the bundled example: the public surveys and catches of 1984–2015."""

FEWEST_YEARS = 8
"""Appendix B drops the first year and the last, and needs a few that remain."""

OBSERVATIONS = "observations"
"""The key under ``[data]`` of the observations table."""

_KINDS = (OBSERVATIONS, *tables.COLUMNS)
_PROJECTION_ONLY = {"movement", "previous_sardine_tac", "previous_anchovy_tac"}
_IN_BILLIONS = ("directed", "bycatch_age_0", "bycatch_age_1")
_KEYS = {"format": int, "name": str, "source": str, "simulated": bool, "data": dict, "settings": dict}
_WORDS = {int: "a whole number", str: "text", bool: "true or false", dict: "a table"}


def read_assessment(
    source: str | Path, sensitivities: Sequence[str] = (), changes: Mapping[str, str] | None = None
) -> tuple[Data, AssessmentSettings]:
    """The data, and the file's settings after the named ``sensitivities`` and then the typed ``changes``."""
    path = bundled_path("data", "condition-public.toml") if source == PUBLIC else Path(source)
    document = _document(path)
    settings, setting_notes = _settings(path, document, sensitivities, changes or {})

    files = {kind: path.parent / file for kind, file in document["data"].items()}
    observations_file = files.pop(OBSERVATIONS, None)
    read = {}
    for kind, file in files.items():
        read[kind] = tables.read(kind, file, sharing=[other for other in files if files[other] == file])
    observations, table_notes = ObservationTable(source=path.name), []
    if observations_file:
        observations = read_observations(observations_file)
        table_notes = _add_observations(read, observations, observations_file, settings.components)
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
    notes = list(dict.fromkeys([*table_notes, *assembly.notes]))
    present = _present(observations, assembly, {kind: read[kind] for kind in files})
    data = Data(name, years, assembly.observed, assembly.tac, credit, document.get("simulated", False), notes, present)
    _refuse_idle(data, settings)
    data.notes.extend(setting_notes)
    for key, reason in _idle_settings(data, settings).items():
        data.notes.append(f"The setting {key} changes nothing, since {reason}.")
    return data, settings


def read_variant(
    source: str | Path, sensitivities: Sequence[str], changes: Mapping[str, str], test: str
) -> tuple[Data, AssessmentSettings]:
    """``read_assessment`` with one more change, which must have an effect: a sensitivity test's name, or KEY=VALUE."""
    key, is_assignment, value = (part.strip() for part in test.partition("="))
    if not is_assignment and test not in SENSITIVITIES:
        raise InputError(f"--tabulate: '{test}' is not KEY=VALUE, or one of the tests {', '.join(SENSITIVITIES)}.")
    further = {key: value} if is_assignment else {name: str(given) for name, given in SENSITIVITIES[test].items()}
    data, settings = read_assessment(source, sensitivities, {**changes, **further})
    if settings.flat() == read_assessment(source, sensitivities, changes)[1].flat():
        raise InputError(f"--tabulate: {test} changes nothing, since those are the settings already.")
    if set(further) & _PROJECTION_ONLY:
        raise InputError(f"--tabulate: {test} acts only on projections, so changes nothing in the table.")
    for name, reason in _idle_settings(data, settings).items():
        if name in further:
            raise InputError(f"--tabulate: {test} changes nothing, since {reason}.")
    return data, settings


def _add_observations(read: dict[str, Table], observations: ObservationTable, file: Path, components: int) -> list[str]:
    """Add to ``read`` each kind of table that it lacks and the observations table holds, and give notes on that."""
    notes = [warning.replace(observations.source, file.name) for warning in observations.warnings]
    columns = {
        "survey": ("sardine_total", "sardine_west", "sardine_south"),
        "recruit_survey": ("sardine_recruits", "south_recruits"),
        "catch": ("sardine_catch",),
        "tac": ("sardine_tac",),
    }
    own_tables = {*read, "catch"} if "landings" in read else set(read)
    for kind, names in columns.items():
        if kind in own_tables and (replaced := [name for name in names if name in observations.columns]):
            notes.append(f"{file.name}: {', '.join(replaced)} is not fitted, since [data] names a table for it.")
    if "catch" not in own_tables and _has_catches_in_billions(file):
        read["catch"] = replace(tables.read("catch", file, sharing=["survey"]), notes=[])
        own_tables.add("catch")
        notes = [note for note in notes if "used only by the assessment" not in note]
    read |= yearly.split(observations, components, [kind for kind in columns if kind not in own_tables])
    if "survey" not in read:
        raise InputError(
            f"{file}: has no November survey of sardine: sardine_total, or sardine_west and sardine_south."
        )
    if "catch" not in read and "landings" not in read:
        raise InputError(f"{file}: has no sardine_catch.")
    return notes


def _has_catches_in_billions(file: Path) -> bool:
    grid = read_grid(file, None, ["year", *_IN_BILLIONS])
    return any(grid.find(name) is not None for name in _IN_BILLIONS)


def _present(observations: ObservationTable, assembly: tables.Assembly, own: Mapping[str, Table]) -> ObservationTable:
    """The observations table, with the surveys, TACs and anchovy of the assessment's ``own`` tables written over it."""
    rows = observations.given()
    if "survey" in own:
        names = [f"sardine_{coast}" for coast in COMPONENTS] if assembly.settings.components == 2 else ["sardine_total"]
        for year, estimates in zip(assembly.years.tolist(), assembly.observed.biomass.tolist(), strict=True):
            row = rows.setdefault(year, {})
            for part in ("total", *COMPONENTS):
                row.pop(f"sardine_{part}", None)
            row |= {name: estimate for name, estimate in zip(names, estimates, strict=True) if estimate}
    for table in own.values():
        for title in (title for title in ("sardine_tac", *tables.ANCHOVY) if title in table):
            given = ~np.isnan(table[title])
            for year in np.unique(table["year"][given]):
                values = table[title][given & (table["year"] == year)]
                value = values.sum() if title == "anchovy_catch" else values[0]
                rows.setdefault(int(year), {})[SPELLINGS.get(title, title)] = float(value)
    return ObservationTable.of(rows, Path(observations.source).name)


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
        return {"data": {OBSERVATIONS: path.name}}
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
        if kind not in _KINDS:
            raise InputError(f"{path}, [data]: '{kind}' is not a kind of data.{suggestion(kind, _KINDS)}")
        if not isinstance(file, str):
            raise InputError(f"{path}, [data]: {kind} must be a file's name, in quotes.")
    catch_tables = {"catch", "landings"}.intersection(files)
    if len(catch_tables) == 2 or not (OBSERVATIONS in files or ("survey" in files and catch_tables)):
        raise InputError(f"{path}, [data]: needs {OBSERVATIONS}, or survey and either catch or landings.")
    return document


def _refuse_idle(data: Data, settings: AssessmentSettings) -> None:
    """A sensitivity test that can't change the fit would pass for one that the fit is insensitive to."""
    observed, baseline = data.observed, AssessmentSettings()
    two_component_keys = ("movement", "movement_month", "south_spawner_share", "south_recruitment_prior_sd")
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


def _idle_settings(data: Data, settings: AssessmentSettings) -> dict[str, str]:
    """Settings that other settings, or the years of the data, leave with nothing to act on, and why."""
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
    return {
        key: reason
        for key, (is_idle, reason) in reasons.items()
        if is_idle and getattr(settings, key) != getattr(baseline, key)
    }
