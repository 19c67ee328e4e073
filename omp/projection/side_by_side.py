"""One block of several projections, run through the year loop with their simulations end to end."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from omp.base.arrays import Array
from omp.model.nature import Nature
from omp.model.settings import Fleet
from omp.projection.history import History
from omp.projection.joining import joined_nature, joined_rules, joined_settings, rule_form
from omp.projection.loop import run_years
from omp.projection.managers import Managers, SeveralManagers
from omp.rules.occasion import Occasion
from omp.rules.settings import Rule


@dataclass(frozen=True)
class JoinedBlock:
    """All that the loop needs but the natures, which are large and shared. Each has ``count`` simulations."""

    rules: Sequence[Rule]
    fleets: Sequence[Fleet]
    history: History
    occasion: Occasion
    count: int

    def fill(self, natures: Sequence[Nature], arrays: Mapping[str, Array]) -> None:
        """Run each projection on its nature, and write to ``arrays`` (projection, ..., sim)."""
        nature = joined_nature(natures, self.count)
        rules = joined_rules(self.rules, [rule_form(rule) for rule in self.rules], self.count)
        fleet = joined_settings(self.fleets, self.count)
        bycatch = joined_settings([rule.bycatch for rule in self.rules], self.count)

        def appoint(survey: Array) -> Managers | SeveralManagers:
            seen = self.history.first_observations(nature, survey, self.occasion)
            return Managers(rules[0][0], seen) if len(rules) == 1 else SeveralManagers(rules, seen)

        writers: dict[str, Any] = {name: _ByProjection(array) for name, array in arrays.items()}
        run_years(appoint, fleet, bycatch, nature, writers)


class _ByProjection:
    """Takes a variable as the loop writes it, with the projections end to end, and stores each one's apart."""

    def __init__(self, array: Array) -> None:
        self._array = np.moveaxis(array, 0, -2)

    def __setitem__(self, index: Any, value: Any) -> None:
        target = self._array[index]
        target[...] = value.reshape(target.shape) if isinstance(value, np.ndarray) else value
