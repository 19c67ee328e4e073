"""Many projections at once. Each is just what ``simulate`` gives, to the last bit, whatever it is run beside."""

import math
from collections.abc import Collection, Generator, Hashable, Iterable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor, as_completed
from contextlib import closing
from functools import lru_cache
from itertools import pairwise
from typing import Any

from omp.base.arrays import Array
from omp.base.cores import local_cores
from omp.base.errors import InputError
from omp.base.progress import Progress
from omp.model.noise import BLOCK
from omp.projection.batch import Batch
from omp.projection.joining import nature_form, rule_form
from omp.projection.loop import Run, simulate
from omp.projection.record import Record, empty_arrays
from omp.projection.variables import VARIABLES
from omp.projection.workers import WORKERS, keep_freed_memory
from omp.scenario.scenario import Scenario

WIDTH = 12_000
"""The most simulations in one loop. Wider arrays spread the cost of each call, until they outgrow the cache."""

SHARED_WIDTH = 3000
"""The fewest that are worth another core. On narrower arrays, most of the time goes on the calls."""

MAX_CORES = 4

# What is projected before any of it is handed on. These bound the working memory.
MAX_RUNS, MAX_NATURES, MAX_RECORDED_BYTES = 96, 8, 64_000_000

Projected = Record | InputError
"""A scenario's projection, or the reason that it has none."""


def simulate_many(
    scenarios: Iterable[Scenario],
    count: int,
    progress: Progress | None = None,
    needed: set[str] | None = None,
    cores: int | None = None,
) -> Iterator[tuple[int, Projected]]:
    """Each of ``count`` scenarios' place in the list, with its projection or its error, as soon as it is finished.

    List those on one model together. ``progress`` is called on this thread, and may raise to cancel.

    Given a set as ``needed``, only its variables are recorded. It may start empty: any other that is read is added
    to it, and is got by projecting that scenario again.
    """
    cores = cores or min(local_cores(), MAX_CORES)
    keep_freed_memory()
    done = 0
    for group in _groups(scenarios, needed):
        places = {run: place for place, run in enumerate(group, done) if isinstance(run, Run)}
        yield from ((place, error) for place, error in enumerate(group, done) if isinstance(error, InputError))
        if sum(min(run.sims, BLOCK) for run in places) >= 2 * SHARED_WIDTH:
            WORKERS.start(cores - 1)
        at_hand = min(cores, 1 + WORKERS.idle)
        batches = _batches(list(places), sorted(needed.copy() if needed else VARIABLES), at_hand)
        for share, finished in _filled(batches, at_hand):
            for batch in finished:
                for run in batch.runs:
                    if needed is not None:
                        run.record.arrays = _Recorded(run.record.arrays, run.scenario, needed)
                    yield places[run], batch.errors.get(run, run.record)
            if progress:
                progress((done + share * len(group)) / count)
        done += len(group)
        for used in (group, places, batches):  # so that two groups' records aren't held at once
            used.clear()


def in_order(outcomes: Iterable[tuple[int, Projected]]) -> Iterator[Projected]:
    """What ``simulate_many`` gives, in the order of its scenarios."""
    waiting, next_place = {}, 0
    for place, outcome in outcomes:
        waiting[place] = outcome
        while next_place in waiting:
            yield waiting.pop(next_place)
            next_place += 1


@lru_cache(maxsize=256)
def needed_for(*figures: str) -> set[str]:
    """The ``needed`` that all who work out the same figures share, so that it is learnt only once."""
    return set()


def record_of(outcome: Projected) -> Record:
    """The projection. If it failed, its error is raised."""
    if isinstance(outcome, InputError):
        raise outcome
    return outcome


def _groups(scenarios: Iterable[Scenario], needed: set[str] | None) -> Iterator[list[Run | InputError]]:
    """The scenarios made ready, as many at a time as the bounds on memory allow."""
    group: list[Run | InputError] = []
    natures, recorded = set(), 0
    for scenario in scenarios:
        try:
            run = Run(scenario)
            natures.add(run.nature(0, min(run.sims, BLOCK)))
        except InputError as error:
            group.append(error)
            continue
        group.append(run)
        one_simulation = empty_arrays(len(run.record.years), 1, needed.copy() if needed else VARIABLES)
        size = run.sims * sum(array.nbytes for array in one_simulation.values())
        recorded += size
        is_full = len(group) >= MAX_RUNS or len(natures) >= MAX_NATURES or recorded + size > MAX_RECORDED_BYTES
        if is_full or needed == set():  # the first projection shows what is read
            yield group
            group, natures, recorded = [], set(), 0
    if group:
        yield group


def _batches(runs: Sequence[Run], names: Collection[str], cores: int) -> list[Batch]:
    """Runs that can share a loop, in even batches. Rules of one form are put together, to be worked out as one."""
    forms: list[Any] = []
    by_form: dict[int, dict[Hashable, list[Run]]] = {}
    for run in runs:
        nature = run.nature(0, min(run.sims, BLOCK))
        form = run.sims, run.seed, rule_form(run.fleet), nature_form(nature), vars(run.history)
        if form not in forms:
            forms.append(form)
        by_form.setdefault(forms.index(form), {}).setdefault(rule_form(run.rule), []).append(run)

    batches = []
    for by_rule in by_form.values():
        alike = [run for same_rule in by_rule.values() for run in same_rule]
        width = len(alike) * min(alike[0].sims, BLOCK)
        for_every_core = cores * math.ceil(width / (cores * WIDTH))
        number = min(max(math.ceil(width / WIDTH), min(for_every_core, width // SHARED_WIDTH)), len(alike))
        ends = [len(alike) * index // number for index in range(number + 1)]
        batches += [Batch(alike[start:stop], names) for start, stop in pairwise(ends)]
    return batches


def _filled(batches: Sequence[Batch], cores: int) -> Iterator[tuple[float, list[Batch]]]:
    """Run every batch, giving now and then the share that is done and the batches that have just finished.

    A block is finished before the next begins, so that its natures are worked out only once.
    """
    done, total = 0, sum(batch.sims * len(batch.runs) for batch in batches)
    for block in range(math.ceil(max((batch.sims for batch in batches), default=0) / BLOCK)):
        widths = {batch: batch.count(block) * len(batch.runs) for batch in batches if batch.count(block)}
        # A plug-in stays in the process that loaded it.
        wide = [batch for batch, width in widths.items() if width >= SHARED_WIDTH and not batch.has_plug_in]
        shared = wide[1:] if cores > 1 else []
        with closing(_fill_block(list(widths), shared, block, cores)) as filled:
            for batch in filled:
                done += widths[batch]
                yield done / total, [] if batch.count(block + 1) else [batch]


def _fill_block(batches: Sequence[Batch], shared: Sequence[Batch], block: int, cores: int) -> Generator[Batch]:
    """Each batch, once that block of it is filled. Workers start on those that are ``shared``, from the last.

    A thread attends each worker, so they go on while the caller works out the statistics of what is finished.
    """
    pool = ThreadPoolExecutor(max(cores - 1, 1))
    try:
        futures = {batch: pool.submit(batch.fill, block, elsewhere=True) for batch in reversed(shared)}
        for batch in batches:
            if batch not in futures or futures[batch].cancel():  # no worker has begun it
                batch.fill(block)
                yield batch
        begun = {future: batch for batch, future in futures.items() if not future.cancelled()}
        for future in as_completed(begun):
            future.result()
            yield begun[future]
    finally:
        pool.shutdown(cancel_futures=True)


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
