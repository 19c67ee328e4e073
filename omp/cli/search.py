"""``omp search``: the best rule within everyone's limits."""

from collections.abc import Iterator
from typing import Any

import click

from omp.analysis.best_rule.document import front_of, search_document
from omp.analysis.best_rule.exhibit import search_exhibit, small_print
from omp.analysis.best_rule.free import MAX_FREE, parse_free
from omp.analysis.best_rule.problem import Problem
from omp.analysis.best_rule.proposing import TRIES_PER_SETTING
from omp.analysis.best_rule.searching import FEWEST_TRIES, MOST_TRIES, Found, search
from omp.base.plain import plain
from omp.cli.options import Changes, scenario_options, terms_option
from omp.cli.output import emit, format_option, warn
from omp.cli.progress import progress_bar
from omp.cli.terminal import print_fitted, print_paragraph
from omp.meeting.gathering import gather, on_terms


@click.command()
@click.argument("sources", metavar="SCENARIO...", nargs=-1, required=True)
@terms_option
@click.option(
    "--free",
    multiple=True,
    required=True,
    metavar="KEY=A:B",
    help=f"A numeric setting of the rule and its range, which is its slider's if left out. Up to {MAX_FREE}.",
)
@click.option("--seek", metavar="NAME", help="The objective to seek.  [default: the first with a goal]")
@click.option(
    "--tries",
    type=click.IntRange(FEWEST_TRIES, MOST_TRIES),
    metavar="N",
    help=f"How many candidates to try.  [default: {TRIES_PER_SETTING} for each free setting]",
)
@scenario_options
@format_option
def command(
    sources: tuple[str, ...],
    terms: str | None,
    free: tuple[str, ...],
    seek: str | None,
    tries: int | None,
    changes: Changes,
    style: str,
) -> None:
    """Find the rule that is best on one objective within the limits of the others.

    The first scenario's settings are freed, and the winner is compared with every scenario named. A meeting file
    (.json) stands for its candidates and its terms. CSV lists every candidate tried.
    """
    gathered = on_terms(gather(sources, changes.values), terms, changes.values)
    meeting = gathered.meeting
    changes.used.extend(meeting.candidates)
    problem = Problem(meeting, [parse_free(text, meeting.scenario) for text in free], seek)
    with progress_bar("Searching") as progress:
        found = search(problem, tries, progress)
    document = search_document(found)
    overruled = [
        f"{key} is freed, so the value that was set is only a start."
        for key in changes.values
        if key in document["free"]
    ]
    document["warnings"] = [*gathered.notes, *overruled, *document["warnings"]]
    warn(document["warnings"])
    if style == "table":
        _print_found(found)
        return
    if not found.is_feasible or found.failing_afresh():
        warn(document["findings"])
    header = [*document["free"], *(objective.name for objective in problem.objectives), "met", "front", "best"]
    emit(style, document, header, _csv_rows(found))


def _print_found(found: Found) -> None:
    exhibit = search_exhibit(found)
    for sentence in exhibit.data["findings"]:
        print_paragraph(sentence)
    header, *rows = zip(exhibit.header, *exhibit.rows, strict=True)  # a column for each candidate, as `omp score` has
    print_fitted(["", *header[1:]], rows)
    print_paragraph(small_print(found))
    options = " ".join(f"--set {key}={value}" for key, value in found.settings().items())
    click.echo(f"{found.name}: {options}")


def _csv_rows(found: Found) -> Iterator[list[Any]]:
    tried, on_front = found.trials.tried(), front_of(found)[0]
    best, meets = tried.best(), tried.meets
    for row, figures in enumerate(found.trials.figures[..., 0]):
        yield plain([*found.settings(row).values(), *figures, meets[row].all(), row in on_front, row == best])
