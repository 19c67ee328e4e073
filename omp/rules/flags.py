"""Raising the red-flag paper's preventative, penalty and benefit flags."""

import numpy as np

from omp.base.arrays import TINY, Array
from omp.rules.flag_settings import Penalty, Preventative
from omp.rules.observations import Flags, Observations
from omp.rules.shapes import ramp


def raise_flags(preventative: Preventative, penalty: Penalty, seen: Observations) -> Flags:
    """The flags that the observations raise for this year."""
    flags = Flags()
    if preventative.measure != "none":
        survey = seen.west_biomass if preventative.years == 1 else np.mean(seen.west_surveys[-2:], axis=0)
        half_range = preventative.threshold * preventative.smoothing
        flags.preventative = survey < preventative.threshold
        flags.strength = 1 - ramp(survey, preventative.threshold - half_range, 2 * half_range)
    if penalty.enabled and seen.year >= penalty.start_year:
        flags.penalty, flags.green = _judge_fishing(penalty, seen)
        flags.proportion = next_proportion(penalty, seen.previous_proportion, flags.penalty, flags.green)
    return flags


def next_proportion(penalty: Penalty, previous: Array | float, red: Array | bool, green: Array | bool) -> Array:
    """The proportion of the TAC awarded: last year's, moved towards 1, and then this year's flag."""
    readjusted = previous + penalty.readjustment * (1 - previous)
    flagged = readjusted - np.where(red, penalty.penalty, 0.0) + np.where(green, penalty.benefit, 0.0)
    return np.clip(flagged, 0.0, penalty.max_proportion)


def _judge_fishing(penalty: Penalty, seen: Observations) -> tuple[Array | bool, Array | bool]:
    """Red and green flags for the last one or two seasons. Seasons without a TAC are left out."""
    seasons = range(1, min(penalty.years, len(seen.west_shares)) + 1)
    if not seasons:
        return False, False
    fished = np.array([seen.sardine_tacs[-back] > 0 for back in seasons])
    count = fished.sum(axis=0)

    def average(values: list[Array]) -> Array:
        return np.where(fished, values, 0.0).sum(axis=0) / np.maximum(count, 1)

    def ratios() -> list[Array]:
        return [
            seen.west_surveys[-back - 1] / (penalty.survey_bias * np.maximum(seen.sardine_tacs[-back], TINY))
            for back in seasons
        ]

    share = average([seen.west_shares[-back] for back in seasons])
    if penalty.trigger == "curve":
        expected = average([penalty.curve_max * (1 - np.exp(-penalty.curve_rate * ratio)) for ratio in ratios()])
        red, green = share >= expected * penalty.tolerance, share <= expected / penalty.tolerance
    else:
        # An imposed share comes back from the catches with rounding error, and must still meet its own level.
        red, green = share >= penalty.red_share - TINY, share <= penalty.green_share + TINY
    if penalty.trigger == "share-and-ratio":
        ratio = average(ratios())
        red, green = red & (ratio < penalty.red_ratio), green & (ratio > penalty.green_ratio)
    elif penalty.trigger == "share-and-biomass":
        survey = average([seen.west_surveys[1 - back - penalty.survey_lag] for back in seasons])
        red, green = red & (survey < penalty.red_biomass), green & (survey > penalty.green_biomass)
    return red & (count > 0), green & ~red & (count > 0)
