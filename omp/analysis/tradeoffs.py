"""Trade-offs: catch against risk over one setting or two."""

import json
from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

from omp.analysis.frontier import ALPHA, FRONTIER
from omp.analysis.grid import USED_BETA, Axis, Grid, check_grid_data, evaluate_grid, plan_grid
from omp.analysis.tradeoff_figure import trade_off_figure
from omp.analysis.tuning import BETA
from omp.base.errors import InputError
from omp.base.progress import Progress
from omp.meeting.exhibit import Exhibit, declare_kind
from omp.meeting.shared_model import differing_keys
from omp.scenario.scenario import Scenario
from omp.stats.labels import figure_label, risk_label, risk_limits, setting_label
from omp.stats.table import figure_name

if TYPE_CHECKING:
    import xarray as xr

CATCH = "catch_total"


def _check(data: dict[str, Any]) -> None:
    """The ``limit`` is null where none was set for the risk that is shown."""
    has_no_limit = data.get("limit", 0) is None
    check_grid_data(data | {"limit": 0} if has_no_limit else data, ("risk", "catch", "beta"), 2)


TRADE_OFF = declare_kind("trade-off", trade_off_figure, _check)


def trade_off(
    scenarios: Sequence[Scenario],
    axes: Sequence[Axis | str],
    catch: str = CATCH,
    hold_risk: bool = False,
    progress: Progress | None = None,
) -> Exhibit:
    """Project each scenario over one axis or two, and set ``catch`` (any figure) against its sardine risk."""
    grid = plan_grid(scenarios, axes, [scenarios[0].risk.statistic(), catch], hold_risk).keeping_choices()
    return trade_off_exhibit(evaluate_grid(grid, progress), catch=catch)


def grid_of(dataset: "xr.Dataset") -> Grid:
    """The plan behind a grid's Dataset."""
    try:
        grid = Grid.from_dict(json.loads(dataset.attrs["grid"]))
    except (KeyError, TypeError, json.JSONDecodeError) as error:
        raise InputError("This Dataset doesn't describe a grid.") from error
    dims = ("scenario", *(axis.key for axis in grid.axes))
    if not all(name in dataset and dataset[name].dims == dims for name in grid.variables) or (
        dataset[USED_BETA].shape != grid.shape
    ):
        raise InputError("This Dataset isn't the whole grid that it describes.")
    return grid


def trade_off_exhibit(
    dataset: "xr.Dataset", risk: str | None = None, catch: str = CATCH, at: Mapping[str, Any] | None = None
) -> Exhibit:
    """A grid's Dataset as an exhibit. ``at`` fixes axes by key; any beyond the first two take their first value."""
    grid, at = grid_of(dataset), dict(at or {})
    first = grid.scenarios[0]
    risk, catch = figure_name(risk or first.risk.statistic()), figure_name(catch)
    for path in (risk, catch):
        if path not in dataset:
            raise InputError(f"The grid holds no {path}. It has {', '.join(grid.names)}.")
    free = [axis for axis in grid.axes if axis.key not in at]
    varied = [axis for axis in free if len(axis.values) > 1]
    axes = varied[:2] or free[:1]
    if not axes:
        raise InputError("A trade-off needs at least one setting to vary.")
    fixed = {axis.key: at.get(axis.key, axis.values[0]) for axis in grid.axes if axis not in axes}
    for key, value in at.items():
        if not any(axis.key == key and value in axis.values for axis in grid.axes):
            raise InputError(f"The grid has no cells with {key} = {value}.")
    shown = dataset.isel({axis.key: axis.values.index(fixed[axis.key]) for axis in grid.axes if axis.key in fixed})
    scenarios = tuple(scenario.changed(fixed) for scenario in grid.scenarios)
    kept = tuple((key, value) for key, value in grid.kept if key not in fixed)
    plan = Grid(scenarios, tuple(axes), grid.names, grid.hold_risk, kept)

    labels = [setting_label(first, axis.key) for axis in axes]
    figures: dict[str, dict[str, Any]] = {
        "risk": {"name": risk, "label": figure_label(risk), "values": shown[risk].values},
        "catch": {"name": catch, "label": figure_label(catch), "values": shown[catch].values},
        "beta": {"name": BETA, "label": "β", "values": shown[USED_BETA].values},
    }
    tabled = ("beta", "risk", "catch") if grid.hold_risk else ("risk", "catch")
    columns = [figures[name] for name in tabled]
    rows = [
        [
            plan.scenarios[place[0]].name,
            *(axis.values[index] for axis, index in zip(axes, place[1:], strict=True)),
            *(float(f"{column['values'][place]:.4g}") for column in columns),
        ]
        for place in np.ndindex(plan.shape)
    ]
    limit = risk_limits(first).get(risk.removesuffix(".value"))
    judged = "has no limit" if limit is None else f"has a limit of {limit:g}"
    tuned = f"At every point, β is tuned to {first.risk.sardine_limit:g} on {risk_label(first)}."
    tuned += " α is not tuned, so anchovy risk is not held."
    caption = [
        *([f"For {first.name}."] if len(grid.scenarios) == 1 else []),
        f"{first.sims:,} simulations at each point, seed {first.seed}. ‘{figure_label(risk)}’ {judged}.",
        *([tuned] if grid.hold_risk else []),
        *(f"{key} = {value}." for key, value in fixed.items()),
    ]
    warnings = json.loads(dataset.attrs.get("warnings", "[]"))
    if len({(scenario.risk.statistic(), scenario.risk.sardine_limit) for scenario in grid.scenarios}) > 1:
        warnings.append(f"The scenarios differ in their risk or its limit. That of '{first.name}' is shown.")
    varied_keys = [axis.key for axis in grid.axes]
    # A sweep may be someone's upload, so its settings are compared without opening the models that it names.
    differing = dict.fromkeys(key for scenario in grid.scenarios for key in differing_keys(scenario, first))
    if natures := [key for key in differing if key.startswith("model.") and key not in varied_keys]:
        warnings.append(f"The scenarios differ in {', '.join(natures)}, so they don't meet the same futures.")
    return Exhibit(
        TRADE_OFF,
        f"Trade-off over {' and '.join(label[:1].lower() + label[1:] for label in labels)}",
        " ".join(caption),
        ["Candidate", *labels, *(column["label"] for column in columns)],
        rows,
        warnings,
        plan.to_dict(),
        {
            "scenarios": [scenario.name for scenario in plan.scenarios],
            "axes": [{"key": a.key, "label": label, "values": a.values} for a, label in zip(axes, labels, strict=True)],
            "limit": limit,
            **figures,
        },
    )


def scenario_at(exhibit: Exhibit, point: int) -> Scenario:
    """The scenario behind a point of a trade-off or a frontier. Points are numbered as the table's rows are."""
    grid, data = Grid.from_dict(exhibit.inputs), exhibit.data
    if exhibit.kind == FRONTIER:
        return grid.scenarios[0].changed({BETA: data["beta"][point], ALPHA: data["alpha"][point]})
    beta = np.array(data["beta"]["values"], float)
    if beta.shape != grid.shape:
        raise InputError("The exhibit's inputs don't match its results.")
    if np.isnan(beta.flat[point]):
        raise InputError("No β meets the risk limit at that point.")
    return grid.scenario(point).changed({BETA: float(beta.flat[point])})
