"""Robustness: each candidate under each of several operating models."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from omp.analysis.compare import differing_nature, differing_settings
from omp.analysis.grid import USED_BETA, check_grid_data, evaluate_cell, fails, plan_grid
from omp.analysis.tuning import BETA
from omp.base.charts import Chart, Figure, Mark, candidate_keys
from omp.base.errors import InputError
from omp.base.progress import Progress, part
from omp.meeting.exhibit import Exhibit, declare_kind, has_shape, require
from omp.model.files.finding import model_names
from omp.scenario.loading import load, preset_names
from omp.scenario.scenario import Scenario
from omp.stats.labels import figure_label, risk_label
from omp.stats.wording import UNDEFINED, just_over_text

Variants = Mapping[str, Mapping[str, Any]]
"""Operating models by label, each as the ``model.*`` settings that it lays over a candidate's own."""

AS_PINNED = "As pinned"
WEIGHTED = "Weighted mean"
_CATCHES = {"sardine": "directed sardine catch", "anchovy": "anchovy catch"}
_HYPOTHESES = {
    "model.fleet.behaviour": "Fleet",
    "model.movement": "Movement",
    "model.recruitment": "Recruitment",
}


def standard_variants(scenarios: Sequence[Scenario], files: Mapping[str, str] | None = None) -> dict[str, dict]:
    """The hypotheses, stress tests and other models that can be run and would alter some candidate's result.

    ``files`` adds operating-model files by label.
    """
    variants: dict[str, dict] = {AS_PINNED: {}}
    for key, title in _HYPOTHESES.items():
        for words, value in scenarios[0].parameter(key).get_range().items():
            possible = key != "model.recruitment" or all(
                value in scenario.model.recruitments() for scenario in scenarios
            )
            if value != "as-model" and possible and any(_alters(scenario, key, value) for scenario in scenarios):
                variants[f"{title}: {words}"] = {key: value}
    for name in preset_names():
        if name.startswith("stress-"):
            values = {key: value for key, value in load(name).flat().items() if key.startswith("model.stress.")}
            variants[f"Stress: {name.removeprefix('stress-').replace('-', ' ')}"] = values
    for label, base in ({name: name for name in model_names()} | dict(files or {})).items():
        if any(scenario.model.base != base for scenario in scenarios):
            own = {"model.movement": "as-model", "model.recruitment": "as-model", "model.south_spawner_share": None}
            variants[f"Model: {label}"] = {"model.base": base, **own}
    return variants


def _alters(scenario: Scenario, key: str, value: str) -> bool:
    own = scenario.get(key)
    in_force = scenario.model.chosen(key.removeprefix("model.")) if own == "as-model" else own
    return scenario.applies(key) and in_force != value


