"""``omp export``: results for other programs."""

from collections.abc import Callable
from typing import Any

import click

from omp.cli.options import Changes, scenario_options, terms_option
from omp.cli.output import warn
from omp.cli.progress import progress_bar


@click.group()
def command() -> None:
    """Save results as NetCDF, CSV, Excel or an image, or for Slick or mseviz.

    Each SOURCE is a preset or a scenario file. One of them may be a meeting file, a report or a sweep.
    """


def _export_command(endings: str) -> Callable[[Callable[..., None]], click.Command]:
    def decorate(function: Callable[..., None]) -> click.Command:
        output = click.option("-o", "--output", required=True, metavar="FILE", help=f"The file to write: {endings}.")
        sources = click.argument("sources", metavar="SOURCE...", nargs=-1, required=True)
        return command.command()(sources(output(terms_option(scenario_options(function)))))

    return decorate


def _export(
    function: str, sources: tuple[str, ...], output: str, terms: str | None, changes: Changes, **options: Any
) -> None:
    from omp.reporting.exports import writers as exports
    from omp.reporting.sources import open_sources

    opened = open_sources(sources, changes.values, terms)
    changes.used.extend(opened.meeting.candidates or [opened.meeting.scenario])
    if options.get("candidate") is not None:
        options["candidate"] = opened.name_now(options["candidate"])
    with progress_bar("Projecting") as progress:
        write = getattr(exports, function)
        warnings = write(opened.meeting, output, notes=opened.warnings, progress=progress, **options)
    warn(filter(None, [opened.confirmation, *warnings]))


@_export_command(".nc")
@click.option("--candidate", metavar="NAME", help="Which one, where there are several.")
def dataset(**options: Any) -> None:
    """One candidate's whole projection, as NetCDF."""
    _export("export_dataset", **options)


@_export_command(".csv or .xlsx")
@click.option("--all", "every", is_flag=True, help="Every statistic, not just the usual ones.")
def statistics(**options: Any) -> None:
    """The candidates' statistics, as CSV or Excel."""
    _export("export_statistics", **options)


@_export_command(".csv")
@click.option("--yearly", is_flag=True, help="Biomass, TACs and catches in every year, in place of the statistics.")
def mseviz(**options: Any) -> None:
    """The long table that FLR's mseviz reads."""
    _export("export_mseviz", **options)


@_export_command(".slick")
def slick(**options: Any) -> None:
    """The candidates, models and objectives, for the Slick app.

    It needs no R. Slick ignores the models' weights, so the weighted scorecard is in the file's introduction.
    """
    _export("export_slick", **options)


@_export_command(".png, .svg or .pdf")
@click.option(
    "--figure",
    "name",
    default="biomass",
    show_default=True,
    metavar="NAME",
    help="risk-catch, biomass, surveys, limits, catch-split, rule, one series such as tac, scorecard, "
    "what-matters, risk-by-year, or kept-N.",
)
def figure(**options: Any) -> None:
    """A figure for a paper, as PNG, SVG or PDF."""
    _export("export_figure", **options)
