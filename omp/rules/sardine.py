"""The rules for the directed sardine TAC."""

from typing import ClassVar

import numpy as np

from omp.base.arrays import Array
from omp.base.settings import explained, number
from omp.base.units import KT
from omp.rules.method import Method
from omp.rules.observations import MidYear, Observations
from omp.rules.shapes import blend, constrain, ramp, taper, within

Beta = Array | float
_TIERED_DOC = "As a share of last year's TAC, or of the two-tier threshold if that is less."
_SMOOTHING_DOC = "The TAC rises in a line over this range above the critical biomass."


def _tonnage(default: float, label: str, doc: str, symbol: str = "", top: float = 600) -> float:
    return number(default, (0, 10000), label, doc, unit=KT, symbol=symbol, step=1, slider=(0, top))


def _critical_biomass(default: float) -> float:
    doc = (
        "The total survey below which the metarule, or Exceptional Circumstances, applies; with a TAC for each area, "
        "each has its share of it. Under a rule with neither, it only marks years as critical."
    )
    return number(default, (1, 10000), "Critical biomass", doc, unit=KT, symbol="Bcrit", step=5, slider=(1, 1000))


class SardineRule(Method):
    """A rule for the directed sardine TAC. Subclass it, give it a ``key`` and define ``tac``.

    Its parameters become the scenario keys ``rule.sardine.*``. Flags, spatial management and the anchovy
    rule are applied around it.
    """

    uses_beta: ClassVar[bool] = True
    directed: ClassVar[bool] = True
    """False if the rule never awards a TAC, so that the flags have nothing to act on."""
    other_fisheries: ClassVar[bool] = True
    """False closes the anchovy fishery and every bycatch pool as well."""

    critical_biomass = _critical_biomass(300)

    def tac(self, seen: Observations, beta: Beta) -> Array:
        """The year's TAC in thousand tonnes, one for each simulation."""
        raise NotImplementedError("a rule must define tac(self, seen, beta)")

    def initial(self, seen: Observations, tac: Array) -> Array:
        """The part of ``tac`` awarded in January."""
        return tac

    def final(self, seen: Observations, tac: Array, initial: Array, june: MidYear) -> Array:
        """The TAC after the recruit survey."""
        return tac


class Cmp1(SardineRule):
    """A reconstruction of the red-flag paper's CMP1, which that paper doesn't print."""

    key = "cmp1"
    title = "CMP1 (reconstructed)"
    warnings = ("CMP1 is a reconstruction: the red-flag paper doesn't print its rule.",)

    # This and the power are calibrated with om1, as in the preset cmp1.
    critical_biomass = _critical_biomass(335.7)
    stable_tac = _tonnage(65, "Stable TAC", "The least TAC while the survey is above the critical biomass.", top=200)
    max_tac = _tonnage(200, "Maximum TAC", "The greatest directed TAC.")
    min_tac = _tonnage(10, "Minimum TAC", "The least TAC under the metarule.", top=100)
    max_decrease = number(0.5, (0, 1), "Largest yearly decrease", "As a share of last year's TAC.", step=0.01)
    zero_below = explained(
        number(0.25, (0, 0.99), "Foot of the metarule", symbol="x", step=0.01),
        "The share of the critical biomass at which its curve reaches zero.",
    )
    power = number(1.498, (0.1, 10), "Power of the metarule", "2 is a parabola, 1 a line.", step=0.1, slider=(0.5, 4))
    smoothing = _tonnage(0, "Smoothing range", _SMOOTHING_DOC, "Δ")

    def tac(self, seen: Observations, beta: Beta) -> Array:
        survey, working, critical = seen.sardine_biomass, seen.working, self.critical_biomass
        weight = ramp(survey, critical, self.smoothing)
        after_decrease = (1 - self.max_decrease) * seen.previous_sardine_tac
        plain = beta * np.maximum(survey, critical + self.smoothing)
        working.note("CMP1", "β × survey (at the top of the smoothing range if within it)", plain, weight)
        usual = constrain(plain, self.stable_tac, after_decrease, self.max_tac, working, "CMP1", weight, "Stable TAC")
        below = weight < 1
        tapered = self.stable_tac * taper(survey / critical, self.zero_below, self.power)
        working.note("CMP1", "Critical-biomass metarule", tapered, below, True)
        low = constrain(tapered, self.min_tac, after_decrease, self.max_tac, working, "CMP1", below)
        return blend(low, usual, weight, working, "CMP1", "Smoothing above the critical biomass")


