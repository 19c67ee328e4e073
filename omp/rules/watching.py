"""Noting what a plug-in reads, so that one year's calculation can ask for exactly that.

``reads`` maps the name of a field to how many years back it was read: 1 for the latest value, and ``ALL_YEARS``
for a series that was used whole, or counted from its start.
"""

from collections.abc import Iterator
from dataclasses import fields
from typing import Any

from omp.rules.observations import MidYear, Observations

ALL_YEARS = 10**6


def watched(value: Any, reads: dict[str, int]) -> Any:
    """Observations, of January or June, that note in ``reads`` what is read of them. Anything else is unchanged."""
    if not isinstance(value, Observations | MidYear):
        return value
    values = {item.name: getattr(value, item.name) for item in fields(value) if item.init}
    series = {name: _series(name, held, reads) for name, held in values.items() if isinstance(held, tuple)}

    def read(self: Any, name: str) -> Any:
        if name in values and name not in series:
            reads[name] = 1
        return object.__getattribute__(self, name)

    kind = type(type(value).__name__, (type(value),), {"__getattribute__": read})
    return kind(**values | series)


def _series(name: str, values: tuple[Any, ...], reads: dict[str, int]) -> tuple[Any, ...]:
    def note(years: int) -> None:
        reads[name] = max(reads.get(name, 0), years)

    class Series(tuple[Any, ...]):
        def __getitem__(self, index: Any) -> Any:
            start = index.start if isinstance(index, slice) else index
            backwards = isinstance(index, slice) and (index.step or 1) < 0
            note(-start if start is not None and start < 0 and not backwards else ALL_YEARS)
            return values[index]

        def __iter__(self) -> Iterator[Any]:
            note(ALL_YEARS)
            return iter(values)

        def __len__(self) -> int:
            note(ALL_YEARS)
            return len(values)

    return Series(values)
