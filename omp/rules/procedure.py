"""A whole management procedure for one year: the rules, then the flags, then the allowances."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from omp.base.arrays import TINY, Array
from omp.rules.anchovy import AnchovyMidYear
from omp.rules.fallback import Fallback, is_ordinary, unless_missed
from omp.rules.flags import raise_flags
from omp.rules.guard import ask
from omp.rules.method import is_plug_in
from omp.rules.observations import Flags, Limits, MidYear, Observations
from omp.rules.sardine import BUILT_IN, Beta, NoDirectedCatch
from omp.rules.settings import Rule
from omp.rules.working import NO_WORKING, Working

Series = tuple[Array, ...]
_UNDIRECTED = [rule.key for rule in BUILT_IN if not rule.directed]


@dataclass(slots=True)
class _Area:
    """The sardine rule applied to the whole coast, or to one area.

    An area's surveys and TACs are divided by its share of the constraints, and the rule's answer is
    multiplied by it. That shares out every tonnage in any rule, a plug-in included.
    """

    limit: str
    scale: float
    seen: Observations
    tac: Array
    initial: Array


class Decision:
    """The limits for one year. ``initial`` holds January's, and ``revise`` gives June's.

    ``settled`` says that the caller will put the real sardine TAC in place of the rule's. A plug-in isn't asked then,
    so it can't fail in a year that it has no say in. ``anchovy_settled`` says the same of anchovy's limits.
    """

    def __init__(self, rule: Rule, seen: Observations, settled: bool = False, anchovy_settled: bool = False) -> None:
        self._rule, self._seen = rule, seen
        self._asks_anchovy = rule.sardine.other_fisheries and not (anchovy_settled and is_plug_in(rule.anchovy))
        self._fallback = fallback = None if is_ordinary(rule, seen) else Fallback(rule, seen)
        self._stands = fallback is not None and fallback.stands
        self._sardine = NoDirectedCatch() if (settled or self._stands) and is_plug_in(rule.sardine) else rule.sardine
        self._flags = raise_flags(rule.preventative, rule.penalty, seen) if rule.sardine.directed else Flags()
        for_sardine = self._for_anchovy = seen
        if fallback:
            self._flags = fallback.flags(self._flags)
            for_sardine, self._for_anchovy = fallback.told_to_the_rules()
        self._plain = self._flagged = self._apply_rule(for_sardine, 0.0)
        if rule.preventative.measure == "lower-beta":
            self._flagged = self._apply_rule(replace(for_sardine, working=NO_WORKING), self._flags.strength)
        self._ratio = self._allowance_ratio()
        working = seen.working.at(seen.year, "initial")
        if self._asks_anchovy:
            about_anchovy = self._about_anchovy("initial")
            self._anchovy_tac = ask(rule.anchovy, "tac", about_anchovy, rule.alpha)
            anchovy = ask(rule.anchovy, "initial", about_anchovy, self._anchovy_tac)
        else:
            anchovy = np.zeros_like(seen.anchovy_biomass)
        self._anchovy_initial = anchovy  # as its rule gave it, before any fallback
        if fallback:
            anchovy = fallback.anchovy(anchovy, working.about("anchovy_tac"))
        plain = [area.initial for area in self._plain]
        flagged = [area.initial for area in self._flagged]
        self.initial = self._limits(working, plain, flagged, anchovy, self._ratio * anchovy)
        allowance = working.about("sardine_tab_with_anchovy")
        allowance.note("OMP.7", "Expected ratio of juvenile sardine to anchovy, γ", self._ratio)
        allowance.note("OMP.6", "γ × the initial anchovy TAC", self.initial.sardine_tab_with_anchovy)

    def revise(self, june: MidYear) -> Limits:
        """The final limits: January's, revised wherever the recruit survey was held."""
        working = self._seen.working.at(self._seen.year, "final")
        if june.held is True:
            return self._revised(june, working)
        for limit in ("sardine_tac", "anchovy_tac", "small_sardine_tab", "sardine_tab_with_anchovy"):
            text, january = "No recruit survey, so January's limit stands", getattr(self.initial, limit)
            working.about(limit).note("Missed survey", text, january, np.logical_not(june.held), True)
        if not np.any(june.held):
            return self.initial
        return unless_missed(self._revised(june, working.only(june.held)), self.initial, june.held)

    def _revised(self, june: MidYear, working: Working) -> Limits:
        rule, seen, first = self._rule, self._seen, self.initial.anchovy_tac

        def revised(area: _Area) -> Array:
            area.seen.working = area.seen.working.at(seen.year, "final").only(june.held)
            return ask(self._sardine, "final", area.seen, area.tac, area.initial, june)

        plain = [revised(area) for area in self._plain]
        flagged = plain if self._flagged is self._plain else [revised(area) for area in self._flagged]
        anchovy = self._anchovy_initial
        if self._asks_anchovy:
            about_anchovy = self._about_anchovy("final", june.held)
            told = AnchovyMidYear.of(june, rule.alpha, self.initial.anchovy_tab)
            anchovy = ask(rule.anchovy, "final", about_anchovy, self._anchovy_tac, anchovy, told)
        if self._fallback:
            anchovy = self._fallback.anchovy(anchovy, working.about("anchovy_tac"))
        allowance = np.maximum(self._ratio, june.sardine_ratio) * first + june.sardine_ratio * (anchovy - first)
        limits = self._limits(working, plain, flagged, anchovy, allowance)
        if all(tac is area.initial for tac, area in zip(flagged, self._flagged, strict=True)):
            limits.sardine_tac = self.initial.sardine_tac  # the same array tells the fleet that nothing was revised
        working = working.about("sardine_tab_with_anchovy")
        working.note("OMP.14", "Ratio of juvenile sardine to anchovy in the sea, r", june.sardine_ratio)
        working.note("OMP.14", "max(γ, r) × the initial anchovy TAC + r × its increase", allowance)
        return limits

    def _about_anchovy(self, stage: str, is_shown: Array | bool = True) -> Observations:
        """What the anchovy rule is told, with a place for its working."""
        seen = self._for_anchovy
        if not seen.working.is_kept:
            return seen
        return replace(seen, working=seen.working.at(seen.year, stage).about("anchovy_tac").only(is_shown))

    def _apply_rule(self, seen: Observations, strength: Array | float) -> list[_Area]:
        """The rule's TAC for each area, with β moved by ``strength`` towards the preventative flag's."""
        rule, spatial = self._rule, self._rule.spatial
        working = seen.working.at(seen.year, "initial")

        def area(limit: str, scale: float, beta: Beta, own: Observations) -> _Area:
            own.working = working.about(limit, scale)
            tac = ask(self._sardine, "tac", own, beta + strength * (rule.preventative.beta - beta))
            return _Area(limit, scale, own, tac, ask(self._sardine, "initial", own, tac))

        if spatial.mode != "two-area" or not rule.sardine.directed:
            return [area("sardine_tac", 1.0, rule.beta, replace(seen))]

        years = None if is_plug_in(rule.sardine) else 1  # the built-in rules read only the latest
        share = spatial.constraint_share
        surveys = _by_area(seen.sardine_surveys, seen.west_surveys, share, years)
        tacs = _by_area(seen.sardine_tacs, seen.west_tacs, share, years)
        west, south = (replace(seen, sardine_surveys=surveys[side], sardine_tacs=tacs[side]) for side in (0, 1))
        return [area("west_tac", share, rule.beta, west), area("south_tac", 1 - share, spatial.south_beta, south)]

    def _limits(self, working: Working, plain: list[Array], flagged: list[Array], anchovy: Array, tab: Array) -> Limits:
        rule, flags, bycatch = self._rule, self._flags, self._rule.bycatch
        before, ruled = self._total(plain), self._total(flagged)
        fallback, about_tac = self._fallback, working.about("sardine_tac")
        if fallback:
            tac = self._after_flags(about_tac.only(~fallback.repeats_sardine), before, ruled)
            tac, before = fallback.sardine(tac, before, about_tac)
        else:
            tac = self._after_flags(about_tac, before, ruled)
        west_tac, west_range = None, self._west_range()
        if len(flagged) == 2:
            share = np.minimum(flagged[0] * self._flagged[0].scale / np.maximum(ruled, TINY), 1.0)
            if fallback:
                share = fallback.west_share(share)
            west_tac, west_range = share * tac, (share, share)
            small = bycatch.small_share * west_tac + bycatch.south_small_share * (tac - west_tac)
        else:
            small = bycatch.small_share * tac
        working.about("small_sardine_tab").note("OMP.5", "ω × the directed sardine TAC", small)
        imposed = rule.preventative.measure == "explicit-split"
        others_fish = rule.sardine.other_fisheries
        return Limits(
            sardine_tac=tac,
            anchovy_tac=anchovy,
            small_sardine_tab=small,
            sardine_tab_with_anchovy=tab,
            large_sardine_tab=bycatch.large_sardine if others_fish else 0.0,
            small_sardine_tab_with_round_herring=bycatch.small_sardine if others_fish else 0.0,
            anchovy_tab=bycatch.anchovy if others_fish else 0.0,
            tac_before_flags=before,
            flags=flags,
            west_tac=west_tac,
            west_range=west_range,
            imposed_split=(flags.strength, rule.preventative.west_share) if imposed else None,
            stands=self._stands,
        )

    def _total(self, tacs: list[Array]) -> Array:
        return tacs[0] if len(tacs) == 1 else tacs[0] * self._plain[0].scale + tacs[1] * self._plain[1].scale

    def _after_flags(self, working: Working, before: Array, tac: Array) -> Array:
        """The preventative measure, then the penalty proportion, then the multiplier. No minimum applies again."""
        rule, flags, year = self._rule, self._flags, self._seen.year
        measure = rule.preventative.measure
        if measure == "scale-tac":
            tac = tac * (1 - flags.strength * (1 - rule.preventative.tac_factor))
        if measure == "explicit-split":
            working.note("Flag", "Preventative red flag: a west share is imposed", tac, True, flags.strength)
        elif measure != "none":
            working.change("Flag", "Preventative red flag", before, tac)
        if rule.penalty.enabled and year >= rule.penalty.start_year:
            tac, previous = tac * flags.proportion, tac
            working.note("Flag", "Penalty red flag raised: proportion awarded", flags.proportion, flags.penalty, True)
            working.note("Flag", "Green flag raised: proportion awarded", flags.proportion, flags.green, True)
            working.change("Flag", "Proportion from penalty and benefit flags", previous, tac)
        if year >= rule.multiplier.start_year and np.count_nonzero(rule.multiplier.factor != 1):
            tac, previous = tac * rule.multiplier.factor, tac
            working.change("", "Plain multiplier", previous, tac)
        return tac

    def _west_range(self) -> tuple[Array | float, Array | float] | None:
        spatial, seen = self._rule.spatial, self._seen
        if not self._rule.sardine.directed:
            return None
        if spatial.mode == "fixed":
            return spatial.west_share, spatial.west_share
        if spatial.mode == "fixed-when-critical":
            critical = seen.sardine_biomass < self._rule.sardine.critical_biomass
            return np.where(critical, spatial.west_share, 0.0), np.where(critical, spatial.west_share, 1.0)
        return survey_share_range(seen, spatial.tolerance) if spatial.mode == "survey-share" else None

    def _allowance_ratio(self) -> Array:
        """γ of OMP.7, with the logistic written as a tanh so that it can't overflow."""
        bycatch = self._rule.bycatch
        position = (self._seen.sardine_biomass - bycatch.half_biomass) * (math.log(19) / 2 / bycatch.rise_width)
        return bycatch.ratio_min + bycatch.ratio_rise / 2 + bycatch.ratio_rise / 2 * np.tanh(position)


