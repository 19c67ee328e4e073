"""The chart of everything that a search tried. It is drawn from plain data, so a stored search needs no projection.

``data["columns"]`` has one for each objective and then each free setting, and ``x`` and ``y`` are places in that list.
"""

from dataclasses import replace
from typing import Any

import numpy as np

from omp.analysis.best_rule.tried import front
from omp.analysis.score_exhibits import reference_lines, require_axis, require_names, require_numbers
from omp.base.arrays import Array
from omp.base.charts import Chart, Figure, Key, Mark, candidate_keys
from omp.base.errors import InputError
from omp.base.palette import BLUE, GREY, SKY
from omp.meeting.exhibit import Exhibit, declare_kind, has_shape, list_of, require
from omp.scenario.naming import with_changes
from omp.scenario.scenario import Scenario

_OUTSIDE = Key("Misses a limit", GREY, marker="x", scale=0.5)
_INSIDE = Key("Meets every limit", SKY, scale=0.65)
_FRONT = Key("Front", BLUE, scale=0.7)
_BEST = Key("Best found", BLUE, marker="star", scale=2)
_NEAREST = Key("Nearest miss", GREY, marker="star", scale=2)
_CAPTION = (
    "Every candidate tried, with the limits dashed. The front joins those that none betters on both axes, among "
    "those that meet the other limits."
)


def front_rows(data: dict[str, Any]) -> list[int]:
    """The candidates on the front of the two charted objectives, among those that meet the limits not charted.

    There is none unless both say which way is better.
    """
    columns = data["columns"]
    across, up = columns[data["x"]], columns[data["y"]]
    if across is up or not (across["direction"] and up["direction"]):
        return []
    eligible = _meeting_all([column for column in columns if column is not across and column is not up], data)
    merits = (column["direction"] * np.array(column["values"], float) for column in (across, up))
    return front(next(merits), next(merits), eligible)


def search_figure(data: dict[str, Any]) -> Figure:
    """The same marks at every stage of a search, so that a page can fill them in."""
    across, up = data["columns"][data["x"]], data["columns"][data["y"]]
    xs, ys = (np.array(column["values"], float) for column in (across, up))
    settings = [column for column in data["columns"] if "key" in column]
    meets = _meeting_all(data["columns"], data)

    def points(rows: Any, key: Key) -> Mark:
        tips = {column["label"]: [_tip(column["values"][row], 4) for row in rows] for column in (across, up)}
        tips |= {column["label"]: [_tip(column["values"][row], 10) for row in rows] for column in settings}
        return Mark("points", xs[rows], ys[rows], key, tips=tips, rows=rows)

    on_front = front_rows(data)
    marks = [
        points(np.flatnonzero(~meets), _OUTSIDE),
        points(np.flatnonzero(meets), _INSIDE),
        Mark("line", xs[on_front], ys[on_front], _FRONT),
    ]
    for key, x, y in zip(candidate_keys(data["pinned"]), across["pinned"], up["pinned"], strict=True):
        tips = {"Candidate": [key.name], across["label"]: [_tip(x, 4)], up["label"]: [_tip(y, 4)]}
        marks.append(Mark("points", np.array([x], float), np.array([y], float), replace(key, scale=1.2), tips=tips))
    marks.append(points([data["leader"]], _BEST if meets[data["leader"]] else _NEAREST))
    levels, limits = reference_lines(up["limit"]), reference_lines(across["limit"])
    return Figure(_CAPTION, [Chart("", across["label"], up["label"], marks, levels, limits, from_zero=False)])


def scenario_tried(exhibit: Exhibit, row: int) -> Scenario:
    """The candidate behind a point, named for its settings."""
    if not isinstance(exhibit.inputs.get("scenario"), dict):
        raise InputError("The search doesn't say which rule it started from.")
    settings = {column["key"]: column["values"][row] for column in exhibit.data["columns"] if "key" in column}
    return with_changes(Scenario.from_dict(exhibit.inputs["scenario"]), settings)


def _meeting_all(columns: list[dict[str, Any]], data: dict[str, Any]) -> Array:
    meets = np.ones(len(data["columns"][0]["values"]), bool)
    for column in columns:
        if column["limit"] is not None:
            meets &= np.array(column["met"], bool)
    return meets


def _tip(value: float | None, digits: int) -> str:
    return "–" if value is None else f"{value:.{digits}g}"


def _check(data: dict[str, Any]) -> None:
    columns, pinned = data.get("columns", []), require_names(data, "pinned")
    require(list_of(columns, dict) and bool(columns), "`data.columns` must list the objectives and settings")
    count = len(columns[0]["values"]) if isinstance(columns[0].get("values"), list) else 0
    for column in columns:
        require_axis(column)
        require_numbers(column, ["values"], (count,))
        require_numbers(column, ["pinned"], (pinned,))
        require(column.get("direction") in (-1, 0, 1), "`direction` in `data` must be -1, 0 or 1")
        require(isinstance(column.get("key", ""), str), "`key` in `data` must be text")
        is_judged = column["limit"] is None or has_shape(column.get("met"), (count,), bool)
        require(is_judged, "`met` in `data` must be true or false for each candidate")
    for name, size in (("x", len(columns)), ("y", len(columns)), ("leader", count)):
        require(type(data.get(name)) is int and 0 <= data[name] < size, f"`data.{name}` must be a place in its list")
    require(list_of(data.get("findings"), str), "`data.findings` must be a list of text")


SEARCH = declare_kind("search", lambda exhibit: search_figure(exhibit.data), _check)
