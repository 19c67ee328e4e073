"""Writing a file whole or not at all."""

import errno
import os
import shutil
import uuid
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from omp.base.errors import InputError
from omp.files.guard import note_output


@contextmanager
def _scratch_beside(target: Path) -> Iterator[Path]:
    """An empty file in the target's folder, gone afterwards. Any failure to write becomes one message."""
    scratch = target.parent / f".{target.stem[:40]}.{uuid.uuid4().hex[:8]}{target.suffix}"
    try:
        _require_replaceable(target)
        scratch.touch()
        yield scratch
    except OSError as error:
        locked = isinstance(error, PermissionError) and os.access(target, os.F_OK)
        hint = " If it is open in another program, close it there." if locked else ""
        raise InputError(f"{target}: can't be written: {error.strerror or error}.{hint}") from error
    except Exception as error:
        if full := _full_disk_behind(error):
            raise InputError(f"{target}: can't be written: {full.strerror}.") from full
        raise
    finally:
        with suppress(OSError):
            scratch.unlink()


def _full_disk_behind(error: BaseException | None) -> OSError | None:
    """A library that meets a full disk may fail again, in some other way, as it tidies up."""
    while error is not None and not isinstance(error, InputError):
        if isinstance(error, OSError) and error.errno in (errno.ENOSPC, errno.EFBIG, errno.EDQUOT):
            return error
        error = error.__context__
    return None


def _require_replaceable(target: Path) -> None:
    if target.is_dir():
        raise InputError(f"{target}: can't be written: it is a folder.")
    if not target.parent.is_dir():
        raise InputError(f"{target}: can't be written: there is no folder {target.parent}.")
    if target.is_file():
        target.open("rb+").close()  # fails if it is read-only, or on Windows if Excel has it open
    elif target.exists():
        raise InputError(f"{target}: can't be written: it is not an ordinary file.")


def require_writable(path: str | Path, purpose: str | None = None) -> None:
    """Check, before long work, that a file can be written and is no input. ``purpose`` says which output it is."""
    note_output(path, purpose)
    with _scratch_beside(Path(path)) as scratch:
        scratch.write_bytes(b"\0")


@contextmanager
def replacing(path: str | Path) -> Iterator[Path]:
    """Yield a scratch path that replaces ``path`` only if the block ends without an error."""
    note_output(path)
    with _scratch_beside(Path(path)) as scratch:
        yield scratch
        with scratch.open("rb+") as written:
            os.fsync(written.fileno())
        scratch.replace(path)


def write_bytes(path: str | Path, content: bytes) -> None:
    """Write bytes atomically."""
    with replacing(path) as scratch:
        scratch.write_bytes(content)


def write_text(path: str | Path, text: str) -> None:
    """Write UTF-8 text atomically."""
    write_bytes(path, text.encode("utf-8"))


def keep_a_copy(path: str | Path, label: str) -> Path:
    """Copy ``NAME.nc`` to ``NAME.label.nc``, with a number added if that is taken, and return the copy."""
    source = Path(path)
    copy, number = source.with_suffix(f".{label}{source.suffix}"), 1
    while copy.exists():
        number += 1
        copy = source.with_suffix(f".{label}-{number}{source.suffix}")
    with replacing(copy) as scratch:
        shutil.copyfile(source, scratch)
    return copy
