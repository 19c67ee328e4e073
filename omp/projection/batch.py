"""Projections that share one year loop, with their simulations end to end."""

from collections.abc import Collection, Sequence
from typing import Any

import numpy as np

from omp.base.arrays import Array
from omp.base.errors import InputError
from omp.model.noise import BLOCK
from omp.projection.joining import joined_nature, joined_rules, joined_settings, rule_form
from omp.projection.loop import Run, run_years
from omp.projection.managers import Managers, SeveralManagers
from omp.projection.record import empty_arrays
from omp.rules.method import has_plug_in
from omp.rules.occasion import Occasion


class Batch:
    """Runs of one form, whose records get the variables in ``names``. Those that fail are listed in ``errors``."""

    def __init__(self, runs: Sequence[Run], names: Collection[str]) -> None:
        self.runs, self.sims = runs, runs[0].sims
        self.errors: dict[Run, InputError] = {}
        self.has_plug_in = any(has_plug_in(run.rule) for run in runs)
        self._arrays = empty_arrays(len(runs[0].record.years), self.sims, names, (len(runs),))
        for index, run in enumerate(runs):
            run.record.arrays = {name: array[index] for name, array in self._arrays.items()}

    def count(self, block: int) -> int:
        """How many simulations each run has in a block."""
        return min(max(self.sims - block * BLOCK, 0), BLOCK)

    def fill(self, block: int) -> None:
        """Run one block. If any run fails, each goes on alone, so that its message is the one that it gives alone."""
        count = self.count(block)
        sims = slice(block * BLOCK, block * BLOCK + count)
        # NumPy adds up the ages of a lone simulation in another order than those of several.
        if len(self.runs) > 1 and count > 1 and not self.errors:
            try:
                self._fill_together(block, count, sims)
                return
            except InputError:
                pass  # found again below
        for run in self.runs:
            if run not in self.errors:
                try:
                    run.fill(block, count, run.record.block(sims))
                except InputError as error:
                    self.errors[run] = error

    def _fill_together(self, block: int, count: int, sims: slice) -> None:
        runs, first = self.runs, self.runs[0]
        nature = joined_nature([run.nature(block, count) for run in runs], count)
        rules = joined_rules([run.rule for run in runs], [rule_form(run.rule) for run in runs], count)
        fleet = joined_settings([run.fleet for run in runs], count)
        bycatch = joined_settings([run.rule.bycatch for run in runs], count)

        def appoint(survey: Array) -> Managers | SeveralManagers:
            seen = first.history.first_observations(nature, survey, Occasion(first.seed, block, sims.start))
            return Managers(rules[0][0], seen) if len(rules) == 1 else SeveralManagers(rules, seen)

        writers: dict[str, Any] = {name: _ByRun(array[..., sims]) for name, array in self._arrays.items()}
        run_years(appoint, fleet, bycatch, nature, writers)


class _ByRun:
    """Takes a variable as the loop writes it, with the runs end to end, and stores it as (run, ..., sim)."""

    def __init__(self, array: Array) -> None:
        self._array = np.moveaxis(array, 0, -2)

    def __setitem__(self, index: Any, value: Any) -> None:
        target = self._array[index]
        target[...] = value.reshape(target.shape) if isinstance(value, np.ndarray) else value