def robustness(
    scenarios: Sequence[Scenario],
    variants: Variants,
    weights: Sequence[float] | None = None,
    species: str = "sardine",
    hold_risk: bool = False,
    progress: Progress | None = None,
) -> Exhibit:
    """A species' risk and mean catch for each candidate and model. ``hold_risk`` retunes β under every model."""
    if not scenarios or not variants:
        raise InputError("A robustness table needs at least one candidate and one operating model.")
    if species not in ("sardine", "anchovy"):
        raise InputError(f"The species must be sardine or anchovy, not '{species}'.")
    weights = _checked([1.0] * len(variants) if weights is None else weights, len(variants))
    first = scenarios[0]
    risk, limit = first.risk.statistic(species), first.risk.limit(species)
    catch = "catch_total" if species == "sardine" else "catch_anchovy"
    shared = {key: value for key, value in first.flat().items() if key.startswith("risk.")}
    grids = [
        plan_grid([scenario.changed({**values, **shared})], [], [risk, catch], hold_risk)
        for scenario in scenarios
        for values in variants.values()
    ]
    cells = [evaluate_cell(grid, 0, part(progress, index, len(grids))) for index, grid in enumerate(grids)]
    results = np.array([cell.values for cell in cells]).T.reshape(-1, len(scenarios), len(variants))
    figures = dict(zip(grids[0].variables, results, strict=True))

    warnings = list(dict.fromkeys(warning for cell in cells for warning in cell.warnings))
    differing = differing_settings(scenarios)
    if natures := differing_nature(scenarios):
        warnings.append(f"The candidates differ in {', '.join(natures)}, so they don't all face the same model.")
    if any(key.startswith("risk.") for key in differing):
        warnings.append(f"The candidates differ in their risk limits. Those of '{first.name}' are used.")
    data = {
        "scenarios": [scenario.name for scenario in scenarios],
        "axes": [{"key": "model", "label": "Operating model", "values": list(variants)}],
        "limit": limit,
        "weights": weights,
        "risk": {"name": risk, "label": figure_label(risk), "values": figures[risk]},
        "catch": {"name": catch, "label": figure_label(catch), "values": figures[catch]},
    }
    if hold_risk:
        data["beta"] = {"name": BETA, "label": "β", "values": figures[USED_BETA]}
    caption = (
        f"Each cell gives {risk_label(first, species)}, then the mean {_CATCHES[species]} in thousand t; ✗ marks a "
        f"risk over the limit of {limit:g}. {first.sims:,} simulations, seed {first.seed}. "
    )
    if hold_risk:
        caption += f"Under each model, β is retuned to {first.risk.sardine_limit:g} on {risk_label(first)}."
    else:
        caption += "β is as pinned."
    if any("model.base" in values for values in variants.values()):
        caption += " Each model is projected from its own starting year, so the rows may cover different years."
    inputs = {
        "scenarios": [scenario.to_dict() for scenario in scenarios],
        "variants": variants,
        "species": species,
        "hold_risk": hold_risk,
    }
    exhibit = Exhibit(ROBUSTNESS, f"Robustness for {species}", caption, [], [], warnings, inputs, data)
    return reweighted(exhibit, weights)


def reweighted(exhibit: Exhibit, weights: Sequence[float]) -> Exhibit:
    """A robustness exhibit under other plausibility weights. Nothing is projected again."""
    models = exhibit.data["axes"][0]["values"]
    data = exhibit.data | {"weights": _checked(weights, len(models))}
    texts, total = cell_texts(data), sum(data["weights"])
    shares = [*(round(weight / total, 3) for weight in data["weights"]), None]
    rows = [[model, share, *row] for model, share, row in zip([*models, WEIGHTED], shares, texts, strict=True)]
    header = ["Operating model", "Weight", *data["scenarios"]]
    return replace(exhibit, header=header, rows=rows, data=data, inputs=exhibit.inputs | {"weights": data["weights"]})


def with_weighted_mean(data: Mapping[str, Any], name: str) -> np.ndarray:
    """A figure as (model, candidate), with a last row for the weighted mean over the models.

    Risks and mean catches are both means over simulations, so this is their value in the pooled futures.
    """
    values, weights = np.array(data[name]["values"], float).T, np.array(data["weights"], float)
    counted = weights > 0
    return np.vstack([values, weights[counted] @ values[counted] / weights.sum()])


def cell_texts(data: Mapping[str, Any]) -> list[list[str]]:
    """The cells of the table by model and then candidate, the weighted mean last."""
    risks, catches = with_weighted_mean(data, "risk"), with_weighted_mean(data, "catch")

    def text(model: int, candidate: int) -> str:
        risk, catch = risks[model, candidate], catches[model, candidate]
        if math.isnan(risk):
            return UNDEFINED
        tuned = "beta" in data and model < len(risks) - 1
        beta = f" · β {data['beta']['values'][candidate][model]:g}" if tuned else ""
        cross = "✗ " if fails(risk, data["limit"]) else ""
        shown = just_over_text(risk, data["limit"]) or f"{risk:.3f}"
        return f"{cross}{shown} · {catch:.1f}{beta}"

    return [[text(model, candidate) for candidate in range(risks.shape[1])] for model in range(len(risks))]


def _checked(weights: Sequence[float], count: int) -> list[float]:
    fits = len(weights) == count and all(isinstance(weight, int | float) and 0 <= weight < 1e12 for weight in weights)
    if not fits or not any(weights):
        raise InputError(f"The weights must be {count} numbers, none below 0 and at least one above it.")
    return [float(weight) for weight in weights]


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
