"""``omp length-frequency``: a survey's biomass if its trawls had missed some sizes of fish."""

import math

import click

from omp.advice.length_frequency import biomass_factor
from omp.base.errors import InputError
from omp.cli.options import default_option
from omp.cli.output import emit, format_option, warn
from omp.files.tables.reader import read_table


@click.command()
@click.argument("file", metavar="LENGTHS")
@click.option("--biomass", type=float, required=True, metavar="X", help="The survey's estimate.  [thousand t]")
@default_option("--share", click.FloatRange(0, 1), 0.5, "The other length frequency's weight; 1 replaces the survey's.")
@format_option
def command(file: str, biomass: float, share: float, style: str) -> None:
    """Revise a survey for another length frequency.

    LENGTHS has the columns length (cm), survey and other, each of the last two in numbers or proportions of fish.
    The echo energy stays as it was measured.
    """
    if not (math.isfinite(biomass) and biomass >= 0):
        raise InputError(f"--biomass must be 0 or more, not {biomass:g}.")
    table = read_table(file, required=("length", "survey", "other"))
    table.require("length", table["length"] > 0, "must be above 0")
    for name in ("survey", "other"):
        table.require(name, table[name] >= 0, "must be 0 or more")
        if not table[name].any():
            raise InputError(f"{table.source}: the column '{name}' holds no fish.")
    factor = biomass_factor(table["length"], table["survey"], table["other"], share)
    warn(table.notes)
    result = {"biomass": biomass, "revised_biomass": factor * biomass, "factor": factor}
    header = ["Survey (thousand t)", "Revised (thousand t)", "Revised over survey"] if style == "table" else [*result]
    emit(style, result | {"warnings": table.notes}, header, [list(result.values())])
