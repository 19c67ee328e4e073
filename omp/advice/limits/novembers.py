"""The observations table as a rule sees it: November surveys carried over those missed, and delayed by its lag."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass

from omp.observed.columns import NOVEMBER_SURVEYS

Rows = Mapping[int, Mapping[str, float]]


@dataclass(frozen=True)
class Novembers:
    """Which November's survey the rule has for each year. One with none of the ``columns`` in its row was missed."""

    held: Collection[int]
    lag: int

    @classmethod
    def of(cls, rows: Rows, lag: int, columns: Collection[str] = NOVEMBER_SURVEYS) -> "Novembers":
        """Those of a table."""
        return cls({year for year, row in rows.items() if any(column in row for column in columns)}, lag)

    def due(self, year: int) -> int:
        """The November that should have reached the rule by the end of a year. The lag stops at the first survey."""
        first = min(self.held, default=year)
        return year if year < first else max(year - self.lag, first)

    def source(self, year: int) -> int:
        """The latest of those up to it that was held. With none, the one that is due."""
        due = self.due(year)
        return max((held for held in self.held if held <= due), default=due)

    def missed_in_a_row(self, year: int) -> int:
        """How many have been missed since."""
        return self.due(year) - self.source(year)

    def are_new(self, last: int) -> tuple[bool, ...]:
        """For each year from the first survey to ``last``, whether it brought the rule a new one."""
        years = range(min(self.held, default=last), last + 1)
        return tuple(self.source(year) != self.source(year - 1) for year in years)

    def as_seen(self, rows: Rows, last: int) -> dict[int, dict[str, float]]:
        """The rows, each up to the year ``last`` with the November survey that the rule then has."""
        seen = {year: dict(row) for year, row in rows.items()}
        for year in range(min(self.held, default=last), last + 1):
            own, source = rows.get(year, {}), rows.get(self.source(year), {})
            seen[year] = {name: value for name, value in own.items() if name not in NOVEMBER_SURVEYS}
            seen[year] |= {name: source[name] for name in NOVEMBER_SURVEYS if name in source}
        return seen
