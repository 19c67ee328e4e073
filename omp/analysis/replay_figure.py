"""How a kept replay is drawn."""

from types import NoneType
from typing import Any

import numpy as np

from omp.analysis.score_exhibits import row_keys
from omp.base.charts import YEAR, Chart, Figure, Key, Mark
from omp.base.units import KT
from omp.meeting.exhibit import Exhibit, declare_kind, has_shape, list_of, require, require_columns


def _figure(exhibit: Exhibit) -> Figure:
    years, names = exhibit.data["year"], exhibit.data["names"]
    by_candidate = zip(row_keys(names, exhibit.data.get("live")), exhibit.data["tacs"], strict=True)
    shape: Any = "line" if len(years) > 1 else "points"
    marks = [Mark(shape, years, np.array(tacs, float), key) for key, tacs in by_candidate]
    catches = {year: catch for year, catch in zip(years, exhibit.data["catch"], strict=True) if catch is not None}
    if catches:
        marks.append(Mark("dots", list(catches), list(catches.values()), Key("Real catch", "black")))
    chart = Chart(exhibit.title, YEAR, KT, marks, x_span=(min(years) - 0.5, max(years) + 0.5))
    return Figure(exhibit.caption, [chart])


def _check(data: dict[str, Any]) -> None:
    count, blank_or_number = require_columns(data, ["year"]), (int, float, NoneType)
    require(list_of(data.get("names"), str), "`data.names` must be a list of text")
    require(has_shape(data.get("catch"), (count,), blank_or_number), "`data.catch` must have a cell for each year")
    fits = has_shape(data.get("tacs"), (len(data["names"]), count), blank_or_number)
    require(fits, "`data.tacs` must have a cell for each candidate and year")


REPLAY = declare_kind("replay", _figure, _check)
