"""``omp fit``: relationships fitted to each draw's history."""

import re
from collections.abc import Callable
from contextlib import nullcontext
from functools import partial
from pathlib import Path
from typing import Any

import click

from omp.base.errors import InputError
from omp.base.units import KT
from omp.cli.model import require_model_name, spread_rows
from omp.cli.options import default_option
from omp.cli.output import emit, format_option, warn
from omp.files.atomic import keep_a_copy, require_writable
from omp.files.guard import same_file, unguarded
from omp.model.quantities import CURVES, QUANTITIES


@click.group()
def command() -> None:
    """Fit a relationship to each draw's history, plot it, and write it into an operating model.

    HISTORY is one or more files: tables with a year column (and a draw column, if they hold draws), or files
    of draws as `omp model import` reads them.
    """


def _years(context: click.Context, option: click.Parameter, texts: tuple[str, ...]) -> set[int] | None:
    years: set[int] = set()
    for text in ",".join(texts).split(",") if texts else ():
        span = re.fullmatch(r"(\d{4})(?:[-–:](\d{4}))?", text.strip())
        if not span or span[1] > (span[2] or span[1]):
            raise click.BadParameter(f"'{text}' is not a year or a range such as 2000-2002.")
        years.update(range(int(span[1]), int(span[2] or span[1]) + 1))
    return years or None


def _fit(kind: str, about: str, *own: Callable[..., Any]) -> None:
    run: Callable[..., None] = partial(_run, kind)
    options = [
        click.argument("history", nargs=-1, required=True),
        *own,
        click.option("--years", multiple=True, callback=_years, metavar="A-B", help="Fit only these years."),
        click.option("--exclude", multiple=True, callback=_years, metavar="A-B", help="Leave these years out."),
        click.option("--mapping", metavar="FILE", help="Names and units of the series."),
        click.option("--model", metavar="MODEL", help="The operating model that these draws belong to."),
        click.option("-o", "--output", metavar="FILE.nc", help="Write that model, with the fit in it."),
        click.option("--plot", metavar="FILE", help=f"A .png, .svg or .pdf.  [with -o: NAME.{kind}.png]"),
        format_option,
    ]
    for option in reversed(options):
        run = option(run)
    command.command(kind, help=about)(run)


def _run(
    kind: str,
    history: tuple[str, ...],
    years: set[int] | None,
    exclude: set[int] | None,
    mapping: str | None,
    model: str | None,
    output: str | None,
    plot: str | None,
    style: str,
    **own: Any,
) -> None:
    from omp.fitting.relationships.fits import FITS, FitRequest, refitted, spans
    from omp.fitting.relationships.idle_options import idle_options
    from omp.fitting.relationships.past_series import read_history
    from omp.importing.plausibility import implausible
    from omp.model.files.finding import load_model
    from omp.model.files.netcdf import write_model
    from omp.model.summary import spread

    if output is not None:
        require_model_name(output)
        if model is None:
            raise InputError("-o writes the fit into an operating model: name one with --model.")
        plot = plot or str(Path(output).with_suffix(f".{kind}.png"))
    if plot:
        from omp.fitting.relationships.plots import require_plot_name

        require_plot_name(plot)
        require_writable(plot, "--plot")
    past = read_history(history, mapping)
    # Fits are added to a model one after another, so it may be revised in place. Its earlier form is then kept.
    in_place = model is not None and output is not None and same_file(model, output)
    with unguarded() if in_place else nullcontext():
        operating_model = None if model is None else load_model(model)
    job = FitRequest(past, operating_model, years, exclude or ())
    fitted = FITS[kind](job, **own)
    updated = None if output is None else refitted(job, fitted, Path(output).stem)
    if plot:
        from omp.fitting.relationships.plots import save_plot

        save_plot(fitted, plot)
    if updated and output:
        if in_place:
            click.echo(f"The model as it was is kept in {keep_a_copy(output, f'before-{kind}')}.", err=True)
        write_model(updated, output)
    results, rows = {}, []
    for name, values in (fitted.quantities | fitted.derived).items():
        quantity = QUANTITIES.get(name)
        unit = quantity.unit if quantity else KT if name.endswith("capacity") else ""
        results[name] = spread(values) | {"unit": unit}
        rows += list(spread_rows(name, quantity.dims if quantity else (), 1, results[name]))
    count = max(values.shape[-1] for values in fitted.quantities.values())
    notes = [*job.history.notes, *job.history.remarks, *fitted.notes, *implausible(fitted.quantities)]
    notes += idle_options(job, fitted, own, is_written=output is not None)
    document = {"fit": kind, "years": fitted.years, "draws": count, "quantities": results, "warnings": notes}
    emit(style, document, ["quantity", "median", "p05", "p95", "unit"], rows)
    warn(notes)
    written = " and ".join(filter(None, (output, plot)))
    click.echo(f"Fitted {count:,} draw(s) to {spans(fitted.years)}." + (written and f" Wrote {written}."), err=True)


_fit(
    "stock-recruit",
    "Stock–recruit curves with σ and, given --model, carrying capacity.\n\nNeeds spawners and recruits, "
    "prefixed south_ or anchovy_ for those stocks. The 2020 assessment has --exclude 2000-2002.",
    default_option("--stock", click.Choice(["west", "south", "anchovy"]), "west"),
    click.option("--curve", "curves", type=click.Choice(CURVES), multiple=True, help="[default: all]"),
)
_fit("two-step", "Two-step recruitment in the south.\n\nNeeds south_recruits.")
_fit("catch-split", "The west share of the catch.\n\nNeeds west_biomass, sardine_tac and west_share.")
_fit("movement", "Density-dependent movement (MoveD).\n\nNeeds west_biomass and movement.")
_fit(
    "bycatch",
    "Sardine bycatch with anchovy, by month.\n\nNeeds recruits, anchovy_recruits, may_recruits and "
    "anchovy_may_recruits. Uses the last ten years unless given --years, and the 2017 framework's catches "
    "unless given anchovy_janmay … sardine_octdec.",
    default_option(
        "--rounding",
        click.FloatRange(0, 10, min_open=True),
        0.1,
        "The step to which catches were rounded. A bycatch of 0 is taken as a quarter of it.",
    ),
)
_fit(
    "survey-correlation",
    "The correlation of the species' survey errors.\n\nNeeds --model, for the biases. November needs "
    "sardine_survey, anchovy_survey, west_biomass and anchovy_biomass; May needs sardine_recruit_survey, "
    "anchovy_recruit_survey, may_recruits and anchovy_may_recruits.",
)
