"""A result kept for the report, as plain data that needs no projection to be shown again."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from types import NoneType
from typing import Any

import numpy as np

from omp.base.charts import Figure
from omp.base.errors import InputError
from omp.base.plain import plain


@dataclass(frozen=True)
class Exhibit:
    """A titled table, the ``inputs`` that reproduce it, and the ``data`` that its plot needs.

    Every field is plain JSON data, with None for what is undefined. Table cells are text, numbers or None.
    Any ``kind`` is allowed. One that has a figure is declared beside its analysis, with ``declare_kind``.
    """

    kind: str
    title: str
    caption: str = ""
    header: list[str] = field(default_factory=list)
    rows: list[list[Any]] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    inputs: dict[str, Any] = field(default_factory=dict)
    data: dict[str, Any] = field(default_factory=dict)

    def __post_init__(self) -> None:
        for name in ("header", "rows", "warnings", "inputs", "data"):
            object.__setattr__(self, name, plain(getattr(self, name)))
        for name in ("kind", "title", "caption"):
            require(isinstance(getattr(self, name), str), f"`{name}` must be text")
        for name in ("header", "warnings"):
            require(list_of(getattr(self, name), str), f"`{name}` must be a list of text")
        for name in ("inputs", "data"):
            require(isinstance(getattr(self, name), dict), f"`{name}` must be a mapping")
        require(list_of(self.rows, list), "`rows` must be a list of rows")
        for number, row in enumerate(self.rows, 1):
            fits = len(row) == len(self.header) and list_of(row, (str, int, float, NoneType))
            require(fits, f"row {number} must hold {len(self.header)} plain cells, as the header does")
        if self.kind in _KINDS:
            _KINDS[self.kind].check(self.data)

    @property
    def has_figure(self) -> bool:
        """Whether there is more to it than a table."""
        return self.kind in _KINDS and bool(self.data)

    def figure(self) -> Figure:
        """The figure that the dashboard, the report and the image export all draw."""
        require(self.has_figure, f"The kept result '{self.title}' is a table, and has no figure")
        return _KINDS[self.kind].figure(self)


@dataclass(frozen=True)
class _Kind:
    figure: Callable[[Exhibit], Figure]
    check: Callable[[dict[str, Any]], None]


_KINDS: dict[str, _Kind] = {}


def declare_kind(name: str, figure: Callable[[Exhibit], Figure], check: Callable[[dict[str, Any]], None]) -> str:
    """Say how a kind of exhibit is drawn, and how its ``data`` is checked, since that may come from anyone's file."""
    _KINDS[name] = _Kind(figure, check)
    return name


def require(holds: bool, cause: str) -> None:
    """Refuse an exhibit for a cause."""
    if not holds:
        raise InputError(f"{cause}.")


def list_of(value: Any, kinds: Any) -> bool:
    """Whether a value is a list of items of some types."""
    return isinstance(value, list) and all(isinstance(item, kinds) for item in value)


def has_shape(values: Any, shape: tuple[int, ...], kinds: Any = (int, float)) -> bool:
    """Whether nested lists hold numbers that can be drawn, in some shape."""
    cells = np.array(values, dtype=object)
    return cells.shape == shape and all(isinstance(cell, kinds) and abs(cell or 0) < 1e300 for cell in cells.flat)


def require_columns(data: dict[str, Any], names: Sequence[str]) -> int:
    """Refuse ``data`` unless it has equally long lists of numbers under ``names``, and return their length."""
    count = len(data[names[0]]) if isinstance(data.get(names[0]), list) else 0
    for name in names:
        require(count > 0 and has_shape(data.get(name), (count,)), f"`data.{name}` must be a number for each point")
    return count
