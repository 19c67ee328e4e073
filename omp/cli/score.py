"""``omp score``: candidates against objectives, on weighted models."""

import click

from omp.analysis.score_exhibits import (
    CHANGE_KEY,
    LONG_HEADER,
    VERDICT_KEY,
    basis,
    long_rows,
    models_exhibit,
    scorecard_exhibit,
)
from omp.analysis.scorecard import Scorecard, score
from omp.analysis.weighted_tuning import objective_to_tune, with_equal_risk
from omp.analysis.what_matters import what_matters_exhibit
from omp.cli.options import Changes, scenario_options, terms_option
from omp.cli.output import emit, format_option, warn
from omp.cli.progress import progress_bar
from omp.cli.terminal import print_fitted, print_paragraph
from omp.meeting.exhibit import Exhibit
from omp.meeting.gathering import gather, on_terms


@click.command()
@click.argument("sources", metavar="SCENARIO...", nargs=-1, required=True)
@terms_option
@click.option("--baseline", metavar="NAME", help="The candidate that differences are from.  [default: the first]")
@click.option("--equal-risk", is_flag=True, help="First tune each β to the first objective with a limit.")
@click.option("--objective", metavar="NAME", help="Also show this objective under each model, and what matters most.")
@scenario_options
@format_option
def command(
    sources: tuple[str, ...],
    terms: str | None,
    baseline: str | None,
    equal_risk: bool,
    objective: str | None,
    changes: Changes,
    style: str,
) -> None:
    """Score candidates against objectives, all on the same operating models.

    A meeting file (.json) stands for its candidates and its terms. With no terms, the first candidate's model and
    the usual objectives serve.
    """
    gathered = on_terms(gather(sources, changes.values, baseline), terms, changes.values)
    meeting, notes = gathered.meeting, list(gathered.notes)
    changes.used.extend(meeting.candidates)
    if equal_risk:
        held = objective_to_tune(meeting.scenario, meeting.terms, None, None)
        with progress_bar("Tuning") as progress:
            meeting = with_equal_risk(meeting, progress)
        notes.append(f"Each candidate that has a β is tuned until ‘{held.name}’ is {held.limit:g}.")
    if baseline is not None and len(meeting.candidates) == 1:
        notes.append("--baseline has no effect with one candidate.")
    if objective is not None and style != "table":
        notes.append(f"--objective has no effect on {style.upper()}, which has every objective under every model.")
    with progress_bar("Projecting") as progress:
        card = score(meeting, progress=progress)
    details = [] if objective is None else [models_exhibit(card, objective), what_matters_exhibit(card, objective)]
    document = card.to_dict()
    document["warnings"] = [*notes, *document["warnings"]]
    warn(document["warnings"])
    if style == "table":
        _print_card(card, details)
    else:
        emit(style, document, LONG_HEADER, long_rows(card))


def _print_card(card: Scorecard, details: list[Exhibit]) -> None:
    print_paragraph(card.finding())
    print_paragraph(f"{basis(card)} {VERDICT_KEY}")
    print_fitted(*_turned(scorecard_exhibit(card)))
    if len(card.candidates) > 1:
        print_paragraph(f"Each candidate less ‘{card.baseline}’. {CHANGE_KEY}")
        others = [name for name in card.candidates if name != card.baseline]
        rows = [
            [objective.name, *(card.difference(name, objective.name).marked for name in others)]
            for objective in card.objectives
        ]
        print_fitted(["", *others], rows)
    for exhibit in details:
        print_paragraph(f"{exhibit.title}. {exhibit.caption}")
        print_fitted(exhibit.header, exhibit.rows)


def _turned(exhibit: Exhibit) -> tuple[list[str], list[list[str]]]:
    """A column for each candidate, as `omp compare` has."""
    header, *rows = (list(column) for column in zip(exhibit.header, *exhibit.rows, strict=True))
    return ["", *header[1:]], rows
