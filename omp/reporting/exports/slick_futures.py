"""The simulated futures that Slick's Boxplot, Timeseries and Kobe charts draw, in the order of its axes."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from omp.analysis.scorecard import Scorecard
from omp.base.arrays import Array
from omp.base.errors import InputError
from omp.base.progress import Progress
from omp.meeting.meeting import Meeting
from omp.projection.record import Record
from omp.reporting.exports.by_simulation import dated_series, is_a_mean, simulation_means
from omp.reporting.exports.tables import on_every_model
from omp.reporting.projected import projections
from omp.stats.period import Period
from omp.stats.question_notes import projected_years
from omp.stats.table import statistic

MAX_VALUES = 12_000_000
"""About 100 MB, which R must hold in memory and go through for every chart."""
FEWEST_SIMS = 50


@dataclass(frozen=True)
class Status:
    """A biomass as a multiple of the threshold that defines a risk, so that below 1 counts towards that risk."""

    label: str
    series: str
    threshold: str


STATUSES = {
    "risk_sardine": Status("West effective spawner biomass ÷ its 2007 level", "effective_ssb", "risk_threshold"),
    "risk_sardine_ever": Status("Total sardine 1+ biomass ÷ its 1991–94 mean", "biomass_adult", "biomass_threshold"),
}
SERIES_SHOWN = ("biomass_total", "biomass_west", "tac", "catch_west", "catch_south", "biomass_anchovy", "anchovy_tac")
_ALWAYS_BOXED = ("effective_ssb_min", "catch_total")
_KOBE_AXES = 2


@dataclass(frozen=True)
class SlickFutures:
    """Every array begins (simulation, model, candidate). A year that a model doesn't cover is NaN."""

    years: Array
    """From the earliest starting November to the last projected year."""
    status: Status
    series: Array
    """(…, series, year): the ``status``, and then ``SERIES_SHOWN``."""
    harvest: Array
    """(…, year): directed sardine catch ÷ total sardine biomass in the November before, in the statistics' years."""
    counted: Array
    """(model, candidate, year): whether the statistics cover it."""
    statistics: list[str]
    means: Array
    """(…, statistic): each simulation's own value of the ``statistics``."""
    is_yearly: list[bool]
    """For each of them, whether that value is a mean over years."""

    @property
    def sims(self) -> int:
        """How many of the meeting's simulations it holds, from the first."""
        return len(self.series)


def has_a_box(name: str) -> bool:
    """Whether each simulation has a value of a statistic that is worth a box. Just 0 or 1 isn't."""
    is_once_or_never = name.startswith("ever:") or name.endswith("_ever")
    return is_a_mean(name) and not is_once_or_never


def sims_that_fit(meeting: Meeting) -> int:
    """How many simulations the file can hold. This projects nothing, so a refusal comes before the work."""
    cells = len(on_every_model(meeting)[1])
    for_each_cell = (1 + len(SERIES_SHOWN) + _KOBE_AXES) * len(_years(meeting)) + len(_boxed(meeting))
    room = MAX_VALUES // (cells * for_each_cell)
    if room < min(meeting.sims, FEWEST_SIMS):
        raise InputError(
            f"{cells:,} pairs of a candidate and a model are too many for Slick: the file would have room for only "
            f"{room} simulations of each. Export fewer candidates or models."
        )
    return min(meeting.sims, room)


def project_futures(card: Scorecard, sims: int, progress: Progress | None) -> SlickFutures:
    """Project the first ``sims`` simulations of each of a scorecard's cells."""
    meeting = card.meeting
    years, names = _years(meeting), _boxed(meeting)
    status = STATUSES[meeting.scenario.risk.statistic()]
    cells = (len(card.models), len(card.candidates))
    series = np.full((sims, *cells, 1 + len(SERIES_SHOWN), len(years)), np.nan, order="F")
    harvest = np.full((sims, *cells, len(years)), np.nan)
    counted = np.zeros((*cells, len(years)), bool)
    means = np.empty((sims, *cells, len(names)))

    scenarios = [scenario.changed({"sims": sims}) for scenario in on_every_model(meeting)[1]]
    for (model, candidate), (_, record) in zip(np.ndindex(cells), projections(scenarios, progress), strict=True):
        period = Period(record)
        series[:, model, candidate] = _series(record, status, years)
        rates = _ratio(period.catch, period.before("biomass").sum(axis=1))
        harvest[:, model, candidate] = _on_years(rates, period.years, years)
        counted[model, candidate] = np.isin(years, period.years)
        means[:, model, candidate] = np.column_stack([simulation_means(period, name) for name in names])
    return SlickFutures(years, status, series, harvest, counted, names, means, _are_yearly(period, names))


def _years(meeting: Meeting) -> Array:
    spans = [projected_years(scenario.model) for scenario in on_every_model(meeting)[1]]
    return np.arange(min(first for first, _ in spans) - 1, max(last for _, last in spans) + 1)


def _boxed(meeting: Meeting) -> list[str]:
    asked = [objective.statistic.name for objective in meeting.objectives]
    return list(dict.fromkeys([*filter(has_a_box, asked), *_ALWAYS_BOXED]))


def _series(record: Record, status: Status, years: Array) -> Array:
    """(sim, series, year)."""
    own_years, biomass = dated_series(record, status.series)
    columns = [_on_years(_ratio(biomass, record[status.threshold]), own_years, years)]
    for name in SERIES_SHOWN:
        own_years, values = dated_series(record, name)
        columns.append(_on_years(values, own_years, years))
    return np.stack(columns, axis=1)


def _on_years(values: Array, own_years: Array, years: Array) -> Array:
    """Values (year, sim) as (sim, year), over the years of all the models."""
    spread = np.full((values.shape[1], len(years)), np.nan)
    spread[:, own_years - years[0]] = values.T
    return spread


def _ratio(top: Array, bottom: Array) -> Array:
    return np.asarray(top / np.where(bottom > 0, bottom, np.nan))


def _are_yearly(period: Period, names: Sequence[str]) -> list[bool]:
    samples = [statistic(name).samples(period) for name in names]
    return [np.ndim(values[0] if isinstance(values, tuple) else values) > 1 for values in samples]
