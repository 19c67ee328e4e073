"""The precomputed grid behind a report's sliders."""

import json
import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np

from omp.analysis.fans import fan
from omp.analysis.grid import Axis, Grid, idle_axes, plan_grid, project_grid
from omp.analysis.tradeoffs import CATCH, grid_of
from omp.analysis.tuning import BETA
from omp.base.errors import InputError
from omp.base.limits import require_within
from omp.base.progress import Progress
from omp.meeting.meeting import Meeting
from omp.meeting.objectives import default_objectives
from omp.meeting.report_data import script_json
from omp.reporting.projected import one_model_notes, reported, tabled_names
from omp.reporting.small_multiples import MOST_OVERLAID
from omp.stats.table import statistic
from omp.stats.wording import UNDEFINED, summary_text

if TYPE_CHECKING:
    import xarray as xr

MAX_SLIDERS = 2
MAX_CELLS = 5_000
FANS = ("effective_ssb", "tac")
_SAMPLE_SIMS = 20
_SECTION_BYTES, _CANDIDATE_BYTES = 24_000, 11_000  # the plots and the table that show the cells
_SMALL_CHARTS_BYTES = 8_000  # more for each candidate, once they have charts of their own


@dataclass(frozen=True)
class SliderGrid:
    """A grid's cells in its own order, as the page's script reads them.

    A cell has ``text`` (each statistic, then β), ``risk``, ``catch`` and, unless it came from a sweep, ``fans``:
    for each of ``FANS`` its first year, 5th percentiles, medians and 95th percentiles.
    """

    grid: Grid
    cells: list[dict[str, Any]]
    warnings: list[str]


def plan_sliders(meeting: Meeting, axes: Sequence[Axis | str], hold_risk: bool = False) -> Grid:
    """Check a grid over the meeting's candidates, before any work is done."""
    grid = plan_grid(reported(meeting), axes, tabled_names(meeting), hold_risk)
    require_within(grid.size, MAX_CELLS, "cells in a report's grid")
    sliding = sum(len(axis.values) > 1 for axis in grid.axes)  # a sweep may also fix a setting with an axis
    require_within(sliding, MAX_SLIDERS, "sliders")
    if not sliding:
        raise InputError("A slider needs at least two values.")
    for warning in idle_axes(grid):
        raise InputError(f"{warning} Choose another for the slider.")
    return grid


def slider_notes(meeting: Meeting, hold_risk: bool) -> list[str]:
    """Where the sliders part from the meeting's terms, to be said wherever they are planned or shown."""
    subject = "The sliders' figures, and the tuning of β, are" if hold_risk else "The sliders' figures are"
    return [*one_model_notes(meeting, subject), *slider_limit_notes(meeting)]


def slider_limit_notes(meeting: Meeting) -> list[str]:
    """Notes on the limits that the meeting holds its candidates to, and the sliders don't."""
    notes = []
    held, own = meeting.terms.held_objective(meeting.scenario), default_objectives(meeting.scenario)[0]
    if (held.figure, held.at_most) != (own.figure, own.at_most):
        notes.append(f"The sliders go by ‘{own.name}’ {own.aim}, and not by the terms' ‘{held.name}’ {held.aim}.")
    if meeting.hold_anchovy_risk:
        notes.append("The sliders don't tune α, so they don't hold anchovy risk at its limit.")
    return notes


def size_text(grid: Grid | SliderGrid) -> str:
    """The number of cells and the space that they take. A plan's is judged from one short projection."""
    if isinstance(grid, SliderGrid):
        plan, cells, work = grid.grid, grid.cells, "cells"
    else:
        sample = grid.scenario(grid.size // 2)
        trial = Grid((sample.changed({"sims": min(sample.sims, _SAMPLE_SIMS)}),), (), grid.names)
        plan, cells, work = (
            grid,
            [cell for cell, _ in _evaluated(trial, None)],
            "tunings" if grid.hold_risk else "projections",
        )
    size = len(script_json(cells).encode()) * plan.size / len(cells)
    size += _SECTION_BYTES + _CANDIDATE_BYTES * plan.shape[0]
    if plan.shape[0] > MOST_OVERLAID:
        size += _SMALL_CHARTS_BYTES * plan.shape[0]
    space = f"{size / 1e6:.1f} MB" if size >= 1e6 else f"{size / 1e3:.0f} kB"
    nouns = ["candidate", *["value"] * len(plan.axes)]
    shape = " × ".join(
        f"{count} {noun}{'s' if count > 1 else ''}" for count, noun in zip(plan.shape, nouns, strict=True)
    )
    return f"The grid has {plan.size:,} {work} ({shape}) and adds about {space}."


def evaluate_sliders(grid: Grid, progress: Progress | None = None) -> SliderGrid:
    """Project every cell."""
    done = list(_evaluated(grid, progress))
    warnings = dict.fromkeys(warning for _, warnings in done for warning in warnings)
    return SliderGrid(grid, [cell for cell, _ in done], list(warnings))


def sliders_of(dataset: "xr.Dataset") -> SliderGrid:
    """A sweep's cells, as they were saved."""
    grid = grid_of(dataset)
    values = np.array([dataset[name].values.ravel() for name in grid.variables], float).T
    return SliderGrid(grid, [_cell(grid, row.tolist()) for row in values], json.loads(dataset.attrs["warnings"]))


def _evaluated(grid: Grid, progress: Progress | None) -> Iterator[tuple[dict[str, Any], list[str]]]:
    for index, (evaluated, results) in enumerate(project_grid(grid, range(grid.size), progress, also=["fans"])):
        *figures, beta = evaluated.values
        cell = _cell(grid, [*figures, beta if grid.scenario(index).applies(BETA) else math.nan])
        if results is not None:
            cell["fans"] = [_packed(fan(results, name)) for name in FANS]
        yield cell, evaluated.warnings


def _packed(columns: dict[str, Any]) -> list[Any]:
    return [int(columns["year"][0]), *(columns[level].round(1).tolist() for level in ("p05", "median", "p95"))]


def _cell(grid: Grid, values: Sequence[float]) -> dict[str, Any]:
    """A cell from a number for each of the grid's ``variables``."""
    numbers = iter(None if math.isnan(value) else value for value in values)
    table = {name: {field: next(numbers) for field in statistic(name).fields} for name in grid.names}
    beta = next(numbers)
    texts = [summary_text(statistic(name), summary) for name, summary in table.items()]
    risk = table.get(grid.scenarios[0].risk.statistic(), {}).get("value")
    catch = table.get(CATCH, {}).get("mean")
    return {
        "text": [*texts, UNDEFINED if beta is None else f"{beta:g}"],
        "risk": risk and round(risk, 5),
        "catch": catch and round(catch, 3),
    }
