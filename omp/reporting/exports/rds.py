"""Writing the file that R's ``saveRDS`` would, with no R: gzip around version 2 of its XDR format.

It covers what a Slick object needs. The Python library for this format, ``rdata``, can't write S4 objects.

==========================  ==================================
Python                      R
==========================  ==================================
``None``                    ``NULL``
``str``                     a character vector of length one
NumPy array                 a vector, or an array if it has several axes; NaN becomes ``NA``
``list``, ``dict``          a list, and a named list
``Attributed``, ``S4``      a value with attributes, and an S4 object
==========================  ==================================
"""

import gzip
import struct
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from omp.base.arrays import Array
from omp.files.atomic import replacing

# Each item begins with one integer: its type, and some flags. See "Serialization Formats" in R Internals.
_SYMBOL, _PAIR, _TEXT, _LOGICAL, _INTEGER, _REAL, _CHARACTER, _LIST, _S4, _NULL = 1, 2, 9, 10, 13, 14, 16, 19, 25, 254
_HAS_CLASS, _HAS_ATTRIBUTES, _HAS_TAG, _IS_UTF8, _IS_S4 = 1 << 8, 1 << 9, 1 << 10, 1 << 15, 1 << 16

_FORMAT, _WRITTEN_AS, _OLDEST_READER = 2, 0x040000, 0x020300  # R 4.0.0 and 2.3.0
_NA_INTEGER, _NA_REAL_BITS = -(2**31), 0x7FF00000000007A2
_NULL_SLOT = "\x01NULL\x01"  # an attribute can't be NULL, so R keeps this symbol in its place


@dataclass(frozen=True)
class Attributed:
    """A vector or list with attributes, such as ``dim`` or ``class``."""

    value: Any
    attributes: Mapping[str, Any]


@dataclass(frozen=True)
class S4:
    """An object of a class that a package defines."""

    name: str
    package: str
    slots: Mapping[str, Any]


class _LogicalNA:
    """R's plain ``NA``."""


EMPTY_ARRAY = Attributed(_LogicalNA(), {"dim": np.array([1])})
"""What ``array()`` gives."""


def character(texts: Sequence[str]) -> Array:
    """A character vector."""
    return np.array(texts, dtype=object)


def data_frame(columns: Mapping[str, Sequence[str]], row_names: Sequence[str] | None = None) -> Attributed:
    """A data frame of text. Without names, its rows are numbered."""
    vectors = [character(column) for column in columns.values()]
    rows = np.arange(1, len(vectors[0]) + 1) if row_names is None else character(row_names)
    return Attributed(vectors, {"names": character(list(columns)), "class": "data.frame", "row.names": rows})


def write_rds(value: Any, path: Path) -> None:
    """Save a value for ``readRDS``. The same value always gives the same bytes."""
    with (
        replacing(path) as scratch,
        scratch.open("wb") as file,
        gzip.GzipFile("", "wb", compresslevel=1, fileobj=file, mtime=0) as packed,  # simulated numbers hardly shrink
    ):
        packed.write(b"X\n" + _integers(_FORMAT, _WRITTEN_AS, _OLDEST_READER))
        packed.writelines(_item(value))


def _item(value: Any) -> Iterator[bytes]:
    if value is None:
        yield _integers(_NULL)
    elif isinstance(value, S4):
        yield _integers(_S4 | _HAS_CLASS | _HAS_ATTRIBUTES | _IS_S4)
        yield from _attributes({**value.slots, "class": Attributed(value.name, {"package": value.package})})
    elif isinstance(value, Attributed):
        has_class = _HAS_CLASS if "class" in value.attributes else 0
        yield from _vector(value.value, _HAS_ATTRIBUTES | has_class)
        yield from _attributes(value.attributes)
    elif isinstance(value, dict):
        yield from _item(Attributed(list(value.values()), {"names": character(list(value))}) if value else [])
    elif isinstance(value, np.ndarray) and value.ndim > 1:
        yield from _item(Attributed(value.ravel(order="F"), {"dim": np.array(value.shape)}))
    else:
        yield from _vector(value, 0)


def _vector(value: Any, flags: int) -> Iterator[bytes]:
    if isinstance(value, str):
        value = character([value])
    if isinstance(value, _LogicalNA):
        yield _integers(_LOGICAL | flags, 1, _NA_INTEGER)
    elif isinstance(value, list):
        yield _integers(_LIST | flags, len(value))
        for member in value:
            yield from _item(member)
    elif value.dtype == object:
        yield _integers(_CHARACTER | flags, len(value))
        yield from map(_text, value)
    elif np.issubdtype(value.dtype, np.integer):
        yield _integers(_INTEGER | flags, len(value))
        yield value.astype(">i4").tobytes()
    else:
        yield _integers(_REAL | flags, len(value))
        numbers = value.astype(">f8")
        numbers.view(">u8")[np.isnan(value)] = _NA_REAL_BITS
        yield numbers.tobytes()


def _attributes(attributes: Mapping[str, Any]) -> Iterator[bytes]:
    for name, value in attributes.items():
        yield _integers(_PAIR | _HAS_TAG) + _symbol(name)
        if value is None:
            yield _symbol(_NULL_SLOT)
        else:
            yield from _item(value)
    yield _integers(_NULL)


def _symbol(name: str) -> bytes:
    return _integers(_SYMBOL) + _text(name)


def _text(text: str) -> bytes:
    encoded = text.encode("utf-8", "replace")
    return _integers(_TEXT | _IS_UTF8, len(encoded)) + encoded


def _integers(*numbers: int) -> bytes:
    return struct.pack(f">{len(numbers)}i", *numbers)
