"""``omp model``: operating-model files."""

import textwrap
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import click

from omp.base.errors import InputError
from omp.cli.output import emit, format_option, warn
from omp.model.files.finding import load_model


@click.group()
def command() -> None:
    """Export, import and describe operating models."""


@command.command("export")
@click.argument("model")
@click.option("-o", "--output", metavar="FILE", required=True, help="A .nc, .csv or .xlsx file to write.")
@click.option("--draws", type=int, metavar="N", help="How many.  [default: all, or 1000 of a bundled model]")
def _export(model: str, output: str, draws: int | None) -> None:
    """Write MODEL, a bundled name or a file, as NetCDF or as a template for your own draws.

    A table has one row for each draw, and comes with NAME.mapping.toml, which holds the rest of the model.
    """
    from omp.importing.model_template import export_model

    loaded = load_model(model)
    written = export_model(loaded, output, draws)
    warn(loaded.info.warnings)
    for copy in written[2:]:
        click.echo(f"The mapping file that was there is kept in {copy}.", err=True)
    click.echo(f"Wrote {' and '.join(map(str, written[:2]))}.", err=True)


@command.command("import")
@click.argument("draws", nargs=-1, required=True)
@click.option("-o", "--output", metavar="FILE.nc", required=True, help="The operating model to write.")
@click.option("--mapping", metavar="FILE", help="Names and units.  [default: NAME.mapping.toml beside DRAWS]")
@click.option("--fill-from", metavar="MODEL", help="Take missing quantities from this bundled model.")
@format_option
def _import(draws: tuple[str, ...], output: str, mapping: str | None, fill_from: str | None, style: str) -> None:
    """Make an operating model from DRAWS: one or more files of draws.

    They may be CSV or .xlsx; ADMB's mceval output, .psv, .par or .std; Stan's CSV; Stock Synthesis's .sso; or ArviZ
    NetCDF. Files with the same columns are further chains. Files with other columns must hold the same draws.
    """
    from omp.importing.model_import import import_model
    from omp.model.files.netcdf import write_model

    require_model_name(output)
    model = import_model(draws, mapping, fill_from, tell=warn)
    write_model(model, output)
    _show(model, style, brief=True)
    click.echo(f"Wrote {output}. Use it with --set model.base={output}", err=True)


@command.command("describe")
@click.argument("model")
@format_option
def _describe(model: str, style: str) -> None:
    """Show each quantity of MODEL, a bundled name or a file, and where it came from."""
    _show(load_model(model), style, brief=False)


def require_model_name(output: str) -> None:
    """Refuse a name for a new operating model that isn't ``.nc``."""
    if Path(output).suffix.lower() != ".nc":
        raise InputError(f"{output}: an operating model's name must end in .nc.")


def spread_rows(name: str, dims: tuple[str, ...], components: int, about: dict[str, Any]) -> Iterator[list[Any]]:
    """One row for each of a quantity's columns: its name, median, 5th and 95th percentiles, and unit."""
    from omp.model.files.layout import column_names

    past_years = range(1, about["median"].shape[-1] + 1) if dims else ()
    for index, column in enumerate(column_names(name, dims, components, past_years)):
        yield [column, *(float(about[key].flat[index]) for key in ("median", "p05", "p95")), about["unit"]]


def _show(model: Any, style: str, brief: bool) -> None:
    from omp.importing.plausibility import rechecked
    from omp.model.files.layout import held_draws
    from omp.model.summary import describe_model

    info, document = model.info, describe_model(model)
    quantities = document["quantities"]
    header = ["quantity", "median", "p05", "p95", "unit", "status", "source"]
    rows = [
        [*row, about["status"], about["source"]]
        for name, about in quantities.items()
        for row in spread_rows(name, about["dims"], info.components, about)
    ]
    if style != "table":
        emit(style, document, header, rows)
    else:
        draws = "any number of" if model.size is None else f"{model.size:,}"
        _paragraphs(
            f"{info.name}: {info.title}" if info.title else info.name,
            info.description,
            "Holds values reconstructed from published summaries." if info.reconstruction else "",
            f"Starts in November {info.start_year}; {info.components} component(s); {draws} draws.",
        )
        if not brief:
            click.echo()
            emit(style, document, header[:5], [row[:5] for row in rows])
            click.echo()
        alike: dict[str, list[str]] = {}
        for name, origin in info.provenance.items():
            alike.setdefault(f"{origin['status']} ({origin['source']})", []).append(name)
        alike["left at the default"] = [name for name in quantities if name not in model.quantities]
        _paragraphs(*(f"{', '.join(names)}: {origin}" for origin, names in alike.items() if names))
    warn(rechecked(info.warnings, held_draws(model)))


def _paragraphs(*texts: str) -> None:
    for text in filter(None, texts):
        click.echo(textwrap.fill(text, 100, subsequent_indent="    "))
