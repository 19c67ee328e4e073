"""``omp validate``: published figures beside reproduced ones."""

from dataclasses import asdict, astuple

import click

from omp.base.errors import InputError
from omp.cli.output import emit, format_option, warn
from omp.cli.progress import progress_bar


@click.command()
@click.option(
    "--table", "tables", multiple=True, metavar="NAME", help="Only this table, such as 6, B.2 or E1. Repeatable."
)
@click.option("--sims", type=int, default=4000, show_default=True)
@click.option("--seed", type=int, default=1, show_default=True, help="Calibration used 2018.")
@click.option("--plot", metavar="FILE", help="Also plot reproduced against published, as PNG, SVG or PDF.")
@format_option
def command(tables: tuple[str, ...], sims: int, seed: int, plot: str | None, style: str) -> None:
    """Put each published figure beside the reproduced one, marked fitted or predicted."""
    from omp.fitting.validation.comparison import NOTE, checks, validate

    if plot and not plot.lower().endswith((".png", ".svg", ".pdf")):
        raise InputError(f"{plot}: a plot's name must end in .png, .svg or .pdf.")
    with progress_bar("Validating") as progress:
        rows = validate(sims, seed, tables, progress)
    if plot:
        from omp.fitting.validation.plot import save_validation_plot

        save_validation_plot(rows, plot)
    header = ("table", "case", "statistic", "published", "reproduced", "role")
    lines = [[getattr(row, column) for column in header] for row in rows]
    verdicts = [asdict(check) | {"met": check.met} for check in checks(rows)]
    figures = [dict(zip(header, line, strict=True)) for line in lines]
    emit(style, {"sims": sims, "seed": seed, "figures": figures, "checks": verdicts, "warnings": [NOTE]}, header, lines)
    if style == "table" and verdicts:
        click.echo()
        summary = [(*astuple(check), "met" if check.met else "MISSED") for check in checks(rows)]
        emit(style, None, ("Predicted figures", "Reached", "Target", "Figures", ""), summary)
    warn([NOTE])
