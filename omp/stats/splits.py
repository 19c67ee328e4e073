"""The red-flag paper's Tables 2 and 3: the catch split and the biomass, each where the other is low.

They leave out the first statistics year, whose split was already known.
"""

from collections.abc import Callable

from omp.base.arrays import Array
from omp.base.units import KT
from omp.stats.period import Period
from omp.stats.summary import Samples, Statistic, distribution, probability

GROUP = "Catch split and biomass"
_HELD = " Years after a missed survey are left out."
Series = Callable[[Period], Array]


def _survey(period: Period) -> Array:
    return period.survey_before[1:]


def _surveyed(period: Period) -> Array:
    return period.surveyed_before[1:]


def _west(period: Period) -> Array:
    return period.before("biomass")[1:, 0]


def _share(period: Period) -> Array:
    return period.west_share[1:]


def _at_low_share(percent: int) -> list[Statistic]:
    stem, words = f"share_below_{percent}", f"the west share of the catch is under {percent}%"

    def low(period: Period) -> Array:
        return (_share(period) < percent / 100 - 1e-9) & period.fished[1:]

    return [
        probability(GROUP, f"p_{stem}", f"West share under {percent}%", "",
            f"Share of years, after the first, in which {words}.", low),
        distribution(GROUP, f"survey_at_{stem}", f"Total survey at a west share under {percent}%", "B_obs", KT,
            f"The previous November's total survey in years, after the first, when {words}.{_HELD}",
            lambda period: (_survey(period), low(period) & _surveyed(period))),
        distribution(GROUP, f"west_biomass_at_{stem}", f"West biomass at a west share under {percent}%", "B_west", KT,
            f"The previous November's west biomass in years, after the first, when {words}.",
            lambda period: (_west(period), low(period))),
    ]  # fmt: skip


def _at_low_biomass(name: str, words: str, series: Series, level: int) -> list[Statistic]:
    stem, condition = f"{name}_before_below_{level}", f"the previous November's {words} is under {level} thousand t"
    is_survey = series is _survey
    ending = _HELD if is_survey else ""

    def share_of_years(period: Period) -> Samples:
        is_low = series(period) < level
        return (is_low, _surveyed(period)) if is_survey else is_low

    def west_shares(period: Period) -> Samples:
        counted = (series(period) < level) & period.fished[1:]
        return _share(period), counted & _surveyed(period) if is_survey else counted

    return [
        probability(GROUP, f"p_{stem}", f"Previous {words} under {level}", "",
            f"Share of years, after the first, in which {condition}.{ending}", share_of_years),
        distribution(GROUP, f"share_at_{stem}", f"West share at a {words} under {level}", "C_west/C_tot", "",
            f"The west share of the catch in years, after the first, when {condition}.{ending}", west_shares),
    ]  # fmt: skip


SPLITS = [
    *(statistic for percent in (50, 40, 30, 20) for statistic in _at_low_share(percent)),
    *(statistic for level in (200, 300) for statistic in _at_low_biomass("survey", "total survey", _survey, level)),
    *(statistic for level in (100, 200, 300) for statistic in _at_low_biomass("west", "west biomass", _west, level)),
]
