"""How a command ends when it can't finish: with one message, and never a traceback unless asked."""

import errno
import os
import signal
import sys
import threading
import traceback
from collections.abc import Iterator
from contextlib import contextmanager, suppress

import click

from omp.base.errors import InputError

BAD_INPUT, UNEXPECTED, INTERRUPTED = 2, 1, 130


def report_failure(error: Exception) -> int:
    """Print the message for an error, and return the exit status."""
    output_is_lost = _drop_unwritable_output()
    if os.environ.get("OMP_TRACEBACK"):
        traceback.print_exception(error)
    if output_is_lost and isinstance(error, OSError) and error.errno in (errno.EPIPE, errno.EINVAL):
        return UNEXPECTED  # the reader of a pipe has seen enough, which Windows reports as EINVAL
    if isinstance(error.__cause__, OSError):
        _ignore_late_write_errors()
    message = _message(error)
    status = BAD_INPUT if message else UNEXPECTED
    if not message:
        cause = " ".join(f"{type(error).__name__}: {error}".split())
        message = (
            f"stopped on an error that it didn't expect ({cause:.300}). "
            "To see where, set the environment variable OMP_TRACEBACK to 1 and run it again."
        )
    with suppress(OSError):
        click.echo(f"omp: {message}", err=True)
    return status


def _message(error: Exception) -> str:
    """What to say about a failure that the user can mend, or nothing about any other."""
    if isinstance(error, MemoryError) or isinstance(error.__cause__, MemoryError):
        return "ran out of memory. Use fewer simulations, years or draws, or close other programs."
    if isinstance(error, click.ClickException):
        return error.format_message()
    if isinstance(error, InputError):
        return str(error)
    if isinstance(error, OSError) and error.strerror:
        return f"{error.filename}: {error.strerror}." if error.filename else f"can't go on: {error.strerror}."
    return ""


def _ignore_late_write_errors() -> None:
    """openpyxl meets a full disk again when its half-written sheets are dropped, which would print a traceback."""
    earlier = sys.unraisablehook
    sys.unraisablehook = lambda late: None if isinstance(late.exc_value, OSError) else earlier(late)


def _drop_unwritable_output() -> bool:
    """If what was printed can't be delivered, discard it, or Python would complain again as it exits."""
    try:
        sys.stdout.flush()
    except OSError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return True
    return False


@contextmanager
def leaving_at_once_if_interrupted() -> Iterator[None]:
    """Let Ctrl+C end the process on the spot, during work that has written nothing.

    JAX compiles in threads of its own, which crash if Python shuts down in the usual way beneath them.
    """
    if threading.current_thread() is not threading.main_thread():
        yield
        return

    def leave(*_: object) -> None:
        with suppress(OSError):
            os.write(2, b"\nInterrupted. Nothing was written.\n")
        os._exit(INTERRUPTED)

    earlier = signal.signal(signal.SIGINT, leave)
    try:
        yield
    finally:
        signal.signal(signal.SIGINT, earlier)
