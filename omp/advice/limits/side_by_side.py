"""One year's limits under several candidates."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from omp.advice.limits.calculation import LIMITS, CatchLimits
from omp.advice.limits.from_table import limits_from_table, limits_year
from omp.base.errors import InputError
from omp.observed.table import ObservationTable
from omp.scenario.scenario import Scenario


@dataclass(frozen=True)
class SideBySide:
    """By candidate, its ``limits`` or else the reason why it has none."""

    year: int
    names: list[str]
    limits: dict[str, CatchLimits]
    reasons: dict[str, str]

    def table(self) -> tuple[list[str], list[list[Any]]]:
        """A column for each candidate. January's limits come first, and then any of June's."""
        rows = []
        is_revised = any(limits.final for limits in self.limits.values())
        for stage in ("initial", "final") if is_revised else ("initial",):
            by_candidate = [getattr(self.limits.get(name), stage, None) or {} for name in self.names]
            for limit, words in LIMITS.items():
                if any(limit in tonnages for tonnages in by_candidate):
                    title = f"{words}, {stage}" if is_revised else words
                    rows.append([title, *(tonnages.get(limit) for tonnages in by_candidate)])
        return ["Limit (thousand t)", *self.names], rows

    @property
    def warnings(self) -> list[str]:
        """Why a candidate has no limits, and each warning once, with its candidates unless it is true of all."""
        whose: dict[str, list[str]] = {}
        for name, limits in self.limits.items():
            for warning in limits.warnings:
                whose.setdefault(warning, []).append(name)
        return [
            *self.reasons.values(),
            *(
                text if len(names) == len(self.limits) else f"{', '.join(names)}: {text}"
                for text, names in whose.items()
            ),
        ]


def side_by_side(scenarios: Sequence[Scenario], table: ObservationTable, typed: Mapping[str, float]) -> SideBySide:
    """Each candidate's limits from the table. If none has any, the first one's reason is raised."""
    limits, errors = {}, {}
    for scenario in scenarios:
        try:
            limits[scenario.name] = limits_from_table(scenario, table, typed)
        except InputError as error:
            errors[scenario.name] = error
    if not limits:
        raise errors[scenarios[0].name]
    reasons = {name: str(error) if name in str(error) else f"{name}: {error}" for name, error in errors.items()}
    year = int(typed.get("year") or limits_year(table))
    return SideBySide(year, [scenario.name for scenario in scenarios], limits, reasons)
