"""Keeping a command from writing over what it reads.

Readers call ``note_input`` and writers ``note_output``. Inside ``guarding``, the second of those to name one file is
refused, however the file was reached or spelt. Outside it, as in the dashboard, they do nothing.
"""

import os
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, field
from pathlib import Path

from omp.base.errors import InputError


@dataclass
class _Files:
    inputs: set[Path] = field(default_factory=set)
    outputs: dict[str, Path] = field(default_factory=dict)
    """By what each is for."""


_current: ContextVar[_Files | None] = ContextVar("files", default=None)


@contextmanager
def _keeping(files: _Files | None) -> Iterator[None]:
    token = _current.set(files)
    try:
        yield
    finally:
        _current.reset(token)


@contextmanager
def guarding() -> Iterator[None]:
    """Within the block, no file may be both read and written. A block inside another shares its record."""
    with _keeping(_current.get() or _Files()):
        yield


@contextmanager
def unguarded() -> Iterator[None]:
    """For a look at an earlier output, which doesn't make it an input."""
    with _keeping(None):
        yield


def same_file(first: str | Path, second: str | Path) -> bool:
    """Whether two paths lead to one file, which needn't exist yet."""
    try:
        return Path(first).samefile(second)
    except (OSError, ValueError):
        return os.path.normcase(os.path.realpath(first)) == os.path.normcase(os.path.realpath(second))


def note_input(path: str | Path) -> None:
    """Record that a file is about to be read."""
    if files := _current.get():
        for output in files.outputs.values():
            _require_apart(Path(path), output)
        files.inputs.add(Path(path))


def note_output(path: str | Path, purpose: str | None = None) -> None:
    """Record that a file will be written. Two outputs that have different purposes can't share a name."""
    if files := _current.get():
        for source in files.inputs:
            _require_apart(source, Path(path))
        if purpose is not None:
            for other, output in files.outputs.items():
                if other != purpose and same_file(output, path):
                    raise InputError(f"{path}: is named for both {other} and {purpose}. Give each its own name.")
            files.outputs[purpose] = Path(path)


def _require_apart(source: Path, output: Path) -> None:
    if same_file(source, output):
        spelling = "" if source.name == output.name else f" (as {source})"
        raise InputError(
            f"{output}: is also an input{spelling}, and would be lost. Choose another name for the output."
        )
