"""Finding the observations table by name, and changing one so that its credit stays true."""

from collections.abc import Mapping
from dataclasses import replace
from pathlib import PureWindowsPath
from typing import Any

from omp.observed.public import PUBLIC, public_observations
from omp.observed.reading import as_observations
from omp.observed.table import ObservationTable

EDITED = "The meeting's table"
_CHANGED = "Changed since it began as"
_SARDINE_SURVEYS = {"sardine_total", "sardine_west", "sardine_south"}


def named_table(data: Any) -> ObservationTable:
    """The table in a file or a DataFrame, or the bundled one if that is named."""
    if isinstance(data, str) and data == PUBLIC:
        return public_observations()
    table = as_observations(data)
    return replace(table, source=PureWindowsPath(table.source).name)  # a report shouldn't show anyone's folders


def as_edited(table: ObservationTable) -> ObservationTable:
    """The table under a name and credit that say that its figures are no longer all its source's."""
    if table.source == EDITED:
        return table
    credit = f"{_CHANGED} “{table.source}”. {table.credit}".strip()
    return replace(table, source=EDITED, credit=credit)


def with_rows(table: ObservationTable, rows: Mapping[int, Mapping[str, float]]) -> ObservationTable:
    """The table with these cells laid over its own. Two new sardine surveys of a year replace its third too."""
    merged = table.given()
    for year, row in rows.items():
        kept = merged.get(year, {})
        if len(_SARDINE_SURVEYS & set(row)) > 1:
            kept = {name: value for name, value in kept.items() if name not in _SARDINE_SURVEYS}
        merged[year] = kept | dict(row)
    edited = as_edited(table)
    return ObservationTable.of(merged, edited.source, edited.credit)
