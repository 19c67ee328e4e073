"""Evaluating a sweep on a Dask cluster. This module needs the optional extra ``cluster``."""

import shutil
import uuid
from collections import deque
from collections.abc import Callable, Generator, Sequence
from concurrent.futures import CancelledError
from contextlib import suppress
from pathlib import Path

from distributed import Client, KilledWorker, Worker, WorkerPlugin, as_completed, get_worker

from omp.base.errors import InputError
from omp.sweep.parcel import Outcomes, Parcel, evaluate_cells


class _Delivery(WorkerPlugin):
    """Unpacks a parcel on every worker, those that join or restart later included."""

    def __init__(self, name: str, parcel: Parcel) -> None:
        self.name, self._parcel = name, parcel

    def setup(self, worker: Worker) -> None:
        folder = Path(worker.local_directory, self.name)
        folder.mkdir(exist_ok=True)
        self._parcel.unpack(folder)

    def teardown(self, worker: Worker) -> None:
        shutil.rmtree(Path(worker.local_directory, self.name), ignore_errors=True)


def _evaluate(name: str, numbers: Sequence[int]) -> Outcomes:
    return evaluate_cells(Path(get_worker().local_directory, name), numbers)


def evaluate_on_cluster(
    parcel: Parcel, batches: Sequence[list[int]], scheduler: str, tell: Callable[[str], None]
) -> Generator[Outcomes, None, None]:
    """Each batch's outcomes as it finishes. Dask gives a dead worker's batches to the others."""
    name = f"omp-sweep-{uuid.uuid4().hex}"
    with _connected(scheduler) as client:
        try:
            client.register_plugin(_Delivery(name, parcel))
            if not client.nthreads():
                tell(f"{scheduler} has no workers yet. Waiting for one.")
            yield {}
            waiting, running = deque(batches), as_completed(loop=client.loop)
            while waiting or running.count():
                # Two batches for each worker, counted again each time since a cluster can grow.
                for _ in range(min(len(waiting), 2 * max(len(client.nthreads()), 1) - running.count())):
                    running.add(client.submit(_evaluate, name, waiting.popleft(), pure=False))
                yield next(running).result()
        except KilledWorker as error:
            raise InputError(f"{scheduler}: workers keep dying on the same cells. Memory may be short.") from error
        except ImportError as error:
            raise InputError(f"{scheduler}: the cluster needs this version of OMP Explorer ({error}).") from error
        except (OSError, CancelledError, RuntimeError) as error:
            raise InputError(f"{scheduler}: the cluster failed or was lost ({_first_line(error)}).") from error
        finally:
            if client.status == "running":
                with suppress(OSError, ValueError, RuntimeError):
                    client.unregister_worker_plugin(name)


def _connected(scheduler: str) -> Client:
    if not scheduler.strip():
        raise InputError("--scheduler is empty. Give the address that `dask scheduler` prints.")
    try:
        return Client(scheduler, set_as_default=False)
    except (OSError, ValueError, RuntimeError) as error:
        raise InputError(f"--scheduler: no Dask scheduler answers at '{scheduler}' ({_first_line(error)}).") from error


def _first_line(error: BaseException) -> str:
    return str(error).strip().partition("\n")[0].rstrip(".") or type(error).__name__
