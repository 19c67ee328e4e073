"""What tables and figures need of one projection, small enough to hold for a hundred candidates."""

from collections.abc import Collection, Iterable
from dataclasses import dataclass

from omp.analysis.fans import SERIES, fan, reference_level, split_cloud
from omp.base.arrays import Array
from omp.projection.record import Results
from omp.scenario.scenario import Scenario
from omp.stats.period import Period
from omp.stats.reduction import estimate
from omp.stats.table import STATISTICS, Statistics, statistics


@dataclass(frozen=True, eq=False)
class RunSummary:
    """A scenario's statistics, the fan and reference level of every series, and a sample of its catch split."""

    scenario: Scenario
    statistics: Statistics
    influences: dict[str, Array]
    """Each simulation's part in a statistic's Monte Carlo error, from which paired errors are worked out."""
    warnings: list[str]
    years: tuple[int, int]
    """The first and last that the statistics cover."""
    fans: dict[str, dict[str, Array]]
    levels: dict[str, tuple[float, str] | None]
    split: dict[str, Array]

    @classmethod
    def of(
        cls, scenario: Scenario, results: Results, names: Iterable[str] = STATISTICS, series: Collection[str] = SERIES
    ) -> "RunSummary":
        """Reduce a scenario's projection to some statistics and the fans of some series."""
        table, period = statistics(results, names), Period(results)
        influences = {name: estimate(period, name).influence for name in table}
        return cls(
            scenario,
            table,
            {name: influence for name, influence in influences.items() if influence is not None},
            list(results.warnings),
            (results.first_year, results.last_year),
            {name: fan(results, name) for name in series},
            {name: reference_level(results, name) for name in series},
            split_cloud(results, 200),
        )
