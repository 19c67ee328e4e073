"""Kept trade-offs, frontiers and robustness tests as figures for a paper."""

from typing import Any

import numpy as np

from omp.base.errors import InputError
from omp.base.units import KT
from omp.meeting.exhibit import FRONTIER, ROBUSTNESS, TRADE_OFF, Exhibit
from omp.reporting.figures import Chart, Figure, Mark


def _text(value: Any) -> str:
    return f"{value:.10g}" if isinstance(value, float) else str(value)


def _trade_off(exhibit: Exhibit) -> tuple[list[Chart], list[str]]:
    """Catch against risk or, where risk is held, against the first setting."""
    data = exhibit.data
    first, *second = data["axes"]
    shape = (len(data["scenarios"]), len(first["values"]), -1)
    risk, catch = (np.array(data[name]["values"], float).reshape(shape) for name in ("risk", "catch"))
    levels = [f"{axis['label']} = {_text(value)}" for axis in second for value in axis["values"]] or [""]
    names = data["scenarios"] if len(data["scenarios"]) > 1 or not second else [""]
    held = bool(exhibit.inputs.get("hold_risk")) and not isinstance(first["values"][0], str)
    marks: list[Mark] = []
    legend: list[str] = []
    for which, level in np.ndindex(len(names), len(levels)):
        x, y = first["values"] if held else risk[which, :, level], catch[which, :, level]
        marks += [Mark("line", x, y, len(legend)), Mark("dots", x, y, len(legend))]
        legend.append(", ".join(filter(None, (names[which], levels[level]))))
    if held:
        return [Chart("Catch at equal risk", first["label"], data["catch"]["label"], marks)], legend
    title = f"{first['label']} from {_text(first['values'][0])} to {_text(first['values'][-1])}"
    risks = [data["limit"], *risk[np.isfinite(risk)]]
    span = (0.95 * min(risks), 1.05 * max(risks) or 1)
    return [Chart(title, data["risk"]["label"], data["catch"]["label"], marks, [], [data["limit"]], span)], legend


def _robustness(exhibit: Exhibit) -> tuple[list[Chart], list[str]]:
    data = exhibit.data
    models = [str(value) for value in data["axes"][0]["values"]]
    charts = []
    for name, limits in (("risk", [data["limit"]]), ("catch", [])):
        values = np.array(data[name]["values"], float)
        marks = [Mark("points", row, np.arange(len(models)), n) for n, row in enumerate(values)]
        charts.append(Chart("", data[name]["label"], "", marks, limits=limits, categories=models))
    return charts, data["scenarios"]


def _frontier(exhibit: Exhibit) -> tuple[list[Chart], list[str]]:
    data = exhibit.data
    x, y, corner = data["sardine"], data["anchovy"], data["corner"]
    marks = [Mark("line", x, y, 0), Mark("dots", x, y, 0), Mark("points", [x[corner]], [y[corner]], 1)]
    chart = Chart("", f"Mean directed sardine catch ({KT})", f"Mean anchovy catch ({KT})", marks)
    return [chart], ["Within both risk limits", "Corner point"]


PLOTTED = {TRADE_OFF: _trade_off, ROBUSTNESS: _robustness, FRONTIER: _frontier}


def exhibit_figure(exhibit: Exhibit) -> Figure:
    """The figure of an exhibit whose kind is one of ``PLOTTED``."""
    if exhibit.kind not in PLOTTED:
        raise InputError(f"The kept result '{exhibit.title}' is a table, and has no figure.")
    about = (
        exhibit.caption if exhibit.kind != ROBUSTNESS else "Risk, with its limit dashed, and catch under each model."
    )
    return Figure(f"{exhibit.title}. {about}", *PLOTTED[exhibit.kind](exhibit))
