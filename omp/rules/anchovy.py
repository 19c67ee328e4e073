"""OMP-14's anchovy rule (OMP.3, 4, 9, 12, 13, 15, 16 and 19 to 24)."""

import math

import numpy as np

from omp.base.arrays import TINY, Array
from omp.base.settings import Settings, explained, number
from omp.base.units import KT
from omp.rules.observations import MidYear, Observations
from omp.rules.shapes import blend, constrain, ramp, taper, within
from omp.rules.working import Working

# Constants of the rule (OMP-14, Tables 1 and 2). They stay fixed whatever the operating model holds.
MEAN_SURVEY = 1380.0
MEAN_RECRUITS = 217.0
MONTHLY_MORTALITY = 1.2 / 12
WEIGHT_1, WEIGHT_2 = 10.689, 13.671
CATCH_WEIGHT_0, CATCH_WEIGHT_1 = 4.847, 10.983


def _tonnage(default: float, label: str, doc: str, symbol: str = "", low: float = 0) -> float:
    return number(default, (low, 10000), label, doc, unit=KT, symbol=symbol, step=5, slider=(low, 1000))


class AnchovyRule(Settings):
    """The initial anchovy TAC and its revision after the recruit survey."""

    min_tac = _tonnage(120, "Minimum TAC", "The least TAC outside Exceptional Circumstances.")
    max_tac = _tonnage(450, "Maximum TAC", "The greatest anchovy TAC.")
    tier = _tonnage(330, "Two-tier threshold", "Above this, last year's TAC gives no further protection.")
    max_decrease = explained(
        number(0.25, (0, 1), "Largest yearly decrease", step=0.01),
        "As a share of last year's TAC, or of the two-tier threshold if that is less.",
    )
    critical_biomass = _tonnage(600, "Critical biomass", "Exceptional Circumstances apply below this.", "Bec", 1)
    smoothing = _tonnage(100, "Smoothing range", "The TAC rises in a line over this range above it.", "Δ")
    zero_below = explained(
        number(0.25, (0, 0.99), "Closure level", symbol="x", step=0.01),
        "The share of the critical biomass below which the TAC is zero.",
    )
    scale_down = number(
        0.85, (0, 1), "Scale-down of the initial TAC", "A buffer against poor recruitment.", symbol="δ", step=0.01
    )
    recruit_weight = number(
        0.7, (0, 1), "Weight on the recruit survey", "The November survey has the rest.", symbol="p", step=0.01
    )
    average_tac = _tonnage(300, "TAC in an average year", "The final TAC at average surveys if α is 1.", "q")

    def initial(self, seen: Observations, alpha: float, working: Working) -> Array:
        """The January TAC."""
        survey, critical, share = seen.anchovy_biomass, self.critical_biomass, self.recruit_weight
        scale = alpha * self.scale_down * self.average_tac
        intercept, slope = scale * share, scale * (1 - share) / MEAN_SURVEY
        weight = ramp(survey, critical, self.smoothing)
        plain = intercept + slope * np.maximum(survey, critical + self.smoothing)
        working.note("OMP.3", "From the survey (at the top of the smoothing range if within it)", plain, weight)
        usual = constrain(plain, self.min_tac, self._after_decrease(seen), self.max_tac, working, "OMP.4", weight)
        before = within(intercept + slope * np.minimum(survey, critical), self.min_tac, self.max_tac)
        low = before * taper(survey / critical, self.zero_below)
        if working.is_kept:
            text = "From the survey (at most the threshold), within the minimum and maximum"
            working.note("OMP.19", text, before, weight < 1)
            working.note("OMP.19", "Exceptional Circumstances", low, survey < critical, True)
        return blend(low, usual, weight, working, "OMP.9")

    def final(
        self, seen: Observations, june: MidYear, alpha: float, initial: Array, tab: float, working: Working
    ) -> Array:
        """The June TAC. ``tab`` is the fixed anchovy TAB."""
        critical, share, scale = self.critical_biomass, self.recruit_weight, alpha * self.average_tac
        since_may = math.exp(june.survey_time * MONTHLY_MORTALITY)
        to_november = math.exp(6 * MONTHLY_MORTALITY)
        recruits = (june.anchovy_recruits * since_may + june.juvenile_anchovy_catch) * to_november
        index = share / MEAN_RECRUITS * recruits + (1 - share) / MEAN_SURVEY * seen.anchovy_biomass
        least = np.maximum(initial, self.min_tac)
        before = within(scale * index, least, self.max_tac)
        working.note("OMP.16", "Recruits back-calculated to November, in billions", recruits)

        # Next November's biomass, if that TAC were caught (OMP.20, 21).
        to_catch = (before + tab - CATCH_WEIGHT_1 * june.adult_anchovy_catch) / CATCH_WEIGHT_0
        uncaught = june.anchovy_recruits + june.juvenile_anchovy_catch - to_catch
        per_recruit = WEIGHT_1 * since_may / to_november
        adults = seen.anchovy_biomass * (math.exp(-5 * MONTHLY_MORTALITY) / WEIGHT_1) - june.adult_anchovy_catch
        adults *= math.exp(-7 * MONTHLY_MORTALITY) * WEIGHT_2
        unclipped = adults + uncaught * per_recruit
        projected = np.maximum(unclipped, adults)
        working.note("OMP.21", "Biomass projected to next November", projected)

        # The index is linear in the recruit survey, so this is its value at the survey that would
        # give a chosen projected biomass (OMP.22, 23).
        slope = share / MEAN_RECRUITS * since_may * to_november / per_recruit
        at_critical = index + slope * (critical - unclipped)
        weight = ramp(projected, critical, self.smoothing)
        below, exceptional = weight < 1, projected < critical
        plain = scale * np.where(below, at_critical + slope * self.smoothing, index)
        working.note("OMP.12", "From both surveys (at the top of the smoothing range if within it)", plain, weight)
        after_decrease, least_text = self._after_decrease(seen), "Not less than the initial TAC"
        usual = constrain(plain, initial, after_decrease, self.max_tac, working, "OMP.13", weight, least_text)
        tapered = np.maximum(initial, before * taper(index / np.maximum(at_critical, TINY), self.zero_below))
        # OMP.15 starts from what OMP.24 gives at the threshold, so at the recruitment that would reach it.
        low = np.where(exceptional, tapered, within(scale * at_critical, least, self.max_tac))
        working.note("OMP.24", "Exceptional Circumstances, but not less than the initial TAC", low, exceptional, True)
        return np.maximum(blend(low, usual, weight, working, "OMP.15"), initial)

    def _after_decrease(self, seen: Observations) -> Array:
        return (1 - self.max_decrease) * np.minimum(seen.previous_anchovy_tac, self.tier)