def _by_area(totals: Series, wests: Series, share: float, years: int | None) -> tuple[Series, Series]:
    """The west's and the south's part of the last ``years`` of a series, each divided by its share of the constraints.

    A year that wasn't recorded by area is split by that share, so both areas see the whole coast's figure.
    """
    west_series, south_series = [], []
    for back in range(years or len(totals), 0, -1):
        west = wests[-back] if back <= len(wests) else share * totals[-back]
        west_series.append(west / share)
        south_series.append(np.maximum(totals[-back] - west, 0.0) / (1 - share))
    return tuple(west_series), tuple(south_series)


def _paired_surveys(seen: Observations) -> list[tuple[Array, Array]]:
    """The total and the west survey of the latest Novembers that have both, oldest first."""
    count = min(len(seen.sardine_surveys), len(seen.west_surveys))
    return list(zip(seen.sardine_surveys[-count:], seen.west_surveys[-count:], strict=False))


def below_critical(settings: Mapping[str, Any], west: Array, south: Array) -> Array:
    """Whether November surveys bring in the metarule: in either area, if each has a TAC. ``settings`` is by key."""
    critical = settings["rule.sardine.critical_biomass"]
    if settings["rule.spatial.mode"] != "two-area" or settings["rule.kind"] in _UNDIRECTED:
        return west + south < critical
    share = settings["rule.spatial.constraint_share"]
    return (west / share < critical) | (south / (1 - share) < critical)


def survey_share_range(seen: Observations, tolerance: float) -> tuple[Array, Array]:
    """OMP-14's permitted west share: its mean in the last two November surveys, give or take the tolerance."""
    share = np.mean([west / np.maximum(total, TINY) for total, west in _paired_surveys(seen)[-2:]], axis=0)
    return np.maximum(share - tolerance, 0.0), np.minimum(share + tolerance, 1.0)
