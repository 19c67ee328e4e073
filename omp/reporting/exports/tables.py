"""The statistics that an export holds: each candidate's on each model, and on the weighted models together."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from omp.analysis.score_exhibits import WEIGHTED
from omp.analysis.weighted_tuning import weighted_statistics
from omp.base.progress import Progress
from omp.meeting.meeting import Meeting
from omp.meeting.terms import WeightedModel
from omp.reporting.projected import projections, reported, reported_scorecard
from omp.scenario.scenario import Scenario
from omp.stats.questions import AskedStatistic
from omp.stats.table import Statistics, statistic, statistics


@dataclass(frozen=True)
class StatisticsTable:
    """One candidate's statistics on one model."""

    candidate: str
    model: str
    statistics: Statistics
    years: tuple[int, int]
    warnings: list[str]

    def span(self, name: str) -> tuple[int, int]:
        """The first and last year of a statistic, since a question may have its own."""
        about = statistic(name)
        return (isinstance(about, AskedStatistic) and about.question.years) or self.years


def on_every_model(meeting: Meeting) -> tuple[list[str], list[Scenario]]:
    """Each candidate on each listed model, or on its own: the models' names, and the scenarios."""
    listed: Sequence[WeightedModel | None] = meeting.terms.models or [None]
    pairs = [(model, scenario) for model in listed for scenario in reported(meeting, model)]
    names = [model.name if model else scenario.model.base for model, scenario in pairs]
    return names, [scenario for _, scenario in pairs]


def statistics_tables(meeting: Meeting, names: Sequence[str], progress: Progress | None) -> Iterator[StatisticsTable]:
    """A table for each candidate and model, and then for each candidate on the pool, if several models have weight."""
    models, scenarios = on_every_model(meeting)
    for model, (scenario, record) in zip(models, projections(scenarios, progress), strict=True):
        years = record.first_year, record.last_year
        yield StatisticsTable(scenario.name, model, statistics(record, names), years, record.warnings)
    if sum(model.weight > 0 for model in meeting.terms.models) > 1 and (card := reported_scorecard(meeting)):
        for name, scenario in card.scenarios.items():
            pooled = weighted_statistics(scenario, meeting.terms, names)
            yield StatisticsTable(name, WEIGHTED, pooled, card.years(), card.warnings)
