"""``omp sweep``: a grid of candidates and operating models, on every core or on a cluster."""

import itertools
import json
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from omp.analysis.grid import USED_BETA, Axis, Grid, idle_axes, plan_grid, spelling_notes, trials
from omp.analysis.tuning import BETA
from omp.base.errors import InputError
from omp.cli.options import Changes, scenario_options
from omp.cli.output import emit, format_option, warn
from omp.cli.progress import progress_bar

if TYPE_CHECKING:
    import xarray as xr

_MOST_ROWS_SHOWN = 100
_MOST_COLUMNS_SHOWN = 5


@click.command()
@click.argument("sources", metavar="SCENARIO...", nargs=-1, required=True)
@click.option("--vary", multiple=True, metavar="KEY=A:B:N", help="N values from A to B, or KEY=X,Y,Z. Repeatable.")
@click.option("--models", multiple=True, metavar="NAME,FILE", help="Run every cell on each of these operating models.")
@click.option("-o", "--output", required=True, metavar="FILE", help="Where to save the grid, as NetCDF.")
@click.option("--statistics", multiple=True, metavar="NAME,NAME", help="Keep these, or all.  [default: the usual ones]")
@click.option("--hold-risk", is_flag=True, help="Tune β in every cell to the scenario's sardine risk limit.")
@click.option("--workers", type=click.IntRange(1, 1024), metavar="N", help="Local processes.  [default: one a core]")
@click.option("--scheduler", metavar="ADDRESS", help="Run on the Dask cluster with this scheduler.")
@click.option("--restart", is_flag=True, help="Discard any earlier work on FILE instead of resuming it.")
@click.option("--skip-failed", is_flag=True, help="Save the grid even if cells fail, with those cells empty.")
@scenario_options
@format_option
def command(
    sources: tuple[str, ...],
    vary: tuple[str, ...],
    models: tuple[str, ...],
    output: str,
    statistics: tuple[str, ...],
    hold_risk: bool,
    changes: Changes,
    style: str,
    **how: Any,
) -> None:
    """Project each SCENARIO over a grid of settings and operating models.

    If it is interrupted, run the same command again to carry on.
    """
    from omp.stats.table import STATISTICS
    from omp.sweep.journal import journal_path
    from omp.sweep.running import sweep

    if how["scheduler"] is not None and how["workers"]:
        raise InputError("Give either --workers or --scheduler, not both: a cluster has its own workers.")
    axes: list[Axis | str] = [Axis("model.base", _items(models))] if models else []
    names = STATISTICS if "all" in _items(statistics) else _items(statistics) or None
    overridden = {text.partition("=")[0].strip(): "--vary gives it in every cell" for text in vary}
    if models:
        overridden["model.base"] = "--models gives it in every cell"
    if hold_risk:
        overridden[BETA] = "--hold-risk tunes it in every cell"
    changes = changes.without(overridden)
    scenarios = [changes.load(source) for source in sources]
    grid = plan_grid(scenarios, [*axes, *vary], names, hold_risk).keeping(changes.values)
    changes.used[:] = trials(grid)
    warn([*spelling_notes(vary, scenarios[0]), *idle_axes(grid)])  # before the long work
    try:
        with progress_bar(cells=grid.size) as progress:
            dataset = sweep(grid, output, progress=progress, tell=lambda text: click.echo(text, err=True), **how)
    except KeyboardInterrupt:
        if journal_path(output).exists():
            click.echo("Interrupted. Run the same command again to carry on.", err=True)
        raise
    warn(json.loads(dataset.attrs["warnings"]))
    _print_cells(style, grid, dataset, output)


def _items(options: tuple[str, ...]) -> tuple[str, ...]:
    """The items of a repeatable, comma-separated option. A file's own name may hold a comma."""
    lists = ([text] if Path(text).is_file() else text.split(",") for text in options)
    return tuple(item.strip() for items in lists for item in items)


def _print_cells(style: str, grid: Grid, dataset: "xr.Dataset", output: str) -> None:
    """Every figure of every cell as CSV or JSON, or the headlines of a small grid as a table."""
    shown = grid.variables
    if style == "table":
        click.echo(f"{output} holds {grid.size:,} cells ({' × '.join(map(str, grid.shape))}).")
        if grid.size > _MOST_ROWS_SHOWN:
            return
        click.echo()
        risk = grid.scenarios[0].risk
        headlines = (risk.statistic(), risk.statistic("anchovy"), "catch_total", "catch_anchovy", "mav_total")
        shown = [name for name in grid.names if len(grid.names) <= _MOST_COLUMNS_SHOWN or name in headlines]
        if grid.hold_risk:
            shown.append(USED_BETA)
    header = ["scenario", *(axis.key for axis in grid.axes), *shown]
    labels = itertools.product([scenario.name for scenario in grid.scenarios], *(axis.values for axis in grid.axes))
    figures = zip(*(dataset[name].to_numpy().flat for name in shown), strict=True)
    rows = ([*label, *values] for label, values in zip(labels, figures, strict=False))
    if style == "json":
        cells = [dict(zip(header, row, strict=True)) for row in rows]
        emit(style, {"cells": cells, "warnings": json.loads(dataset.attrs["warnings"])}, header, [])
    else:
        emit(style, None, header, rows)