class Omp14(SardineRule):
    """OMP-14's sardine rule (OMP.1, 2, 8, 10, 11, 17 and 18)."""

    key = "omp-14"
    title = "OMP-14"

    min_tac = _tonnage(90, "Minimum TAC", "The least TAC outside Exceptional Circumstances.", top=200)
    max_tac = _tonnage(500, "Maximum TAC", "The greatest TAC before the mid-year increase, which may pass it.", top=800)
    tier = _tonnage(255, "Two-tier threshold", "Above this, last year's TAC gives no further protection.")
    max_decrease = number(0.2, (0, 1), "Largest yearly decrease", _TIERED_DOC, step=0.01)
    zero_below = explained(
        number(0.25, (0, 0.99), "Closure level", symbol="x", step=0.01),
        "The share of the critical biomass below which the TAC is zero.",
    )
    smoothing = _tonnage(400, "Smoothing range", _SMOOTHING_DOC, "Δ")
    average_recruits = number(
        13.74,
        (0.01, 1000),
        "Recruitment that restores the TAC",
        "The recruit survey at which the mid-year increase brings the TAC up to the rule's.",
        unit="billion",
        symbol="Ravg",
        step=0.1,
        slider=(1, 40),
    )

    def tac(self, seen: Observations, beta: Beta) -> Array:
        survey, working, critical = seen.sardine_biomass, seen.working, self.critical_biomass
        weight = ramp(survey, critical, self.smoothing)
        after_decrease = (1 - self.max_decrease) * np.minimum(seen.previous_sardine_tac, self.tier)
        plain = beta * np.maximum(survey, critical + self.smoothing)
        working.note("OMP.1", "β × survey (at the top of the smoothing range if within it)", plain, weight)
        usual = constrain(plain, self.min_tac, after_decrease, self.max_tac, working, "OMP.2", weight)
        before = within(beta * np.minimum(survey, critical), self.min_tac, self.max_tac)
        low = before * taper(survey / critical, self.zero_below)
        below, exceptional = weight < 1, survey < critical
        working.note("OMP.17", "β × survey (at most the threshold), within the minimum and maximum", before, below)
        working.note("OMP.17", "Exceptional Circumstances", low, exceptional, True)
        return blend(low, usual, weight, working, "OMP.8")

    def initial(self, seen: Observations, tac: Array) -> Array:
        survey, critical = seen.sardine_biomass, self.critical_biomass
        initial = 0.5 * tac * (1 + ramp(survey, critical, critical) ** 0.535)
        seen.working.change("OMP.17", "Half is awarded in January", tac, initial, survey < critical)
        seen.working.change("OMP.10", "Buffer rule", tac, initial, survey >= critical)
        return initial

    def final(self, seen: Observations, tac: Array, initial: Array, june: MidYear) -> Array:
        level = seen.sardine_biomass / self.critical_biomass
        recruits = june.sardine_recruits / self.average_recruits
        exceptional = initial * (1 + np.minimum(recruits, 1.2))
        raised = initial + recruits**1.5 * (tac - initial)
        ceiling = tac * (1.1 + 0.1 / (1 - 2**-1.66099) * (level.clip(1.0, 2.0) ** -1.66099 - 1))
        buffered = np.minimum(raised, ceiling)
        below, in_buffer = level < 1, (level >= 1) & (level < 2)
        seen.working.note("OMP.18", "Increase for recruitment, at most 1.2 times", exceptional, below, recruits > 1.2)
        seen.working.note("OMP.11", "Increase for recruitment", raised, in_buffer)
        seen.working.change("OMP.11", "Ceiling on the increase", raised, buffered, in_buffer)
        return np.where(below, exceptional, np.where(in_buffer, buffered, tac))


class ConstantCatch(SardineRule):
    """The same TAC whatever the surveys say."""

    key = "constant-catch"
    title = "Constant catch"
    uses_beta = False

    catch = _tonnage(65, "Constant TAC", "The directed sardine TAC in every year.", top=300)

    def tac(self, seen: Observations, beta: Beta) -> Array:
        seen.working.note("", "Constant TAC", self.catch)
        return np.full_like(seen.sardine_biomass, self.catch)


class NoDirectedCatch(SardineRule):
    """Sardine are caught only as bycatch."""

    key = "no-directed-catch"
    title = "No directed sardine catch"
    uses_beta = False
    directed = False

    def tac(self, seen: Observations, beta: Beta) -> Array:
        return np.zeros_like(seen.sardine_biomass)


class NoCatch(NoDirectedCatch):
    """Neither species is fished."""

    key = "no-catch"
    title = "No catch of either species"
    other_fisheries = False


BUILT_IN: tuple[type[SardineRule], ...] = (Cmp1, Omp14, ConstantCatch, NoDirectedCatch, NoCatch)
