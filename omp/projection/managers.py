"""The managers in the year loop: those of one rule, or of several rules whose simulations lie side by side."""

from collections.abc import Sequence
from dataclasses import fields
from typing import Any

import numpy as np

from omp.base.arrays import Array
from omp.model.known import Known
from omp.rules.logbook import Post, next_observations
from omp.rules.observations import Flags, Limits, MidYear, Observations, for_simulations
from omp.rules.procedure import Decision
from omp.rules.settings import Rule

_ANY_SHARE = (0.0, 1.0)  # a west range that holds nothing back
_NO_WEIGHT = (0.0, 0.0)  # an imposed split that changes nothing


class Managers:
    """They follow one rule and remember what they have seen. Limits that were really set replace the rule's."""

    def __init__(self, rule: Rule, seen: Observations) -> None:
        self._rule, self._seen = rule, seen
        self._post = Post(seen, rule.data_lag)

    def in_january(self, known: Known) -> Limits:
        """The year's initial limits."""
        splits_the_tac = self._rule.spatial.mode == "two-area"
        settled = known.sardine_tac is not None and (known.west_share is not None or not splits_the_tac)
        anchovy_settled = known.anchovy_tac is not None and known.tab_with_anchovy is not None
        self._real = known.sardine_tac is not None, known.anchovy_tac is not None
        self._decision = Decision(self._rule, self._seen, settled, anchovy_settled)
        self._initial = known.override(self._decision.initial, final=False)
        return self._initial

    def in_june(self, known: Known, june: MidYear) -> tuple[Limits, bool]:
        """The final limits, and whether the directed sardine TAC may have been revised."""
        self._final = final = known.override(self._decision.revise(june), final=True)
        return final, final.west_tac is not None or final.sardine_tac is not self._initial.sardine_tac

    def in_november(self, directed: Array, survey: Array, held: Array | bool) -> None:
        """Note the year's directed catch (west, south; sim) and the latest survey (west, south, anchovy; sim)."""
        november = self._post.delivered(survey, held)
        self._seen = next_observations(self._seen, self._final, directed, november, self._real)


class SeveralManagers:
    """Each rule is shown only its own simulations, and their limits are joined for the fleet."""

    def __init__(self, rules: Sequence[tuple[Rule, slice]], seen: Observations) -> None:
        self._managers = [(Managers(rule, for_simulations(seen, own)), own) for rule, own in rules]
        self._widths = [own.stop - own.start for _, own in rules]

    def in_january(self, known: Known) -> Limits:
        """The year's initial limits."""
        return self._joined_limits([managers.in_january(known) for managers, _ in self._managers])

    def in_june(self, known: Known, june: MidYear) -> tuple[Limits, bool]:
        """The final limits, and whether any directed sardine TAC may have been revised."""
        answers = [managers.in_june(known, for_simulations(june, own)) for managers, own in self._managers]
        return self._joined_limits([limits for limits, _ in answers]), any(revised for _, revised in answers)

    def in_november(self, directed: Array, survey: Array, held: Array | bool) -> None:
        """Note the year's directed catch and the survey."""
        for managers, own in self._managers:
            managers.in_november(directed[:, own], survey[:, own], for_simulations(held, own))

    def _joined_limits(self, parts: Sequence[Limits]) -> Limits:
        special = ("flags", "west_tac", "west_range", "imposed_split")  # the fleet reads a west TAC as a range
        plain = [item.name for item in fields(Limits) if item.name not in special]
        flags = {item.name: self._joined([getattr(part.flags, item.name) for part in parts]) for item in fields(Flags)}
        return Limits(
            **{name: self._joined([getattr(part, name) for part in parts]) for name in plain},
            flags=Flags(**flags),
            west_range=self._joined_pairs([part.west_range for part in parts], _ANY_SHARE),
            imposed_split=self._joined_pairs([part.imposed_split for part in parts], _NO_WEIGHT),
        )

    def _joined_pairs(self, pairs: Sequence[Any], neutral: tuple[float, float]) -> Any:
        if all(pair is None for pair in pairs):
            return None
        firsts, seconds = zip(*(pair or neutral for pair in pairs), strict=True)
        return self._joined(firsts), self._joined(seconds)

    def _joined(self, values: Sequence[Any]) -> Any:
        """Arrays end to end. A plain number stands for all of its rule's simulations."""
        arrays = [isinstance(value, np.ndarray) for value in values]
        if all(arrays):
            return np.concatenate(values)
        if not any(arrays):
            return values[0] if len(set(values)) == 1 else np.repeat(values, self._widths)
        return np.concatenate([np.full(width, value) for value, width in zip(values, self._widths, strict=True)])
