"""``omp report``: one HTML file to table at a meeting."""

from dataclasses import replace

import click

from omp.base.errors import InputError
from omp.cli.options import Changes, scenario_options, terms_option
from omp.cli.output import warn
from omp.cli.progress import progress_bar


@click.command()
@click.argument("sources", metavar="SOURCE...", nargs=-1, required=True)
@click.option("-o", "--output", metavar="FILE.html", help="The report to write.")
@click.option("--title", help="The report's title.")
@click.option("--author", help="Its author.")
@click.option("--date", help="Its date, as it should be printed.  [default: today]")
@click.option("--notes", help="Your notes, as plain text.")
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
@terms_option
@scenario_options
def command(
    sources: tuple[str, ...],
    output: str | None,
    baseline: str | None,
    axes: tuple[str, ...],
    hold_risk: bool,
    no_grid: bool,
    dry_run: bool,
    terms: str | None,
    changes: Changes,
    **details: str | None,
) -> None:
    """Write a report that opens in any browser, with no network.

    Each SOURCE is a preset or a scenario file. One of them may be a meeting file, an earlier report, whose
    numbers are reproduced and checked, or a file from `omp sweep`.
    """
    from omp.analysis.grid import spelling_notes, trials
    from omp.files.atomic import write_text
    from omp.reporting.exports.writers import output_path
    from omp.reporting.slider_grid import plan_sliders, size_text, slider_notes
    from omp.reporting.sources import open_sources

    if output is None and not dry_run:
        raise InputError("Name the report with -o FILE.html.")
    if (axes and no_grid) or (hold_risk and not axes):
        raise InputError("--vary and --no-grid contradict each other." if axes else "--hold-risk needs --vary.")
    file = None if output is None else output_path(output, (".html", ".htm"))
    opened = open_sources(sources, changes.values, terms)
    given: dict = {name: text for name, text in details.items() if text is not None}
    meeting = replace(opened.meeting, **given)
    if baseline is not None:
        meeting = meeting.with_baseline(opened.name_now(baseline))
    plan, notes = plan_sliders(meeting, axes, hold_risk) if axes else None, list(opened.warnings)
    if opened.axes and not (axes or no_grid):
        try:
            plan = plan_sliders(meeting, opened.axes, opened.hold_risk)
        except InputError as error:
            notes.append(f"The earlier report's sliders are left out. {error}")
    changes.used.extend(meeting.candidates or [meeting.scenario])
    if plan is not None:
        plan = plan.keeping({**({} if axes else opened.kept), **changes.values})
        changes.used.extend(trials(plan))
        warn(spelling_notes(axes, plan.scenarios[0]))
        warn(slider_notes(meeting, plan.hold_risk))
    if no_grid and not (opened.axes or opened.sliders):
        warn(["--no-grid has no effect, because no source has sliders."])
    if baseline is not None and len(meeting.names) == 1:
        warn(["--baseline has no effect, because there is only one candidate."])
    warn(filter(None, [opened.confirmation, *notes]))
    if grid := None if no_grid else plan or opened.sliders:
        click.echo(size_text(grid), err=True)
    if dry_run or file is None:
        return
    from omp_widgets.report import build_report

    with progress_bar("Projecting") as progress:
        report = build_report(meeting, grid, notes, progress)
    write_text(file, report.html)
    warn(warning for warning in report.warnings if warning not in notes)
    click.echo(f"Wrote {file} ({file.stat().st_size / 1e6:.1f} MB).", err=True)
