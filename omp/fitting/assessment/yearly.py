"""The observations table, which has one row a year, as the kinds of table that the assessment takes."""

from collections.abc import Collection
from dataclasses import dataclass
from math import hypot, nan

import numpy as np

from omp.base.errors import InputError
from omp.base.year_lists import year_spans
from omp.files.tables.reader import Table
from omp.model.quantities import COMPONENTS
from omp.observed.table import ObservationTable

Row = dict[str, float]
Rows = list[tuple[int, str, Row]]
"""Each row's year, component and cells."""

_RECRUITS = {"west": "sardine_recruits", "south": "south_recruits"}


@dataclass(frozen=True)
class YearlyTable(Table):
    """Made from the observations table, whose cells are found by year and not by row."""

    def place(self, name: str, index: int) -> str:
        return f"{self.source}, {self.rows[index]}, {name}"


def split(table: ObservationTable, components: int, kinds: Collection[str]) -> dict[str, Table]:
    """Those of ``kinds`` (survey, recruit_survey, catch, tac) that the table has values for."""
    makers = {"survey": _surveys, "recruit_survey": _recruit_surveys, "catch": _catches, "tac": _tacs}
    found: dict[str, Table] = {}
    for kind in kinds:
        notes: list[str] = []
        rows = makers[kind](table, components, notes)
        if rows:
            found[kind] = _table(table.source, rows, notes, by_component=components == 2 and kind != "tac")
    return found


def _table(source: str, rows: Rows, notes: list[str], by_component: bool) -> Table:
    years, components, cells = zip(*rows, strict=True)
    numbers = {"year": np.array(years, dtype=float)}
    numbers |= {name: np.array([row[name] for row in cells]) for name in cells[0]}
    text = {"component": list(components)} if by_component else {}
    return YearlyTable(source, numbers, text, list(years), [f"{source}: {note}" for note in notes])


def _surveys(table: ObservationTable, components: int, notes: list[str]) -> Rows:
    rows: Rows = []
    totals = table.series("sardine_total")
    by_coast = {coast: table.series(f"sardine_{coast}") for coast in COMPONENTS}
    coast_years = {*by_coast["west"], *by_coast["south"]}
    if components == 1:
        for year, total in totals.items():
            rows.append((year, "", {"sardine_survey": total, "cv": _total_cv(table.row(year))}))
        if partial := coast_years - set(totals):
            notes.append(f"the surveys of {year_spans(partial)} are of one coast only, and are not used.")
        return rows
    if not coast_years:
        raise InputError(f"{table.source}: two components need the columns sardine_west and sardine_south.")
    for coast, series in by_coast.items():
        for year, biomass in series.items():
            cv = table.row(year).get(f"sardine_{coast}_cv", nan)
            rows.append((year, coast, {"sardine_survey": biomass, "cv": cv}))
    if undivided := set(totals) - coast_years:
        notes.append(f"the surveys of {year_spans(undivided)} give only a total, which two components can't use.")
    return rows


def _total_cv(row: Row) -> float:
    """The total's own CV, or that of the sum of two independent estimates."""
    if "sardine_total_cv" in row or not row["sardine_total"]:
        return row.get("sardine_total_cv", nan)
    errors = [row.get(f"sardine_{coast}", nan) * row.get(f"sardine_{coast}_cv", nan) for coast in COMPONENTS]
    return hypot(*errors) / row["sardine_total"]


def _recruit_surveys(table: ObservationTable, components: int, notes: list[str]) -> Rows:
    rows: Rows = []
    for coast in COMPONENTS[:components]:
        name = _RECRUITS[coast]
        for year, recruits in table.series(name).items():
            row = table.row(year)
            cells = {
                "sardine_recruits": recruits,
                "cv": row.get(f"{name}_cv", nan),
                "timing": row.get("survey_time", nan),
                "catch_before": row.get("juvenile_sardine_catch", nan) if coast == "west" else 0.0,
            }
            rows.append((year, coast, cells))
    if components == 1 and "south_recruits" in table.columns:
        notes.append("south_recruits is not used, since a single stock's recruit survey is sardine_recruits.")
    return rows


def _catches(table: ObservationTable, components: int, notes: list[str]) -> Rows:
    """Small bycatch is all taken in the west, as in the framework paper."""
    catches = table.series("sardine_catch")
    if "small_bycatch" in table.columns:
        notes.append("small_bycatch has no numbers by age, so is fished with the selectivity of the directed catch.")
    if components == 1:
        return [(year, "", {"sardine_catch": catch}) for year, catch in catches.items()]
    rows: Rows = []
    surveyed = [*table.series("sardine_west"), *table.series("sardine_south")]
    unshared = []
    for year, catch in catches.items():
        row = table.row(year)
        directed = catch - row.get("small_bycatch", 0)
        if directed and "west_share" not in row and surveyed and min(surveyed) <= year <= max(surveyed):
            unshared.append(year)
        south = directed * (1 - row.get("west_share", 1))
        rows += [(year, "west", {"sardine_catch": catch - south}), (year, "south", {"sardine_catch": south})]
    if unshared:
        raise InputError(f"{table.source}: two components need the west_share of the catch of {year_spans(unshared)}.")
    return rows


def _tacs(table: ObservationTable, components: int, notes: list[str]) -> Rows:
    return [(year, "", {"sardine_tac": tac}) for year, tac in table.series("sardine_tac").items()]
