"""``omp tune``: the setting that meets a target."""

import click

from omp.analysis.tuning import BETA, tune
from omp.base.errors import InputError
from omp.cli.options import Changes, scenario_options
from omp.cli.output import format_option
from omp.cli.run import print_run


@click.command()
@click.argument("source", metavar="SCENARIO")
@click.option("--risk", type=float, metavar="P", help="The target for risk_sardine.")
@click.option("--statistic", metavar="NAME[.FIELD]", help="Aim at another figure, such as catch_total.median.")
@click.option("--target", type=float, metavar="X", help="The target for that figure.  [default: a risk's limit]")
@click.option("--key", default=BETA, show_default=True, help="The numeric setting to tune.")
@click.option("--between", type=(float, float), metavar="A B", help="Search only from A to B.")
@scenario_options
@format_option
def command(
    source: str,
    risk: float | None,
    statistic: str | None,
    target: float | None,
    key: str,
    between: tuple[float, float] | None,
    changes: Changes,
    style: str,
) -> None:
    """Find the β, or another setting, that meets a target.

    With no target, the scenario's own sardine risk is tuned to its limit. A target out of reach exits with
    status 2 and gives the range that can be reached.
    """
    if risk is not None:
        if statistic is not None or target is not None:
            raise InputError("Give either --risk, or --statistic and --target, not both.")
        statistic, target = "risk_sardine", risk
    tuning = tune(changes.load(source), target, key, statistic, between)
    if style != "json":
        found = f"{key} = {tuning.value:g} gives {tuning.statistic} = {tuning.achieved:.5g} (target {tuning.target:g})."
        click.echo(found, err=style == "csv")
    details = {name: getattr(tuning, name) for name in ("value", "key", "statistic", "target", "achieved")}
    print_run(style, tuning.scenario, tuning.results, **details, projections=tuning.projections)
