"""Sensitivity tests side by side, as in the paper's Table 1."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from omp.base.arrays import Array
from omp.fitting.assessment import summary
from omp.fitting.assessment.export import effective_spawners, own_curve
from omp.fitting.assessment.fit import Fit, condition
from omp.fitting.assessment.likelihood import PARTS
from omp.fitting.assessment.observations import Data
from omp.fitting.assessment.settings import AFTER_THE_FIT, RISK_YEAR, AssessmentSettings
from omp.model.curves import mass_per_recruit

_LEVELS = {"median": 0.5, "p025": 0.025, "p975": 0.975}  # Table 1's intervals are of 95%

Cell = str | float | dict[str, float]


@dataclass(frozen=True)
class Column:
    """One fit's figures, by the labels of the table's rows."""

    name: str
    cells: dict[str, Cell]


def refitted(base: Fit, data: Data, settings: AssessmentSettings, **sampling: Any) -> Fit:
    """The fit under other settings. Those that act only afterwards need no new fit."""
    before = base.settings.flat()
    changed = {key for key, value in settings.flat().items() if value != before[key]}
    if changed <= AFTER_THE_FIT:
        return replace(base, settings=settings)
    return condition(data, settings, **sampling)


def column(name: str, fit: Fit) -> Column:
    """The fit's verdict, its likelihood at the mode, and medians with 95% intervals."""
    draws, settings, last = fit.draws, fit.settings, fit.data.years[-1]
    cells: dict[str, Cell] = {"Fit": _verdict(fit), "Objective function": float(fit.mode["objective"])}
    cells |= {f"−ln L: {PARTS[part]}": value for part, value in summary.likelihood(fit).items()}
    cells |= {"Juvenile mortality": settings.juvenile_mortality, "Adult mortality": settings.adult_mortality}
    cells["Survey bias"] = _spread(draws["survey_bias"])
    for label, values in (
        ("Recruit survey bias", draws["recruit_survey_bias"]),
        ("Extra November variance", draws["survey_extra_variance"]),
        (f"Biomass in {last}", draws["biomass"][-1]),
        (f"Spawners in {last}", draws["spawners"][-1]),
    ):
        for component, own in zip(summary.component_names(fit), values, strict=True):
            cells[label if component == "total" else f"{label}, {component}"] = _spread(own)
    if RISK_YEAR in fit.data.years:
        cells["Risk threshold"] = _spread(effective_spawners(fit)[RISK_YEAR - fit.data.years[0]])
    curve = own_curve(fit)
    mature_weight = draws["mature_weight"][-5:, 0].mean(axis=0)
    mortality = np.array(settings.juvenile_mortality), np.array(settings.adult_mortality)
    per_recruit = mass_per_recruit(mature_weight, *mortality, float(settings.plus_group))
    cells |= {
        "Recruitment curve": settings.recruitment,
        "Its α": _spread(curve.a),
        "Its β": _spread(curve.b),
        "Carrying capacity, K": _spread(curve.carrying_capacity(per_recruit)),
        "Sd of log recruitment": _spread(curve.sigma),
        "Its serial correlation": _spread(curve.correlation),
    }
    return Column(name, cells)


def side_by_side(columns: Sequence[Column]) -> tuple[list[str], list[list[str]]]:
    """A header and rows of text."""
    labels = dict.fromkeys(label for found in columns for label in found.cells)
    rows = [[label, *(_written(found.cells.get(label, "–")) for found in columns)] for label in labels]
    return ["Quantity", *(found.name for found in columns)], rows


def _verdict(fit: Fit) -> str:
    if not fit.convergence["converged"]:
        return "NOT CONVERGED"
    if "pareto_k" not in fit.convergence:
        return "converged"
    return "draws pass" if fit.convergence["draws_trusted"] else "draws not trusted"


def _spread(draws: Array) -> Cell:
    if np.ptp(draws) == 0:
        return float(draws[0])
    return {name: float(np.quantile(draws, level)) for name, level in _LEVELS.items()}


def _written(cell: Cell) -> str:
    if isinstance(cell, str):
        return cell
    if isinstance(cell, dict):
        median, low, high = (f"{value:.0f}" if abs(value) >= 100 else f"{value:.3g}" for value in cell.values())
        return f"{median} [{low}, {high}]"
    return f"{cell:.1f}" if abs(cell) >= 10 else f"{cell:.3g}"
