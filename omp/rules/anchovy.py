"""The rules for the anchovy TAC."""

import math
from dataclasses import dataclass, fields
from typing import Any, ClassVar

import numpy as np

from omp.base.arrays import TINY, Array
from omp.base.settings import explained, number
from omp.base.units import KT
from omp.rules.method import Method
from omp.rules.observations import MidYear, Observations
from omp.rules.shapes import blend, constrain, ramp, taper, within


def _tonnage(default: float, label: str, doc: str, symbol: str = "", low: float = 0) -> float:
    return number(default, (low, 10000), label, doc, unit=KT, symbol=symbol, step=5, slider=(low, 1000))


def _grams(default: float, label: str, doc: str) -> Any:
    doc = f"{doc} A constant of the rule: it doesn't change the fish."
    return number(default, (0.1, 100), label, doc, unit="g", step=0.1, slider=(1, 25))


@dataclass(slots=True, kw_only=True)
class AnchovyMidYear(MidYear):
    """What an anchovy rule is told in June: the recruit survey, and two numbers that managers have chosen."""

    alpha: Array | float
    anchovy_tab: Array | float
    """The fixed anchovy TAB, in thousand tonnes."""

    @classmethod
    def of(cls, june: MidYear, alpha: Array | float, anchovy_tab: Array | float) -> "AnchovyMidYear":
        """``june`` with those two added."""
        return cls(**{name: getattr(june, name) for name in _OF_JUNE}, alpha=alpha, anchovy_tab=anchovy_tab)


_OF_JUNE = [item.name for item in fields(MidYear)]


class AnchovyRule(Method):
    """A rule for the anchovy TAC. Subclass it, give it a ``key`` and define ``tac``.

    Its parameters become the scenario keys ``rule.anchovy.*``. The sardine bycatch allowance follows from its TACs.
    """

    uses_alpha: ClassVar[bool] = True

    critical_biomass = _tonnage(
        600,
        "Critical biomass",
        "The November survey below which Exceptional Circumstances apply. Under a rule without them, it only marks "
        "years as critical.",
        "Bec",
        1,
    )

    def tac(self, seen: Observations, alpha: float) -> Array:
        """The TAC from the November survey, in thousand tonnes, one for each simulation."""
        raise NotImplementedError("a rule must define tac(self, seen, alpha)")

    def initial(self, seen: Observations, tac: Array) -> Array:
        """The part of ``tac`` awarded in January."""
        return tac

    def final(self, seen: Observations, tac: Array, initial: Array, june: AnchovyMidYear) -> Array:
        """The TAC after the recruit survey. It can't be less than ``initial``, which may be caught by then."""
        return tac


class Omp14Anchovy(AnchovyRule):
    """OMP-14's initial TAC and its revision after the recruit survey (OMP.3, 4, 9, 12, 13, 15, 16 and 19 to 24)."""

    key = "omp-14"
    title = "OMP-14"

    min_tac = _tonnage(120, "Minimum TAC", "The least TAC outside Exceptional Circumstances.")
    max_tac = _tonnage(450, "Maximum TAC", "The greatest anchovy TAC.")
    tier = _tonnage(330, "Two-tier threshold", "Above this, last year's TAC gives no further protection.")
    max_decrease = explained(
        number(0.25, (0, 1), "Largest yearly decrease", step=0.01),
        "As a share of last year's TAC, or of the two-tier threshold if that is less.",
    )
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

    # OMP-14's Tables 1 and 2. They stay as they are set, whatever the operating model holds.
    mean_survey = explained(
        number(1380, (1, 20000), "Average November survey", unit=KT, step=10, slider=(500, 4000)),
        "The survey that the rule takes as average: the mean of 1984–1999.",
    )
    mean_recruits = explained(
        number(217, (1, 5000), "Average recruitment", unit="billions", step=1, slider=(50, 800)),
        "The recruit survey, worked back to November, that the rule takes as average: the mean of 1985–1999.",
    )
    mortality = explained(
        number(1.2, (0, 5), "Natural mortality that the rule assumes", unit="per year", step=0.05, slider=(0.5, 2)),
        "Used to work recruits back to November and biomass on to the next. It doesn't change the fish.",
    )
    weight_1 = _grams(10.689, "November weight at age 1", "Used to project next November's biomass (OMP.21).")
    weight_2 = _grams(13.671, "November weight at age 2", "Used to project next November's biomass (OMP.21).")
    catch_weight_0 = _grams(4.847, "Catch weight at age 0", "Turns the TAC into juveniles caught (OMP.20).")
    catch_weight_1 = _grams(10.983, "Catch weight at age 1", "Turns adults caught into tonnes (OMP.20).")

    def tac(self, seen: Observations, alpha: float) -> Array:
        """The January TAC."""
        working = seen.working
        survey, critical, share = seen.anchovy_biomass, self.critical_biomass, self.recruit_weight
        scale = alpha * self.scale_down * self.average_tac
        intercept, slope = scale * share, scale * (1 - share) / self.mean_survey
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

    def final(self, seen: Observations, tac: Array, initial: Array, june: AnchovyMidYear) -> Array:
        """The June TAC."""
        working, alpha, monthly_mortality = seen.working, june.alpha, self.mortality / 12
        critical, share, scale = self.critical_biomass, self.recruit_weight, alpha * self.average_tac
        since_may = math.exp(june.survey_time * monthly_mortality)
        to_november = math.exp(6 * monthly_mortality)
        recruits = (june.anchovy_recruits * since_may + june.juvenile_anchovy_catch) * to_november
        index = share / self.mean_recruits * recruits + (1 - share) / self.mean_survey * seen.anchovy_biomass
        least = np.maximum(initial, self.min_tac)
        before = within(scale * index, least, self.max_tac)
        working.note("OMP.16", "Recruits back-calculated to November, in billions", recruits)

        # Next November's biomass, if that TAC were caught (OMP.20, 21).
        to_catch = (before + june.anchovy_tab - self.catch_weight_1 * june.adult_anchovy_catch) / self.catch_weight_0
        uncaught = june.anchovy_recruits + june.juvenile_anchovy_catch - to_catch
        per_recruit = self.weight_1 * since_may / to_november
        adults = seen.anchovy_biomass * (math.exp(-5 * monthly_mortality) / self.weight_1) - june.adult_anchovy_catch
        adults *= math.exp(-7 * monthly_mortality) * self.weight_2
        unclipped = adults + uncaught * per_recruit
        projected = np.maximum(unclipped, adults)
        working.note("OMP.21", "Biomass projected to next November", projected)

        # The index is linear in the recruit survey, so this is its value at the survey that would
        # give a chosen projected biomass (OMP.22, 23).
        slope = share / self.mean_recruits * since_may * to_november / per_recruit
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


BUILT_IN: tuple[type[AnchovyRule], ...] = (Omp14Anchovy,)
