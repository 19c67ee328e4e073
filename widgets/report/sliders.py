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
from omp.meeting.report_plan import SECTIONS
from omp.reporting.slider_grid import FANS, SliderGrid
from omp.scenario.scenario import Scenario
from omp.stats.labels import setting_label, value_text
from omp.stats.table import statistic
from omp.stats.wording import KEY

from .paper import Paper, candidate_cells
from .statistics import ACROSS, CELL_KEY, grouped

_CURVES = "Risk and mean catch, with points at the sliders' position. The risk and its dashed limit are those of ‘{}’."


class Sliders:
    """Sliders that start as near as they go to the baseline."""

    def __init__(self, sliders: SliderGrid, baseline: int) -> None:
        self._sliders, self._grid = sliders, sliders.grid
        self._axes = [_axis(self._grid.scenarios, axis.key, axis.values, baseline) for axis in self._grid.axes]
        self._cells = np.array(sliders.cells, object).reshape(self._grid.shape)
        self._shown = self._cells[(slice(None), *(axis["start"] for axis in self._axes))]
        self._names = [scenario.name for scenario in self._grid.scenarios]
        numeric = (place for place, axis in enumerate(self._axes) if axis["numbers"] and len(axis["numbers"]) > 1)
        self._along = next(numeric, None)
        self._plots: dict[str, list[str]] = {}

    def section(self, paper: Paper, statistics: Sequence[str], basis: str) -> None:
        """The sliders, the charts that follow them, and some ``statistics``. ``basis`` ends the title."""
        grid = self._grid
        paper.section(SECTIONS["sliders"] + basis, "sliders")
        paper.text(
            f"Every position was computed beforehand, from {grid.scenarios[0].sims:,} simulations, and nothing is "
            "interpolated. A slider gives every candidate the same value."
            + (" At each position, β is tuned to each candidate's own sardine limit." if grid.hold_risk else "")
            + "".join(_idle(grid, axis) for axis in self._axes)
        )
        paper.add("sliders", axes=self._axes)
        self._figures(paper)
        columns = {labelled(statistic(name)): grid.names.index(name) for name in statistics if name in grid.names}
        if grid.hold_risk:
            columns = {"Tuned β": len(grid.names)} | columns
        by_column = [self._texts(index) for index in columns.values()]
        rows = [list(row) for row in zip(candidate_cells(self._names), *by_column, strict=True)]
        if columns:
            caption = f"At the sliders' position{basis}. {CELL_KEY}"
            paper.table(caption, ["Candidate", *columns], rows, "numbers figures small cards", ACROSS)

    def full_table(self, paper: Paper, telling: Sequence[str], basis: str) -> None:
        """The statistics that are ``telling`` of the candidates, and any others that the sliders move."""
        grid = self._grid
        rows = {
            name: [labelled(statistic(name)), *self._texts(index)]
            for index, name in enumerate(grid.names)
            if name in telling or len({cell["text"][index] for cell in self._sliders.cells}) > 1
        }
        settings = [
            [axis["label"], *[{"text": axis["texts"][axis["start"]], "data": {"axis": place}}] * len(self._names)]
            for place, axis in enumerate(self._axes)
        ]
        tuned = [["Tuned β", *self._texts(len(grid.names))]] if grid.hold_risk else []
        paper.section(f"Every statistic at the sliders' position{basis}", "sliders-in-full")
        table = [*settings, *tuned, *grouped(list(rows), rows)]
        paper.table(KEY, ["Statistic", *self._names], table, "numbers figures", 5)

    def script_data(self) -> dict[str, Any]:
        """What the page's script needs."""
        return {
            "shape": self._grid.shape,
            "axes": self._axes,
            "along": self._along,
            "cells": self._sliders.cells,
            "plots": self._plots,
        }

    def _texts(self, index: int) -> list[dict[str, Any]]:
        """Each candidate's cell for one of the grid's texts."""
        return [
            {"text": cell["text"][index], "data": {"of": place, "row": index}} for place, cell in enumerate(self._shown)
        ]

    def _figures(self, paper: Paper) -> None:
        def add(caption: str, charts: dict[str, Chart]) -> None:
            ids = paper.figure(Figure(caption, list(charts.values())), moves=True)
            self._plots |= dict(zip(charts, ids, strict=True))

        if self._along is not None and (curves := _curves(self._sliders, self._cells, self._axes, self._along)):
            add(_CURVES.format(self._names[0]), curves)
        if any("fans" in cell for cell in self._sliders.cells):
            fans = {str(index): _fans(self._sliders, self._shown, index) for index in range(len(FANS))}
            add("Medians and 90% bands over time at the sliders' position.", fans)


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
