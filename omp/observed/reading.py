"""Reading the observations table from a file, an upload, pasted text or a DataFrame, in any of its spellings."""

import math
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np

from omp.base.errors import InputError
from omp.files.tables.layout import read_grid
from omp.files.tables.reader import Table, table_from
from omp.observed.columns import COLUMNS, fault
from omp.observed.table import UNNAMED, ObservationTable

if TYPE_CHECKING:
    import pandas as pd

SPELLINGS = {
    "sardine_survey": "sardine_total",
    "sardine_survey_cv": "sardine_total_cv",
    "anchovy_survey": "anchovy",
    "anchovy_survey_cv": "anchovy_cv",
    "timing": "survey_time",
}
"""The assessment's names for columns. Its bare ``cv`` is of the November sardine survey, or else of the recruits."""

_IN_BILLIONS = ("directed", "bycatch_age_0", "bycatch_age_1")  # the assessment's catches, which have no tonnage
_SUMMED = ("sardine_catch", "small_bycatch", "anchovy_catch", "juvenile_sardine_catch", "catch_before")
_BY_COMPONENT = {
    "west": {"sardine_total": "sardine_west", "sardine_total_cv": "sardine_west_cv"},
    "south": {
        "sardine_total": "sardine_south",
        "sardine_total_cv": "sardine_south_cv",
        "sardine_recruits": "south_recruits",
        "sardine_recruits_cv": "south_recruits_cv",
    },
}


def read_observations(source: str | Path, content: bytes | str | None = None) -> ObservationTable:
    """The table at the path ``source``, or in ``content`` (an upload's bytes or pasted text) under that name."""
    rows, place, notes = read_rows(source, content)
    return ObservationTable.of(rows, place, notes=notes)


def as_observations(data: "ObservationTable | pd.DataFrame | str | Path") -> ObservationTable:
    """A table from itself, its path, or a DataFrame with ``year`` as a column or as the index."""
    if isinstance(data, ObservationTable):
        return data
    if isinstance(data, str | Path):
        return read_observations(data)
    if not hasattr(data, "to_csv"):
        raise InputError(f"The observations must be a file's path or a DataFrame, not {type(data).__name__}.")
    has_year = any(str(title).strip().lower() == "year" for title in data.columns)
    text = data.to_csv(index=not has_year, index_label=None if has_year else "year", float_format="%.17e")
    return read_observations(UNNAMED, text)


def read_rows(
    source: str | Path, content: bytes | str | None = None
) -> tuple[dict[int, dict[str, float]], str, list[str]]:
    """Values by year and column, each checked on its own; the table's name; and notes on what was left unread."""
    numeric = [*COLUMNS, *SPELLINGS, "cv", "quarter", *_IN_BILLIONS]
    names = ["year", *numeric, "component"]
    table = table_from(read_grid(source, content, names), names, ["year"], ["component"], numeric)
    columns = _columns(table)
    for title, name in columns.items():
        for index in np.flatnonzero(~np.isnan(table[title])).tolist():
            if reason := fault(name, table[title][index]):
                raise InputError(f"{table.place(title, index)}: {table[title][index]:g} {reason}.")
    notes = list(table.notes)
    if columns.get("cv") == "sardine_total_cv" and "sardine_recruits" in columns:
        notes.append(
            f"{table.source}: 'cv' is taken to be the November survey's. The recruits' is sardine_recruits_cv."
        )
    if unused := [name for name in _IN_BILLIONS if name in table]:
        notes.append(f"{table.source}: catches in billions are used only by the assessment: {', '.join(unused)}.")
    return _by_year(table, columns), table.source, notes


def _columns(table: Table) -> dict[str, str]:
    """The column that each of a table's titles stands for."""
    columns = {title: SPELLINGS.get(title, title) for title in table.numbers if title in COLUMNS or title in SPELLINGS}
    if "cv" in table:
        surveys = [name for name in ("sardine_total", "sardine_recruits") if name in columns.values()]
        if not surveys:
            raise InputError(f"{table.source}: 'cv' doesn't say which survey it is of. Name it as in sardine_total_cv.")
        columns["cv"] = f"{surveys[0]}_cv"
    titles: dict[str, str] = {}
    for title, name in columns.items():
        if titles.setdefault(name, title) != title:
            raise InputError(f"{table.source}: has both '{titles[name]}' and '{title}', which are the same. Keep one.")
    return columns


def _by_year(table: Table, columns: dict[str, str]) -> dict[int, dict[str, float]]:
    """One row a year. The assessment's rows for each component or quarter are gathered, and their catches summed."""
    years = table.years(repeats="component" in table or "quarter" in table).tolist()
    components = _components(table)
    quarters = np.nan_to_num(table["quarter"]).tolist() if "quarter" in table else [0] * len(table)
    rows: dict[int, dict[str, float]] = {year: {} for year in years}
    directed: dict[int, dict[str, float]] = {year: {} for year in years}
    first_rows: dict[tuple[int, str, float], int] = {}
    for index, (year, component, quarter) in enumerate(zip(years, components, quarters, strict=True)):
        if (first := first_rows.setdefault((year, component, quarter), index)) != index:
            raise InputError(f"{table.source}, row {table.rows[index]}: repeats row {table.rows[first]}, for {year}.")
        cells = {}
        for title, name in columns.items():
            if math.isnan(value := float(table[title][index])):
                continue
            cells[name] = value
            name = _BY_COMPONENT.get(component, {}).get(name, name)
            if name in _SUMMED and name in rows[year]:
                rows[year][name] = round(rows[year][name] + value, 9)
            elif rows[year].setdefault(name, value) != value:
                raise InputError(f"{table.place(title, index)}: {year} already has {rows[year][name]:g} for {name}.")
        if component and "sardine_catch" in cells:
            catch = max(cells["sardine_catch"] - cells.get("small_bycatch", 0), 0)
            directed[year][component] = directed[year].get(component, 0) + catch
    for year, catches in directed.items():
        if sum(catches.values()) > 0:
            rows[year].setdefault("west_share", catches.get("west", 0) / sum(catches.values()))
    return rows


def _components(table: Table) -> list[str]:
    labels = [label.lower() for label in table.text.get("component", [""] * len(table))]
    for index, label in enumerate(labels):
        if label and label not in _BY_COMPONENT:
            raise InputError(f"{table.place('component', index)}: '{label:.40}' must be west or south.")
    return labels
