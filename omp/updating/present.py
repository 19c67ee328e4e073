"""Giving a model the real surveys, TACs and west shares that a rule holds in its first January."""

from collections.abc import Mapping
from dataclasses import replace
from pathlib import PurePath
from typing import Any

import numpy as np

from omp.model.files.layout import held_draws
from omp.model.known import UNKNOWN, Known, is_history, known_years
from omp.model.operating import OperatingModel
from omp.model.provenance import revised
from omp.observed.columns import NOVEMBER_SURVEYS
from omp.observed.table import ObservationTable

Facts = dict[str, Any]
_SURVEY_FACTS = {"sardine_total": "sardine_survey", "sardine_west": "west_survey", "anchovy": "anchovy_survey"}
_SEASON_FACTS = ("sardine_tac", "anchovy_tac", "west_share", "west_tac")


def with_present(model: OperatingModel, table: ObservationTable) -> OperatingModel:
    """The model with the table's figures, up to its starting November, as its history. Its stocks don't change.

    The model's own known years fill the table's blanks. Its warnings come to say what the first January lacks.
    """
    info, start = model.info, model.info.start_year
    known, source = known_years(info), PurePath(table.source).name
    past = {year: _facts(table.row(year), known.get(year, UNKNOWN)) for year in {*table.years, *known, start}}
    past = {year: facts for year, facts in past.items() if year <= start}
    _carry_over_missed_surveys(past, table)
    values, origins, warnings = held_draws(model), {}, _unsurveyed(past[start], start)

    for species in ("sardine", "anchovy"):
        name, row = f"{species}_tac", table.row(start)
        if name in past[start]:
            origin = {"status": "imported", "source": f"The TAC of {start}, from {source}"}
            if name not in row:
                origin = {"status": "assumed", "source": f"The model's known year {start}"}
        elif f"{species}_catch" in row:
            bycatch = row.get("small_bycatch", 0) if species == "sardine" else 0
            past[start][name] = row[f"{species}_catch"] - bycatch
            origin = {"status": "assumed", "source": f"The catch of {start}, from {source}"}
        else:
            warnings.append(f"The table has no {name} or catch for {start}, so the model's own last TAC stands.")
            continue
        if name not in row:
            warnings.append(f"The table has no {name} for {start}, so a catch of {past[start][name]:g} stands for it.")
        values[f"previous_{name}"], origins[f"previous_{name}"] = np.array([past[start][name]]), origin

    history = {
        str(year): told
        for year, facts in sorted(past.items())
        if (told := {name: value for name, value in facts.items() if is_history(name, year, past, info)})
    }
    later = {year: facts for year, facts in info.known.items() if int(year) > start}
    provenance = revised(info.provenance, origins)
    info = replace(info, known=history | later, provenance=provenance, warnings=[*info.warnings, *warnings])
    return OperatingModel.from_draws(info, values)


def _facts(row: Mapping[str, float], known: Known) -> Facts:
    """One year as a model's known facts."""
    surveys = {fact: row.get(column) for column, fact in _SURVEY_FACTS.items()}
    held = known
    if known.november_missed and any(name in row for name in NOVEMBER_SURVEYS):
        held = UNKNOWN  # it was held after all
    surveys["november_missed"] = held.november_missed or None
    if not any(name in row for name in ("sardine_total", "sardine_west", "sardine_south")):
        surveys |= {fact: held.surveyed(fact) for fact in ("sardine_survey", "west_survey")}
    if "anchovy" not in row:
        surveys["anchovy_survey"] = held.surveyed("anchovy_survey")
    facts: Facts = surveys | {name: row.get(name, getattr(known, name)) for name in _SEASON_FACTS}
    return {name: value for name, value in facts.items() if value is not None}


def _carry_over_missed_surveys(past: dict[int, Facts], table: ObservationTable) -> None:
    """Mark each November within the table's years that has no survey at all, and give it the figures of the last."""
    latest: Facts = {}
    for year in range(min(past), max(past) + 1):
        facts = past.get(year, {})
        surveys = {name: facts[name] for name in _SURVEY_FACTS.values() if name in facts}
        is_blank = not surveys and "sardine_south" not in table.row(year)
        is_covered = min(table.years, default=year + 1) <= year <= max(table.years, default=year - 1)
        if "sardine_survey" in latest and ((is_blank and is_covered) or "november_missed" in facts):
            past[year] = facts | latest | {"november_missed": 1}
        else:
            latest = surveys


def _unsurveyed(facts: Facts, start: int) -> list[str]:
    warnings = []
    if "november_missed" in facts:
        warnings.append(
            f"November {start} has no survey, so the first TACs follow the rule's fallback for a missed one."
        )
    for species in ("sardine", "anchovy"):
        if f"{species}_survey" not in facts:
            warnings.append(f"November {start} has no whole {species} survey, so projections simulate the first one.")
    if "sardine_survey" in facts and "west_survey" not in facts:
        warnings.append(f"November {start}'s sardine survey is only a total, so projections simulate its west share.")
    return warnings
