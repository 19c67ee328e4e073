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
    if not any(name in row for name in ("sardine_total", "sardine_west", "sardine_south")):
        surveys |= {fact: known.surveyed(fact) for fact in ("sardine_survey", "west_survey")}
    if "anchovy" not in row:
        surveys["anchovy_survey"] = known.surveyed("anchovy_survey")
    facts: Facts = surveys | {name: row.get(name, getattr(known, name)) for name in _SEASON_FACTS}
    return {name: value for name, value in facts.items() if value is not None}


def _unsurveyed(facts: Facts, start: int) -> list[str]:
    warnings = []
    for species in ("sardine", "anchovy"):
        if f"{species}_survey" not in facts:
            warnings.append(f"November {start} has no whole {species} survey, so projections simulate the first one.")
    if "sardine_survey" in facts and "west_survey" not in facts:
        warnings.append(f"November {start}'s sardine survey is only a total, so projections simulate its west share.")
    return warnings
