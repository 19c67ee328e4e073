"""``omp check``: were real surveys inside the simulated range?"""

from collections.abc import Callable
from dataclasses import astuple, fields
from typing import Any

import click

from omp.advice.survey_check import PUBLISHED_HEADER, SERIES, Observation, Surveys, check_surveys
from omp.base.errors import InputError
from omp.cli.advice_options import keep_in_meeting, keep_option
from omp.cli.options import Changes, scenario_options
from omp.cli.output import emit, format_option, formatted, warn
from omp.cli.progress import progress_bar
from omp.cli.tac import flag


def _series_options(function: Callable[..., Any]) -> Callable[..., Any]:
    for name, series in reversed(SERIES.items()):
        function = click.option(flag(name), type=float, metavar="X", help=f"{series.label}.  [{series.unit}]")(function)
    return function


def _surveys(file: str | None, year: int | None, typed: dict[str, float]) -> tuple[Surveys, list[str]]:
    """The table's surveys, with the typed ones added."""
    if typed and year is None:
        raise InputError(f"{flag(next(iter(typed)))} needs --year.")
    if not typed and (file is None or year is not None):
        raise InputError(f"Give a SURVEYS table, or --year with any of {', '.join(map(flag, SERIES))}.")
    surveys: Surveys = {}
    notes: list[str] = []
    if file is not None:
        from omp.advice.tables import read_surveys

        surveys, notes = read_surveys(file)
    if year is not None:
        if twice := [name for name in typed if name in surveys.get(year, {})]:
            raise InputError(f"{file} already has {twice[0]} for {year}. Leave out {flag(twice[0])}.")
        surveys[year] = surveys.get(year, {}) | typed
    return surveys, notes


@click.command()
@click.argument("source", metavar="SCENARIO")
@click.argument("file", metavar="[SURVEYS]", required=False)
@click.option("--interval", type=float, default=95, show_default=True, metavar="PERCENT", help="The central interval.")
@click.option("--year", type=int, metavar="N", help="The year of the surveys typed below.")
@_series_options
@scenario_options
@keep_option
@format_option
def command(
    source: str,
    file: str | None,
    interval: float,
    year: int | None,
    changes: Changes,
    keep: str | None,
    style: str,
    **typed: float,
) -> None:
    """Place real surveys on a scenario's simulated ones.

    SURVEYS is the observations table, with the column year and any of sardine_total, sardine_west, sardine_south,
    anchovy, sardine_recruits, south_recruits and anchovy_recruits. One year's surveys can be typed instead.
    """
    surveys, notes = _surveys(file, year, {name: value for name, value in typed.items() if value is not None})
    scenario = changes.without({"model.years": "the projection runs to the last survey"}).load(source)
    with progress_bar("Projecting") as progress:
        check = check_surveys(scenario, surveys, interval, progress)
    check.warnings.extend(notes)
    warn(check.warnings)
    if keep is not None:
        from omp.advice.exhibits import check_exhibits

        keep_in_meeting(keep, check_exhibits(check), [scenario], None)
    if style != "table":
        emit(style, check.document(), [item.name for item in fields(Observation)], map(astuple, check.observations))
        return
    click.echo(f"{check.summary()}\n")
    header, rows = check.table()
    emit(style, None, header, [[*row[:3], *formatted(row[3:], ".1f")] for row in rows])
    if check.published:
        click.echo("\nBeside the intervals simulated for OMP-18 (short-term paper, Figure 1), in thousand t:\n")
        emit(style, None, PUBLISHED_HEADER, [formatted(row, ".1f") for row in check.published_rows()])
