"""Evaluating a sweep in processes on this machine."""

import multiprocessing
import os
import signal
import tempfile
import threading
from collections import deque
from collections.abc import Generator, Iterator, Sequence
from concurrent.futures import FIRST_COMPLETED, Future, ProcessPoolExecutor, wait
from concurrent.futures.process import BrokenProcessPool
from contextlib import contextmanager, suppress
from multiprocessing.connection import Connection
from pathlib import Path

from omp.base.errors import InputError
from omp.sweep.parcel import Outcomes, Parcel, evaluate_cells

_MOST_ON_WINDOWS = 61
_ATTEMPTS = 3


def evaluate_locally(parcel: Parcel, batches: Sequence[list[int]], workers: int) -> Generator[Outcomes, None, None]:
    """Each batch's outcomes as it finishes. If a worker dies, the unfinished batches go to new ones."""
    waiting, failures = deque(batches), 0
    workers = min(workers, len(batches), _MOST_ON_WINDOWS if os.name == "nt" else workers)
    with tempfile.TemporaryDirectory(prefix="omp-sweep-", ignore_cleanup_errors=True) as name:
        try:
            parcel.unpack(Path(name))
        except OSError as error:
            raise InputError(f"{name}: the workers' files can't be written: {error.strerror}.") from error
        yield {}
        while waiting:
            running: dict[Future[Outcomes], list[int]] = {}
            try:
                with _pool(workers) as pool:
                    while waiting or running:
                        while waiting and len(running) < 2 * workers:
                            running[pool.submit(evaluate_cells, Path(name), waiting[0])] = waiting[0]
                            waiting.popleft()
                        for future in wait(running, return_when=FIRST_COMPLETED).done:
                            yield future.result()
                            del running[future]
                            failures = 0
            except BrokenProcessPool as error:
                waiting.extend(running.values())
                failures += 1
                if failures == _ATTEMPTS:
                    raise InputError(
                        "The worker processes keep dying. If memory is short, try fewer with --workers."
                    ) from error


@contextmanager
def _pool(workers: int) -> Iterator[ProcessPoolExecutor]:
    """Workers that are spawned on every system, as they must be on Windows, and that never outlive the sweep."""
    context = multiprocessing.get_context("spawn")
    lifeline, held = context.Pipe(duplex=False)
    with lifeline, held, ProcessPoolExecutor(workers, context, _follow_parent, (lifeline,)) as pool:
        try:
            yield pool
        except BaseException:
            held.close()
            raise


def _follow_parent(lifeline: Connection) -> None:
    """Leave Ctrl+C to the parent, and exit as soon as it closes the pipe or dies."""

    def watch() -> None:
        with suppress(EOFError, OSError):
            lifeline.recv_bytes()
        os._exit(1)

    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=watch, daemon=True).start()
