"""The real surveys, limits and landings that managers already hold when a projection starts."""

from collections.abc import Mapping

import numpy as np

from omp.base.arrays import Array
from omp.model.known import UNKNOWN, Known, known_years, public_surveys
from omp.model.nature import Nature
from omp.model.operating import ModelInfo
from omp.rules.observations import Observations, Occasion
from omp.rules.working import NO_WORKING, Working


class History:
    """A model's known years up to its start, and the public surveys if the model was reconstructed from them."""

    def __init__(self, info: ModelInfo, use_known: bool) -> None:
        known = known_years(info) if use_known else {}
        self._start = start = info.start_year
        self._last_season = known.get(start, UNKNOWN)
        self._surveys = _unbroken(public_surveys(info) | _surveyed(known, "sardine_survey"), start - 1)
        self._west_surveys = _unbroken(_surveyed(known, "west_survey"), start - 1)
        anchovy = public_surveys(info, "anchovy_survey") | _surveyed(known, "anchovy_survey")
        self._anchovy_surveys = _unbroken(anchovy, start - 1)
        missed = {year for year, facts in known.items() if facts.november_missed and year <= start}
        self._new_surveys = tuple(year not in missed for year in range(min(missed, default=start + 1), start + 1))
        self._missed_in_a_row = len(_unbroken(dict.fromkeys(missed, 1.0), start))
        self._tacs = _unbroken(_fact(known, "sardine_tac"), start - 1)
        # The flags judge a season's west share against its TAC and the west survey before it.
        shares = _unbroken(_fact(known, "west_share"), start)
        seasons = min(len(shares), len(self._tacs) + 1, len(self._west_surveys))
        self._west_shares = shares[len(shares) - seasons :]

    def first_observations(
        self, nature: Nature, survey: Array, occasion: Occasion, working: Working = NO_WORKING
    ) -> Observations:
        """What is known in the first January, given the starting November's ``survey`` (west, south, anchovy; sim)."""
        count = survey.shape[-1]

        def series(values: list[float]) -> tuple[Array, ...]:
            return tuple(np.broadcast_to(np.array(values, dtype=float)[:, None], (len(values), count)))

        def last_tac(known: float | None, quantity: str) -> Array:
            return nature.draws[quantity] if known is None else np.full(count, float(known))

        sardine_tac = last_tac(self._last_season.sardine_tac, "previous_sardine_tac")
        total, west_tac = self._last_season.sardine_survey, self._last_season.west_tac
        last_survey = survey[0] + survey[1] if total is None else np.full(count, float(total))
        return Observations(
            year=self._start + 1,
            sardine_surveys=(*series(self._surveys), last_survey),
            west_surveys=(*series(self._west_surveys), survey[0]),
            anchovy_biomass=survey[2],
            sardine_tacs=(*series(self._tacs), sardine_tac),
            previous_anchovy_tac=last_tac(self._last_season.anchovy_tac, "previous_anchovy_tac"),
            west_shares=series(self._west_shares),
            previous_west_tac=None if west_tac is None else np.full(count, float(west_tac)),
            working=working,
            occasion=occasion,
            anchovy_surveys=(*series(self._anchovy_surveys), survey[2]),
            missed_in_a_row=self._missed_in_a_row,
            new_surveys=self._new_surveys,
        )


def _fact(known: Mapping[int, Known], name: str) -> dict[int, float]:
    return {year: getattr(facts, name) for year, facts in known.items() if getattr(facts, name) is not None}


def _unbroken(by_year: Mapping[int, float], last: int) -> list[float]:
    """The values up to the year ``last``, oldest first, back to the first gap. A rule counts years by position."""
    first = last + 1
    while first - 1 in by_year:
        first -= 1
    return [by_year[year] for year in range(first, last + 1)]


def _surveyed(known: Mapping[int, Known], name: str) -> dict[int, float]:
    return {year: value for year, facts in known.items() if (value := facts.surveyed(name)) is not None}
