"""A grid evaluated in parallel and saved, resuming from wherever an earlier attempt stopped."""

import math
from collections.abc import Callable, Generator
from contextlib import closing
from pathlib import Path

import numpy as np
import xarray as xr

from omp.analysis.grid import Cell, Grid, assemble
from omp.base.cores import local_cores
from omp.base.errors import InputError
from omp.base.progress import Progress
from omp.files.atomic import require_writable
from omp.files.guard import guarding, note_input, note_output, unguarded
from omp.projection.file import write_result
from omp.sweep.file import read_sweep
from omp.sweep.journal import journal_path, open_journal
from omp.sweep.local import evaluate_locally
from omp.sweep.parcel import Outcomes, Parcel, model_files

_BATCH_SIM_YEARS = 400_000  # a few tenths of a second: little to lose, and much more than it costs to send
_LEAST_BATCHES = 100
_PROJECTIONS_PER_TUNING = 8
_FAILURES_NAMED = 20


def sweep(
    grid: Grid,
    output: str | Path,
    *,
    workers: int | None = None,
    scheduler: str | None = None,
    restart: bool = False,
    skip_failed: bool = False,
    progress: Progress | None = None,
    tell: Callable[[str], None] = lambda message: None,
) -> xr.Dataset:
    """Evaluate a grid and save it as ``output``, on ``workers`` local processes or on a Dask ``scheduler``.

    Cells that an earlier attempt at the same sweep finished are reused, unless ``restart``. If any cell fails,
    nothing is saved, unless ``skip_failed`` asks for such cells to be left empty with a warning.
    """
    with guarding():
        parcel = Parcel.of(grid)
        for name in model_files(grid):
            note_input(name)
        require_writable(output)
        note_output(journal_path(output))
    fingerprint = parcel.fingerprint()
    if not restart and (saved := _already_saved(output, fingerprint)) is not None:
        tell(f"{output} already holds this sweep. Add --restart to run it again.")
        return saved

    with open_journal(output, fingerprint, restart) as journal:
        remaining = sorted(set(range(grid.size)) - journal.numbers())
        done, failures = grid.size - len(remaining), dict[int, str]()
        if done:
            tell(f"Resuming: {done:,} of {grid.size:,} cells were already finished.")
        if remaining:
            with closing(_evaluate(parcel, _batches(grid, remaining), workers, scheduler, tell)) as finished:
                for outcomes in finished:
                    journal.add({number: cell for number, cell in outcomes.items() if isinstance(cell, Cell)})
                    failures |= {number: cause for number, cause in outcomes.items() if isinstance(cause, str)}
                    done += len(outcomes)
                    if progress:
                        progress(done / grid.size)
        if failures and (not skip_failed or len(failures) == grid.size):
            raise InputError(_failure_message(grid, failures, output))
        cells = journal.cells() | _left_empty(grid, failures)
        dataset = assemble(grid, [cells[number] for number in range(grid.size)])
        dataset.attrs |= {"fingerprint": fingerprint, "failed_cells": len(failures)}
        write_result(dataset, output)
        journal.is_needed = bool(failures)
    return dataset


def _already_saved(output: str | Path, fingerprint: str) -> xr.Dataset | None:
    try:
        with unguarded():
            saved = read_sweep(output)
    except InputError:
        return None
    return saved if saved.attrs.get("fingerprint") == fingerprint and not saved.attrs.get("failed_cells") else None


def _batches(grid: Grid, numbers: list[int]) -> list[list[int]]:
    """Runs of neighbouring cells, which mostly share their draws and noise."""
    corners = (grid.scenario(0), grid.scenario(grid.size - 1))
    cost = max(max(corner.sims, 1000) * corner.model.years for corner in corners)
    cost *= _PROJECTIONS_PER_TUNING if grid.hold_risk else 1
    size = max(min(_BATCH_SIM_YEARS // cost, len(numbers) // _LEAST_BATCHES), 1)
    return [numbers[start : start + size] for start in range(0, len(numbers), size)]


def _evaluate(
    parcel: Parcel, batches: list[list[int]], workers: int | None, scheduler: str | None, tell: Callable[[str], None]
) -> Generator[Outcomes, None, None]:
    """No outcomes once work can start, and then each batch's as it finishes."""
    if scheduler is None:
        return evaluate_locally(parcel, batches, workers or local_cores())
    try:
        from omp.sweep.cluster import evaluate_on_cluster
    except ImportError as error:
        raise InputError('--scheduler needs Dask: pip install "omp-explorer[cluster]".') from error
    return evaluate_on_cluster(parcel, batches, scheduler, tell)


def _describe(grid: Grid, number: int) -> str:
    which, *places = np.unravel_index(number, grid.shape)
    values = (f"{axis.key}={axis.values[place]}" for axis, place in zip(grid.axes, places, strict=True))
    return ", ".join([f"'{grid.scenarios[which].name}'", *values])


def _failure_message(grid: Grid, failures: dict[int, str], output: str | Path) -> str:
    first = min(failures)
    message = (
        f"{len(failures):,} of {grid.size:,} cells failed, so {output} wasn't written. "
        f"The first is {_describe(grid, first)}: {failures[first].rstrip('.')}."
    )
    if len(failures) == grid.size:
        return message
    return f"{message} The others are kept in {journal_path(output)}; add --skip-failed to save them."


def _left_empty(grid: Grid, failures: dict[int, str]) -> dict[int, Cell]:
    warnings = [f"{len(failures):,} of {grid.size:,} cells failed and are left empty."]
    warnings += [f"Failed: {_describe(grid, n)}: {failures[n]}" for n in sorted(failures)[:_FAILURES_NAMED]]
    return dict.fromkeys(failures, Cell([math.nan] * len(grid.variables), warnings))
