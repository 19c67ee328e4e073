"""The long table that FLR's mseviz reads: a row for each candidate, statistic, year and simulation."""

import re
from collections.abc import Iterable, Iterator, Sequence
from typing import Any

import numpy as np

from omp.analysis.fans import SERIES
from omp.base.arrays import Array
from omp.projection.record import Results
from omp.scenario.scenario import Scenario
from omp.stats.period import Period
from omp.stats.questions import AskedStatistic
from omp.stats.table import statistic

HEADER = ("om", "mp", "year", "statistic", "name", "iter", "data")

_R_WORD = re.compile(r"(?!(?:if|else|in|for|while|repeat|function|next|break)$)[A-Za-z]\w*|\d+", re.ASCII)


def plotmath(label: str) -> str:
    """A label as an R expression, which is what mseviz takes ``name`` to be: ``Sardine~risk``."""
    words = label.replace("'", "").split()
    bare = [word.rstrip(",:") for word in words]
    return "~".join(word if _R_WORD.fullmatch(word) else f"'{word}'" for word in bare)


def model_labels(scenarios: Sequence[Scenario]) -> list[str]:
    """Each scenario's ``om``: its operating model, and the hypotheses on which the scenarios don't all agree."""
    settings = [scenario.model.flat() for scenario in scenarios]
    keys = [key for key in settings[0] if key != "base" and len({flat[key] for flat in settings}) > 1]
    return [" ".join([flat["base"], *(f"{key}={flat[key]}" for key in keys)]) for flat in settings]


def is_a_mean(name: str) -> bool:
    """Whether a statistic's headline is the mean of a value that each simulation has."""
    about = statistic(name)
    return not isinstance(about, AskedStatistic) or about.question.summary in ("share", "ever", "mean")


def statistic_values(results: Results, names: Iterable[str]) -> Iterator[tuple[int, str, str, Array]]:
    """The last year, name, label and each simulation's mean over the years that count, for each statistic.

    A statistic of only some of the simulations, such as ``catch_low``, has no value for each and is left out.
    So is a question that isn't a mean over the simulations.
    """
    period, sims = Period(results), results.settings["sims"]
    for name in names:
        about = statistic(name)
        if not is_a_mean(name):
            continue
        samples = about.samples(period)
        values, mask = samples if isinstance(samples, tuple) else (samples, True)
        values = np.atleast_2d(values) if values.size else np.empty((0, sims))
        if values.shape[1] == sims:
            counted = np.broadcast_to(mask, values.shape)
            with np.errstate(invalid="ignore"):
                means = np.where(counted, values, 0).sum(0) / counted.sum(0)
            yield results.last_year, name, about.label, means


def yearly_values(results: Results) -> Iterator[tuple[int, str, str, Array]]:
    """The year, name, label and each simulation's value, for every year of every series."""
    for name, series in SERIES.items():
        values = series.values(results)
        for year, row in enumerate(values, int(results.years[-1]) + 1 - len(values)):
            yield year, name, series.title, row


def long_rows(model: str, candidate: str, values: Iterable[tuple[int, str, str, Array]]) -> Iterator[tuple[Any, ...]]:
    """Rows under ``HEADER``. Simulations count from 1, and what is undefined is NA, as in R."""
    for year, name, label, row in values:
        start = (model, candidate, year, name, plotmath(label))
        yield from ((*start, sim, "NA" if value != value else value) for sim, value in enumerate(row.tolist(), 1))
