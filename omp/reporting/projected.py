"""The candidates that a report or an export covers, and their projections."""

from collections.abc import Iterator, Sequence

from omp.analysis.compare import shared_names
from omp.analysis.run_summary import RunSummary
from omp.analysis.scorecard import Scorecard, score
from omp.base.errors import InputError
from omp.base.progress import Progress, part
from omp.meeting.meeting import Meeting
from omp.meeting.terms import Terms, WeightedModel
from omp.projection.loop import simulate
from omp.projection.record import Record
from omp.scenario.naming import described
from omp.scenario.scenario import Scenario


def reported(meeting: Meeting, model: WeightedModel | None = None) -> tuple[Scenario, ...]:
    """The pinned candidates, or else the current scenario under a name that says how it was changed.

    Where the terms list models, they run on one of them: by default the first of those with the most weight.
    """
    candidates = meeting.candidates or Meeting.of([described(meeting.scenario)]).candidates
    return tuple(map((model or _leading_model(meeting)).under, candidates)) if meeting.terms.models else candidates


def _leading_model(meeting: Meeting) -> WeightedModel:
    return max(meeting.terms.models, key=lambda model: model.weight)


def one_model_notes(meeting: Meeting, subject: str) -> list[str]:
    """A note that the ``subject`` is of one model, where the terms list several."""
    if len(meeting.terms.models) < 2:
        return []
    return [f"{subject} on the model '{_leading_model(meeting).name}' alone, and not weighted."]


def one_model_label(meeting: Meeting) -> str:
    """Words to end the title of whatever isn't weighted, where the terms list several models."""
    return f", on the model ‘{_leading_model(meeting).name}’ alone" if len(meeting.terms.models) > 1 else ""


def reported_names(meeting: Meeting) -> list[str]:
    """The usual statistics, and those of the terms' objectives."""
    asked = (objective.statistic.name for objective in meeting.terms.objectives)
    return list(dict.fromkeys([*shared_names(reported(meeting)), *asked]))


def tabled_names(meeting: Meeting) -> list[str]:
    """Every statistic in the report: ``reported_names``, and any others that its plan chooses."""
    return list(dict.fromkeys([*reported_names(meeting), *meeting.report_plan.statistics]))


def reported_scorecard(meeting: Meeting, progress: Progress | None = None) -> Scorecard | None:
    """The scorecard of the same candidates. There is none for those on their own models, unless terms were set."""
    if meeting.own_models and meeting.terms == Terms():
        return None
    return score(meeting, "" if meeting.candidates else reported(meeting)[0].name, progress)


def projections(scenarios: Sequence[Scenario], progress: Progress | None = None) -> Iterator[tuple[Scenario, Record]]:
    """Each scenario with its projection, one at a time. An error names the scenario."""
    for index, scenario in enumerate(scenarios):
        try:
            record = simulate(scenario, progress=part(progress, index, len(scenarios)))
        except InputError as error:
            raise InputError(f"'{scenario.name}': {error}") from error
        yield scenario, record


def project_all(meeting: Meeting, progress: Progress | None = None) -> list[RunSummary]:
    """Project each reported candidate and keep its summaries."""
    names = tabled_names(meeting)
    return [RunSummary.of(scenario, record, names) for scenario, record in projections(reported(meeting), progress)]
