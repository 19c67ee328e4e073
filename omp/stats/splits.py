"""The red-flag paper's Tables 2 and 3: the catch split and the biomass, each where the other is low.

They leave out the first statistics year, whose split was already known.
"""

from collections.abc import Callable

from omp.base.arrays import Array
from omp.base.units import KT
from omp.stats.period import Period
from omp.stats.summary import Statistic, distribution, probability

GROUP = "Catch split and biomass"
Series = Callable[[Period], Array]


def _survey(period: Period) -> Array:
    return period.survey_before[1:]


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
            f"The previous November's total survey in years, after the first, when {words}.",
            lambda period: (_survey(period), low(period))),
        distribution(GROUP, f"west_biomass_at_{stem}", f"West biomass at a west share under {percent}%", "B_west", KT,
            f"The previous November's west biomass in years, after the first, when {words}.",
            lambda period: (_west(period), low(period))),
    ]  # fmt: skip


def _at_low_biomass(name: str, words: str, series: Series, level: int) -> list[Statistic]:
    stem, condition = f"{name}_before_below_{level}", f"the previous November's {words} is under {level} thousand t"
    return [
        probability(GROUP, f"p_{stem}", f"Previous {words} under {level}", "",
            f"Share of years, after the first, in which {condition}.", lambda period: series(period) < level),
        distribution(GROUP, f"share_at_{stem}", f"West share at a {words} under {level}", "C_west/C_tot", "",
            f"The west share of the catch in years, after the first, when {condition}.",
            lambda period: (_share(period), (series(period) < level) & period.fished[1:])),
    ]  # fmt: skip


SPLITS = [
    *(statistic for percent in (50, 40, 30, 20) for statistic in _at_low_share(percent)),
    *(statistic for level in (200, 300) for statistic in _at_low_biomass("survey", "total survey", _survey, level)),
    *(statistic for level in (100, 200, 300) for statistic in _at_low_biomass("west", "west biomass", _west, level)),
]
