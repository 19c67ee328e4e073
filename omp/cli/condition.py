"""``omp condition``: the sardine assessment, from data to an operating model."""

from importlib.util import find_spec
from pathlib import Path
from typing import Any

import click

from omp.base.errors import InputError
from omp.cli.failures import leaving_at_once_if_interrupted
from omp.cli.options import assignments, default_option
from omp.cli.output import emit, format_option, warn
from omp.files.atomic import require_writable, write_text

_NUTS_ONLY = ("chains", "warmup", "thin", "acceptance")


@click.command("condition", no_args_is_help=True)
@click.argument("source", metavar="DATA", required=False)
@click.option("-o", "--output", type=Path, metavar="FILE.nc", help="The operating model to write.")
@click.option("--page", type=Path, metavar="FILE.html", help="Fits and diagnostics.  [default: beside the model]")
@default_option(
    "--method",
    click.Choice(["mode", "nuts"]),
    "mode",
    "The posterior mode with approximate draws (quick), or NUTS (full).",
)
@default_option("--draws", click.IntRange(10, 10_000), 1000, "Draws to keep.")
@default_option("--chains", click.IntRange(2, 32), 4, "NUTS chains.")
@default_option("--warmup", click.IntRange(20, 10_000), 300, "NUTS transitions to discard from each chain.")
@default_option("--thin", click.IntRange(1, 20), 1, "NUTS transitions for each draw kept.")
@default_option(
    "--acceptance", click.FloatRange(0.5, 0.999), 0.9, "NUTS's target. Higher takes smaller steps, which diverge less."
)
@default_option("--seed", click.IntRange(0), 1, "Seed of the random numbers.")
@click.option(
    "--sensitivity",
    "sensitivities",
    multiple=True,
    metavar="NAME",
    help="One of the paper's tests, such as M, Mad0.2 or k1. Repeatable.",
)
@click.option(
    "--tabulate",
    "tabulated",
    multiple=True,
    metavar="TEST",
    help="Set a test's NAME, or a KEY=VALUE, beside the fit in a table. Repeatable; most take a further fit.",
)
@default_option("--peels", click.IntRange(0, 20), 5, "Years to peel for the retrospective and hindcast; 0 skips them.")
@click.option("--set", "changes", multiple=True, metavar="KEY=VALUE", help="Change a setting. Repeatable.")
@click.option(
    "--fill-from", metavar="MODEL", help="Where anchovy and bycatch come from.  [default: om1 or single-stock]"
)
@click.option("--compare", metavar="FILE", help="Another assessment's year and sardine_biomass, to show beside.")
@click.option("--simulate", metavar="FOLDER", help="Fit nothing: write SIMULATED data of every kind here.")
@format_option
@click.pass_context
def command(context: click.Context, source: str | None, simulate: str | None, **options: Any) -> None:
    """Condition a sardine operating model on surveys and catches.

    DATA is `public` (the public series of 1984–2015), the observations table, or a TOML file that names several
    tables. A fit that didn't converge is written, marked, with exit status 1.

    \b
    omp condition public -o sardine.nc
    omp run omp-14 --set model.base=sardine.nc
    """
    if not (find_spec("jax") and find_spec("numpyro")):
        raise InputError('condition needs JAX and NumPyro. Install them with: pip install "omp-explorer[condition]"')
    given = {name for name in options if context.get_parameter_source(name) != click.core.ParameterSource.DEFAULT}
    if simulate is not None:
        if source or given - {"seed"}:
            raise InputError("--simulate only writes data, and takes no DATA and no option but --seed.")
        _simulate(simulate, options["seed"])
        return
    if not source or not options["output"]:
        raise InputError("condition needs DATA and -o, as in: omp condition public -o sardine.nc")
    idle = given.intersection(_NUTS_ONLY)
    if idle and options["method"] != "nuts":
        raise InputError(f"--{min(idle)} needs --method nuts.")
    options["page"] = options["page"] or options["output"].with_suffix(".html")
    for name, suffix in (("output", ".nc"), ("page", ".html")):
        if options[name].suffix.lower() != suffix:
            raise InputError(f"{options[name]}: the name must end in {suffix}.")
    require_writable(options["page"], "--page")
    if not _condition(source, **options):
        context.exit(1)


def _simulate(folder: str, seed: int) -> None:
    from omp.fitting.assessment.simulated_files import write_simulated
    from omp.fitting.assessment.simulation import Simulator

    index = write_simulated(Simulator()(seed), folder)
    click.echo(f"Wrote SIMULATED data. Fit it with: omp condition {index} -o simulated.nc", err=True)


def _condition(
    source: str,
    output: Path,
    page: Path,
    sensitivities: tuple[str, ...],
    changes: tuple[str, ...],
    tabulated: tuple[str, ...],
    peels: int,
    fill_from: str | None,
    compare: str | None,
    style: str,
    **sampling: Any,
) -> bool:
    """Fit, write and print, and say whether the fit converged. Input is checked before the slow part."""
    with leaving_at_once_if_interrupted():
        from omp.fitting.assessment import diagnostics, summary
        from omp.fitting.assessment.export import operating_model
        from omp.fitting.assessment.fit import condition
        from omp.fitting.assessment.page import page as render
        from omp.fitting.assessment.reading import read_assessment, read_variant
        from omp.fitting.assessment.sensitivities import column, refitted, side_by_side
        from omp.model.files.finding import load_model
        from omp.model.files.netcdf import write_model

        data, settings = read_assessment(source, sensitivities, assignments(changes))
        variants = {test: read_variant(source, sensitivities, assignments(changes), test) for test in tabulated}
        reference = summary.read_reference(compare, data.years) if compare is not None else None
        donor = load_model(fill_from or ("om1" if settings.components == 2 else "single-stock"))
        if donor.info.components != settings.components:
            raise InputError(f"--fill-from: {fill_from} must have {settings.components} component(s), as the fit has.")

        fit = condition(data, settings, peels=peels, progress=True, **sampling)
        try:
            model, fits = operating_model(fit, donor, sampling["seed"])
        except InputError as error:
            raise InputError(f"The fit gives no usable model. {fit.convergence['summary']} {error}") from error
    write_model(model, output)
    columns = [column("Base", fit)] if variants else []
    with leaving_at_once_if_interrupted():
        for number, (test, variant) in enumerate(variants.items(), start=1):
            click.echo(f"Sensitivity {number} of {len(variants)}: {test}", err=True)
            columns.append(column(test, refitted(fit, *variant, progress=True, **sampling)))
    write_text(page, render(fit, model.info, fits, reference, columns))

    rows = summary.history(fit)
    compared = summary.comparison(fit, reference) if reference else None
    document = {
        "model": str(output),
        "page": str(page),
        "convergence": fit.convergence,
        "warnings": model.info.warnings,
        "settings": settings.flat(),
        "likelihood": summary.likelihood(fit),
        "parameters": summary.parameters(fit),
        "history": rows,
        "comparison": compared,
        "diagnostics": diagnostics.document(fit),
        "sensitivities": {found.name: found.cells for found in columns},
    }
    if columns:
        emit(style, document, *side_by_side(columns))
    else:
        emit(style, document, list(rows[0]), [list(row.values()) for row in rows])
    warn(model.info.warnings)
    if len(fit.peels) < peels:
        warn([f"The retrospective has {len(fit.peels)} peels and not {peels}, since the series is short."])
    if compared:
        click.echo(compared["summary"], err=True)
    click.echo(f"{fit.convergence['summary']} Wrote {output} and {page}.", err=True)
    return bool(fit.convergence["converged"])
