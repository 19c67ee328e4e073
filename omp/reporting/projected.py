"""The candidates that a report or an export covers, and their projections."""

from collections.abc import Iterator, Sequence

from omp.analysis.compare import shared_names
from omp.analysis.run_summary import RunSummary
from omp.base.errors import InputError
from omp.base.progress import Progress, part
from omp.meeting.meeting import Meeting
from omp.projection.loop import simulate
from omp.projection.record import Record
from omp.scenario.naming import described
from omp.scenario.scenario import Scenario


def reported(meeting: Meeting) -> tuple[Scenario, ...]:
    """The pinned candidates, or else the current scenario under a name that says how it was changed."""
    return meeting.candidates or Meeting.of([described(meeting.scenario)]).candidates


def projections(scenarios: Sequence[Scenario], progress: Progress | None = None) -> Iterator[tuple[Scenario, Record]]:
    """Each scenario with its projection, one at a time. An error names the scenario."""
    for index, scenario in enumerate(scenarios):
        try:
            record = simulate(scenario, progress=part(progress, index, len(scenarios)))
        except InputError as error:
            raise InputError(f"'{scenario.name}': {error}") from error
        yield scenario, record


def project_all(scenarios: Sequence[Scenario], progress: Progress | None = None) -> list[RunSummary]:
    """Project each scenario and keep its summaries."""
    names = shared_names(scenarios)
    return [RunSummary.of(scenario, record, names) for scenario, record in projections(scenarios, progress)]
