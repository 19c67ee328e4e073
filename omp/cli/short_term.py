"""``omp short-term``: projections under constant catches."""

from collections.abc import Iterator
from typing import Any

import click

from omp.advice.short_term.allowances import DIVISION
from omp.advice.short_term.result import DIAGNOSTICS, ShortTermResult
from omp.advice.short_term.settings import PAPER_MODELS, ShortTerm
from omp.advice.table_edits import named_table
from omp.base.errors import InputError
from omp.base.settings import checked
from omp.cli.advice_options import data_option, keep_in_meeting, keep_option
from omp.cli.options import seed_option, sims_option
from omp.cli.output import emit, format_option, formatted, warn
from omp.cli.progress import progress_bar
from omp.observed.table import ObservationTable


def _choice(name: str) -> Any:
    parameter = ShortTerm.param[name]
    return click.option(f"--{name}", type=click.Choice(list(parameter.objects)), help=parameter.doc)


@click.command()
@click.option("--west", type=float, metavar="X", help="Directed catch and large bycatch in the west.  [thousand t]")
@click.option("--south", type=float, metavar="X", help="The same in the south.  [thousand t]")
@click.option("--bycatch", type=float, metavar="X", help="Small bycatch, all in the west.  [thousand t]")
@click.option("--options", "file", metavar="FILE", help="A table of catch options: west, south and bycatch.")
@click.option("--ratio", type=float, metavar="R", help="Also find the catch with this west increase ratio.")
@click.option("--biomass-ratio", type=float, metavar="R", help="Or find the catch with this west biomass ratio.")
@click.option(
    "--solve",
    type=click.Choice(["all", "west", "south", "bycatch"]),
    help="The catch that a ratio changes; all scales the three together.  [default: all]",
)
@click.option(
    "--model",
    metavar="NAME",
    help=f"{', '.join(PAPER_MODELS)}, or an operating model's name or file.  [default: baseline, or om1 with --data]",
)
@data_option("Update the model with this observations table first, and start from its last November.")
@click.option("--catch-from-tac", is_flag=True, help="With --data: where a catch is blank, take it to be the TAC.")
@_choice("recruitment")
@_choice("weights")
@click.option("--movement", type=float, metavar="P", help="A fixed share of west 1-year-olds moving south.")
@click.option("--low-start", is_flag=True, help=ShortTerm.param.low_start.doc)
@click.option("--sensitivities", is_flag=True, help="Repeat the options under each of the paper's sensitivities.")
@click.option("--years", type=int, metavar="N", help=f"{ShortTerm.param.years.doc}  [default: 1]")
@sims_option
@seed_option
@keep_option
@format_option
def command(
    file: str | None,
    ratio: float | None,
    biomass_ratio: float | None,
    solve: str | None,
    data: str | None,
    catch_from_tac: bool,
    sensitivities: bool,
    keep: str | None,
    style: str,
    **typed: Any,
) -> None:
    """Project sardine under constant catches, as for the 2019 advice.

    A catch that is left out is zero. With no catch given at all, the options are those weighed for 2019, and --ratio
    starts from the advice given.
    """
    from omp.advice.short_term.dynamics import CATCHES, Catch
    from omp.advice.short_term.projection import ADVICE_2019, PAPER_OPTIONS, short_term

    if ratio is not None and biomass_ratio is not None:
        raise InputError("Give --ratio or --biomass-ratio, not both.")
    measure, ratio = ("increase", ratio) if biomass_ratio is None else ("biomass", biomass_ratio)
    if solve and ratio is None:
        raise InputError("--solve needs --ratio or --biomass-ratio.")
    if data is not None:
        typed["model"] = typed["model"] or "om1"
    given = {name: value for name, value in typed.items() if value is not None}
    tonnages = {name: given.pop(name) for name in CATCHES if name in given}
    settings = ShortTerm(**{name: checked(ShortTerm.param[name], f"--{name}", value) for name, value in given.items()})
    options = [Catch(**tonnages)] if tonnages else []
    notes: list[str] = []
    if file is not None:
        from omp.advice.tables import read_catch_options

        listed, notes = read_catch_options(file)
        options += listed
    options = options or ([*PAPER_OPTIONS] if ratio is None else [ADVICE_2019])
    table = None if data is None else named_table(data)
    if table is not None:
        notes += _start_from_update(settings, table, catch_from_tac)
    elif catch_from_tac:
        notes.append("--catch-from-tac has no effect without --data.")
    with progress_bar("Projecting") as progress:
        result = short_term(
            settings,
            options,
            ratio=ratio,
            solve=solve or "all",
            measure=measure,
            sensitivities=sensitivities,
            progress=progress,
        )
    if sensitivities and not settings.sensitivities():
        notes.append("--sensitivities has no effect, because none of them would change these settings.")
    if style == "csv" and settings.years > 1:
        notes.append("--years has no effect on the CSV, which is for the first year. The table and JSON have the rest.")
    result.warnings.extend(notes)
    if table is not None:
        result.inputs.update(observations=table.to_dict(), catch_from_tac=catch_from_tac)
    warn(result.warnings)
    if keep is not None:
        from omp.advice.exhibits import short_term_exhibits

        keep_in_meeting(keep, short_term_exhibits(result), [], table)
    if style == "table":
        _print_tables(result)
    else:
        rows = list(_records(result))
        emit(style, result.document(), list(rows[0]), [list(row.values()) for row in rows])


def _start_from_update(settings: ShortTerm, table: ObservationTable, catch_from_tac: bool) -> list[str]:
    """Make the settings start from their model as ``omp update`` leaves it. Gives the update's notes."""
    from omp.updating.update import update_model

    model = settings.operating()
    if model is None:
        raise InputError(
            f"'{settings.model}' is only November 2018's state, so --data can't update it. Try --model om1."
        )
    with progress_bar("Updating") as progress:
        update = update_model(
            model, table, draws=settings.sims, seed=settings.seed, catch_from_tac=catch_from_tac, progress=progress
        )
    settings.holding(update.model)
    return [update.summary(), *(warning for warning in update.warnings if warning not in update.model.info.warnings)]


def _print_tables(result: ShortTermResult) -> None:
    click.echo(f"{result.summary()}\n{result.explanation()}")
    tables = {title: result.table(name) for name, title in DIAGNOSTICS.items()}
    if result.settings.years > 1:
        tables["West effective spawners in November (thousand t)"] = result.trajectory_table()
    for title, (header, rows) in tables.items():
        click.echo(f"\n{title}\n")
        first = header.index("Bycatch") + 1
        shown = [[*row[:first], *formatted(row[first:], ".2f")] for row in rows]
        emit("table", None, header, shown)
    click.echo(f"\n{DIVISION}\n")
    header, rows = result.limits_table()
    emit("table", None, header, [formatted(row, ".3f") for row in rows])


def _records(result: ShortTermResult) -> Iterator[dict[str, Any]]:
    """A flat row for each outcome."""
    for outcome in result.outcomes:
        row: dict[str, Any] = {"case": outcome.case, **vars(outcome.catch)}
        row |= {name: value for name, value in vars(outcome).items() if isinstance(value, float | None)}
        for name in DIAGNOSTICS:
            for part, levels in getattr(outcome, name).items():
                row |= {f"{part}_{name}_{level}": value for level, value in levels.items()}
        yield row | outcome.limits
