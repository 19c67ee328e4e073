"""The figure of a trade-off: curves over one setting, or heat maps over two."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from omp.analysis.grid import fails
from omp.analysis.tuning import BETA
from omp.base.arrays import Array
from omp.base.charts import Chart, Figure, Key, Mark, candidate_keys
from omp.base.palette import BLACK
from omp.meeting.exhibit import Exhibit

_FORMATS = {"beta": ".4f", "risk": ".4f", "catch": ".2f"}
_OVER = Key("Over the limit", BLACK, marker="x", scale=0.6)


def trade_off_figure(exhibit: Exhibit) -> Figure:
    """Two charts of curves, or two heat maps for each scenario."""
    data, held = exhibit.data, bool(exhibit.inputs.get("hold_risk"))
    if len(data["axes"]) == 1:
        charts = _curves(data, held)
    else:
        charts = [chart for index in range(len(data["scenarios"])) for chart in _maps(data, index, held)]
    return Figure(f"{exhibit.title}. {exhibit.caption}", charts)


def _categories(axis: Mapping[str, Any]) -> list[str]:
    """An axis's labels, if its values aren't numbers."""
    return [str(value) for value in axis["values"]] if isinstance(axis["values"][0], str | bool) else []


def _places(axis: Mapping[str, Any]) -> Array:
    return np.array(range(len(axis["values"])) if _categories(axis) else axis["values"], float)


def _points(data: Mapping[str, Any], scenario: int) -> tuple[dict[str, Array], dict[str, list[str]]]:
    """One scenario's points in rising order of their settings: their numbers by name, and their tips by label."""
    axes = data["axes"]
    indices = [index.ravel() for index in np.meshgrid(*(np.argsort(_places(axis)) for axis in axes), indexing="ij")]
    shape = np.shape(data["risk"]["values"])
    numbers = {"row": scenario * len(indices[0]) + np.ravel_multi_index(indices, shape[1:])}
    tips = {}
    for side, axis, index in zip("xy", axes, indices, strict=False):
        numbers[side] = _places(axis)[index]
        tips[axis["label"]] = [str(axis["values"][place]) for place in index]
    for name, pattern in _FORMATS.items():
        numbers[name] = np.array(data[name]["values"][scenario], float)[tuple(indices)]
        if name != "beta" or all(axis["key"] != BETA for axis in axes):
            tips[data[name]["label"]] = [format(number, pattern) for number in numbers[name]]
    return numbers, tips


def _curves(data: Mapping[str, Any], held: bool) -> list[Chart]:
    """Catch against risk (or against the setting, where risk is held), then risk (or β) against the setting."""
    (axis,) = data["axes"]
    labels = {name: data[name]["label"] for name in _FORMATS} | {"x": axis["label"]}
    keys = candidate_keys(data["scenarios"]) if len(data["scenarios"]) > 1 else [Key(data["scenarios"][0])]
    limits = [] if data["limit"] is None else [data["limit"]]

    def chart(title: str, across: str, up: str) -> Chart:
        marks = []
        for scenario, key in enumerate(keys):
            numbers, tips = _points(data, scenario)
            if not _categories(axis):
                marks.append(Mark("line", numbers[across], numbers[up], key))
            marks.append(Mark("points", numbers[across], numbers[up], key, tips=tips, rows=numbers["row"]))
        curves = Chart(title, labels[across], labels[up], marks, from_zero=False)
        if across == "risk":
            return replace(curves, limits=limits)
        return replace(curves, levels=limits if up == "risk" else [], x_categories=_categories(axis))

    shown = "Catch" if data["catch"]["name"].startswith("catch_") else labels["catch"]  # any figure may be chosen
    if held:
        return [chart(f"{shown} at equal risk", "x", "catch"), chart("The β that holds risk", "x", "beta")]
    title = f"{shown} against risk" + (" (dashed: the limit)" if limits else "")
    return [chart(title, "risk", "catch"), chart(labels["risk"], "x", "risk")]


def _maps(data: Mapping[str, Any], scenario: int, held: bool) -> list[Chart]:
    """One scenario's heat maps of catch and of risk (or β, where risk is held), with the risk limit's contour."""
    across, up = data["axes"]
    numbers, tips = _points(data, scenario)
    has_limit = data["limit"] is not None
    over = fails(numbers["risk"], data["limit"] if has_limit else np.inf)
    overlay = [Mark("points", numbers["x"][over], numbers["y"][over], _OVER)] if over.any() else []
    if has_limit and not (held or _categories(across) or _categories(up)):
        risk = np.array(data["risk"]["values"][scenario], float)
        lines = limit_contour(_places(across), _places(up), risk, data["limit"])
        key = Key(f"The limit, {data['limit']:g}", BLACK, scale=1.5)
        overlay += [Mark("line", line[:, 0], line[:, 1], key) for line in lines]
    whose = f": {data['scenarios'][scenario]}" if len(data["scenarios"]) > 1 else ""

    def chart(name: str, palette: Any) -> Chart:
        cells = Mark("cells", numbers["x"], numbers["y"], tips=tips, rows=numbers["row"], shades=numbers[name])
        heat = Chart(data[name]["label"] + whose, across["label"], up["label"], [cells, *overlay], palette=palette)
        return replace(heat, x_categories=_categories(across), y_categories=_categories(up))

    return [chart("catch", "Blues"), chart("beta" if held else "risk", "Oranges")]


def limit_contour(xs: Array, ys: Array, risk: Array, limit: float) -> list[Array]:
    """The lines along which ``risk`` (x, y) equals its limit, each as (vertex, 2)."""
    import contourpy

    if min(risk.shape) < 2:
        return []
    across, up = np.argsort(xs), np.argsort(ys)
    grid = np.ma.masked_invalid(risk[across][:, up].T)
    return [np.asarray(line) for line in contourpy.contour_generator(xs[across], ys[up], grid).lines(limit)]
