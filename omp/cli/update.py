"""``omp update``: bring an operating model up to the latest surveys."""

from dataclasses import astuple, fields

import click

from omp.cli.model import require_model_name
from omp.cli.options import Changes, default_option, scenario_options
from omp.cli.output import emit, format_option, formatted, warn
from omp.cli.progress import progress_bar
from omp.updating.request import update_files
from omp.updating.update import PARTICLES
from omp.updating.verdicts import Observation


@click.command()
@click.argument("model")
@click.argument("table")
@click.option("-o", "--output", metavar="FILE.nc", required=True, help="The operating model to write.")
@click.option("--catch-from-tac", is_flag=True, help="Where a catch is blank, take it that the TAC was caught.")
@default_option("--particles", click.IntRange(min=1), PARTICLES, "More keep more effective draws, and take longer.")
@scenario_options
@format_option
def command(
    model: str, table: str, output: str, catch_from_tac: bool, particles: int, changes: Changes, style: str
) -> None:
    """Start an operating model from the latest surveys.

    MODEL is a bundled name or a file. TABLE is the observations table, with each year's surveys and catches since the
    model's start. The new model starts in the table's last November, and holds --sims draws.
    """
    require_model_name(output)
    with progress_bar("Updating") as progress:
        update = update_files(model, table, output, changes.values, catch_from_tac, particles, progress)
    warn(update.warnings)
    if style == "table":
        click.echo(f"{update.summary()}\n")
        header, rows = update.biomass_table()
        emit(style, None, header, [formatted(row, ".0f") for row in rows])
        click.echo("\nEach survey, among the predictions made from the November before and that year's catches:\n")
        header, rows = update.table()
        emit(style, None, header, [[*row[:3], *formatted(row[3:], ".1f")] for row in rows])
    else:
        emit(style, update.document(), [item.name for item in fields(Observation)], map(astuple, update.checks))
    click.echo(f"Wrote {output}. Use it with --set model.base={output}", err=True)
