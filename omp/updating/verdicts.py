"""A real survey placed among simulated ones, for the update and for ``omp check``."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

import numpy as np

from omp.base.arrays import Array
from omp.observed.columns import COLUMNS


@dataclass(frozen=True)
class Observation:
    """A real survey among the simulated ones. The figures are None where it has no verdict."""

    year: int
    series: str
    observed: float
    percentile: float | None = None
    outside: bool | None = None
    low: float | None = None
    median: float | None = None
    high: float | None = None
    verdict: str = "not simulated"


def placed(year: int, series: str, observed: float, simulated: Array, interval: float) -> Observation:
    """A survey against the central ``interval``, in percent, of its ``simulated`` values."""
    tail = (100 - interval) / 2
    low, median, high = np.percentile(simulated, (tail, 50, 100 - tail)).tolist()
    # The inverse of those percentiles, so that the verdict and the percentile always agree.
    levels = np.linspace(0, 100, len(simulated))
    percentile = float(np.interp(observed, np.sort(simulated), levels, left=0, right=100))
    verdict = "outside, below" if observed < low else "outside, above" if observed > high else "inside"
    return Observation(year, series, observed, percentile, verdict != "inside", low, median, high, verdict)


def verdict_table(observations: Iterable[Observation], interval: float) -> tuple[list[str], list[list[Any]]]:
    """A header, and a row for each observation."""
    tail = (100 - interval) / 2
    header = ["Year", "Survey", "Observed", f"{tail:g}%", "Median", f"{100 - tail:g}%", "Percentile", "Verdict"]
    rows = []
    for survey in observations:
        column = COLUMNS[survey.series]
        figures = [survey.observed, survey.low, survey.median, survey.high, survey.percentile]
        rows.append([survey.year, f"{column.label} ({column.unit})", *figures, survey.verdict])
    return header, rows
