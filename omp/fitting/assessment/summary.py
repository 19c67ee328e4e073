"""A fit in figures: its history, its parameters, its likelihood, and its distance from another assessment."""

from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from omp.base.arrays import Array
from omp.base.errors import InputError
from omp.files.tables.reader import read_table
from omp.fitting.assessment.fit import Fit
from omp.fitting.assessment.likelihood import PARTS
from omp.model.quantities import COMPONENTS

LEVELS = (0.05, 0.5, 0.95)
_BIOMASS_COLUMNS = ("sardine_biomass", "sardine_total_biomass_kt")


@dataclass(frozen=True, eq=False)
class Reference:
    """Another assessment's total biomass (thousand t), in the years that it shares with this one."""

    name: str
    years: Array
    biomass: Array


def read_reference(path: str | Path, years: Array) -> Reference:
    """From a table with ``year`` and ``sardine_biomass``."""
    table = read_table(path, required=["year"], optional=_BIOMASS_COLUMNS, blanks=_BIOMASS_COLUMNS)
    column = next((name for name in _BIOMASS_COLUMNS if name in table), None)
    if column is None:
        raise InputError(f"{path}: has no column '{_BIOMASS_COLUMNS[0]}'.")
    table.require(column, table[column] > 0, "must be above 0")
    shared = np.flatnonzero(np.isin(table.years(), years) & ~np.isnan(table[column]))
    if len(shared) < 3:
        raise InputError(f"{path}: needs biomass in at least 3 of the years {years[0]}–{years[-1]}.")
    shared = shared[np.argsort(table["year"][shared])]
    return Reference(Path(path).name, table.years()[shared], table[column][shared])


def comparison(fit: Fit, reference: Reference) -> dict[str, Any]:
    """The median total biomass of each year against the reference's."""
    own = np.median(fit.draws["biomass"].sum(axis=1), axis=-1)[reference.years - fit.data.years[0]]
    with np.errstate(invalid="ignore"):
        correlation = np.corrcoef(np.log(own), np.log(reference.biomass))[0, 1]
    mean, other = own.mean(), reference.biomass.mean()
    return {
        "correlation_of_logs": correlation,
        "mean": mean,
        "reference_mean": other,
        "summary": f"Against {reference.name}: correlation of log biomass {correlation:.3f}, mean {mean:,.0f} "
        f"against {other:,.0f} thousand t ({mean / other - 1:+.0%}).",
    }


def component_names(fit: Fit) -> tuple[str, ...]:
    """What to call each component."""
    return COMPONENTS if fit.settings.components == 2 else ("total",)


def history(fit: Fit) -> list[dict[str, Any]]:
    """A row for each November and component. The last November's recruits aren't estimated."""
    biomass = np.quantile(fit.draws["biomass"], LEVELS, axis=-1)
    spawners, recruits, movement = (
        np.median(fit.draws[name], axis=-1) for name in ("spawners", "recruits", "movement")
    )
    return [
        {
            "year": year,
            "component": name,
            "survey": fit.data.observed.biomass[y, j] or None,
            "biomass": biomass[1, y, j],
            "biomass_p05": biomass[0, y, j],
            "biomass_p95": biomass[2, y, j],
            "spawners": spawners[y, j],
            "recruits": recruits[y + 1, j] if y + 1 < len(recruits) else None,
        }
        | ({} if name == "total" else {"movement": None if j else movement[y]})
        for j, name in enumerate(component_names(fit))
        for y, year in enumerate(fit.data.years.tolist())
    ]


def estimated(fit: Fit) -> Iterator[tuple[str, tuple[int, ...], str]]:
    """Each estimated parameter that doesn't vary by year: its name, its index, and that index in words."""
    for name, parameter in fit.parameters.table.items():
        if parameter.free.shape[:1] != fit.data.years.shape:
            for index in map(tuple, np.argwhere(parameter.free)):
                yield name, index, _place(fit, name, index)


def parameters(fit: Fit) -> list[dict[str, Any]]:
    """A row for each of ``estimated``, with survey bias off the log scale."""
    rows = []
    for name, index, place in estimated(fit):
        key, label = name, fit.parameters.table[name].label
        if name == "log_survey_bias":
            key, label = "survey_bias", "Survey bias, k_ac"
        low, median, high = np.quantile(fit.draws[key][index], LEVELS)
        figures = {"mode": fit.mode[key][index], "median": median, "p05": low, "p95": high}
        rows.append({"name": key, "label": label, "of": place, **figures})
    return rows


def _place(fit: Fit, name: str, index: tuple[int, ...]) -> str:
    periods, components = ("first period", "second period"), component_names(fit)
    axes: dict[str, list[tuple[str, ...]]] = {
        "length_sd": [("age 0", "age 1", "ages 2+")],
        "juvenile_height": [periods, ("quarter 1", "quarter 2", "quarter 3", "quarter 4")],
        "adult_offset": [periods, components, ("quarters 4 and 1", "quarters 2 and 3")],
    }
    return ", ".join(labels[i] for labels, i in zip(axes.get(name, [components]), index, strict=False))


def likelihood(fit: Fit) -> dict[str, float]:
    """The parts of the negative log likelihood that have data, at the mode."""
    return {name: float(fit.mode[f"{name}_nll"]) for name in PARTS if f"{name}_nll" in fit.mode}
