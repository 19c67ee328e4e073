"""``omp report``: one HTML file to table at a meeting."""

import click

from omp.base.errors import InputError
from omp.cli.options import Changes, scenario_options, terms_option
from omp.cli.output import warn
from omp.cli.progress import progress_bar
from omp.meeting.report_plan import SECTIONS, USUAL_SECTIONS


@click.command()
@click.argument("sources", metavar="SOURCE...", nargs=-1, required=True)
@click.option("-o", "--output", metavar="FILE.html", help="The report to write.")
@click.option("--title", help="The report's title.")
@click.option("--author", help="Its author.")
@click.option("--date", help="Its date, as it should be printed.  [default: today]")
@click.option("--notes", help="Your notes. They may have lists, *emphasis* and **bold**.")
@click.option(
    "--findings",
    metavar="TEXT",
    help='Your own wording of page one\'s sentences, for the numbers as they now are. "" undoes an edit.',
)
@click.option(
    "--sections",
    multiple=True,
    metavar="NAME,...",
    help=f"The sections after page one, in order: {', '.join(SECTIONS)}; or usual, all or none.  "
    f"[default: the meeting's, or the first {len(USUAL_SECTIONS)}]",
)
@click.option(
    "--statistics",
    multiple=True,
    metavar="NAME,...",
    help="The statistics of the section on them, in order; or usual.  [default: the meeting's, or the usual ones]",
)
@click.option(
    "--appendix/--no-appendix", default=None, help="Print the full tables too. They are in the file either way."
)
@click.option("--baseline", metavar="NAME", help="The candidate that differences are measured from.")
@click.option(
    "--vary",
    "axes",
    multiple=True,
    metavar="KEY=A:B:N",
    help="Give the reader a slider over N values of a setting, or over KEY=X,Y,Z. Once or twice.",
)
@click.option(
    "--hold-risk", is_flag=True, help="Tune β to the risk limit at every position of the sliders, on one model."
)
@click.option("--no-grid", is_flag=True, help="Leave out the sliders of an earlier report or a sweep.")
@click.option("--dry-run", is_flag=True, help="Check the input and show the grid's size, but build nothing.")
@click.option("--preview", is_flag=True, help="Print the findings, caveats and sections as text, but write nothing.")
@terms_option
@scenario_options
def command(
    sources: tuple[str, ...],
    output: str | None,
    baseline: str | None,
    findings: str | None,
    sections: tuple[str, ...],
    statistics: tuple[str, ...],
    appendix: bool | None,
    axes: tuple[str, ...],
    hold_risk: bool,
    no_grid: bool,
    dry_run: bool,
    preview: bool,
    terms: str | None,
    changes: Changes,
    **details: str | None,
) -> None:
    """Write a report that opens in any browser, with no network.

    Each SOURCE is a preset or a scenario file. One of them may be a meeting file, an earlier report, whose
    numbers are reproduced and checked, or a file from `omp sweep`.
    """
    from omp.analysis.grid import Grid, spelling_notes, trials
    from omp.files.atomic import write_text
    from omp.reporting.exports.writers import output_path
    from omp.reporting.request import Request, prepare
    from omp.reporting.slider_grid import size_text
    from omp.reporting.sources import open_sources

    if output is None and not (dry_run or preview):
        raise InputError("Name the report with -o FILE.html.")
    if dry_run and preview:
        raise InputError("Give either --dry-run or --preview.")
    if (axes and no_grid) or (hold_risk and not axes):
        raise InputError("--vary and --no-grid contradict each other." if axes else "--hold-risk needs --vary.")
    file = None if output is None else output_path(output, (".html", ".htm"))
    opened = open_sources(sources, changes.values, terms)
    request = Request(
        details, baseline, _names(sections), _names(statistics), appendix, findings, axes, hold_risk, no_grid
    )
    prepared = prepare(opened, changes.values, request)
    meeting, grid = prepared.meeting, prepared.grid
    changes.used.extend(meeting.candidates or [meeting.scenario])
    if isinstance(grid, Grid):
        changes.used.extend(trials(grid))
        warn(spelling_notes(axes, grid.scenarios[0]))
    if no_grid and not (opened.axes or opened.sliders):
        warn(["--no-grid has no effect, because no source has sliders."])
    if baseline is not None and len(meeting.names) == 1:
        warn(["--baseline has no effect, because there is only one candidate."])
    warn([*prepared.remarks, *prepared.notes])
    if grid:
        click.echo(size_text(grid), err=True)
    if dry_run:
        return
    from omp_widgets.report import build_report

    with progress_bar("Projecting") as progress:
        report = build_report(meeting, grid, prepared.notes, progress)
    if preview or file is None:
        click.echo(report.outline)
        return
    write_text(file, report.html)
    warn(warning for warning in report.warnings if warning not in (*prepared.notes, *prepared.remarks))
    click.echo(f"Wrote {file} ({file.stat().st_size / 1e6:.1f} MB).", err=True)


def _names(texts: tuple[str, ...]) -> list[str] | None:
    """The names in some lists with commas, or None if the option wasn't given."""
    return [name.strip() for text in texts for name in text.split(",")] if texts else None
