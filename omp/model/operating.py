"""An operating model: parameter draws, and the facts that say where they came from."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from omp.base.arrays import Array
from omp.base.errors import InputError, suggestion
from omp.base.limits import MAX_DRAWS, require_within
from omp.model.provenance import origin_of
from omp.model.quantities import COMPONENTS, MONTHS, MOVEMENTS, QUANTITIES, RECRUITMENTS, labels

Draws = dict[str, Array]
"""Values by quantity. Each has the quantity's own dimensions and then one for draws."""

BUNDLED_SPAWNER_RATIO = 4.4
"""The bundled models' ``spawner_ratio_2007``. It also serves files that have their threshold but not the ratio."""


@dataclass(frozen=True)
class ModelInfo:
    """All that describes an operating model apart from its draws. Every field is plain JSON data.

    ``provenance`` maps a quantity to ``{"status", "source"}``. ``known`` maps a year, as text, to what is
    already known of it (see ``omp.model.known``). ``warnings`` travel with every result that uses the
    model. ``convergence`` is empty unless the model was fitted to data.
    """

    name: str
    start_year: int
    components: int = 2
    title: str = ""
    description: str = ""
    statistics_from: int | None = None
    recruitment: str = "hockey-stick"
    movement: str = "random"
    reconstruction: bool = False
    provenance: dict[str, dict[str, str]] = field(default_factory=dict)
    known: dict[str, dict[str, Any]] = field(default_factory=dict)
    warnings: list[str] = field(default_factory=list)
    convergence: dict[str, Any] = field(default_factory=dict)


@dataclass(frozen=True, eq=False)
class OperatingModel:
    """A source of parameter draws. Simulation ``i`` always gets draw ``i``, wrapping if they run out.

    ``size`` is the number of distinct draws, or None for a bundled model, which never runs out.
    """

    info: ModelInfo
    quantities: frozenset[str]
    size: int | None
    _take: Callable[[int, int], Draws]

    def draws(self, start: int, stop: int) -> Draws:
        """The draws of simulations ``start`` to ``stop - 1``, with defaults filled in. Don't modify them."""
        taken = self._take(start, stop)
        defaults = {
            name: np.full(stop - start, float(quantity.default))
            for name, quantity in QUANTITIES.items()
            if quantity.need == "default" and name not in taken
        }
        return defaults | taken

    def has(self, group: str) -> bool:
        """Whether the model holds an optional group of quantities, such as ``ricker`` or ``two-step``."""
        return any(QUANTITIES[name].need == group for name in self.quantities)

    def threshold_follows_share(self) -> bool:
        """Whether the model can say what its 2007 threshold would be with another share of the south's spawners."""
        if self.info.components == 1:
            return False
        if "spawner_ratio_2007" in self.quantities:
            return True
        origin = origin_of(self.info.provenance, "risk_threshold")
        if origin is None or not self.info.reconstruction:
            return False
        return origin["status"] not in ("imported", "estimated")

    def draws_at_share(self, start: int, stop: int, south_share: float | None) -> Draws:
        """``draws`` with another share of the south's spawners counted in the west, in 2007 as in the future.

        Risk compares the two, so a model whose threshold can't follow keeps its own share.
        """
        draws = self.draws(start, stop)
        if south_share is None or not self.threshold_follows_share():
            return draws
        own_share, ratio = draws["south_spawner_share"], draws.get("spawner_ratio_2007", BUNDLED_SPAWNER_RATIO)
        change = (1 + south_share * ratio) / (1 + own_share * ratio)
        return draws | {
            "south_spawner_share": np.full_like(own_share, south_share),
            "risk_threshold": draws["risk_threshold"] * change,
        }

    @classmethod
    def from_draws(cls, info: ModelInfo, values: Mapping[str, Any]) -> "OperatingModel":
        """A checked model from arrays with draws last. That axis may be absent where nothing varies."""
        arrays = {name: _checked(info, name, value) for name, value in values.items()}
        lacking = missing_quantities(info, set(arrays))
        if lacking:
            raise InputError(f"{info.name}: lacks {', '.join(lacking)}.")
        counts = {array.shape[-1] for array in arrays.values()} - {1}
        if len(counts) > 1:
            raise InputError(f"{info.name}: quantities have different numbers of draws: {sorted(counts)}.")
        size = max(counts, default=1)
        require_within(size, MAX_DRAWS, f"draws in {info.name}")

        def take(start: int, stop: int) -> Draws:
            index = np.arange(start, stop)
            return {name: array.take(index, axis=-1, mode="wrap") for name, array in arrays.items()}

        return cls(info, frozenset(arrays), size, take)


def missing_quantities(info: ModelInfo, present: set[str]) -> list[str]:
    """The quantities that a model holding ``present`` still needs before it can be projected."""
    if info.components not in (1, 2):
        raise InputError(f"{info.name}: components must be 1 or 2, not {info.components}.")
    for key, allowed in (("recruitment", RECRUITMENTS), ("movement", MOVEMENTS)):
        value = getattr(info, key)
        if value not in allowed:
            raise InputError(f"{info.name}: {key} '{value}' is not one of {', '.join(allowed)}.")
    groups = {QUANTITIES[name].need for name in present} - {"default", "two-component"}
    groups |= {"always", info.recruitment}
    if info.components == 2:
        groups.add("two-component")
        if not groups & {"south-curve", "two-step"}:
            groups.add("south-curve")
    return [name for name, quantity in QUANTITIES.items() if quantity.need in groups and name not in present]


def _checked(info: ModelInfo, name: str, value: Any) -> Array:
    if name not in QUANTITIES:
        raise InputError(f"{info.name}: '{name}' is not a model quantity.{suggestion(name, QUANTITIES)}")
    quantity = QUANTITIES[name]
    array = np.array(value, dtype=float)
    if array.ndim == len(quantity.dims):
        array = array[..., None]
    sizes = {dim: len(along) for dim in quantity.dims if (along := labels(dim, info.components))}
    wanted = [sizes.get(dim, length) for dim, length in zip(quantity.dims, array.shape, strict=False)]
    if array.ndim != len(quantity.dims) + 1 or list(array.shape[:-1]) != wanted or not array.size:
        dims = ", ".join(f"{dim} ({sizes.get(dim, 'any')})" for dim in (*quantity.dims, "draw"))
        raise InputError(f"{info.name}: {name} has shape {array.shape}, but needs {dims}.")
    low, high = quantity.bounds
    outside = ~(np.isfinite(array) & (array >= low) & (array <= high))
    if outside.any():
        *place, draw = np.argwhere(outside)[0]
        span = "above 0" if 0 < low < 1e-100 else f"between {low:g} and {high:g}"
        raise InputError(
            f"{info.name}: {name}{_place(quantity.dims, place)} is {array[(*place, draw)]:g} in draw {draw + 1}, "
            f"but must be a number {span}."
        )
    return array


def _place(dims: tuple[str, ...], index: list[int]) -> str:
    names: dict[str, tuple[str, ...]] = {"component": COMPONENTS, "month": MONTHS}
    parts = [names[dim][at] if dim in names else str(at) for dim, at in zip(dims, index, strict=True)]
    return f"[{', '.join(parts)}]" if parts else ""
