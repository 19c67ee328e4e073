"""The figures that Explore watches, of the current run or of a pinned candidate."""

from collections.abc import Iterable
from dataclasses import dataclass, field

import numpy as np

from omp.base.errors import InputError
from omp.meeting.terms import Terms
from omp.projection.record import Results
from omp.stats.estimates import Estimate
from omp.stats.period import Period
from omp.stats.reduction import estimate, reduce_by_year

YEARLY_RISKS = ("risk_sardine", "risk_sardine_total", "risk_anchovy")
ANCHOVY_SO_FAR, ANCHOVY_CRITICAL = "risk_anchovy_ever", "anchovy_critical"
CATCH_LOST = "anchovy_catch_lost"
YEARLY_MEANS = (*YEARLY_RISKS, ANCHOVY_SO_FAR, ANCHOVY_CRITICAL, "p_anchovy_closed", CATCH_LOST)
TILE_DIRECTIONS = {
    "risk_sardine": -1,
    "risk_sardine_ever": -1,
    "risk_anchovy": -1,
    "risk_anchovy_ever": -1,
    "catch_total": 1,
    "catch_anchovy": 1,
    "mav_total.median": -1,
    "p_preventative_flag": 0,
    "p_penalty_flag": 0,
    "p_critical": 0,
}
"""Each usual tile's figure, with 1 if more is better and -1 if less is. A flag that acts more often is neither."""
ANCHOVY_TILE_DIRECTIONS = {"aav_anchovy.median": -1, "p_anchovy_closed": -1, "bycatch_small": -1}
"""The same for the tiles that only the anchovy view has."""


def asked_figures(terms: Terms) -> tuple[str, ...]:
    """The figures of a meeting's questions. Each is a tile."""
    return tuple(objective.figure for objective in terms.objectives if objective.question)


@dataclass(frozen=True, eq=False)
class Readings:
    """Figures with each simulation's part in their error, so that two projections' can be paired."""

    yearly: dict[str, dict[int, float]] = field(default_factory=dict)
    """By figure and year."""
    estimates: dict[str, Estimate] = field(default_factory=dict)
    problems: dict[str, str] = field(default_factory=dict)
    """Why a question has no answer."""

    @classmethod
    def of(cls, results: Results, asked: Iterable[str] = (), every_view: bool = False) -> "Readings":
        """Read the usual tiles' figures from a projection, and some more.

        With ``every_view``, read now whatever a view may want later, for a projection that is large or won't be kept.
        """
        period, readings = Period(results), cls()
        readings.add(period, (*TILE_DIRECTIONS, *asked))
        if every_view:
            readings.add(period, ANCHOVY_TILE_DIRECTIONS)
            for name in YEARLY_MEANS:
                readings.by_year(period, name)
        return readings

    def by_year(self, period: Period, name: str) -> dict[int, float]:
        """One of the ``YEARLY_MEANS``, which is read if it is missing."""
        if name not in self.yearly:
            self.yearly[name] = _yearly_means(period, name)
        return self.yearly[name]

    def add(self, period: Period, figures: Iterable[str]) -> None:
        """Read whichever of some figures are missing."""
        for figure in figures:
            if figure not in self.estimates:
                try:
                    self.estimates[figure] = estimate(period, figure)
                except InputError as error:
                    self.estimates[figure], self.problems[figure] = Estimate(None), str(error)


def _yearly_means(period: Period, name: str) -> dict[int, float]:
    """Each year's mean over the futures. That of a condition is its chance, and ``ANCHOVY_SO_FAR`` is cumulative."""
    if name == CATCH_LOST:
        return dict(zip(period.years.tolist(), period[name].mean(axis=1).tolist(), strict=True))
    if name == ANCHOVY_CRITICAL:  # declared, whether rightly or not
        rightly, needlessly = (_yearly_means(period, f"p_anchovy_ec_{case}") for case in ("declared", "false_alarm"))
        return {year: rightly[year] + needlessly[year] for year in rightly}
    found = reduce_by_year(period, name)
    holds = np.logical_or.accumulate(found.holds) if name == ANCHOVY_SO_FAR else found.holds
    return dict(zip(found.years.tolist(), holds.mean(axis=1).tolist(), strict=True))
