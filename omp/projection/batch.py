"""Projections that share one year loop, with their simulations end to end."""

from collections.abc import Collection, Sequence

from omp.base.errors import InputError
from omp.model.noise import BLOCK
from omp.projection.loop import Run
from omp.projection.record import empty_arrays
from omp.projection.side_by_side import JoinedBlock
from omp.projection.workers import WORKERS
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

    def fill(self, block: int, elsewhere: bool = False) -> None:
        """Run one block. If any run fails, each goes on alone, so that its message is the one that it gives alone.

        ``elsewhere`` offers the work to another process first.
        """
        count = self.count(block)
        sims = slice(block * BLOCK, block * BLOCK + count)
        # NumPy adds up the ages of a lone simulation in another order than those of several.
        if len(self.runs) > 1 and count > 1 and not self.errors:
            try:
                self._fill_together(block, count, sims, elsewhere)
                return
            except InputError:
                pass  # found again below
        for run in self.runs:
            if run not in self.errors:
                try:
                    run.fill(block, count, run.record.block(sims))
                except InputError as error:
                    self.errors[run] = error

    def _fill_together(self, block: int, count: int, sims: slice, elsewhere: bool) -> None:
        runs, first = self.runs, self.runs[0]
        rules, fleets = [run.rule for run in runs], [run.fleet for run in runs]
        plan = JoinedBlock(rules, fleets, first.history, Occasion(first.seed, block, sims.start), count)
        natures = [run.nature(block, count) for run in runs]
        arrays = {name: array[..., sims] for name, array in self._arrays.items()}
        if not (elsewhere and WORKERS.fill(plan, natures, arrays)):
            plan.fill(natures, arrays)
