"""A result kept for the report, as plain data that needs no projection to be shown again."""

from dataclasses import dataclass, field
from types import NoneType
from typing import Any

import numpy as np

from omp.base.errors import InputError
from omp.base.plain import plain

TRADE_OFF, FRONTIER, ROBUSTNESS, COMPARISON, FUTURE = "trade-off", "frontier", "robustness", "comparison", "future"


@dataclass(frozen=True)
class Exhibit:
    """A titled table, the ``inputs`` that reproduce it, and the ``data`` that its plot needs.

    Every field is plain JSON data, with None for what is undefined. Table cells are text, numbers or None.
    Any ``kind`` is allowed. Those with a plot have this ``data``, where an *axis* is ``{"key", "label", "values"}``
    and a *figure* is ``{"name", "label", "values"}`` with ``values`` nested by scenario and then by each axis:

    - ``trade-off``: ``scenarios`` (names), one or two ``axes``, the figures ``risk``, ``catch`` and ``beta``,
      and ``limit``.
    - ``robustness``: the same with one axis, the operating models, and their ``weights``. It has ``beta`` only
      where β was retuned.
    - ``frontier``: equally long lists ``alpha``, ``beta``, ``sardine`` and ``anchovy`` (mean catches), and the
      index of the ``corner``.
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
            _require(isinstance(getattr(self, name), str), f"`{name}` must be text")
        for name in ("header", "warnings"):
            _require(_list_of(getattr(self, name), str), f"`{name}` must be a list of text")
        for name in ("inputs", "data"):
            _require(isinstance(getattr(self, name), dict), f"`{name}` must be a mapping")
        _require(_list_of(self.rows, list), "`rows` must be a list of rows")
        for number, row in enumerate(self.rows, 1):
            fits = len(row) == len(self.header) and _list_of(row, (str, int, float, NoneType))
            _require(fits, f"row {number} must hold {len(self.header)} plain cells, as the header does")
        if self.kind in (TRADE_OFF, ROBUSTNESS):
            _check_grid(self.data, self.kind)
        elif self.kind == FRONTIER:
            _check_frontier(self.data)


def _require(holds: bool, cause: str) -> None:
    if not holds:
        raise InputError(f"{cause}.")


def _list_of(value: Any, kinds: Any) -> bool:
    return isinstance(value, list) and all(isinstance(item, kinds) for item in value)


def _has_shape(values: Any, shape: tuple[int, ...], kinds: Any = (int, float, NoneType)) -> bool:
    cells = np.array(values, dtype=object)
    return cells.shape == shape and all(isinstance(cell, kinds) and abs(cell or 0) < 1e300 for cell in cells.flat)


def _labelled(value: Any, name: str) -> bool:
    return isinstance(value, dict) and _list_of([value.get(name), value.get("label")], str)


def _check_grid(data: dict[str, Any], kind: str) -> None:
    names, axes = data.get("scenarios", []), data.get("axes", [])
    _require(_list_of(names, str) and bool(names), "`data.scenarios` must list names")
    _require(
        isinstance(axes, list)
        and 1 <= len(axes) <= (2 if kind == TRADE_OFF else 1)
        and all(_labelled(axis, "key") and axis.get("values") for axis in axes)
        and all(_list_of(axis["values"], str) or _list_of(axis["values"], (int, float)) for axis in axes),
        "`data.axes` must list axes, each with a key, a label and values",
    )
    shape = (len(names), *(len(axis["values"]) for axis in axes))
    for name in ("risk", "catch", "beta") if kind == TRADE_OFF or "beta" in data else ("risk", "catch"):
        fits = _labelled(data.get(name), "name") and _has_shape(data[name].get("values"), shape)
        _require(fits, f"`data.{name}` must hold a name, a label and {' × '.join(map(str, shape))} values")
    _require(_has_shape(data.get("limit"), (), (int, float)), "`data.limit` must be a number")
    if kind == ROBUSTNESS:
        _require(_has_shape(data.get("weights"), shape[1:], (int, float)), "`data.weights` must be one for each model")


def _check_frontier(data: dict[str, Any]) -> None:
    count = len(data["alpha"]) if isinstance(data.get("alpha"), list) else 0
    for name in ("alpha", "beta", "sardine", "anchovy"):
        _require(_has_shape(data.get(name), (count,), (int, float)), f"`data.{name}` must be a number for each point")
    _require(type(data.get("corner")) is int and 0 <= data["corner"] < count, "`data.corner` must index a point")
