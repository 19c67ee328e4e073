"""What a report or a figure needs from each candidate's projection, small enough to hold for a hundred of them."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from omp.analysis.compare import Outcome, shared_names
from omp.analysis.fans import SERIES, fan, reference_level, split_cloud
from omp.analysis.rule_curve import rule_curve
from omp.base.arrays import Array
from omp.base.errors import InputError
from omp.base.progress import Progress, part
from omp.meeting.meeting import Meeting
from omp.projection.loop import simulate
from omp.projection.record import Record
from omp.scenario.scenario import Scenario


@dataclass(frozen=True, eq=False)
class Projected:
    """A candidate's statistics, the fan and reference level of every series, its catch split and its rule's curve."""

    scenario: Scenario
    outcome: Outcome
    years: tuple[int, int]
    """The first and last that the statistics cover."""
    fans: dict[str, dict[str, Array]]
    levels: dict[str, tuple[float, str] | None]
    split: dict[str, Array]
    curve: dict[str, Array]


def reported(meeting: Meeting) -> tuple[Scenario, ...]:
    """The pinned candidates, or the current scenario if there are none."""
    return meeting.candidates or Meeting.of([meeting.scenario]).candidates


def projections(scenarios: Sequence[Scenario], progress: Progress | None = None) -> Iterator[tuple[Scenario, Record]]:
    """Each scenario with its projection, one at a time. An error names the scenario."""
    for index, scenario in enumerate(scenarios):
        try:
            record = simulate(scenario, progress=part(progress, index, len(scenarios)))
        except InputError as error:
            raise InputError(f"'{scenario.name}': {error}") from error
        yield scenario, record


def project_all(scenarios: Sequence[Scenario], progress: Progress | None = None) -> list[Projected]:
    """Project each scenario and keep its summaries."""
    names = shared_names(scenarios)
    return [
        Projected(
            scenario,
            Outcome.of(record, names),
            (record.first_year, int(record.years[-1])),
            {name: fan(record, name) for name in SERIES},
            {name: reference_level(record, name) for name in SERIES},
            split_cloud(record, 200),
            rule_curve(scenario),
        )
        for scenario, record in projections(scenarios, progress)
    ]
