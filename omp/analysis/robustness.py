"""The robustness tables that older meetings kept. The scorecard has taken their place, but they are still drawn."""

from typing import Any

import numpy as np

from omp.analysis.grid import check_grid_data
from omp.base.charts import Chart, Figure, Mark, candidate_keys
from omp.meeting.exhibit import Exhibit, declare_kind, has_shape, require


def _figure(exhibit: Exhibit) -> Figure:
    data = exhibit.data
    models = [str(value) for value in data["axes"][0]["values"]]
    charts = []
    for name, limits in (("risk", [data["limit"]]), ("catch", [])):
        label, marks = data[name]["label"], []
        for key, values in zip(candidate_keys(data["scenarios"]), np.array(data[name]["values"], float), strict=True):
            tips = {"Candidate": [key.name] * len(models), "Model": models, label: [f"{value:.4g}" for value in values]}
            marks.append(Mark("points", values, range(len(models)), key, tips=tips))
        charts.append(Chart("", label, "", marks, limits=limits, y_categories=models))
    return Figure(f"{exhibit.title}. Risk, with its limit dashed, and catch under each model.", charts)


def _check(data: dict[str, Any]) -> None:
    """The one axis is the operating models. There is a ``beta`` only where it was retuned."""
    check_grid_data(data, ("risk", "catch", "beta") if "beta" in data else ("risk", "catch"), most_axes=1)
    models = data["axes"][0]["values"]
    require(has_shape(data.get("weights"), (len(models),)), "`data.weights` must be one for each model")


ROBUSTNESS = declare_kind("robustness", _figure, _check)
