"""``omp survey-worth``: the catch lost at equal risk without a survey."""

import click

from omp.analysis.survey_worth import CONTROLS, survey_worth
from omp.analysis.survey_worth_exhibit import survey_worth_document, survey_worth_exhibit
from omp.cli.options import Changes, scenario_options, terms_option
from omp.cli.output import emit, format_option, warn
from omp.cli.progress import progress_bar
from omp.cli.terminal import print_fitted, print_paragraph
from omp.meeting.gathering import Gathered, on_terms
from omp.meeting.meeting import Meeting
from omp.model.survey_settings import SURVEYS

_FIELDS = ("status", "lost", "se", "control", "risk", "catch", "closed")


@click.command()
@click.argument("source", metavar="SCENARIO")
@click.option("--survey", type=click.Choice(list(SURVEYS)), help="Only this survey.  [default: both]")
@terms_option
@scenario_options
@format_option
def command(source: str, survey: str | None, terms: str | None, changes: Changes, style: str) -> None:
    """Find the catch lost, at equal risk, without a survey.

    Each survey is never held, held every second year, or given twice its CV. β and α are then retuned until sardine's
    and anchovy's risks are what they are with every survey, on the weighted models.
    """
    gathered = on_terms(Gathered(Meeting.of([changes.load(source)]), []), terms, changes.values)
    (scenario,) = gathered.meeting.candidates
    with progress_bar("Tuning") as progress:
        worth = survey_worth(scenario, gathered.meeting.terms, [survey] if survey else list(SURVEYS), progress)
    document = survey_worth_document(worth)
    document["warnings"] = [*gathered.notes, *worth.warnings]
    warn(document["warnings"])
    if style == "table":
        exhibit = survey_worth_exhibit(worth)
        print_paragraph(document["finding"])
        print_fitted(exhibit.header, exhibit.rows)
        print_paragraph(document["method"])
        return
    every_survey = {"survey": "both", "loss": "none", **document["every_survey"]}
    rows = [
        [case["survey"], case["loss"], species, *map(case[species].get, _FIELDS)]
        for case in (every_survey, *document["cases"])
        for species in CONTROLS
    ]
    emit(style, document, ["survey", "loss", "species", *_FIELDS], rows)
