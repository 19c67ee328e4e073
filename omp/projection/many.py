"""Many projections at once. Each is just what ``simulate`` gives, to the last bit, whatever it is run beside."""

from collections.abc import Iterable, Iterator, Sequence
from typing import Any

import numpy as np

from omp.base.arrays import Array
from omp.base.errors import InputError
from omp.base.progress import Progress
from omp.model.noise import BLOCK
from omp.projection.joining import joined_nature, joined_rules, joined_settings, nature_form, rule_form
from omp.projection.loop import Run, run_years, simulate
from omp.projection.managers import Managers, SeveralManagers
from omp.projection.record import Record, empty_arrays
from omp.projection.variables import VARIABLES
from omp.rules.occasion import Occasion
from omp.scenario.scenario import Scenario

WIDTH = 8000
"""The most simulations in one loop. Wider arrays spread the cost of each call, until they outgrow the cache."""

MAX_BATCH_BYTES = 40_000_000
"""The most that projections run side by side may record between them."""

Projected = Record | InputError
"""A scenario's projection, or the reason that it has none."""


def simulate_many(
    scenarios: Sequence[Scenario], progress: Progress | None = None, needed: set[str] | None = None
) -> Iterator[Projected]:
    """Each scenario's projection in order, or its error. Neighbours run side by side where their models allow it.

    Given a set as ``needed``, only its variables are recorded. It may start empty: any other that is read is added
    to it, and is got by projecting that scenario again. ``progress`` may raise to cancel.
    """
    done = 0

    def report(share: float) -> None:
        if progress:
            progress((done + share * len(batch)) / len(scenarios))

    for batch in _batches(scenarios, needed):
        yield from _outcomes(batch, report, needed)
        done += len(batch)


def checked_records(outcomes: Iterable[Projected]) -> Iterator[Record]:
    """The projections, up to the first that failed, whose error is raised."""
    for outcome in outcomes:
        if isinstance(outcome, InputError):
            raise outcome
        yield outcome


def _batches(scenarios: Sequence[Scenario], needed: set[str] | None) -> Iterator[list[Any]]:
    """Lists of neighbouring runs that can share a loop. A scenario that can't start is a list of its error."""
    batch: list[Run] = []
    batch_form = None
    for scenario in scenarios:
        try:
            run = Run(scenario)
            form = _form(run)
        except InputError as error:
            yield from filter(None, [batch, [error]])
            batch = []
            continue
        if batch and form != batch_form:
            yield batch
            batch = []
        batch, batch_form = [*batch, run], form
        if len(batch) >= _most_side_by_side(run, needed):
            yield batch
            batch = []
    if batch:
        yield batch


def _form(run: Run) -> tuple[Any, ...]:
    """Equal for runs that can share a loop, whatever their rules."""
    nature = run.nature(0, min(run.sims, BLOCK))
    return run.sims, run.seed, nature_form(nature), vars(run.history), rule_form(run.fleet)


def _most_side_by_side(run: Run, needed: set[str] | None) -> int:
    if needed is not None and not needed:
        return 1  # the first projection shows what is read
    if run.sims % BLOCK == 1:
        return 1  # NumPy adds up the ages of a lone simulation in another order
    one_simulation = empty_arrays(len(run.record.years), 1, needed or VARIABLES)
    recorded = run.sims * sum(array.nbytes for array in one_simulation.values())
    return min(WIDTH // min(run.sims, BLOCK), MAX_BATCH_BYTES // recorded)


def _outcomes(batch: list[Any], progress: Progress, needed: set[str] | None) -> list[Projected]:
    if isinstance(batch[0], InputError):
        progress(1.0)
        return batch
    runs: list[Run] = batch
    names, sims = sorted(needed or VARIABLES), runs[0].sims
    arrays = empty_arrays(len(runs[0].record.years), sims, names, (len(runs),))
    for block, start in enumerate(range(0, sims, BLOCK)):
        stop = min(start + BLOCK, sims)
        try:
            _run_block(runs, block, stop - start, {name: array[..., start:stop] for name, array in arrays.items()})
        except InputError as error:
            if len(runs) == 1:
                return _outcomes([error], progress, needed)
            return _one_by_one(runs, progress, needed, stop / sims)
        progress(stop / sims)
    for index, run in enumerate(runs):
        own = {name: array[index] for name, array in arrays.items()}
        run.record.arrays = own if needed is None else _Recorded(own, run.scenario, needed)
    return [run.record for run in runs]


def _one_by_one(runs: list[Run], progress: Progress, needed: set[str] | None, reached: float) -> list[Projected]:
    """Finds which runs fail. Each starts afresh, so that its message is the one that it gives alone."""
    return [_outcomes([run], lambda _: progress(reached), needed)[0] for run in runs]


def _run_block(runs: Sequence[Run], block: int, count: int, arrays: dict[str, Array]) -> None:
    """Run ``count`` simulations of each projection in one loop, and write them to ``arrays`` (projection, ..., sim)."""
    first = runs[0]
    if len(runs) == 1:
        first.fill(block, count, {name: array[0] for name, array in arrays.items()})
        return
    nature = joined_nature([run.nature(block, count) for run in runs], count)
    rules = joined_rules([run.rule for run in runs], [rule_form(run.rule) for run in runs], count)
    fleet = joined_settings([run.fleet for run in runs], count)
    bycatch = joined_settings([run.rule.bycatch for run in runs], count)

    def appoint(survey: Array) -> Managers | SeveralManagers:
        seen = first.history.first_observations(nature, survey, Occasion(first.seed, block, block * BLOCK))
        return Managers(rules[0][0], seen) if len(rules) == 1 else SeveralManagers(rules, seen)

    writers: dict[str, Any] = {name: _ByProjection(array) for name, array in arrays.items()}
    run_years(appoint, fleet, bycatch, nature, writers)


class _ByProjection:
    """Takes a variable as the loop writes it, with projections end to end, and files each one's part separately."""

    def __init__(self, array: Array) -> None:
        self._array = np.moveaxis(array, 0, -2)

    def __setitem__(self, index: Any, value: Any) -> None:
        target = self._array[index]
        target[...] = value.reshape(target.shape) if isinstance(value, np.ndarray) else value


class _Recorded(dict[str, Array]):
    """Some of a projection's variables. It notes which are read, and projects again for one that it lacks."""

    def __init__(self, arrays: dict[str, Array], scenario: Scenario, needed: set[str]) -> None:
        self._arrays, self._scenario, self._needed = arrays, scenario, needed

    def __missing__(self, name: str) -> Array:
        if name not in self._arrays:
            self._arrays = simulate(self._scenario).arrays
        self[name] = self._arrays[name]
        self._needed.add(name)
        return self[name]
