"""``omp run``: one projection."""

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
        click.echo(f"{scenario.name}: {basis} {KEY}\n")
        header: tuple[str, ...] = ("Statistic", "Name", "Unit", "Result")
        rows: list[Any] = []
        for name, summary in table.items():
            about = statistic(name)
            rows.append((about.label, about.name, about.unit, summary_text(about, summary)))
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
