"""The section in which a reader moves one or two settings over a precomputed grid."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from omp.analysis.compare import labelled
from omp.analysis.fans import SERIES
from omp.analysis.grid import Grid, idle_axes
from omp.analysis.tradeoffs import CATCH
from omp.base.charts import YEAR, Chart, Figure, Mark, candidate_keys
from omp.reporting.slider_grid import FANS, SliderGrid
from omp.scenario.scenario import Scenario
from omp.stats.labels import setting_label, value_text
from omp.stats.table import statistic
from omp.stats.wording import KEY

from .candidates import grouped
from .paper import CANDIDATES, Paper

_CURVES = "Risk and mean catch, with points at the sliders' position. The risk and its dashed limit are those of ‘{}’."


def section(paper: Paper, sliders: SliderGrid, baseline: int, notes: Sequence[str]) -> dict[str, Any]:
    """Add the section, set as near as it goes to the baseline, and return what the page's script needs."""
    grid = sliders.grid
    axes = [_axis(grid.scenarios, axis.key, axis.values, baseline) for axis in grid.axes]
    cells = np.array(sliders.cells, object).reshape(grid.shape)
    start = [axis["start"] for axis in axes]
    shown = cells[(slice(None), *start)]
    names = [scenario.name for scenario in grid.scenarios]

    paper.section("Trying other settings", "sliders")
    paper.text(
        f"Every position was computed beforehand, from {grid.scenarios[0].sims:,} simulations, and nothing is "
        "interpolated. A slider gives every candidate the same value."
        + (" At each position, β is tuned to each candidate's own sardine limit." if grid.hold_risk else "")
        + "".join(_idle(grid, axis) for axis in axes)
        + "".join(f" {note}" for note in notes)
    )
    paper.add("sliders", axes=axes)
    numeric = [n for n, axis in enumerate(axes) if axis["numbers"] and len(axis["numbers"]) > 1]
    charts = _curves(sliders, cells, axes, numeric[0]) if numeric else {}
    captions = [_CURVES.format(grid.scenarios[0].name)] if charts else []
    if any("fans" in cell for cell in sliders.cells):
        charts |= {str(index): _fans(sliders, shown, index) for index in range(len(FANS))}
        captions.append("Medians and 90% bands over time at the sliders' position.")
    places = paper.figure(Figure(" ".join(captions), list(charts.values())), CANDIDATES) if charts else []

    def row(label: str, index: int) -> list[Any]:
        texts = ({"text": cell["text"][index], "data": {"of": n, "row": index}} for n, cell in enumerate(shown))
        return [label, *texts]

    rows = grouped(grid.names, {name: row(labelled(statistic(name)), n) for n, name in enumerate(grid.names)})
    tuned = [row("Tuned β", len(grid.names))] if grid.hold_risk else []
    settings = [
        [axis["label"], *[{"text": axis["texts"][axis["start"]], "data": {"axis": n}}] * len(names)]
        for n, axis in enumerate(axes)
    ]
    paper.table(
        f"Statistics at the sliders' position. {KEY}", ["", *names], [*settings, *tuned, *rows], "numbers figures", 5
    )
    return {
        "shape": grid.shape,
        "axes": axes,
        "along": numeric[0] if numeric else None,
        "cells": sliders.cells,
        "plots": dict(zip(charts, places, strict=True)),
    }


def _axis(scenarios: tuple[Scenario, ...], key: str, values: tuple[Any, ...], baseline: int) -> dict[str, Any]:
    first = scenarios[baseline]
    own = first.get(key)
    numeric = all(type(value) in (int, float) for value in values)
    if numeric and own is not None:
        start = int(np.argmin(np.abs(np.array(values) - own)))
    else:
        start = values.index(own) if own in values else 0
    return {
        "key": key,
        "label": setting_label(first, key),
        "texts": [value_text(first, key, value) for value in values],
        "numbers": list(values) if numeric else None,
        "start": start,
    }


def _idle(grid: Grid, axis: dict[str, Any]) -> str:
    """A sentence that names the candidates on which a slider has no effect, if there are any."""
    alone = {scenario.name: idle_axes(replace(grid, scenarios=(scenario,))) for scenario in grid.scenarios}
    names = [
        f"‘{name}’" for name, found in alone.items() if any(warning.startswith(f"{axis['key']} ") for warning in found)
    ]
    return f" {axis['label']} has no effect on {', '.join(names)}." if names else ""


def _curves(sliders: SliderGrid, cells: np.ndarray, axes: list[dict[str, Any]], along: int) -> dict[str, Chart]:
    """Risk and catch along one axis: a line for each candidate, and then a point for each."""
    risk, axis, charts = sliders.grid.scenarios[0].risk, axes[along], {}
    keys = candidate_keys([scenario.name for scenario in sliders.grid.scenarios])
    lines = cells[(slice(None), *(slice(None) if n == along else other["start"] for n, other in enumerate(axes)))]
    for field, name, levels in (("risk", risk.statistic(), [risk.sardine_limit]), ("catch", CATCH, [])):
        if name in sliders.grid.names:
            values, at = [[cell[field] for cell in line] for line in lines], axis["start"]
            marks = [Mark("line", axis["numbers"], y, key) for key, y in zip(keys, values, strict=True)]
            marks += [Mark("points", [axis["numbers"][at]], [y[at]], key) for key, y in zip(keys, values, strict=True)]
            top = 1.08 * max([*levels, *(cell[field] or 0 for cell in sliders.cells)])
            unit = f"mean, {statistic(name).unit}" if field == "catch" else "probability"
            span = (min(axis["numbers"]), max(axis["numbers"]))
            charts[field] = Chart(statistic(name).label, axis["label"], unit, marks, levels, x_span=span, y_top=top)
    return charts


def _fans(sliders: SliderGrid, shown: np.ndarray, index: int) -> Chart:
    """A fan for each candidate, on axes that hold every position's."""
    every = [cell["fans"][index] for cell in sliders.cells if "fans" in cell]
    marks = []
    for key, cell in zip(candidate_keys([scenario.name for scenario in sliders.grid.scenarios]), shown, strict=True):
        first, low, median, high = cell["fans"][index] if "fans" in cell else (0, [], [], [])
        marks.append(Mark("line", first + np.arange(len(median)), median, key, (low, high)))
    span = (min(fan[0] for fan in every), max(fan[0] + len(fan[1]) - 1 for fan in every))
    series, top = SERIES[FANS[index]], 1.05 * max(max(fan[3]) for fan in every)
    return Chart(series.title, YEAR, series.unit, marks, y_top=top, x_span=span)
