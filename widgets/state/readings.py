"""The figures that Explore watches, of the current run or of a pinned candidate."""

from collections.abc import Iterable
from dataclasses import dataclass, field

from omp.base.errors import InputError
from omp.meeting.terms import Terms
from omp.projection.record import Results
from omp.stats.estimates import Estimate
from omp.stats.period import Period
from omp.stats.reduction import chance_by_year, estimate

YEARLY_RISKS = ("risk_sardine", "risk_sardine_total", "risk_anchovy")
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


def asked_figures(terms: Terms) -> tuple[str, ...]:
    """The figures of a meeting's questions. Each is a tile."""
    return tuple(objective.figure for objective in terms.objectives if objective.question)


@dataclass(frozen=True, eq=False)
class Readings:
    """Figures with each simulation's part in their error, so that two projections' can be paired."""

    risk_by_year: dict[str, dict[int, float]]
    estimates: dict[str, Estimate] = field(default_factory=dict)
    problems: dict[str, str] = field(default_factory=dict)
    """Why a question has no answer."""

    @classmethod
    def of(cls, results: Results, asked: Iterable[str] = ()) -> "Readings":
        """Read the usual tiles' figures from a projection, and some more."""
        period = Period(results)
        chances = {name: chance_by_year(period, name) for name in YEARLY_RISKS}
        readings = cls({name: {year: risk.value or 0 for year, risk in chances[name].items()} for name in chances})
        readings.add(period, (*TILE_DIRECTIONS, *asked))
        return readings

    def add(self, period: Period, figures: Iterable[str]) -> None:
        """Read whichever of some figures are missing."""
        for figure in figures:
            if figure not in self.estimates:
                try:
                    self.estimates[figure] = estimate(period, figure)
                except InputError as error:
                    self.estimates[figure], self.problems[figure] = Estimate(None), str(error)
