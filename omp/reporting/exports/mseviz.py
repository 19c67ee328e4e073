"""The long table that FLR's mseviz reads: a row for each candidate, statistic, year and simulation."""

import math
import re
from collections.abc import Iterable, Iterator, Sequence
from typing import Any

from omp.analysis.fans import SERIES
from omp.base.arrays import Array
from omp.projection.record import Results
from omp.reporting.exports.by_simulation import dated_series, is_a_mean, simulation_means
from omp.scenario.scenario import Scenario
from omp.stats.period import Period
from omp.stats.questions import Question, is_question
from omp.stats.table import statistic

HEADER = ("om", "mp", "year", "statistic", "name", "iter", "data", "biol")
MEDIANS = (
    "mseviz plots medians over the simulations, which understate risk: a risk is the mean, and a candidate over its "
    "limit can look inside it. Take the mean of `data`, or give plotBPs the risks as `show.mean`."
)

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


def stock_of(name: str) -> str:
    """The ``biol`` of a statistic or a series: ``sardine`` or ``anchovy``."""
    subject = Question.parse(name).variable if is_question(name) else name
    return "anchovy" if "anchovy" in subject and not subject.startswith("sardine") else "sardine"


def cautions(scenarios: Sequence[Scenario], models: Sequence[str], yearly: bool) -> list[str]:
    """What would mislead someone who drew this table with mseviz's own settings."""
    notes = [MEDIANS]
    if len(set(models)) > 1:
        notes.append("mseviz pools every `om` of a candidate with equal weight. Choose one before plotting.")
    last_years = {scenario.model.statistics_years()[-1] for scenario in scenarios}
    if len(last_years) > 1 and not yearly:
        notes.append("The models end in different years, and mseviz's plotBPs takes only one `year` at a time.")
    return notes


def statistic_values(results: Results, names: Iterable[str]) -> Iterator[tuple[int, str, str, Array]]:
    """The last year, name, label and each simulation's mean, for each statistic that has one."""
    period = Period(results)
    for name in filter(is_a_mean, names):
        yield results.last_year, name, statistic(name).label, simulation_means(period, name)


def yearly_values(results: Results) -> Iterator[tuple[int, str, str, Array]]:
    """The year, name, label and each simulation's value, for every year of every series."""
    for name, series in SERIES.items():
        years, values = dated_series(results, name)
        for year, row in zip(years.tolist(), values, strict=True):
            yield year, name, series.title, row


def long_rows(model: str, candidate: str, values: Iterable[tuple[int, str, str, Array]]) -> Iterator[tuple[Any, ...]]:
    """Rows under ``HEADER``. Simulations count from 1, and what is undefined is NA, as in R."""
    for year, name, label, row in values:
        start, stock = (model, candidate, year, name, plotmath(label)), stock_of(name)
        for sim, value in enumerate(row.tolist(), 1):
            yield (*start, sim, "NA" if math.isnan(value) else value, stock)
