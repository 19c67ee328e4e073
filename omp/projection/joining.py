"""Several projections' natures and settings, laid end to end along the simulations so that one loop runs them all."""

import operator
from collections.abc import Hashable, Sequence
from dataclasses import dataclass, fields, is_dataclass
from itertools import groupby, pairwise
from typing import Any

import numpy as np

from omp.base.arrays import Array
from omp.model.movement import Movement
from omp.model.nature import Nature
from omp.model.recruitment import Recruitment
from omp.rules.method import is_plug_in
from omp.rules.settings import Rule

_BY_YEAR = {
    "half_survival",
    "sardine_halfway_to_survey",
    "innovations",
    "factor",
    "west_fraction",
    "bias",
    "errors",
    "split_error",
    "bycatch_factor",
    "large_bycatch_use",
    "small_bycatch_use",
}
"""Nature's series, which are joined a year at a time. One left out would be joined whole: slower, but as right."""

_SHARED = ("components", "years", "known", "rows")
"""The parts of a nature that don't run over simulations. ``nature_form`` sees to it that they agree."""

_EXPONENTS = ("power", "mortality")
"""NumPy takes short cuts for some plain exponents, so an array of them could differ in the last digit."""


def nature_form(nature: Nature) -> tuple[Any, ...]:
    """Equal for natures that take the same path through the loop, and so can be joined."""
    return nature.components, nature.years.tolist(), nature.known, "split_sample_size" in nature.draws


def joined_nature(natures: Sequence[Nature], count: int) -> Nature:
    """One nature for several of the same form, each of ``count`` simulations."""
    return _joined("", natures, count)


def _joined(name: str, parts: Sequence[Any], count: int) -> Any:
    first = parts[0]
    if first is None or name in _SHARED:
        return first
    if name == "draws":
        return _JoinedDraws(parts)
    if name == "movement":
        return _joined_movement(parts, count)
    if name == "curve":
        return first  # see _SeveralCurves
    if name in _BY_YEAR:
        return _joined_series(parts, count)
    if is_dataclass(first) and not isinstance(first, type):
        names = [item.name for item in fields(first)]
        joined = {own: _joined(own, [getattr(part, own) for part in parts], count) for own in names}
        if isinstance(first, Recruitment) and any(part.curve != first.curve for part in parts):
            return _SeveralCurves(**joined, parts=parts)
        return type(first)(**joined)
    if isinstance(first, dict):
        return {key: _joined(name, [part[key] for part in parts], count) for key in first}
    if isinstance(first, list | tuple):
        return type(first)(_joined_items(name, parts, count))
    return _end_to_end(parts, count)


def _joined_items(name: str, lists: Sequence[Sequence[Any]], count: int) -> list[Any]:
    """Lists joined item by item. A list by year mostly repeats one item, and those years are joined only once."""
    joined: list[Any] = []
    previous: Sequence[Any] = ()
    for items in zip(*lists, strict=True):
        is_repeat = bool(previous) and all(map(operator.is_, items, previous))
        joined.append(joined[-1] if is_repeat else _joined(name, items, count))
        previous = items
    return joined


def _end_to_end(parts: Sequence[Any], count: int) -> Any:
    """Arrays joined along the simulations. A plain number stands for all of a projection's, and stays one if it can."""
    return _repeated_end_to_end(*_neighbours(parts), count)


def _neighbours(parts: Sequence[Any]) -> tuple[list[Any], list[slice]]:
    """Each part once for every stretch of projections that share it, and those stretches."""
    starts = [index for index, part in enumerate(parts) if index == 0 or part is not parts[index - 1]]
    return [parts[start] for start in starts], [slice(*ends) for ends in pairwise([*starts, len(parts)])]


def _repeated_end_to_end(parts: Sequence[Any], stretches: Sequence[slice], count: int) -> Any:
    """Each part is copied to its whole stretch in one step."""
    first = next((part for part in parts if isinstance(part, np.ndarray)), None)
    if first is None and len(set(parts)) == 1:
        return parts[0]
    leading = () if first is None else first.shape[:-1]
    joined = np.empty((*leading, stretches[-1].stop, count), np.result_type(*parts))
    for part, stretch in zip(parts, stretches, strict=True):
        joined[..., stretch, :] = part[..., None, :] if isinstance(part, np.ndarray) else part
    return joined.reshape(*leading, -1)


