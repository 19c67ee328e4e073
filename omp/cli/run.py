"""``omp run``: one projection."""

from typing import Any

import click

from omp.cli.options import Changes, all_option, scenario_options
from omp.cli.output import emit, format_option, warn
from omp.projection.loop import simulate
from omp.projection.record import Results
from omp.scenario.scenario import Scenario
from omp.stats.table import FIELDS, STATISTICS, statistics
from omp.stats.wording import KEY, summary_text, years_text


def print_run(style: str, scenario: Scenario, results: Results, every: bool = False, **extra: Any) -> None:
    """Print a projection's statistics. ``extra`` joins the JSON document."""
    table = statistics(results, "all" if every else None)
    warn(results.warnings)
    document = {"scenario": scenario.to_dict(), "statistics": table, "warnings": results.warnings, **extra}
    if style == "table":
        years = years_text((results.first_year, int(results.years[-1])))
        run = f"{scenario.sims} simulations, {years}, on {scenario.model.base} with seed {scenario.seed}"
        click.echo(f"{scenario.name}: {run}. {KEY}\n")
        header: tuple[str, ...] = ("Statistic", "Name", "Unit", "Result")
        rows: list[Any] = []
        for name, summary in table.items():
            about = STATISTICS[name]
            rows.append((about.label, about.name, about.unit, summary_text(about, summary)))
    else:
        header = ("statistic", "unit", *FIELDS)
        rows = [(name, STATISTICS[name].unit, *map(summary.get, FIELDS)) for name, summary in table.items()]
    emit(style, document, header, rows)


@click.command()
@click.argument("source", metavar="SCENARIO")
@click.option("-o", "--output", metavar="FILE", help="Also save the whole result, as NetCDF.")
@all_option
@scenario_options
@format_option
def command(source: str, output: str | None, every: bool, changes: Changes, style: str) -> None:
    """Project one scenario and print its statistics."""
    scenario = changes.load(source)
    record = simulate(scenario)
    if output:
        from omp.projection.file import write_result

        write_result(record.to_dataset(), output)
    print_run(style, scenario, record, every)
