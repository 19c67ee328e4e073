"""``omp run``: one projection."""

import textwrap
from typing import Any

import click

from omp.cli.options import Changes, all_option, chosen_statistics, scenario_options, statistics_option
from omp.cli.output import emit, format_option, warn
from omp.projection.loop import simulate
from omp.projection.record import Results
from omp.scenario.scenario import Scenario
from omp.stats.question_notes import question_notes
from omp.stats.questions import AskedStatistic, is_question
from omp.stats.table import FIELDS, Statistics, statistic, statistics
from omp.stats.wording import KEY, summary_text, years_text

_WIDTH, _GAP = 100, 2
_NARROWEST_LABEL = 20


def wrapped(text: str, width: int = _WIDTH) -> str:
    """Text in lines that fit a terminal. No name is split."""
    return textwrap.fill(text, width, break_long_words=False, break_on_hyphens=False)


def _fitted(rows: list[tuple[str, ...]]) -> list[tuple[str, ...]]:
    """Rows whose first column is wrapped to the room that the others leave."""
    others = sum(max(map(len, column)) + _GAP for column in list(zip(*rows, strict=True))[1:])
    return [(wrapped(label, max(_WIDTH - others, _NARROWEST_LABEL)), *rest) for label, *rest in rows]


def print_run(style: str, scenario: Scenario, results: Results, names: list[str] | None = None, **extra: Any) -> None:
    """Print a projection's statistics. ``extra`` joins the JSON document."""
    years = years_text((results.first_year, results.last_year))
    basis = f"{scenario.sims} simulations, {years}, on {scenario.model.base} with seed {scenario.seed}."
    table, warnings = statistics(results, names), list(results.warnings)
    for about in map(statistic, table):
        if isinstance(about, AskedStatistic):
            warnings += question_notes(about.question, scenario.model)
    print_statistics(style, scenario, table, basis, warnings, **extra)


def print_statistics(
    style: str, scenario: Scenario, table: Statistics, basis: str, warnings: list[str], **extra: Any
) -> None:
    """Print statistics, under a sentence on their ``basis``."""
    warn(warnings)
    document = {"scenario": scenario.to_dict(), "statistics": table, "warnings": warnings, **extra}
    if style == "table":
        click.echo(f"{wrapped(f'{scenario.name}: {basis}')}\n{wrapped(KEY)}\n")
        header: tuple[str, ...] = ("Statistic", "Name", "Unit", "Result")
        rows: list[Any] = []
        for name, summary in table.items():
            about = statistic(name)
            rows.append((about.label, about.name, about.unit, summary_text(about, summary)))
        rows = _fitted(rows)
    else:
        header = ("statistic", "unit", *FIELDS)
        rows = [(name, statistic(name).unit, *map(summary.get, FIELDS)) for name, summary in table.items()]
    emit(style, document, header, rows)


@click.command()
@click.argument("source", metavar="SCENARIO")
@click.option("-o", "--output", metavar="FILE", help="Also save the whole result, as NetCDF.")
@statistics_option
@all_option
@scenario_options
@format_option
def command(source: str, output: str | None, names: tuple[str, ...], every: bool, changes: Changes, style: str) -> None:
    """Project one scenario and print its statistics."""
    scenario, chosen = changes.load(source), chosen_statistics(names, every)
    record = simulate(scenario)
    statistics(record, filter(is_question, chosen or ()))  # a question outside the run is refused before any writing
    if output:
        from omp.projection.file import write_result

        write_result(record.to_dataset(), output)
    print_run(style, scenario, record, chosen)
