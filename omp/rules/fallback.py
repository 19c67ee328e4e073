"""TACs that aren't set on a fresh survey: November's was missed, or the sardine TAC stands for several years.

After ``n`` November surveys missed in a row, a TAC is ``(1 − reduction)ⁿ`` of what it would be with no cut at all.
"""

from dataclasses import replace
from typing import Any

import numpy as np

from omp.base.arrays import TINY, Array
from omp.rules.observations import Flags, Limits, Observations
from omp.rules.settings import Rule
from omp.rules.working import NO_WORKING, Working

_MISSED = "Missed survey"
_REVISED = (
    "sardine_tac",
    "tac_before_flags",
    "west_tac",
    "anchovy_tac",
    "small_sardine_tab",
    "sardine_tab_with_anchovy",
)


def tac_stands(rule: Rule, seen: Observations) -> bool:
    """Whether last year's directed sardine TAC still has some of its interval to run."""
    return rule.sardine.directed and 0 < (seen.tac_age or 0) < rule.interval


def is_ordinary(rule: Rule, seen: Observations) -> bool:
    """Whether every simulation's TACs are set by the rules alone."""
    return not np.count_nonzero(seen.missed_in_a_row) and not tac_stands(rule, seen)


class Fallback:
    """One year's departures from the rules. Each simulation that has a fresh survey and a TAC to set is left alone."""

    def __init__(self, rule: Rule, seen: Observations) -> None:
        self._rule, self._seen = rule, seen
        self._missed = missed = seen.missed_in_a_row + np.zeros(len(seen.sardine_biomass), int)
        self._kept = 1 - rule.missed_survey.reduction + np.zeros(len(missed))
        self._tac_age = rule.interval if seen.tac_age is None else seen.tac_age
        rolled = (missed > 0) & (rule.missed_survey.fallback == "roll-over")
        self.stands = tac_stands(rule, seen)
        self.repeats_sardine = (rolled | self.stands) & rule.sardine.directed
        self.repeats_anchovy = rolled & rule.sardine.other_fisheries

    def told_to_the_rules(self) -> tuple[Observations, Observations]:
        """What the sardine rule and the anchovy rule see. Neither shows working for a TAC that is repeated."""
        uncut, working = self._uncut(), self._seen.working
        if not working.is_kept:
            return uncut, uncut
        self._note_inputs(uncut)
        for_sardine = replace(uncut, working=working.only(~self.repeats_sardine))
        return for_sardine, replace(uncut, working=working.only(~self.repeats_anchovy))

    def _uncut(self) -> Observations:
        """The observations, with the latest TACs freed of the cuts of this run of misses, so that none counts twice."""
        seen = self._seen
        ages = self._tac_age, seen.anchovy_tac_age
        sardine, anchovy = (np.maximum(self._kept ** self._cuts_borne(age), TINY) for age in ages)
        return replace(
            seen,
            sardine_tacs=(*seen.sardine_tacs[:-1], seen.previous_sardine_tac / sardine),
            previous_west_tac=None if seen.previous_west_tac is None else seen.previous_west_tac / sardine,
            previous_anchovy_tac=seen.previous_anchovy_tac / anchovy,
        )

    def _note_inputs(self, uncut: Observations) -> None:
        """Begin the working of each TAC that rests on a survey carried forward."""
        seen, rule = self._seen, self._rule
        sardine = seen.sardine_biomass, seen.previous_sardine_tac, uncut.previous_sardine_tac
        anchovy = seen.anchovy_biomass, seen.previous_anchovy_tac, uncut.previous_anchovy_tac
        for limit, is_fished, repeats, (survey, awarded, before_cuts) in (
            ("sardine_tac", rule.sardine.directed, self.repeats_sardine, sardine),
            ("anchovy_tac", rule.sardine.other_fisheries, self.repeats_anchovy, anchovy),
        ):
            working = seen.working.at(seen.year, "initial").about(limit).only(is_fished & ~repeats)
            working.note(_MISSED, "The last November survey that was held is carried forward", survey, self._missed)
            working.note(_MISSED, "Last year's TAC, before its cut", before_cuts, before_cuts != awarded)

    def flags(self, raised: Flags) -> Flags:
        """No flag is raised on a TAC that is repeated, though one may still impose a west share."""
        is_set = ~self.repeats_sardine
        flags = replace(raised, penalty=raised.penalty & is_set, green=raised.green & is_set)
        if self._rule.penalty.enabled and self._seen.year >= self._rule.penalty.start_year:
            flags.proportion = np.where(is_set, raised.proportion, self._seen.previous_proportion)
        if self._rule.preventative.measure != "explicit-split":
            flags.preventative, flags.strength = raised.preventative & is_set, np.where(is_set, raised.strength, 0.0)
        return flags

    def sardine(self, tac: Array, before_flags: Array, working: Working) -> tuple[Array, Array]:
        """The directed TAC as awarded and before flags, from those that the rule and its flags give."""
        seen = self._seen
        previous = seen.previous_sardine_tac
        previous_before_flags = previous if seen.previous_before_flags is None else seen.previous_before_flags
        if self.stands:
            text = f"Last year's TAC stands: year {self._tac_age + 1} of {self._rule.interval}"
            working.note("Interval", text, previous, bound=True)
            return previous.copy(), previous_before_flags.copy()
        repeats = self.repeats_sardine
        if not self._rule.sardine.directed:
            return tac, before_flags
        return (
            self._awarded(tac, previous, repeats, self._tac_age, working),
            self._awarded(before_flags, previous_before_flags, repeats, self._tac_age, NO_WORKING),
        )

    def west_share(self, share: Array) -> Array:
        """The west's share of two areas' TACs. One that is repeated keeps its split, if it had one."""
        seen = self._seen
        previous: Array | float = self._rule.spatial.constraint_share
        if seen.previous_west_tac is not None:
            previous = np.minimum(seen.previous_west_tac / np.maximum(seen.previous_sardine_tac, TINY), 1.0)
        return np.where(self.repeats_sardine, previous, share)

    def anchovy(self, tac: Array, working: Working) -> Array:
        """The anchovy TAC as awarded, from the one that its rule gives."""
        seen = self._seen
        return self._awarded(tac, seen.previous_anchovy_tac, self.repeats_anchovy, seen.anchovy_tac_age, working)

    def _awarded(self, ruled: Array, previous: Array, repeats: Array, age: int, working: Working) -> Array:
        """A TAC rolled over is cut only for those missed surveys that it hasn't been cut for already."""
        tac = np.where(repeats, previous, ruled)
        left = self._kept ** (self._missed - np.where(repeats, self._cuts_borne(age), 0))
        if working.is_kept:
            working.note(_MISSED, "Last year's final TAC is rolled over", tac, repeats, True)
            working.note(_MISSED, "November surveys missed in a row", self._missed, left < 1)
            working.note(_MISSED, "Share left after the cuts not yet made", left, left < 1)
            working.change(_MISSED, "Cut for missed November surveys", tac, tac * left, left < 1)
        return tac * left

    def _cuts_borne(self, age: int) -> Array:
        """How many of these misses had cut a TAC that was set ``age`` years ago. None, if the rule didn't set it."""
        return np.maximum(self._missed - age, 0) if age else np.zeros_like(self._missed)


def unless_missed(revised: Limits, initial: Limits, held: Array | bool) -> Limits:
    """The ``revised`` limits where the recruit survey was ``held``, and January's where it wasn't."""

    def chosen(name: str) -> Any:
        june, january = getattr(revised, name), getattr(initial, name)
        return june if june is january else np.where(held, june, january)

    limits = replace(revised, **{name: chosen(name) for name in _REVISED})
    if revised.west_tac is not None and revised.west_range and initial.west_range:
        share = np.where(held, revised.west_range[0], initial.west_range[0])
        limits.west_range = share, share
    return limits
