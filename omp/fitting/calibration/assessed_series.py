"""Rebuilding the 2015 anchovy and single-stock models from the 2016 assessments' time series.

The series can't be shipped, so it is an argument. Its anchovy recruits are for November of their row's
year, and its sardine recruits for the November before.
"""

from itertools import chain
from pathlib import Path
from typing import Any

import numpy as np
from scipy.stats import spearmanr

from omp.base.arrays import Array
from omp.base.errors import InputError
from omp.files.bundled import bundled_path
from omp.files.tables.reader import Table, read_table
from omp.fitting.relationships.bycatch import fit_bycatch
from omp.fitting.relationships.stock_recruit import StockRecruitFit, fit_stock_recruit
from omp.fitting.relationships.survey_correlation import fit_survey_correlation
from omp.model.curves import median_recruitment
from omp.model.quantities import CURVES, MONTHS
from omp.observed.public import public_observations
from omp.rules.anchovy import Omp14Anchovy

Updates = dict[str, dict[str, Any]]
"""New numbers for a recipe, by entry and then by field."""

YEARS = np.arange(1984, 2016)
WEST_SHARE_OF_RECRUITS = 0.95  # assumed: the series is west plus south
_COLUMNS = ("total_biomass_kt", "ssb_kt", "recruits_billion")
_RESAMPLES = 1000


def rebuild_from_series(path: str | Path, seed: int) -> dict[str, Updates]:
    """New numbers for each recipe that rests on the series."""
    names = [f"{species}_{column}" for species in ("sardine", "anchovy") for column in _COLUMNS]
    table = read_table(
        path, required=["year", *names], optional=["sardine_catch_kt", "anchovy_catch_kt"], blanks=names[-2:]
    )
    if not np.array_equal(table["year"], YEARS):
        raise InputError(f"{path}: needs one row for each year from 1984 to 2015, in order.")
    random = np.random.default_rng(seed)
    recent = np.log(table["sardine_recruits_billion"][-5:])
    median, sd = np.exp(recent.mean()), {"value": recent.std()}
    return {
        "_anchovy": _anchovy(table, random) | _bycatch(table),
        "single-stock": _sardine(table, random) | {"recent_median.west": {"value": median}, "recent_sd.west": sd},
        "om1": {
            "recent_median.west": {"value": median * WEST_SHARE_OF_RECRUITS},
            "recent_median.south": {"value": median * (1 - WEST_SHARE_OF_RECRUITS)},
            "recent_sd.west": sd,
            "recent_sd.south": sd,
        },
    }


def _between(first: int, last: int) -> Array:
    return (first <= YEARS) & (last >= YEARS)


def _surveys(name: str) -> Array:
    surveys = public_observations().series(name)
    return np.array([surveys[year] for year in YEARS.tolist()])


def _bias(table: Table, species: str, survey: str) -> float:
    return float(np.exp(np.log(_surveys(survey) / table[f"{species}_total_biomass_kt"]).mean()))


def _curve(stem: str, fit: StockRecruitFit, spawners: Array, use: Array, random: np.random.Generator) -> Updates:
    """A fit's entries, with the spread and rank correlation of a and b from a parametric bootstrap."""
    errors = np.exp(fit.sigma * random.standard_normal((len(spawners), _RESAMPLES)))
    again = fit_stock_recruit(
        fit.curve, spawners, median_recruitment(fit.curve, spawners[:, None], fit.a, fit.b) * errors, use
    )
    logs = np.log(np.maximum([again.a, again.b], 1e-9))
    # From the quartiles, since a few refits run off along the ridge where only a/b is determined.
    spread = np.diff(np.percentile(logs, [25, 75], axis=1), axis=0)[0] / 1.349
    ranks = spearmanr(logs[0], logs[1]).statistic
    return {
        f"{stem}_a": {"value": fit.a[0], "log_sd": spread[0], "follows": [f"{stem}_b", 2 * np.sin(np.pi * ranks / 6)]},
        f"{stem}_b": {"value": fit.b[0], "log_sd": spread[1]},
        f"{stem}_sigma": {"value": fit.sigma[0]},
    }


def _anchovy(table: Table, random: np.random.Generator) -> Updates:
    biomass, spawners, recruits = (table[f"anchovy_{column}"] for column in _COLUMNS)
    fit = fit_stock_recruit("beverton-holt", spawners[:-1], recruits[:-1])
    bias = _bias(table, "anchovy", "anchovy")
    expected_sardine = _bias(table, "sardine", "sardine_total") * table["sardine_total_biomass_kt"]
    errors = fit_survey_correlation(_surveys("sardine_total"), expected_sardine, _surveys("anchovy"), bias * biomass)
    values = {
        "anchovy_start_biomass": biomass[-1],
        "anchovy_correlation": fit.correlation[0],
        "anchovy_residual": fit.residual[0],
        "anchovy_threshold": 0.1 * biomass[_between(1984, 1999)].mean(),
        "anchovy_survey_bias": bias,
        "anchovy_recruit_survey_bias": Omp14Anchovy.mean_recruits / recruits[_between(1984, 1998)].mean(),
        "survey_correlation": errors.correlation[0],
    }
    curve = _curve("anchovy", fit, spawners[:-1], np.ones(len(YEARS) - 1, bool), random)
    return curve | {name: {"value": value} for name, value in values.items()}


def _bycatch(table: Table) -> Updates:
    columns = {species: [f"{species}_{month}" for month in MONTHS] for species in ("anchovy", "sardine")}
    monthly = read_table(bundled_path("data", "bycatch.csv"), required=["year", *chain(*columns.values())], blanks=True)
    anchovy, sardine = (np.transpose([monthly[name] for name in names])[-10:] for names in columns.values())
    november = (
        WEST_SHARE_OF_RECRUITS * table["sardine_recruits_billion"][-10:] / table["anchovy_recruits_billion"][-11:-1]
    )
    may = november * np.exp((1.2 - 1.0) * 6.5 / 12)  # anchovy die the faster until the survey
    fitted = fit_bycatch(anchovy, sardine, november, may).quantities()
    return {name: {"value": values[:, 0].tolist()} for name, values in fitted.items()}


def _sardine(table: Table, random: np.random.Generator) -> Updates:
    biomass, spawners, recruits = (table[f"sardine_{column}"] for column in _COLUMNS)
    use = (_between(1985, 2014) & ~_between(2000, 2002))[:-1]  # as in the 2020 assessment's Appendix B
    fits = {curve: fit_stock_recruit(curve, spawners[:-1], recruits[1:], use) for curve in CURVES}
    updates: Updates = {}
    for curve, fit in fits.items():
        updates |= _curve(curve.replace("-", "_"), fit, spawners[:-1], use, random)
    values = {
        "start_spawners.west": spawners[-1] / biomass[-1],
        "recruitment_correlation": fits["hockey-stick"].correlation[0],
        "recruitment_residual": fits["hockey-stick"].residual[0],
        "risk_threshold": spawners[YEARS == 2007][0],
        "biomass_threshold": biomass[_between(1991, 1994)].mean(),
        "survey_bias": _bias(table, "sardine", "sardine_total"),
    }
    return updates | {name: {"value": value} for name, value in values.items()}
