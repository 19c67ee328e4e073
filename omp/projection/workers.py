"""Processes that stand by to run batches of projections on the other cores.

Threads would be simpler, but they take turns at Python's lock between NumPy's calls, and two save only a quarter of
the time. Nothing waits for a worker to start, and nothing depends on one: what it can't do is done in this process.
It is sent numbers and built-in rules, through pipes of its own, and opens no file of the user's.
"""

import atexit
import os
import pickle
import signal
import subprocess
import sys
import threading
from collections.abc import Mapping, Sequence
from contextlib import suppress
from itertools import count
from pathlib import Path
from typing import IO, Any, cast
from weakref import WeakKeyDictionary

import numpy as np

from omp.base.arrays import Array
from omp.model.known import UNKNOWN
from omp.model.nature import Nature
from omp.projection.side_by_side import JoinedBlock

KEPT_NATURES = 8
"""How many a worker holds between batches, at about 8 MB each."""

_READY = b"."
_PROGRAM = f"from {__name__} import serve; serve()"


class Worker:
    """One process. Only the thread that took it from the ``Workers`` may use it."""

    def __init__(self) -> None:
        paths = os.pathsep.join(str(Path(path).resolve()) for path in sys.path)
        self._process = subprocess.Popen(
            [sys.executable, "-P", "-c", _PROGRAM],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.DEVNULL,
            env=os.environ | {"PYTHONPATH": paths, "OPENBLAS_NUM_THREADS": "1", "PYTHONUNBUFFERED": ""},
            cwd=Path(sys.executable).anchor,  # Windows can't remove a folder that a process is working in
            creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
        )
        self._requests = cast(IO[bytes], self._process.stdin)
        self._answers: Any = self._process.stdout
        self._numbers: WeakKeyDictionary[Nature, int] = WeakKeyDictionary()
        self._unused_numbers = count()
        self._held: list[int] = []  # the numbers of the natures that it has, the latest used first

    def wait_until_ready(self) -> None:
        """Return when it has started, or finished a batch."""
        if self._answers.read(1) != _READY:
            raise OSError("The worker has stopped.")

    def fill(self, plan: JoinedBlock, natures: Sequence[Nature], arrays: Mapping[str, Array]) -> None:
        """As ``plan.fill``. A nature is sent only if the worker doesn't hold it."""
        import cloudpickle  # which, unlike pickle, can send a movement hypothesis and a snapshot of settings

        numbers = [self._numbers.setdefault(nature, next(self._unused_numbers)) for nature in natures]
        new = {number: nature for number, nature in zip(numbers, natures, strict=True) if number not in self._held}
        self._held = list(dict.fromkeys([*numbers, *self._held]))[:KEPT_NATURES]
        layout = [(name, array.shape, array.dtype) for name, array in arrays.items()]
        self._requests.write(cloudpickle.dumps((plan, numbers, new, self._held, layout)))
        self._requests.flush()
        self.wait_until_ready()
        for array in arrays.values():
            whole = array if array.flags.c_contiguous else np.empty(array.shape, array.dtype)
            if self._answers.readinto(whole) != whole.nbytes:
                raise OSError("The worker has stopped.")
            if whole is not array:
                array[...] = whole

    def stop(self) -> None:
        """End the process."""
        self._process.kill()
        self._process.wait()
        with suppress(OSError):
            self._requests.close()


class Workers:
    """The workers of this process, which all its jobs share. One that stops isn't replaced."""

    def __init__(self) -> None:
        self.forget()

    def forget(self) -> None:
        """Begin with none, as the copy of a process must: the pipes are its parent's."""
        self._started: list[Worker | None] = []
        self._idle: list[Worker] = []
        self._lock = threading.Lock()

    @property
    def idle(self) -> int:
        """How many could take a batch now."""
        return len(self._idle)

    def start(self, number: int, wait: bool = False) -> None:
        """See that so many have been started."""
        greetings = []
        with self._lock:
            while len(self._started) < number:
                try:
                    worker = Worker()
                except OSError:
                    self._started.append(None)
                    continue
                self._started.append(worker)
                greetings.append(threading.Thread(target=self._greet, args=(worker,), daemon=True))
                greetings[-1].start()
        for greeting in greetings if wait else ():
            greeting.join()

    def fill(self, plan: JoinedBlock, natures: Sequence[Nature], arrays: Mapping[str, Array]) -> bool:
        """Have a worker do ``plan.fill``. False if none is idle, or it failed."""
        try:
            worker = self._idle.pop()
        except IndexError:
            return False
        try:
            worker.fill(plan, natures, arrays)
        except Exception:  # a real fault shows again when the batch is run here
            worker.stop()
            return False
        self._idle.append(worker)
        return True

    def stop(self) -> None:
        """End them all."""
        for worker in filter(None, self._started):
            worker.stop()
        self.forget()

    def _greet(self, worker: Worker) -> None:
        idle = self._idle
        with suppress(OSError):
            worker.wait_until_ready()
            idle.append(worker)


WORKERS = Workers()
atexit.register(WORKERS.stop)
if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=WORKERS.forget)


def keep_freed_memory() -> None:
    """Linux's allocator keeps freed memory up to twice the largest block that it has seen freed, if under 32 MB.

    Otherwise it hands a wide loop's arrays back each year and fetches them again, which costs a fifth of the time.
    """
    np.empty(30_000_000, np.uint8)


def serve() -> None:
    """A worker's life. It ends when its parent does, or at any error, which the parent then meets for itself."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    keep_freed_memory()
    requests, answers = sys.stdin.buffer, sys.stdout.buffer
    held: dict[int, Nature] = {}
    arrays: dict[str, Any] = {}
    while True:
        for part in (_READY, *arrays.values()):
            answers.write(part)
        answers.flush()
        plan, numbers, new, to_hold, layout = pickle.load(requests)
        for nature in new.values():  # the loop knows an unknown year by its identity, which a copy loses
            nature.known[:] = [UNKNOWN if known == UNKNOWN else known for known in nature.known]
        held |= new
        arrays = {name: np.empty(shape, dtype) for name, shape, dtype in layout}
        plan.fill([held[number] for number in numbers], arrays)
        held = {number: held[number] for number in to_hold}