@dataclass(frozen=True)
class _SeveralCurves(Recruitment):
    """Recruitment on which each projection has its own kind of curve."""

    parts: Sequence[Recruitment]

    def median(self, spawners: Array) -> Array:
        by_projection = spawners.reshape(len(self.parts), -1)
        medians = np.empty_like(by_projection)
        for part, stretch in zip(*_neighbours(self.parts), strict=True):
            medians[stretch] = part.median(by_projection[stretch])
        return medians.ravel()


def _joined_series(parts: Sequence[Array], count: int) -> Any:
    """Series (year, ..., sim) joined. Most models keep some the same in every year, and those are joined only once."""
    distinct, stretches = _neighbours(parts)
    if not all(map(_is_steady, distinct)):
        return _JoinedSeries(parts, count)
    one_year = _repeated_end_to_end([part[0] for part in distinct], stretches, count)
    return np.broadcast_to(one_year, (len(parts[0]), *np.shape(one_year)))


def _is_steady(series: Array) -> bool:
    return np.array_equal(series[0], series[-1]) and bool((series == series[0]).all())


class _JoinedSeries:
    """Joins a year when it is read, so that it is still in the processor's cache when it is used."""

    def __init__(self, parts: Sequence[Array], count: int) -> None:
        self._parts, self._stretches = _neighbours(parts)
        self._count = count
        self._latest: tuple[Any, Any] = None, None

    def __getitem__(self, index: Any) -> Any:
        if index != self._latest[0]:
            rows = [part[index] for part in self._parts]
            self._latest = index, _repeated_end_to_end(rows, self._stretches, self._count)
        return self._latest[1]


class _JoinedDraws(dict[str, Array]):
    """Joins a quantity when it is first read. The loop reads few of them."""

    def __init__(self, parts: Sequence[dict[str, Array]]) -> None:
        self._parts = parts

    def __missing__(self, name: str) -> Array:
        self[name] = np.concatenate([part[name] for part in self._parts], axis=-1)
        return self[name]

    def __contains__(self, name: object) -> bool:
        return name in self._parts[0]


def _joined_movement(processes: Sequence[Movement], count: int) -> Movement:
    """Neighbours on one nature move in one call, as the rows of a table."""
    distinct, stretches = _neighbours(processes)

    def movement(t: int, biomass: Array) -> Array:
        by_projection = biomass.reshape(len(biomass), -1, count)
        shares = np.empty(by_projection.shape[1:])
        for process, stretch in zip(distinct, stretches, strict=True):
            shares[stretch] = process(t, by_projection[:, stretch])
        return shares.ravel()

    return movement


def rule_form(rule: Any) -> Hashable:
    """Equal for snapshots that differ only in numbers that may be arrays. A plug-in's is its own."""
    if is_plug_in(rule):
        return object()
    if not hasattr(rule, "__dict__"):
        return rule
    settings = vars(rule).items()
    return type(rule), *(rule_form(value) for name, value in settings if type(value) is not float or name in _EXPONENTS)


def joined_rules(rules: Sequence[Rule], forms: Sequence[Hashable], count: int) -> list[tuple[Rule, slice]]:
    """One rule for each run of neighbours that share a form, with the simulations that it decides for."""
    joined, start = [], 0
    for _, run in groupby(forms):
        stop = start + len(list(run))
        joined.append((joined_settings(rules[start:stop], count), slice(start * count, stop * count)))
        start = stop
    return joined


def joined_settings(snapshots: Sequence[Any], count: int) -> Any:
    """Snapshots of one form as one, in which a number that differs between them is an array over the simulations."""
    first = snapshots[0]
    if len(snapshots) == 1:
        return first
    if not hasattr(first, "__dict__"):
        return first if len(set(snapshots)) == 1 else np.repeat(snapshots, count)
    joined = type(first)()
    for name in vars(first):
        setattr(joined, name, joined_settings([getattr(snapshot, name) for snapshot in snapshots], count))
    return joined
